"""Chances as whole numbers, which is how they are published and drawn from.

Floats can differ in their last digit from one machine to another, and whole numbers cannot. So a
seal stores tickets, and the draw (Algorithm 14.1) uses nothing else. Tickets keep every limit
exactly: no agent has more than a sure thing in all, and no item more than that for each seat.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._support.coins import labels
from .._support.numbers import Array, add_up
from .._support.view import Chances, Lists

#: A chance has this many binary digits, so a sure thing is 2**DIGITS tickets.
DIGITS = 60

#: No chance, that of nothing included, moves by as much as this in becoming tickets.
MOST_MOVED = 1e-12

#: This part of a ticket is added before rounding down, so that a float which falls a hair short
#: of a whole number of tickets, such as 0.49999999999999994, still gets that number.
NUDGE = 1 / 16


@dataclass(frozen=True, eq=False)
class Tickets:
    """Entry k gives `counts[k]` tickets for item `items[k]` to agent `agents[k]`."""

    lists: Lists
    agents: Array
    items: Array
    counts: Array

    @classmethod
    def of(cls, chances: Chances) -> Tickets:
        """Round chances down, so that no agent has more than 1 and no item more than its seats."""
        lists, (agents, items) = chances.lists, chances.cells
        # Keep no more digits than are needed. The last ones of a float then seldom matter at all.
        # An agent's chance of nothing takes up the error of each entry in its row, and we allow
        # for three tickets an entry: one from rounding, and one from each trimming.
        longest_row = int(np.bincount(agents).max(initial=1))
        digits = min(DIGITS, math.ceil(math.log2(3 * longest_row / MOST_MOVED)))
        scaled = chances.floats[chances.held].clip(0, 1) * 2.0**digits
        counts = np.floor(scaled + NUDGE).astype(np.int64)
        _trim(counts, agents, [1] * len(lists.agents), sure=2**digits)
        _trim(counts, items, lists.seats, sure=2**digits)
        kept = counts > 0
        return cls(lists, agents[kept], items[kept], counts[kept] << (DIGITS - digits))

    def by_name(self) -> dict[str, dict[str, int]]:
        """The tickets as a seal stores them: by agent, and then by item."""
        agents, items = labels(self.lists.agents), labels(self.lists.items)
        table: dict[str, dict[str, int]] = {agent: {} for agent in agents}
        for i, a, count in zip(self.agents.tolist(), self.items.tolist(), self.counts.tolist()):
            table[agents[i]][items[a]] = count
        return table

    @classmethod
    def from_names(cls, lists: Lists, table: Mapping[str, Mapping[str, Any]]) -> Tickets:
        """Read `by_name` back. ValueError unless the table keeps to the lists and the seats."""
        if set(table) != set(lists.agents):
            raise ValueError("they are for other agents")
        entries = []
        for agent, row in table.items():
            i = lists.agent(agent)
            entries += [(i, lists.item(item), count) for item, count in row.items()]
            if not set(map(lists.item, row)) <= set(lists.rows[i]):
                raise ValueError(f"{agent!r} has a chance of an item that is not on its list")
            if min(row.values(), default=1) <= 0 or sum(row.values()) > 2**DIGITS:
                raise ValueError(f"the tickets of {agent!r} are not chances")
        agents, items, counts = np.array(entries, dtype=np.int64).reshape(-1, 3).T
        totals = add_up(items, counts.astype(object), len(lists.items))
        for item, total, seats in zip(lists.items, totals, lists.seats, strict=True):
            if total > seats * 2**DIGITS:
                raise ValueError(f"they overfill {item!r}")
        return cls(lists, agents, items, counts)

    def tops(self) -> Array:
        """For each entry that ends a tier, its agent's chance of that tier or a better one."""
        chances = np.zeros(len(self.lists.listed))
        chances[self.lists.entries(self.agents, self.items)] = self.counts / 2**DIGITS
        return np.asarray(self.lists.running(chances)[self.lists.ends_tier])


def _trim(counts: Array, lines: Array, limits: list[int], sure: int) -> None:
    """Lower the counts in place, until each row or column has at most its limit of sure things.

    `lines` gives each entry's row or column. An excess is taken evenly from the entries that are
    neither 0 nor `sure`, so that what was certain stays certain.
    """
    most = np.array(limits, dtype=object) * sure
    while ((excess := add_up(lines, counts.astype(object), len(most)) - most) > 0).any():
        unsure = (0 < counts) & (counts < sure)
        sharers = np.bincount(lines[unsure], minlength=len(most)).clip(1)
        cut = (-(-excess.clip(0) // sharers)).astype(np.int64)  # The excess each, rounded up.
        counts[unsure] -= np.minimum(counts, cut[lines])[unsure]
