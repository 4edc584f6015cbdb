"""An instance: who wants what, how many seats there are, and the priority."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, islice
from numbers import Real
from typing import Any

import numpy as np

from ._support.frames import filled_rows, is_labelled, keyed
from ._support.names import index_of, names, natural_order, tiers
from ._support.numbers import Name, whole
from ._support.tables import MOST_ROWS, Tabular, count
from ._support.view import NOTHING, Lists, Matching
from .priority import RandomPriority
from .priority._orders import uniform_over

__all__ = ["NOTHING", "Instance", "Matching"]


class Instance(Tabular):
    """An assignment problem with an uncertain priority.

    Parameters
    ----------
    preferences : mapping, sequence of sequences, or 2-D integer array
        Each agent's acceptable items, best first. A set is a tie: ``["a", {"b", "c"}, "d"]``.
        Without a mapping the agents are 0 to n-1. A Series of lists, or a DataFrame of choices
        in order, names them in its index.
    priority : RandomPriority, optional
        Uniform by default.
    capacities : mapping, Series or sequence, optional
        The seats of each item, one by default. A sequence numbers the items from 0.

    Attributes
    ----------
    agents : tuple
        The rows of every matrix.
    items : tuple
        Its columns: in the order of `capacities` if that is given, and otherwise sorted.
    priority : RandomPriority
    has_ties : bool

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
        preferences: Mapping[Any, Any] | Iterable[Any] | Lists,
        priority: RandomPriority | None = None,
        capacities: Mapping[Any, Any] | Iterable[Any] | None = None,
    ) -> None:
        if isinstance(preferences, Lists):
            self.numbered = preferences
        else:
            self.numbered = _from_array(preferences, capacities) or _from_lists(
                preferences, capacities
            )
        self.agents, self.items = self.numbered.agents, self.numbered.items
        self.has_ties = self.numbered.has_ties
        if priority is None:
            priority = RandomPriority(uniform_over(self.agents))
        if not isinstance(priority, RandomPriority):
            raise ValueError("the priority must be a RandomPriority, as in RandomPriority([order])")
        ranks = priority.numbered.over(self.agents)
        self.priority = priority if ranks is priority.numbered else RandomPriority(ranks)

    @property
    def preferences(self) -> dict[Name, tuple[Name, ...]]:
        """Each agent's list, best first. A tie is a frozenset."""
        rows = (tuple(self.items[a] for a in row) for row in self.numbered.rows)
        if self.has_ties:
            rows = (
                tuple(frozenset(tier) if len(tier) > 1 else tier[0] for tier in row)
                for row in self.tiers.values()
            )
        return dict(zip(self.agents, rows, strict=True))

    @property
    def tiers(self) -> dict[Name, tuple[tuple[Name, ...], ...]]:
        """Each agent's list as tuples of tied items. An item with no tie has a tuple to itself."""
        rows = (
            tuple(tuple(self.items[a] for a in tier) for tier in row)
            for row in self.numbered.tiers()
        )
        return dict(zip(self.agents, rows, strict=True))

    def break_ties(self, seed: int) -> Instance:
        """The same market with each tie of each agent put in a random order of its own.

        A rule's result on it can be inefficient by the true lists. To find out, check
        ``RandomAssignment(instance, result.matrix)``.

        Examples
        --------
        >>> Instance({"ann": [{"a", "b"}]}).break_ties(seed=0).has_ties
        False
        """
        lists = self.numbered
        lots = np.random.default_rng(whole(seed, "the seed")).random(len(lists.listed))
        listed = lists.listed[np.lexsort((lots, lists.starts[lists.owners] + lists.places))]
        return Instance(replace(lists, listed=listed, tied_places=None), self.priority)

    @property
    def capacities(self) -> dict[Name, int]:
        """Each item's number of seats."""
        return dict(zip(self.items, self.numbered.seats, strict=True))

    def with_priority(self, priority: RandomPriority) -> Instance:
        """The same lists and capacities under another priority."""
        if priority is None:
            raise ValueError("the priority must be a RandomPriority, as in RandomPriority([order])")
        return Instance(self.numbered, priority)

    def ranked_seats(self) -> Instance:
        """Split each item into seats ``(item, 1)``, ``(item, 2)``, ..., a lower number better.

        Seats of tied items tie if they have the same number.
        """
        lists = self.numbered
        counts = np.array(lists.seats, dtype=np.intp)
        items = tuple((a, k + 1) for a, seats in self.capacities.items() for k in range(seats))
        # A new entry for each seat of each old one, in order of the old tier and then of number.
        sizes = counts[lists.listed]
        firsts = np.append(0, sizes.cumsum())
        old = np.repeat(np.arange(len(sizes)), sizes)
        number = np.arange(len(old)) - firsts[old]
        tier = firsts[lists.starts[lists.owners] + lists.places][old] + number
        order, starts = np.argsort(tier, kind="stable"), firsts[lists.starts]
        listed = ((counts.cumsum() - counts)[lists.listed[old]] + number)[order].astype(np.int32)
        heads = tier[order].searchsorted(tier[order])
        tied = (heads != np.arange(len(old))).any()
        places = (heads - starts[lists.owners[old]]).astype(np.int32) if tied else None
        split = Lists(lists.agents, items, [1] * len(items), listed, starts, places)
        return Instance(split, self.priority)

    def position(self, agent: Name, item: Name | None) -> int:
        """How many items the agent prefers to this one. None comes after the list, then the rest."""
        return int(self.numbered.positions_of(self.numbered.agent(agent))[self.numbered.item(item)])

    def _table(self) -> tuple[str, Iterable[Sequence[object]]]:
        lists = [
            [self.numbered.in_words(tier) for tier in row]
            for row in islice(self.numbered.tiers(), MOST_ROWS + 1)
        ]
        longest = max(map(len, lists), default=0)
        title = (
            f"Instance with {count(len(self.agents), 'agent')}, "
            f"{count(len(self.items), 'item')} and {count(sum(self.numbered.seats), 'seat')}"
        )
        header = ["agent", *(f"choice {k + 1}" for k in range(longest))]
        rows = ([i, *row, *[""] * (longest - len(row))] for i, row in zip(self.agents, lists))
        return title, chain([header], rows)


