"""Rank distributions for a market too large to integrate.

Idea: in a large market, the score that it takes to be among the first t hardly varies. So find the
*threshold* that t agents are expected to exceed, and take an agent's chance of being among the first
t to be its chance of exceeding that. One threshold costs a single pass over the agents. The chances
are worked out at some thousands of falling thresholds, the *steps*, and run straight between them.

Invariant: the *time* t of a step is defined as the sum of all the agents' rounded chances there, so
the chances of the first t ranks add up to exactly t. Under one law they grow with the mark.

Source: this book. `_approximation_error` estimates what the idea leaves out.
"""

import math
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .._support.numbers import NEAR_ZERO, Array, row_blocks
from ._approximation_error import estimated_errors
from ._pools import GRAIN, PoolDistributions, Pools
from ._true_scores import EVERY_KIND, TrueScores, grid

#: The assessors share this many thresholds between them, but each may have at least the second.
MOST_STEPS, STEPS_EACH = 8192, 256

#: A bias spreads a true score over a range. Each end of it is covered by thresholds as if it had
#: noise of at least this part of the range, so that they reach across the middle too.
PART_OF_BIAS = 1 / 8

#: The gaps of the grid are cut into at most this many parts, however few thresholds that makes.
MOST_PARTS = 32

#: Eating returns to the same few steps again and again, so this many of the latest are kept.
STEPS_KEPT = 8

#: No smaller error is ever claimed, since integration itself promises no better.
LEAST_ERROR = 1e-6


class _Steps(NamedTuple):
    """Where each step lies for one assessor: `part` of the way from `upper` down to `lower`."""

    upper: Array
    lower: Array
    part: Array


