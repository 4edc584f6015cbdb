"""Rank distributions for a market too large to integrate.

An agent's chance of being among the first t is taken to be the chance that its score is above the
level which t agents are expected to exceed. That grows with the mark, its rows and columns add up
exactly, and one value for every agent costs a single pass. It is worked out at some thousands of
levels at most, the *steps*, and runs straight between them.
"""

import math
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from .._support.numbers import Array
from ._pools import GRAIN, Pools
from ._scores import Scores, grid

MOST_STEPS = 8192

EVERY = slice(None)


class Levels:
    """A `Comparison` of the pools, and what each has eaten by each step."""

    scale = GRAIN

    def __init__(self, pools: Pools) -> None:
        self._pools, self._all = pools, np.arange(len(pools.sizes))
        self._recent: dict[int, Array] = {}
        self._times: dict[int, int] = {}

    @cached_property
    def _steps(self) -> list[tuple[Array, Array, Array]]:
        """For each assessor and step: two levels, and how far it is from one to the other."""
        scores = self._pools.scores
        levels = [_levels(each, max(256, MOST_STEPS // len(scores))) for each in scores]
        if len(scores) == 1:
            return [(levels[0], levels[0], np.zeros(len(levels[0])))]
        # Assessors' marks need not be on one scale. What they share is the expected number above.
        counts = [
            np.maximum.accumulate([s.above(EVERY, x) @ s.size for x in own])
            for s, own in zip(scores, levels, strict=True)
        ]
        times = _thinned(np.unique(np.concatenate(counts)), len(levels[0]) + 256)
        steps = []
        for own, count in zip(levels, counts, strict=True):
            k = count.searchsorted(times).clip(1, len(count) - 1)
            part = (times - count[k - 1]) / np.maximum(count[k] - count[k - 1], 1e-300)
            steps.append((own[k - 1], own[k], part.clip(0, 1)))
        return steps

    @property
    def duration(self) -> int:
        return len(self._steps[0][0]) - 1

    def _at(self, pools: Array | None, steps: Any) -> Array:
        """The grains eaten, for each pair of a pool and a step, or by all pools at one step."""
        chances: Any = 0
        for scores, (first, second, parts) in zip(self._pools.scores, self._steps, strict=True):
            # For all the pools at once, take the kinds as they stand and sort them out afterwards.
            kinds, back = (
                (EVERY, scores.kind_of) if pools is None else (scores.kind_of[pools], EVERY)
            )
            above, part = scores.above(kinds, first[steps]), parts[steps]
            if np.any(part):
                above = above * (1 - part) + scores.above(kinds, second[steps]) * part
            chances = chances + above[back]
        return np.asarray(np.rint(chances * (GRAIN / len(self._steps))).astype(np.int64))

    def eaten(self, step: int) -> Array:
        eaten = self._recent.pop(step, None)
        self._recent[step] = eaten = self._at(None, step) if eaten is None else eaten
        if len(self._recent) > 8:
            del self._recent[next(iter(self._recent))]
        if step not in self._times:
            self._times[step] = int(eaten @ self._pools.sizes)
        return eaten

    def roughly_eaten(self, step: int) -> Array:
        return self.eaten(step) / GRAIN

    def _time(self, step: int) -> int:
        if step not in self._times:
            self.eaten(step)
        return self._times[step]

    def time(self, steps: Fraction) -> Fraction:
        step = min(math.floor(steps), self.duration - 1)
        start, stop = self._time(step), self._time(step + 1)
        return (start + (stop - start) * (steps - step)) / GRAIN

    @cached_property
    def _clock(self) -> Array:
        """The time of each step, in grains."""
        return np.array(list(map(self._time, range(self.duration + 1))), dtype=np.int64)

    def _around(self, pools: Array, ranks: Array) -> tuple[Array, Array, Array, Array]:
        """The grains eaten at the steps around some times, the time since one, and between them."""
        times, clock = ranks.astype(np.int64) * GRAIN, self._clock
        steps = clock.searchsorted(times).clip(1, self.duration)
        since, length = times - clock[steps - 1], np.maximum(clock[steps] - clock[steps - 1], 1)
        return self._at(pools, steps - 1), self._at(pools, steps), since, length

    def within(self, pool: int, ranks: list[int]) -> list[Fraction]:
        return self._exactly(np.full(len(ranks), pool), np.array(ranks, dtype=np.int64))

    def at_rank(self, rank: int) -> list[Fraction]:
        """Each pool's chance of a rank, for one member."""
        before, after = (
            self._exactly(self._all, np.full(len(self._all), r)) for r in (rank - 1, rank)
        )
        return [high - low for low, high in zip(before, after, strict=True)]

    def _exactly(self, pools: Array, ranks: Array) -> list[Fraction]:
        rows = zip(*(a.tolist() for a in self._around(pools, ranks)), strict=True)
        return [
            Fraction(a * length + (b - a) * since, length * GRAIN) for a, b, since, length in rows
        ]

    def roughly_within(self, pools: Array, ranks: Array) -> Array:
        chances = np.empty(len(pools))
        for start in range(0, len(pools), 2**16):
            part = slice(start, start + 2**16)
            before, after, since, length = self._around(pools[part], ranks[part])
            chances[part] = (before + (after - before) * (since / length)) / GRAIN
        return chances

    @property
    def mean(self) -> Array:
        return self._pools.corners.mean

    def dominates(self, first: Array | int, second: Array | int) -> Array:
        return self._pools.corners.dominates(first, second)

    def depths(self) -> Array:
        return self._pools.corners.depths()

    @cached_property
    def errors(self) -> tuple[float, float]:
        """About the worst error in a chance of the top t: for any t, and for t in the middle 98%."""
        found = [_errors(s, first) for s, (first, _, _) in zip(self._pools.scores, self._steps)]
        worst, inner = np.mean(found, axis=0).tolist()
        return worst, inner

    @property
    def accuracy(self) -> str:
        worst, inner = (f"{min(1, max(error, 1e-6)):.1g}" for error in self.errors)
        return (
            "approximated from the marks, as the market is large. The chance of being in the top t"
            f" is off by up to about {inner}, or {worst} if t is in the first or last 1% of the ranks"
        )


def _thinned(values: Array, most: int) -> Array:
    """At most `most` of the values, evenly spread, with the first and the last."""
    return values[
        np.unique(np.linspace(0, len(values) - 1, min(most, len(values))).round().astype(int))
    ]


def _levels(scores: Scores, most: int) -> Array:
    """Levels from above all the scores to below them, close enough to run straight between."""
    places, widths = scores.edges
    widths = np.maximum(widths, abs(places[1] - places[0]) / 8)
    places, widths, sure = places[widths > 0], widths[widths > 0], scores.mark[scores.sure]
    parts = 2 ** int(np.log2(np.clip(2 * most / (1 + len(grid(places, widths))), 1, 32)))
    levels = np.concatenate([grid(places, widths, parts), sure, np.nextafter(sure, -np.inf)])
    top, bottom = scores.most.max(), np.nextafter(scores.least.min(), -np.inf)
    return _thinned(np.unique(np.append(levels, [top, bottom]).clip(bottom, top)), most)[::-1]


def _errors(scores: Scores, levels: Array) -> tuple[float, float]:
    """Estimate the error at a few ranks, from what the approximation leaves out.

    The number of others above a level is not its mean: it has a spread, and excludes the agent
    itself. And between two steps the chances do not quite run straight.
    """
    n = int(scores.size.sum())
    order = np.argsort(-(centres := (scores.least + scores.most) / 2))
    ends = (
        np.unique(np.append([1, 2, 5], n * np.array([0.01, 0.03, 0.1, 0.2, 0.3, 0.4, 0.5])))
        .clip(1, n)
        .astype(int)
    )
    probes = centres[order[scores.size[order].cumsum().searchsorted(np.append(ends, n + 1 - ends))]]
    worst = inner = 0.0
    for k in np.unique((-levels).searchsorted(-probes).clip(1, len(levels) - 1)):
        low, high = levels[k], levels[k - 1]
        above, middle, below = (scores.above(EVERY, x) for x in (high, (low + high) / 2, low))
        moved, t = float((below - above) @ scores.size), float(middle @ scores.size)
        if not moved:
            continue
        spread = math.sqrt((middle * (1 - middle)) @ scores.size)
        step = min((high - low) * max(spread, 1) / moved, scores.most.max() - scores.least.min())
        up, down = (scores.above(EVERY, (low + high) / 2 + way * step) for way in (1, -1))
        per_rank = (down - up) / 2 / max(spread, 1) * min(1, spread)
        blur = abs((up + down) / 2 - middle) + per_rank * abs(middle - 0.5)
        straight = above + (below - above) * (t - above @ scores.size) / moved
        error = float((blur + abs(straight - middle)).max())
        worst, inner = max(worst, error), max(inner, error * (0.008 * n <= t <= 0.992 * n))
    return worst, inner
