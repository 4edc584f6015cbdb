"""The answer of a check, with its evidence."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._support.frames import frame
from .._support.tables import Tabular, paragraph

_WORDS = {True: "holds", False: "fails", None: "is undecided"}


@dataclass(frozen=True, repr=False)
class Verdict:
    """Whether a property holds, and why. Use it as a truth value, or read its attributes.

    Attributes
    ----------
    axiom : str
    holds : bool or None
        None means undecided. Such a verdict is neither true nor false: ``bool`` raises ValueError.
    reason : str
    witness : object
        The evidence: the violation if the property fails, or a lottery that has the property.
        It is None if there is no one thing to show, as when OE, SEF or PROP holds, when a search
        finds no lottery, or when the verdict is undecided.
    """

    axiom: str
    holds: bool | None
    reason: str
    witness: Any = None

    def __bool__(self) -> bool:
        if self.holds is None:
            raise ValueError(f"{self.explanation} Test `.holds` to allow for this.")
        return self.holds

    @property
    def explanation(self) -> str:
        """The verdict and its reason, in a sentence."""
        return f"{self.axiom} {_WORDS[self.holds]}: {self.reason}."

    def __repr__(self) -> str:
        return self.explanation

    def _repr_html_(self) -> str:
        return paragraph(self.explanation)


class Audit(Tabular, Mapping[str, Verdict]):
    """A mapping from axiom to verdict that shows as a table."""

    def __init__(self, verdicts: Iterable[Verdict]) -> None:
        self._verdicts = {verdict.axiom: verdict for verdict in verdicts}

    def __getitem__(self, axiom: str) -> Verdict:
        return self._verdicts[axiom]

    def __iter__(self) -> Iterator[str]:
        return iter(self._verdicts)

    def __len__(self) -> int:
        return len(self._verdicts)

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row for each axiom: whether it holds, and the reason."""
        rows = np.array([[v.holds, v.reason] for v in self.values()], dtype=object).reshape(-1, 2)
        return frame(rows, list(self), "axiom", ["holds", "reason"], None)

    def _table(self) -> tuple[str, Iterable[Sequence[object]]]:
        rows = [[v.axiom, _WORDS[v.holds].removeprefix("is "), v.reason] for v in self.values()]
        return "Audit", [["axiom", "verdict", "reason"], *rows]
