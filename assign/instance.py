"""An instance: who wants what, how many seats there are, and the priority."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import chain
from typing import Any, TypeAlias

import numpy as np

from ._names import lookup, names, natural_order, numbered
from ._numbers import Array, Name, whole
from ._tables import Tabular, count
from .priority import RandomPriority

Matching: TypeAlias = dict[Name, Name | None]

#: The item number of "nothing". As an index it picks a last, extra column.
NOTHING = -1


class Instance(Tabular):
    """An assignment problem with an uncertain priority.

    Parameters
    ----------
    preferences : mapping, sequence of sequences, or 2-D integer array
        Each agent's acceptable items, best first. Without a mapping the agents are 0 to n-1.
    priority : RandomPriority, optional
        Uniform by default.
    capacities : mapping or sequence, optional
        The seats of each item, one by default. A sequence numbers the items from 0.

    Attributes
    ----------
    agents : tuple
        The rows of every matrix.
    items : tuple
        Its columns: in the order of `capacities` if that is given, and otherwise sorted.
    priority : RandomPriority

    Examples
    --------
    >>> Instance({"ann": ["a", "b"], "bo": ["a"]}, capacities={"a": 2, "b": 1})
    Instance with 2 agents, 2 items and 3 seats
    agent  choice 1  choice 2
    ann    a         b
    bo     a
    """

    def __init__(
        self,
        preferences: Mapping[Any, Any] | Iterable[Any],
        priority: RandomPriority | None = None,
        capacities: Mapping[Any, Any] | Iterable[Any] | None = None,
    ) -> None:
        given = _keyed(preferences, "preferences")
        self.agents = names(given, "the list of agents")
        lists = [
            names(row, f"the list of agent {agent!r}")
            for agent, row in zip(self.agents, given.values(), strict=True)
        ]
        if capacities is None:
            capacities = dict.fromkeys(natural_order(chain.from_iterable(lists)), 1)
        seats = _keyed(capacities, "capacities")
        self.items = names(seats, "the list of items")
        self._seats = [whole(seats[item], f"the capacity of item {item!r}") for item in self.items]
        self._agent_index, self._item_index = numbered(self.agents), numbered(self.items)
        for agent, row in zip(self.agents, lists, strict=True):
            for item in row:
                if item not in self._item_index:
                    raise ValueError(f"agent {agent!r} lists item {item!r}, which has no capacity")
        self._lists = [[self._item_index[item] for item in row] for row in lists]
        if priority is None:
            priority = RandomPriority.uniform(self.agents)
        self.priority = self._aligned(priority)

    @property
    def preferences(self) -> dict[Name, tuple[Name, ...]]:
        """Each agent's list, best first."""
        rows = (tuple(self.items[a] for a in row) for row in self._lists)
        return dict(zip(self.agents, rows, strict=True))

    @property
    def capacities(self) -> dict[Name, int]:
        """Each item's number of seats."""
        return dict(zip(self.items, self._seats, strict=True))

    def with_priority(self, priority: RandomPriority) -> Instance:
        """The same lists and capacities under another priority."""
        other = copy.copy(self)
        other.priority = self._aligned(priority)
        return other

    def _aligned(self, priority: RandomPriority) -> RandomPriority:
        if not isinstance(priority, RandomPriority):
            raise ValueError("the priority must be a RandomPriority, as in RandomPriority([order])")
        return priority._over(self.agents)

    def ranked_seats(self) -> Instance:
        """Split each item into seats ``(item, 1)``, ``(item, 2)``, ..., a lower number better."""
        seats = {a: [(a, k + 1) for k in range(c)] for a, c in self.capacities.items()}
        lists = {i: [seat for a in row for seat in seats[a]] for i, row in self.preferences.items()}
        return Instance(lists, self.priority, dict.fromkeys(chain(*seats.values()), 1))

    def position(self, agent: Name, item: Name | None) -> int:
        """The item's place for the agent, from 0. After the list come None, then unlisted items."""
        return int(self._positions[self._agent(agent), self._item(item)])

    @cached_property
    def _positions(self) -> Array:
        """:meth:`position` for every agent and item, with a last column for nothing."""
        table = np.empty((len(self.agents), len(self.items) + 1), dtype=np.int32)
        for places, row in zip(table, self._lists, strict=True):
            places[:] = len(row) + 1
            places[[*row, NOTHING]] = np.arange(len(row) + 1)
        return table

    def _agent(self, agent: Name) -> int:
        return lookup(self._agent_index, agent, "agent")

    def _item(self, item: Name | None) -> int:
        return NOTHING if item is None else lookup(self._item_index, item, "item")

    def _item_name(self, a: int) -> Name | None:
        return self.items[a] if 0 <= a < len(self.items) else None

    def _named(self, row: Iterable[int]) -> Matching:
        return dict(zip(self.agents, map(self._item_name, row), strict=True))

    def _numbered(self, matching: Mapping[Any, Any]) -> list[int]:
        """Check a matching, and give each agent's item number. An absent agent gets nothing."""
        row, left = [NOTHING] * len(self.agents), list(self._seats)
        for agent, item in matching.items():
            i, a = self._agent(agent), self._item(item)
            if a == NOTHING:
                continue
            if self._positions[i, a] > self._positions[i, NOTHING]:
                raise ValueError(f"agent {agent!r} gets item {item!r}, which is not on its list")
            if not left[a]:
                raise ValueError(f"item {item!r} goes to more agents than it has seats")
            row[i] = a
            left[a] -= 1
        return row

    def _table(self) -> tuple[str, Iterable[Sequence[object]]]:
        longest = max(map(len, self._lists), default=0)
        title = (
            f"Instance with {count(len(self.agents), 'agent')}, "
            f"{count(len(self.items), 'item')} and {count(sum(self._seats), 'seat')}"
        )
        header = ["agent", *(f"choice {k + 1}" for k in range(longest))]
        rows = ([i, *row, *[""] * (longest - len(row))] for i, row in self.preferences.items())
        return title, chain([header], rows)


def _keyed(values: Any, what: str) -> Mapping[Any, Any]:
    if isinstance(values, Mapping):
        return values
    if isinstance(values, str | set) or not isinstance(values, Iterable):
        raise ValueError(f"{what} must be a mapping or a sequence, not {values!r}")
    return dict(enumerate(values))
