"""Comparing rank distributions in whole numbers, with no table of agents by agents.

The unit of comparison is a pool: a set of agents that the priority treats as interchangeable.
Most pools have one member.
"""

from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from .._support.numbers import Array
from ._layers import depths

#: How many quantiles make the first, rough comparison of a pool with a layer.
ROUGH = 32


class Dominance:
    """The rank distributions of a priority's pools.

    `ranks` has a row for each agent and a column for each order, and is sorted in place.
    """

    def __init__(self, ranks: Array, tickets: Array, pool: Array) -> None:
        n, q = ranks.shape
        self._n = n
        self._sizes = np.bincount(pool)
        self._starts = np.append(0, self._sizes.cumsum()) * q
        self._even = bool((tickets == tickets[0]).all())
        total = int(tickets.sum())
        self._pooled = len(self._sizes) < n
        if self._pooled:
            ranks = ranks[np.argsort(pool, kind="stable")]
        self._ranks = ranks.reshape(-1)
        if self._even:
            if self._pooled:
                for run in np.split(self._ranks, self._starts[1:-1]):
                    run.sort()
            else:
                ranks.sort(axis=1)
            sums = ranks.sum(axis=1, dtype=np.int64)
            # Equally spaced quantiles. For a pool of one they are its whole distribution.
            self._quantiles = ranks
            if self._pooled:
                runs = zip(np.split(self._ranks, self._starts[1:-1]), self._sizes, strict=True)
                self._quantiles = np.array([run[size - 1 :: size] for run, size in runs])
        else:
            tickets = tickets.astype(np.int64 if total * n * n < 2**62 else object)
            sums = ranks @ tickets
            keys = (np.sort(pool)[:, None].astype(np.int64) * n + ranks).ravel()
            order = np.argsort(keys)
            self._keys, self._ranks = keys[order], self._ranks[order]
            self._mass = np.append(0, tickets[order % q].cumsum())
            before, sizes = self._mass[self._starts[:-1]], self._sizes.astype(tickets.dtype)
            levels = [before - (-k * total // ROUGH) * sizes for k in range(1, ROUGH + 1)]
            self._quantiles = self._ranks[np.searchsorted(self._mass, levels).T - 1]
        # Strict dominance lowers the mean rank. Means are kept as their places in sorted order.
        sums = np.add.reduceat(sums, self._starts[:-1] // q)
        if self._pooled:
            # Two different means differ by at least 1 / n**2, so this keeps them apart.
            sums = sums.astype(object) * n * n // self._sizes.astype(object)
        self.mean: Array = np.unique(sums, return_inverse=True)[1]

    def within(self, pool: int, ranks: list[int]) -> list[Fraction]:
        """A member's chance of being among the first r, for each r."""
        start, stop = self._starts[pool : pool + 2].tolist()
        ends = self._ranks[start:stop].searchsorted(np.array(ranks, dtype=np.int32))
        if self._even:
            return [Fraction(end, stop - start) for end in ends.tolist()]
        *masses, total = (self._mass[[*(start + ends), stop]] - self._mass[start]).tolist()
        return [Fraction(mass, total) for mass in masses]

    def roughly_within(self, pools: Array, ranks: Array) -> Array:
        """The same in floats, for pairs of a pool and an r."""
        starts, stops = self._starts[pools], self._starts[pools + 1]
        ends, step = starts.copy(), 1 << int((stops - starts).max(initial=0)).bit_length()
        while step := step // 2:  # One bisection in every pool at once.
            further = np.minimum(ends + step, stops)
            ends = np.where(self._ranks[further - 1] < ranks, further, ends)
        if not self._even:
            starts, ends, stops = self._mass[starts], self._mass[ends], self._mass[stops]
        return np.asarray((ends - starts) / (stops - starts), dtype=float)

    def dominates(self, first: Array | int, second: Array | int) -> Array:
        """Whether `first` dominates `second`. One is a pool, and the other an array of pools."""
        found = self._never_later(first, second)
        if self._even and not self._pooled:
            return found
        open_ = np.flatnonzero(found)
        if np.ndim(first):
            found[open_] = self._exactly(np.asarray(first)[open_], int(second))
        else:
            one = np.array([first])
            found[open_] = [self._exactly(one, j)[0] for j in np.asarray(second)[open_]]
        return found

    def _never_later(self, first: Any, second: Any) -> Array:
        """Compare the quantiles. With many pairs, a few of them rule most pairs out."""
        table = self._quantiles
        if np.size(first) + np.size(second) < 200:
            return np.asarray((table[first] <= table[second]).all(axis=-1))
        found = np.asarray((self._few[first] <= self._few[second]).all(axis=-1))
        first, second = (pools[found] if np.ndim(pools) else pools for pools in (first, second))
        found[found] = (table[first] <= table[second]).all(axis=-1)
        return found

    @cached_property
    def _few(self) -> Array:
        q = self._quantiles.shape[1]
        return self._quantiles[:, np.linspace(0, q - 1, ROUGH).astype(int)].copy()

    def _exactly(self, pools: Array, j: int) -> Array:
        """Compare at every rank that pool j can take: between those, its total does not grow."""
        start, stop = self._starts[j : j + 2]
        theirs, own_size = self._ranks[start:stop], self._sizes[j]
        found = np.empty(len(pools), dtype=bool)
        step = max(1, 2**20 // len(theirs))
        for k in range(0, len(pools), step):
            some = pools[k : k + step, None]
            starts, sizes = self._starts[some], self._sizes[some]
            if self._even:
                needed = -(-np.arange(1, len(theirs) + 1) * sizes // own_size)
                enough = self._ranks[starts + needed - 1] <= theirs
            else:
                keys = some.astype(np.int64) * self._n + theirs
                has = self._mass[np.searchsorted(self._keys, keys, "right")] - self._mass[starts]
                owes = self._mass[start + 1 : stop + 1] - self._mass[start]
                enough = has * int(own_size) >= owes * sizes.astype(owes.dtype)
            found[k : k + step] = enough.all(axis=1)
        return found

    def depths(self) -> Array:
        """Each pool's layer, from 0."""
        q = self._quantiles.shape[1]
        # The extreme quantiles are the noisiest, and so the likeliest to refute a dominance.
        tail = np.geomspace(1, (q + 1) // 2, ROUGH // 2 + 2).astype(int) - 1
        rough = self._quantiles[:, np.unique([tail, q - 1 - tail])]
        rough = (rough // (1 + self._n // 2**16)).astype(np.uint16)  # Half as much to compare.
        return depths(self.mean, np.ascontiguousarray(rough), self.dominates)
