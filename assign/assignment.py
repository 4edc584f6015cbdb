"""Random assignments, and the lotteries that carry them out."""

from __future__ import annotations

import random
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate, chain
from typing import TYPE_CHECKING, Any

import numpy as np

from ._decomposition import decompose
from ._numbers import (
    Array,
    Name,
    Number,
    fraction,
    frozen,
    plain,
    seed_value,
    text,
    tolerance,
    zeros,
)
from ._tables import Tabular, count
from .instance import NOTHING, Instance, Matching

if TYPE_CHECKING:
    from .trace import Trace


class RandomAssignment(Tabular):
    """Each agent's chance of each item.

    Parameters
    ----------
    instance : Instance
    matrix : array_like
        Agents by items. A row sums to at most 1, a column to at most its capacity, and an agent
        has no chance of an item that is not on its list. Integers, fractions and strings such as
        ``"1/3"`` are kept exact; one float makes the whole matrix floats.

    Attributes
    ----------
    instance : Instance
    matrix : numpy.ndarray
        Read-only, in the order of ``instance.agents`` and ``instance.items``.
    exact : bool
        Whether the entries are fractions.
    trace : Trace or None
        Who ate what when, if an eating rule made the assignment.

    Examples
    --------
    >>> P = RandomAssignment(Instance({"ann": ["a"], "bo": ["a"]}), [["2/3"], ["1/3"]])
    >>> P["ann", "a"], P["ann", None]
    (Fraction(2, 3), Fraction(1, 3))
    >>> P.lottery()
    Lottery over 2 matchings
    chance  ann  bo
    2/3     a    -
    1/3     -    a
    """

    def __init__(self, instance: Instance, matrix: Any) -> None:
        self.instance = instance
        entries = _read(instance, matrix)
        self.exact = bool(entries.dtype == object)
        slack = tolerance(self.exact)
        places = instance._positions
        for i, a in np.argwhere((entries > 0) & (places[:, :NOTHING] > places[:, NOTHING:])):
            raise ValueError(
                f"{_entry(instance, i, a)} is positive, but that item is not on its list"
            )
        missing = zeros(len(entries), self.exact) + 1 - entries.sum(axis=1)
        for agent, gap in zip(instance.agents, missing, strict=True):
            if gap < -slack:
                raise ValueError(f"the row of agent {agent!r} sums to {1 - gap}, more than 1")
        for (item, seats), used in zip(
            instance.capacities.items(), entries.sum(axis=0), strict=True
        ):
            if used - seats > slack:
                raise ValueError(
                    f"the column of item {item!r} sums to {used}, more than its capacity of {seats}"
                )
        missing[missing <= slack] *= 0
        self._with_nothing = frozen(np.column_stack([entries, abs(missing)]))
        self.matrix = self._with_nothing[:, :NOTHING]
        self.trace: Trace | None = None
        self._lottery: Lottery | None = None

    def __getitem__(self, key: tuple[Name, Name | None]) -> Any:
        if not isinstance(key, tuple) or len(key) != 2:
            raise TypeError("index a random assignment by agent and item, as in P[agent, item]")
        agent, item = key
        return plain(self._with_nothing[self.instance._agent(agent), self.instance._item(item)])

    def row(self, agent: Name) -> dict[Name, Number]:
        """The items that the agent can get, best first, with their chances."""
        i = self.instance._agent(agent)
        chances = self.matrix[i].tolist()
        return {self.instance.items[a]: chances[a] for a in self.instance._lists[i] if chances[a]}

    def lottery(self) -> Lottery:
        """A lottery over matchings that gives these chances.

        It is the lottery that the assignment came from, if there is one, as with random serial
        dictatorship. Otherwise it is a Birkhoff-von Neumann decomposition.
        """
        if self._lottery is None:
            parts: Iterable[tuple[Any, Any]] = [([], Fraction(1))]
            if self.instance.agents:
                parts = decompose(self._with_nothing, self.exact)
            self._lottery = Lottery._of(self.instance, parts, self.exact)
        return self._lottery

    def draw(self, seed: int | None = None) -> Matching:
        """One matching from :meth:`lottery`. The same seed gives the same matching."""
        return self.lottery().draw(seed)

    def _table(self) -> tuple[str, Iterable[Sequence[object]]]:
        header = ["agent", *self.instance.items]
        table = self.matrix
        if self._with_nothing[:, NOTHING].any():
            header, table = [*header, "(nothing)"], self._with_nothing
        rows = ([i, *map(text, row)] for i, row in zip(self.instance.agents, table, strict=True))
        return "Random assignment", chain([header], rows)