def _read_seats(capacities: Any) -> tuple[tuple[Name, ...], list[int]]:
    if is_labelled(capacities) and capacities.ndim == 2:
        if capacities.shape[1] != 1:
            raise ValueError(
                'capacities has several columns; give one, as in table.set_index("item")["seats"]'
            )
        capacities = capacities.iloc[:, 0]
    seats = keyed(capacities, "capacities")
    items = names(seats, "the list of items")
    return items, [whole(seats[item], f"the capacity of item {item!r}") for item in items]


def _choices(table: Any) -> dict[Name, list[Any]]:
    """The lists in a DataFrame with a row for each agent, and its choices in order across it."""
    rows = filled_rows(table)
    cells = [cell for row in rows.values() for cell in row]
    # Numbers under names could as well be a grid of ranks or ratings.
    numbered_columns = list(table.columns) == list(range(table.shape[1]))
    headed = all(re.search(r"choice|pref|\d(st|nd|rd|th)", str(c), re.I) for c in table.columns)
    if cells and all(isinstance(cell, Real) for cell in cells) and not (numbered_columns or headed):
        raise ValueError(
            "the DataFrame of preferences holds numbers, which could be items, ranks or ratings. If"
            " they are items, head the columns 'choice 1' and so on. For a grid, save it with"
            " to_csv and use read_instance with values='ranks' or 'ratings'"
        )
    # A column with a blank turns whole numbers into floats.
    return {
        agent: [int(a) if isinstance(a, float) and a.is_integer() else a for a in row]
        for agent, row in rows.items()
    }


def _from_lists(preferences: Any, capacities: Any) -> Lists:
    table = is_labelled(preferences) and preferences.ndim == 2
    given = _choices(preferences) if table else keyed(preferences, "preferences")
    agents = names(given, "the list of agents")
    lists = [
        tiers(row, f"the list of agent {agent!r}")
        for agent, row in zip(agents, given.values(), strict=True)
    ]
    if capacities is None:
        capacities = dict.fromkeys(natural_order(a for row, _ in lists for a in row), 1)
    items, seats = _read_seats(capacities)
    index = index_of(items)
    listed: list[int] = []
    places: list[int] = []
    for agent, (row, sizes) in zip(agents, lists, strict=True):
        try:
            listed += map(index.__getitem__, row)
        except KeyError as error:
            raise ValueError(
                f"agent {agent!r} lists item {error.args[0]!r}, which has no capacity"
            ) from None
        if sizes is None:
            places += range(len(row))
            continue
        first = len(places)
        for size in sizes:
            start = len(places)
            listed[start : start + size] = sorted(listed[start : start + size])
            places += [start - first] * size
    starts = np.cumsum([0, *(len(row) for row, _ in lists)])
    tied = any(sizes and len(sizes) < len(row) for row, sizes in lists)
    tied_places = np.array(places, dtype=np.int32) if tied else None
    return Lists(agents, items, seats, np.array(listed, dtype=np.int32), starts, tied_places)


def _from_array(lists: Any, capacities: Any) -> Lists | None:
    """Read a valid array of small integers at once. Anything else is left to `_from_lists`."""
    if not (isinstance(lists, np.ndarray) and lists.ndim == 2 and lists.dtype.kind in "iu"):
        return None
    if not lists.size or lists.min() < 0 or lists.max() > 10**6 or isinstance(capacities, Iterator):
        return None
    used, lists = np.zeros(int(lists.max()) + 1, dtype=bool), np.asarray(lists)
    used[lists[0]] = True
    if not used.all():  # Complete lists show every item in their first row.
        used[lists.ravel()] = True
    named = np.flatnonzero(used).tolist()
    lists = lists.astype(np.int32)
    ordered = np.sort(lists, axis=1)
    items, seats = _read_seats(dict.fromkeys(named, 1) if capacities is None else capacities)
    index = index_of(items)
    numbers = [index.get(item, NOTHING) for item in named]
    if NOTHING in numbers or (ordered[:, 1:] == ordered[:, :-1]).any():
        return None
    if numbers != named:
        renumber = np.zeros(len(used), dtype=np.int32)
        renumber[named] = numbers
        lists = renumber[lists]
    n, length = lists.shape
    return Lists(tuple(range(n)), items, seats, lists.ravel(), np.arange(n + 1) * length)