class ApproximatedDistributions(PoolDistributions):
    """Each pool's chance of exceeding each threshold, worked out when it is asked for."""

    scale = GRAIN

    def __init__(self, pools: Pools) -> None:
        super().__init__(pools)
        self._recent: dict[int, Array] = {}
        self._times: dict[int, int] = {}

    @cached_property
    def _steps(self) -> list[_Steps]:
        """The steps, for each assessor."""
        assessors = self._pools.true_scores
        most = max(STEPS_EACH, MOST_STEPS // len(assessors))
        thresholds = [_thresholds(each, most) for each in assessors]
        if len(assessors) == 1:
            return [_Steps(thresholds[0], thresholds[0], np.zeros(len(thresholds[0])))]
        # Assessors' marks need not be on one scale. What they share is the expected number of
        # agents above a threshold. So choose such numbers, and find each on every assessor's scale.
        expected = [
            np.maximum.accumulate([each.above(EVERY_KIND, x) @ each.size for x in own])
            for each, own in zip(assessors, thresholds, strict=True)
        ]
        times = _thinned(np.unique(np.concatenate(expected)), len(thresholds[0]) + STEPS_EACH)
        steps = []
        for own, above in zip(thresholds, expected, strict=True):
            k = above.searchsorted(times).clip(1, len(above) - 1)
            part = (times - above[k - 1]) / np.maximum(above[k] - above[k - 1], NEAR_ZERO)
            steps.append(_Steps(own[k - 1], own[k], part.clip(0, 1)))
        return steps

    @property
    def duration(self) -> int:
        return len(self._steps[0].upper) - 1

    def _grains(self, pools: Array | None, steps: Any) -> Array:
        """What a member has eaten, for each pair of a pool and a step. None means every pool."""
        chances: Any = 0
        for scores, (upper, lower, parts) in zip(self._pools.true_scores, self._steps, strict=True):
            kinds = EVERY_KIND if pools is None else scores.kind_of[pools]
            above, part = scores.above(kinds, upper[steps]), parts[steps]
            if np.any(part):
                above = above * (1 - part) + scores.above(kinds, lower[steps]) * part
            chances = chances + (above[scores.kind_of] if pools is None else above)
        return np.asarray(np.rint(chances * (GRAIN / len(self._steps))).astype(np.int64))

    def eaten(self, step: int) -> Array:
        # A dict keeps its keys in order, so taking one out and putting it back makes it the latest.
        eaten = self._recent.pop(step) if step in self._recent else self._grains(None, step)
        self._recent[step] = eaten
        if len(self._recent) > STEPS_KEPT:
            del self._recent[next(iter(self._recent))]
        if step not in self._times:
            self._times[step] = int(eaten @ self._pools.sizes)
        return eaten

    def roughly_eaten(self, step: int) -> Array:
        return self.eaten(step) / GRAIN

    def _time(self, step: int) -> int:
        """The time of a step, in grains."""
        if step not in self._times:
            self.eaten(step)
        return self._times[step]

    def time(self, steps: Fraction) -> Fraction:
        step = min(math.floor(steps), self.duration - 1)
        start, stop = self._time(step), self._time(step + 1)
        return (start + (stop - start) * (steps - step)) / GRAIN

    @cached_property
    def _clock(self) -> Array:
        """The time of every step."""
        return np.array(list(map(self._time, range(self.duration + 1))), dtype=np.int64)

    def _around(self, pools: Array, ranks: Array) -> tuple[Array, Array, Array, Array]:
        """Find the two steps around each time r, for pairs of a pool and an r.

        Return the grains eaten by each of them, the time since the first, and the time between them.
        """
        times, clock = ranks.astype(np.int64) * GRAIN, self._clock
        steps = clock.searchsorted(times).clip(1, self.duration)
        since, length = times - clock[steps - 1], np.maximum(clock[steps] - clock[steps - 1], 1)
        return self._grains(pools, steps - 1), self._grains(pools, steps), since, length

    def _exactly_within(self, pools: Array, ranks: Array) -> list[Fraction]:
        rows = zip(*(column.tolist() for column in self._around(pools, ranks)), strict=True)
        return [
            Fraction(before * length + (after - before) * since, length * GRAIN)
            for before, after, since, length in rows
        ]

    def within(self, pool: int, ranks: list[int]) -> list[Fraction]:
        return self._exactly_within(np.full(len(ranks), pool), np.array(ranks, dtype=np.int64))

    def at_rank(self, rank: int) -> dict[int, Fraction]:
        pools = np.arange(len(self._pools.sizes))
        lows, highs = (
            self._exactly_within(pools, np.full(len(pools), r)) for r in (rank - 1, rank)
        )
        return {p: high - low for p, (low, high) in enumerate(zip(lows, highs)) if high != low}

    def roughly_within(self, pools: Array, ranks: Array) -> Array:
        chances = np.empty(len(pools))
        for block in row_blocks(len(pools), 1):
            before, after, since, length = self._around(pools[block], ranks[block])
            chances[block] = (before + (after - before) * (since / length)) / GRAIN
        return chances

    @cached_property
    def errors(self) -> tuple[float, float]:
        """About the worst error in a chance of the top t: for any t, and for t in the middle 98%."""
        assessors = zip(self._pools.true_scores, self._steps, strict=True)
        found = [estimated_errors(scores, steps.upper) for scores, steps in assessors]
        worst, inner = np.mean(found, axis=0).tolist()
        return worst, inner

    @property
    def accuracy(self) -> str:
        worst, inner = (f"{min(1, max(error, LEAST_ERROR)):.1g}" for error in self.errors)
        return (
            "approximated from the marks, as the market is large. The chance of being in the top t"
            f" is off by up to about {inner}, or {worst} if t is in the first or last 1% of the ranks"
        )


def _thresholds(scores: TrueScores, most: int) -> Array:
    """Up to `most` thresholds, from above every true score to below them all.

    They lie closest where some agent's chance changes fastest.
    """
    places, widths = scores.edges
    widths = np.maximum(widths, abs(places[1] - places[0]) * PART_OF_BIAS)
    places, widths = places[widths > 0], widths[widths > 0]
    # Cut each gap of the grid into enough parts, a power of two, to have about `most` points.
    parts = 2 ** int(np.log2(np.clip(2 * most / (1 + len(grid(places, widths))), 1, MOST_PARTS)))
    # The chance of a sure score jumps from 0 to 1, so it has a threshold on either side of the jump.
    sure = scores.mark[scores.sure]
    points = np.concatenate([grid(places, widths, parts), sure, np.nextafter(sure, -np.inf)])
    top, bottom = scores.most.max(), np.nextafter(scores.least.min(), -np.inf)
    return _thinned(np.unique(np.append(points, [top, bottom]).clip(bottom, top)), most)[::-1]


def _thinned(values: Array, most: int) -> Array:
    """At most `most` of the values, evenly spread, with the first and the last."""
    kept = np.linspace(0, len(values) - 1, min(most, len(values))).round().astype(int)
    return values[np.unique(kept)]
