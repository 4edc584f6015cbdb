"""A priority that is computed from a model of the marks, and not sampled from it."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property

import numpy as np

from .._support.coins import Coins
from .._support.numbers import Array, Name
from ._assessed import SAMPLES
from ._integration import beaten, nodes_over
from ._levels import Levels
from ._model import Marks
from ._orders import Orders
from ._pools import GRAIN, Pools
from ._ranks import Comparison, Ranks
from ._table import Table

#: Ranks are integrated while there are at most this many agents, and agents times pools.
MOST_INTEGRATED = 20_000, 12_000_000

#: A computed chance of being ahead may be this many grains out, and LEF allows for it.
DOUBT = 64


class Computed(Ranks):
    """`marks` keeps the agents in the order in which they were given."""

    slowest = Fraction(1, GRAIN)

    def __init__(
        self,
        agents: tuple[Name, ...],
        pool: Array,
        marks: Marks,
        pools: Pools,
        model: Table | Levels,
    ) -> None:
        super().__init__(agents, pool)
        self.marks, self._pools, self._model = marks, pools, model
        self.scale, self.can_be_sure = model.scale, bool(pools.sizes[pools.laws[0] == 0].sum() > 1)

    @classmethod
    def of(cls, marks: Marks) -> Computed:
        pools, n = Pools(marks), len(marks.agents)
        small = n <= MOST_INTEGRATED[0] and n * len(pools.sizes) <= MOST_INTEGRATED[1]
        return cls(marks.agents, pools.of_agent, marks, pools, (Table if small else Levels)(pools))

    def _renumbered(self, agents: tuple[Name, ...], numbers: Array) -> Computed:
        return Computed(
            agents, self.pool[np.argsort(numbers)], self.marks, self._pools, self._model
        )

    @property
    def accuracy(self) -> str:
        return self._model.accuracy

    def _compare(self) -> Comparison:
        return self._model

    @property
    def duration(self) -> int:
        return self._model.duration

    def tickets(self, start: int, stop: int) -> Array:
        return np.asarray(self._model.eaten(stop) - self._model.eaten(start))[self.pool]

    def amounts(self, start: int, stop: int) -> Array:
        return (self._model.roughly_eaten(stop) - self._model.roughly_eaten(start))[self.pool]

    def time(self, steps: Fraction) -> Fraction:
        return self._model.time(steps)

    def at_rank(self, rank: int) -> dict[int, Fraction]:
        if isinstance(self._model, Table):
            return super().at_rank(rank)
        chances = self._model.at_rank(rank)
        return {i: chances[pool] for i, pool in enumerate(self.pool.tolist()) if chances[pool]}

    def ahead_of(self, i: int, others: Array) -> tuple[Array, Array]:
        own, (pools, places) = self.pool[i], np.unique(self.pool[others], return_inverse=True)
        if len(pools) == 1 and pools[0] < own:  # So that the two of a pair add up to exactly 1.
            grains = GRAIN - self._grains(pools[0], np.array([own]))
        else:
            grains = self._grains(own, pools)
        return grains[places] * (others != i), np.full(len(others), GRAIN)

    def _grains(self, own: int, pools: Array) -> Array:
        """The chance that a member of each pool is ahead of one of `own`. Only sure is 0 or 1."""
        chances = np.zeros(len(pools))
        ahead, behind = np.ones(len(pools), dtype=bool), np.ones(len(pools), dtype=bool)
        for scores in self._pools.scores:
            kind, kinds = scores.kind_of[own], scores.kind_of[pools]
            chances += beaten(scores, kind, kinds) / len(self._pools.scores)
            bounded = (scores.noise[kinds] + scores.noise[kind] == 0) & (kinds != kind)
            ahead &= bounded & (scores.least[kinds] >= scores.most[kind])
            behind &= bounded & (scores.most[kinds] <= scores.least[kind])
        grains = np.rint(chances * GRAIN).astype(np.int64).clip(1, GRAIN - 1)
        return np.select([pools == own, ahead, behind], [GRAIN // 2, GRAIN, 0], grains)

    def envy_allowed(self, i: int, others: Array) -> tuple[Array, Array]:
        grains, totals = self.ahead_of(i, others)
        return np.minimum(grains + DOUBT * (grains > 0), totals), totals

    def effort(self, i: int, others: int) -> int:
        steps = 0
        for scores in self._pools.scores:
            kind = scores.kind_of[self.pool[i]]
            nodes = (
                len(nodes_over(scores, kind)[0])
                if scores.bias.any() and not scores.sure[kind]
                else 1
            )
            steps += 150_000 + (100 + nodes * scores.effort) * min(others, len(self.sizes))
        return steps + 60 * others

    def as_orders(self) -> Orders:
        return self._listed

    @cached_property
    def _listed(self) -> Orders:
        """A fixed sample. Equal agents share their places exactly, if the shuffles are few."""
        q = len(self.marks.scores)
        sample = self.marks.sampled(q * -(-SAMPLES // q), 0, pooled=True).over(self.agents)
        return sample.as_orders() if sample.listable else sample.unpooled()

    def sample(self, count: int, seed: int | None) -> Orders:
        return self.marks.sampled(count, seed, pooled=False).over(self.agents)

    def draw_order(self, coins: Coins) -> list[int]:
        return [self.index[self.marks.agents[i]] for i in self.marks.draw_order(coins)]
