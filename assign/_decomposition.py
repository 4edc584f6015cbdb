"""The Birkhoff-von Neumann decomposition, with capacities and unassigned agents."""

import math
from collections import deque
from collections.abc import Iterator
from typing import Any

import numpy as np

from ._numbers import Array, tolerance
from .instance import NOTHING

#: What a subtraction of floats leaves below this is rounding error.
DUST = 1e-14


def decompose(table: Array, exact: bool) -> Iterator[tuple[Array, Any]]:
    """Yield (matching, weight) for a table whose last column is the chance of nothing.

    Each round empties an entry, so the rounds end whatever the rounding. By Hall's theorem a
    matching exists while the weight left exceeds the rounding error in the table, so no more
    than that error is ever left out.
    """
    n, width = table.shape
    rows, room = _padded(table, exact)
    column = [-1] * len(rows)
    holders: list[dict[int, None]] = [{} for _ in room]
    free = list(range(len(rows)))
    while all(_seat(i, rows, column, holders, room) for i in free):
        weight = min(row[a] for row, a in zip(rows, column, strict=True))
        matching = np.array(column[:n], dtype=np.int32)
        yield np.where(matching == width - 1, NOTHING, matching), weight
        free = []
        for i, (row, a) in enumerate(zip(rows, column, strict=True)):
            row[a] -= weight
            if row[a] <= (0 if exact else DUST):
                del row[a], holders[a][i]
                column[i] = -1
                free.append(i)


def _padded(table: Array, exact: bool) -> tuple[list[dict[int, Any]], list[int]]:
    """Sparse rows, with stand-in agents that raise each column's sum to a whole number."""
    slack = tolerance(exact)
    rows = [{a: p for a, p in enumerate(row) if p} for row in table.tolist()]
    totals = table.sum(axis=0).tolist()
    room = [math.ceil(total - slack) for total in totals]
    hunger = 0
    for a, total in enumerate(totals):
        gap = room[a] - total
        while gap > slack:
            if hunger <= slack:
                rows.append({})
                hunger = 1
            rows[-1][a] = share = min(gap, hunger)
            gap -= share
            hunger -= share
    return rows, room


def _seat(
    start: int,
    rows: list[dict[int, Any]],
    column: list[int],
    holders: list[dict[int, None]],
    room: list[int],
) -> bool:
    """Seat one more row along an augmenting path, keeping the rest of the matching."""
    reached_by: dict[int, int] = {}
    queue = deque([start])
    while queue:
        i = queue.popleft()
        for a in rows[i]:
            if a in reached_by:
                continue
            reached_by[a] = i
            if len(holders[a]) < room[a]:
                while a != -1:
                    i = reached_by[a]
                    holders[a][i] = None
                    a, column[i] = column[i], a
                    if a != -1:
                        del holders[a][i]
                return True
            queue.extend(holders[a])
    return False