class Lottery(Tabular):
    """A probability distribution over matchings. It iterates as (matching, probability).

    Parameters
    ----------
    instance : Instance
    outcomes : iterable of (matching, probability)
        A matching maps each agent to an item or None. The probabilities sum to 1. Repeated
        matchings are merged, and those of probability zero are dropped.

    Attributes
    ----------
    instance : Instance
    exact : bool
        Whether the probabilities are fractions. They are unless one was given as a float.

    Examples
    --------
    >>> instance = Instance({"ann": ["a"], "bo": ["a"]})
    >>> lottery = Lottery(instance, [({"ann": "a"}, "3/4"), ({"bo": "a"}, "1/4")])
    >>> lottery.envy_probability("ann", "bo")
    Fraction(1, 4)
    """

    def __init__(
        self, instance: Instance, outcomes: Iterable[tuple[Mapping[Any, Any], Any]]
    ) -> None:
        given = list(outcomes)
        exact = not any(_is_float(chance) for _, chance in given)
        parts = [
            (instance._numbered(matching), fraction(chance, f"the probability of matching {k}"))
            for k, (matching, chance) in enumerate(given, 1)
        ]
        total = sum((chance for _, chance in parts), Fraction(0))
        if max(total - 1, 1 - total) > Fraction(tolerance(exact)):
            raise ValueError(f"the probabilities sum to {total if exact else float(total)}, not 1")
        self._fill(instance, parts, exact)

    @classmethod
    def _of(cls, instance: Instance, parts: Iterable[tuple[Any, Any]], exact: bool) -> Lottery:
        """A lottery from valid matchings in item numbers, with weights on any scale."""
        lottery = cls.__new__(cls)
        lottery._fill(instance, parts, exact)
        return lottery

    def _fill(self, instance: Instance, parts: Iterable[tuple[Any, Any]], exact: bool) -> None:
        merged: dict[bytes, Any] = {}
        for row, weight in parts:
            if weight:
                key = np.asarray(row, dtype=np.int32).tobytes()
                merged[key] = merged.get(key, 0) + weight
        total = sum(merged.values())
        self.instance, self.exact = instance, exact
        self._matchings = np.array([np.frombuffer(key, np.int32) for key in merged])
        self._chances = np.array(
            [Fraction(w, total) if exact else float(w / total) for w in merged.values()]
        )

    def __len__(self) -> int:
        return len(self._chances)

    def __iter__(self) -> Iterator[tuple[Matching, Number]]:
        for row, chance in zip(self._matchings, self._chances.tolist(), strict=True):
            yield self.instance._named(row.tolist()), chance

    def assignment(self) -> RandomAssignment:
        """The random assignment that the lottery induces, which keeps it as its own lottery."""
        n, m = len(self.instance.agents), len(self.instance.items)
        table = zeros((n, m + 1), self.exact)
        np.add.at(table, (np.arange(n), self._matchings), self._chances[:, None])
        result = RandomAssignment(self.instance, table[:, :NOTHING])
        result._lottery = self
        return result

    def draw(self, seed: int | None = None) -> Matching:
        """One matching, at random. The same seed gives the same matching."""
        # Python promises that Random.random() keeps its sequence from version to version.
        point = random.Random(seed_value(seed)).random()
        k = bisect_right(list(accumulate(self._chances[:-1])), point)
        return self.instance._named(self._matchings[k].tolist())

    def envy_probability(self, agent: Name, other: Name) -> Number:
        """The chance that `agent` strictly prefers what `other` gets to what it gets itself."""
        i, j = self.instance._agent(agent), self.instance._agent(other)
        places = self.instance._positions[i]
        envious = places[self._matchings[:, j]] < places[self._matchings[:, i]]
        return sum(self._chances[envious].tolist(), Fraction(0) if self.exact else 0.0)

    def _table(self) -> tuple[str, Iterable[Sequence[object]]]:
        rows = ([text(p), *("-" if a is None else a for a in f.values())] for f, p in self)
        title = f"Lottery over {count(len(self), 'matching')}"
        return title, chain([["chance", *self.instance.agents]], rows)


def _is_float(value: object) -> bool:
    return isinstance(value, float | np.floating)


def _entry(instance: Instance, i: int, a: int) -> str:
    return f"the entry for agent {instance.agents[i]!r} and item {instance.items[a]!r}"


def _read(instance: Instance, matrix: Any) -> Array:
    """A copy of the matrix in floats or fractions, of the right shape and with no bad entry."""
    shape = len(instance.agents), len(instance.items)
    floats = isinstance(matrix, np.ndarray) and matrix.dtype == float
    given = np.array(matrix, dtype=float if floats else object)
    if given.shape != shape and (given.size or shape[0]):
        raise ValueError(
            f"the matrix has shape {given.shape}; it needs a row for each of "
            f"{count(shape[0], 'agent')} and a column for each of {count(shape[1], 'item')}"
        )
    given = given.reshape(shape)
    if floats and (np.isfinite(given) & (given >= 0)).all():
        return given
    entries = zeros(shape, exact=True)
    for (i, a), value in np.ndenumerate(given):
        entries[i, a] = fraction(value, _entry(instance, i, a))
    return entries.astype(float) if any(map(_is_float, given.flat)) else entries
