"""How `RandomAssignment.draw` picks its matching. People may have published one, so it stays.

A small market picks one matching of its decomposition, and a large one is rounded as in
`_rounding`. Every use of the random numbers here, even a wasteful one, is part of what a seed
means. `hold_draw` does not come this way.
"""

import random

import numpy as np

from .._support.numbers import TOLERANCE, Array, seed_value
from .._support.view import NOTHING, Chances
from ._decomposition import decompose
from ._rounding import round_quickly

#: The binary digits of a chance that are kept. A float has 53.
BITS = 50


def generator(seed: int | None) -> random.Random:
    """Python promises that Random.random() keeps its sequence from version to version."""
    return random.Random(seed_value(seed))


def pick_from_decomposition(chances: Chances, rng: random.Random) -> Array:
    """Decompose only as far as the matching that is picked."""
    point = rng.random()
    for matching, weight in decompose(chances):  # noqa: B007
        if (point := point - weight) < 0:
            break
    return matching


def round_at_random(given: Chances, rng: random.Random) -> Array:
    """A matching with these chances, as each agent's item number."""
    # Nothing is one more column, so that every row sums to 1.
    n, width = len(given.lists.agents), len(given.lists.items) + 1
    unplaced = np.flatnonzero(given.nothing)
    rows = np.append(given.cells[0], unplaced)
    columns = np.append(given.cells[1], np.full(len(unplaced), width - 1))
    chances = np.append(given.floats[given.held], given.nothing[unplaced].astype(float))
    order = np.lexsort((columns, rows))
    rows, columns, chances = rows[order], columns[order], chances[order]
    totals = np.bincount(columns, chances, width)
    allowance = TOLERANCE * np.maximum(totals, 1)

    def flips(digit: int, count: int) -> Array:
        return np.array([rng.random() < 0.5 for _ in range(count)])

    tickets = np.rint(chances * 2.0**BITS).astype(np.int64)
    while True:
        chosen = round_quickly(rows, columns, tickets, BITS, flips, _both_sides)
        # Sums of floats miss whole numbers by a hair, so a draw fails about once in a billion.
        # It is then held again.
        fits = abs(np.bincount(columns[chosen], minlength=width) - totals) < 1 - allowance
        if fits.all() and np.array_equal(rows[chosen], np.arange(n)):
            return np.where(columns[chosen] == width - 1, NOTHING, columns[chosen])


def _both_sides(first: Array, opposite: Array) -> Array:
    """The first entry on each side of a chain takes a coin, although only one of them counts."""
    tossers = np.zeros(len(first), dtype=bool)
    tossers[np.unique(2 * first + opposite, return_index=True)[1]] = True
    return tossers
