"""The integrated rank distributions in whole numbers, so that they behave like any priority's.

Every row and every column adds up exactly, equal agents are equal, and rounding never lets a lower
mark overtake a higher one.
"""

import math
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from .._support.numbers import Array, ticket_type
from ._integration import cumulative
from ._layers import depths
from ._model import distinct
from ._pools import GRAIN, Pools


class Table:
    """A `Comparison` of the pools, and what each has eaten by each rank."""

    accuracy = "computed from the marks, with chances that are right to 6 decimal places"

    def __init__(self, pools: Pools) -> None:
        self._pools, self._sizes, self.duration = pools, pools.sizes, int(pools.sizes.sum())
        self.scale = GRAIN * math.lcm(*np.unique(pools.sizes).tolist())
        self._each = (
            self.scale // GRAIN // pools.sizes.astype(ticket_type(self.scale, self.duration))
        )

    @cached_property
    def _held(self) -> Array:
        """Entry (r, pool): the members' chances of the first r ranks together, in grains."""
        pools = self._pools
        chances: Any = sum(cumulative(s)[:, s.kind_of] for s in pools.scores) / len(pools.scores)
        if len(pools.scores) == 1:  # Pools are in order of mark.
            laws = distinct(pools.laws)[1]
            for law in np.flatnonzero(np.bincount(laws) > 1):
                chances[:, laws == law] = np.maximum.accumulate(chances[:, laws == law], axis=1)
        order = np.lexsort((np.arange(len(pools.sizes)), chances.sum(axis=0)))[::-1]
        sizes = pools.sizes[order]
        held = np.rint(chances[:, order] * GRAIN).astype(np.int64) * sizes
        for r in range(1, len(held)):
            held[r] = _balanced(held[r], held[r - 1], sizes, r * GRAIN)
        return held[:, np.argsort(order)]

    def eaten(self, step: int) -> Array:
        return np.asarray(self._held[step].astype(self._each.dtype) * self._each)

    def roughly_eaten(self, step: int) -> Array:
        return np.asarray(self._held[step] / self._sizes / GRAIN)

    def time(self, steps: Fraction) -> Fraction:
        return steps

    def within(self, pool: int, ranks: list[int]) -> list[Fraction]:
        whole = GRAIN * self._sizes.item(pool)
        return [Fraction(held, whole) for held in self._held[ranks, pool].tolist()]

    def roughly_within(self, pools: Array, ranks: Array) -> Array:
        return np.asarray(self._held[ranks, pools] / self._sizes[pools] / GRAIN)

    @cached_property
    def mean(self) -> Array:
        if self._pools.chain:
            return self._pools.corners.mean
        totals = map(
            Fraction, (-self._held.sum(axis=0, dtype=object)).tolist(), self._sizes.tolist()
        )
        return np.unique(np.array(list(totals), dtype=object), return_inverse=True)[1]

    @cached_property
    def _rough(self) -> Array:
        """For each pool, the ranks by which it reaches a few chances."""
        tails = np.array([1, 2**12, 2**24, 2**30], dtype=np.int64)
        levels = np.concatenate([tails, GRAIN + 1 - tails])
        rows = zip(self._held.T, self._sizes, strict=True)
        return np.array([held.searchsorted(levels * size) for held, size in rows], dtype=np.uint16)

    def dominates(self, first: Array | int, second: Array | int) -> Array:
        if self._pools.chain:
            return self._pools.corners.dominates(first, second)
        first, second = np.broadcast_arrays(first, second)
        found = np.asarray((self._rough[first] <= self._rough[second]).all(axis=-1))
        # There is nothing to compare if one has finished before the other begins.
        close = np.flatnonzero(found & (self._rough[first, 4] > self._rough[second, 0]))
        if close.size:
            i, j = first[close], second[close]
            held = self._held[self._rough[j, 0].min() : self._rough[i, 4].max()]
            found[close] = (held[:, i] * self._sizes[j] >= held[:, j] * self._sizes[i]).all(axis=0)
        return found

    def depths(self) -> Array:
        if self._pools.chain:
            return self._pools.corners.depths()
        return depths(self.mean, self._rough, self.dominates)


def _balanced(wanted: Array, before: Array, sizes: Array, total: int) -> Array:
    """Amounts near `wanted`, none less than `before`, that add up to `total`.

    The pools come best first. What is missing is dealt out from the front, a grain a member at a
    time, and an excess is taken from the back. So an earlier pool never falls behind a later one.
    Chances of 0 and 1 are left as they are, if the others can make up the difference.
    """
    held, full = np.maximum(wanted, before), sizes * GRAIN
    while gap := total - int(held.sum()):
        room = full - held if gap > 0 else held - before
        spare = room * (held > 0) * (held < full)
        room, way = spare if spare.any() else room, 1 if gap > 0 else -1
        rounds = max(1, abs(gap) // int(sizes[room > 0].sum()))
        deal = np.minimum(room, rounds * sizes)[::way]
        held[::way] += way * np.diff(np.minimum(deal.cumsum(), abs(gap)), prepend=0)
    return held
