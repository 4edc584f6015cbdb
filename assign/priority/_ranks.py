"""A random priority in numbers: what the rules and the checks may ask of one, however it is made."""

from __future__ import annotations

from abc import abstractmethod
from fractions import Fraction
from functools import cached_property
from typing import Any, Protocol, Self

import numpy as np

from .._support.coins import Coins
from .._support.names import index_of, lookup, permutation
from .._support.numbers import Array, Name
from .._support.view import Timetable

#: Up to this many agents, the whole table of dominance is made, and layers are peeled off it.
MOST_PEELED = 50


class Comparison(Protocol):
    """The rank distributions of a priority's pools, ready to be compared."""

    @property
    def mean(self) -> Array:
        """A whole number for each pool. One that strictly dominates another has a lower one."""

    def within(self, pool: int, ranks: list[int]) -> list[Fraction]:
        """A member's chance of being among the first r, for each r."""

    def roughly_within(self, pools: Array, ranks: Array) -> Array:
        """The same in floats, for pairs of a pool and an r."""

    def dominates(self, first: Array | int, second: Array | int) -> Array:
        """Whether `first` dominates `second`. One is a pool, and the other an array of pools."""

    def depths(self) -> Array:
        """Each pool's layer, from 0."""


class Ranks(Timetable):
    """A priority over `agents`. As a timetable it is the one of Unit-Time Eating.

    Agents with the same number in `pool` are interchangeable. Most pools have one member.
    """

    #: Whether some agent may be surely ahead of another.
    can_be_sure = True
    #: Whether `as_orders` gives the priority itself, in few enough orders.
    listable = False

    def __init__(self, agents: tuple[Name, ...], pool: Array) -> None:
        self.agents, self.pool, self.sizes = agents, pool, np.bincount(pool)
        self.pooled = len(self.sizes) < len(agents)

    @cached_property
    def index(self) -> dict[Name, int]:
        return index_of(self.agents)

    def agent(self, name: Name) -> int:
        return lookup(self.index, name, "agent")

    def over(self, agents: tuple[Name, ...]) -> Self:
        """The same priority with its agents numbered as in `agents`."""
        if agents == self.agents:
            return self
        numbers = permutation(self.agents, index_of(agents), "the priority")
        return self._renumbered(agents, np.array(numbers, np.int32))

    @abstractmethod
    def _renumbered(self, agents: tuple[Name, ...], numbers: Array) -> Any:
        """The priority in which today's agent i is `agents[numbers[i]]`."""

    @cached_property
    def comparison(self) -> Comparison:
        return self._compare()

    @abstractmethod
    def _compare(self) -> Comparison: ...

    @cached_property
    def dominance(self) -> Array:
        """Entry (i, j): whether i dominates j. A large market is better without this table."""
        pools = np.arange(len(self.sizes))
        table = np.array([self.comparison.dominates(pools, j) for j in pools.tolist()], dtype=bool)
        return table.reshape(len(pools), len(pools)).T[np.ix_(self.pool, self.pool)]

    def dominates(self, i: int, j: int) -> bool:
        if len(self.agents) <= MOST_PEELED:
            return bool(self.dominance[i, j])
        return bool(self.comparison.dominates(self.pool[[i]], self.pool[j])[0])

    def depths(self) -> Array:
        """Each agent's layer, from 0."""
        if len(self.agents) > MOST_PEELED:
            return self.comparison.depths()[self.pool]
        beats, depths = self.dominance & ~self.dominance.T, np.zeros(len(self.agents), dtype=int)
        waiting: Any = np.ones(len(depths), dtype=bool)
        while (waiting := beats[waiting].any(axis=0)).any():
            depths += waiting
        return depths

    def distribution(self, i: int) -> list[Fraction]:
        """Agent i's chance of each rank."""
        ranks = list(range(len(self.agents) + 1))
        return list(np.diff(np.array(self.comparison.within(self.pool[i], ranks), dtype=object)))

    def at_rank(self, rank: int) -> dict[int, Fraction]:
        """The agents that can hold a rank (1 is first), each with its chance of doing so."""
        tickets = self.tickets(rank - 1, rank)
        holders = np.flatnonzero(tickets).tolist()
        return {i: Fraction(tickets.item(i), self.scale) for i in holders}

    @abstractmethod
    def ahead_of(self, i: int, others: Array) -> tuple[Array, Array]:
        """The chance of each of some others being ahead of agent i: numerators and denominators."""

    def envy_allowed(self, i: int, others: Array) -> tuple[Array, Array]:
        """What LEF allows agent i: `ahead_of`, and a hair more if that is not exact."""
        return self.ahead_of(i, others)

    def maybe_surely_behind(self, i: int, others: Array) -> Array:
        """Some of the others, among them all who are surely behind agent i."""
        return others

    @abstractmethod
    def effort(self, i: int, others: int) -> int:
        """About how many simple steps `ahead_of` takes."""

    @abstractmethod
    def as_orders(self) -> Any:
        """The priority as `Orders` with no pools. ValueError if they are too many."""

    @abstractmethod
    def sample(self, count: int, seed: int | None) -> Any:
        """`Orders` drawn from the priority."""

    @abstractmethod
    def draw_order(self, coins: Coins) -> list[int]:
        """One order, drawn in whole numbers."""
