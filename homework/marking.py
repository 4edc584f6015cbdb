"""The two kinds of autograded question. This file goes into each autograder.

In a master, a question's tests are one object that has the question's name, such as ``q1``.
"""

import contextlib
import json
import os
import random
import re
import signal
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import assign
import numpy as np
from assign import feedback

#: Seconds of processor time for one kind of case, unless HOMEWORK_CPU gives another number.
CPU_SECONDS = 20

#: The label at a notebook's head, and what stands for it in the book's own version.
LABEL = re.compile(r"^\*\*(?:Version ([0-9a-f]{8})|Public version)\.\*\*", re.MULTILINE)
PUBLIC = "published"

Case = tuple[dict[str, Any], Any]


@dataclass
class Function:
    """The student writes a function.

    `cases(rng, n, kind)` makes named arguments for a market of `n` agents. `marks` gives each
    kind of case its marks. The model's answer is the right one, unless the kind is in `judges`.
    """

    model: Callable[..., Any]
    cases: Callable[[random.Random, int, str], dict[str, Any]]
    marks: dict[str, int]
    judges: dict[str, Callable[..., None]] = field(default_factory=dict)
    allow: Sequence[str] = ()
    sizes: Sequence[int] = (2, 3, 3, 4, 4, 5, 5, 6)
    #: How many hidden cases there are for each of the sizes. The self-check has one.
    repeats: int = 6

    @property
    def name(self) -> str:
        return self.model.__name__

    def examples(self, kind: str, seed: str, repeats: int = 1) -> Iterator[Case]:
        """Smallest first, so that the first failure is easy to follow."""
        rng = random.Random(f"{seed} {self.name} {kind}")
        for n in sorted([*self.sizes] * repeats):
            arguments = self.cases(rng, n, kind)
            yield arguments, self.judges.get(kind) or self.model(*arguments.values())

    def test(self, yours: Any, kind: str, seed: str) -> None:
        assert yours is not None, f"`{self.name}` is missing: no cell that ran defines it."
        assert callable(yours), (
            f"`{self.name}` has been overwritten: by the end of the notebook it is not a function,"
            f" but of the type {type(yours).__name__}."
        )
        cases = self.examples(kind, seed, 1 if seed == "public" else self.repeats)
        feedback.expect_answers(yours, map(_announced, cases), self.allow)


@dataclass
class Example:
    """The student finds an example. Each kind has a judge, which raises AssertionError."""

    name: str
    marks: dict[str, int]
    judges: dict[str, Callable[..., None]]

    def test(self, yours: Any, kind: str, seed: str) -> None:
        assert yours is not None, f"`{self.name}` is missing: no cell that ran sets it."
        assert yours is not ..., f"`{self.name}` has no value yet."
        self.judges[kind](yours)


def source(value: Any) -> str:
    """Python for a value, on one line."""
    if isinstance(value, assign.RandomPriority):
        orders, weights = list(map(list, value.orders)), list(map(str, value.weights))
        return f"assign.RandomPriority({orders}, {weights})"
    if isinstance(value, assign.Instance):
        lists = {i: list(row) for i, row in value.preferences.items()}
        return f"assign.Instance({lists}, {source(value.priority)}, {value.capacities})"
    if isinstance(value, np.ndarray):
        return f"np.array({value.tolist()})"
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key!r}: {source(x)}" for key, x in value.items()) + "}"
    if isinstance(value, set):
        return "{" + ", ".join(map(repr, sorted(value))) + "}" if value else "set()"
    if isinstance(value, list):
        return "[" + ", ".join(map(source, value)) + "]"
    if isinstance(value, tuple):
        return "(" + ", ".join(map(source, value)) + (",)" if len(value) == 1 else ")")
    if isinstance(value, float):  # The last digits depend on the machine.
        return repr(round(float(value), 8))
    return value.__name__ if callable(value) else repr(value)


def _announced(case: Case) -> Case:
    """Leave the arguments where grade.py can find them, should this case end the process."""
    if path := os.environ.get("HOMEWORK_CASE"):
        lines = [f"{name} = {source(value)}" for name, value in case[0].items()]
        Path(path).write_text("\n".join(["The arguments were:", *lines]), encoding="utf-8")
    return case


@contextlib.contextmanager
def time_limit() -> Iterator[None]:
    """Raise TimeoutError in code that runs too long. On Windows, grade.py's own limit serves."""
    if not hasattr(signal, "setitimer"):
        yield
        return
    seconds = float(os.environ.get("HOMEWORK_CPU", CPU_SECONDS))

    def stop(*_: object) -> None:
        raise TimeoutError(f"still running after {seconds:g} seconds")

    before = signal.signal(signal.SIGVTALRM, stop)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


def mark(
    env: dict[str, Any], questions: Sequence[Function | Example], kind: str, seed: str
) -> None:
    """Test the last of the questions, with the model's functions in place for the earlier ones."""
    *earlier, question = questions
    correct = {q.name: q.model for q in earlier if isinstance(q, Function)}
    own = {name: env[name] for name in correct if name in env}

    def attempt(functions: dict[str, Any]) -> None:
        env.update(functions)
        with time_limit():
            question.test(env.get(question.name), kind, seed)

    try:
        attempt(correct)
    except AssertionError as error:
        # The student's own functions may take more arguments, or give another type, than ours.
        if not (own and isinstance(error.__cause__, TypeError | LookupError | AttributeError)):
            raise
        attempt(own)
    finally:
        env.update(own)


def version_of(cells: Sequence[Mapping[str, Any]], metadata: Mapping[str, Any]) -> str | None:
    """What a notebook says of its version. The head comes first, since a student can see that."""
    for cell in cells:
        if cell["cell_type"] == "markdown" and (found := LABEL.search("".join(cell["source"]))):
            return found[1] or PUBLIC
    return None if metadata.get("variant") is None else str(metadata["variant"])[:20]


def other_version(found: str | None, wanted: str) -> str:
    """What to tell a student who has the wrong paper, or else ""."""
    if found in (None, wanted):
        return ""
    public = "the public version from the book's website"
    theirs, ours = (public if label == PUBLIC else f"version {label}" for label in (found, wanted))
    return (
        f"This notebook is {theirs}, but your course set {ours}. Their numbers and some of their"
        " tasks differ, so the course's tests do not fit this code. Do the work in the notebook"
        " that your course handed out, or speak to your instructor."
    )


def preview(env: dict[str, Any], questions: Sequence[Function | Example], version: str) -> None:
    """Gradescope's public test: the right paper, and the cases of the notebook's self-check."""
    for path in Path(__file__).parent.glob("*.ipynb"):  # Otter puts this file beside the work.
        notebook = json.loads(path.read_bytes())
        found = version_of(notebook["cells"], notebook.get("metadata", {}))
        assert not (mismatch := other_version(found, version)), mismatch
    for kind in questions[-1].marks:
        mark(env, questions, kind, "public")
