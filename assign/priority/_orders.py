"""A priority that lists its orders, and may shuffle pools of agents within them."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from .._support.coins import Coins, labels
from .._support.numbers import Array, Name, common_denominator, fraction, ticket_type
from .._support.tables import count
from ._dominance import Dominance
from ._ranks import Comparison, Ranks

#: A uniform priority lists its orders, when asked to, for up to this many agents.
MOST_LISTED = 8

#: Any priority with pools does so for up to as many orders as that makes.
MOST_ORDERS = math.factorial(MOST_LISTED)


class Orders(Ranks):
    """`orders` has a row of agent numbers for each order, and `weights` a whole number for each.

    Agents with the same label in `pools` swap places at random in whichever order is drawn.
    """

    def __init__(
        self,
        agents: tuple[Name, ...],
        orders: Array,
        weights: Iterable[Any] | None = None,
        pools: Array | None = None,
        uniform: bool = False,
        samples: int | None = None,
        by_lot: bool = False,
    ) -> None:
        pool = np.arange(len(agents))
        if pools is not None and len(np.unique(pools)) < len(agents):
            pool = np.unique(pools, return_inverse=True)[1]
        super().__init__(agents, pool)
        self.orders, self.uniform = orders, uniform
        #: If the orders are a sample from a model, how many were drawn.
        self.samples = samples
        #: Whether another seed would have given other rank distributions.
        self.by_lot = by_lot or samples is not None
        # Weights are whole numbers of tickets, so that every comparison is between integers.
        tickets = [1] * len(orders) if weights is None else _tickets(weights, len(orders))
        self.total, self._even = sum(tickets), set(tickets) == {1}
        self.weights: Array = np.array(tickets, np.int64 if self.total < 2**52 else object)
        common = math.lcm(*np.unique(self.sizes).tolist())
        self.scale = self.total * common
        largest = int(self.sizes.max(initial=1))
        self.slowest = Fraction(min(filter(None, tickets)), self.total * largest)
        self.can_be_sure = len(self.sizes) > 1
        sizes = self.sizes[self.sizes > 1][:20].clip(0, MOST_LISTED + 1).tolist()
        shuffles = math.prod(map(math.factorial, sizes))
        self.listable = shuffles == 1 or shuffles * len(orders) <= MOST_ORDERS

    @property
    def duration(self) -> int:
        return len(self.agents)

    def reordered(self, orders: Array) -> Orders:
        """The same agents, weights and pools, with other orders."""
        return Orders(self.agents, orders, self.weights.tolist(), self.pool)

    def unpooled(self) -> Orders:
        """The orders as they stand, with no shuffle."""
        return Orders(self.agents, self.orders, self.weights.tolist(), samples=self.samples)

    def _renumbered(self, agents: tuple[Name, ...], numbers: Array) -> Orders:
        rows = np.empty_like(self.orders)
        for row, order in zip(rows, self.orders, strict=True):
            row[:] = numbers[order]
        pools = self.pool[np.argsort(numbers)]
        return Orders(
            agents, rows, self.weights.tolist(), pools, self.uniform, self.samples, self.by_lot
        )

    @cached_property
    def _members(self) -> list[Array]:
        """The agents of each pool."""
        return np.split(np.argsort(self.pool, kind="stable"), self.sizes.cumsum()[:-1])

    def too_many(self, rest: str) -> ValueError:
        kind = f"a uniform priority over more than {MOST_LISTED} agents"
        return ValueError(
            f"{kind if self.uniform else 'this pooled priority'} has too many orders to {rest}"
        )

    def as_orders(self) -> Orders:
        if not self.pooled:
            return self
        if not self.listable:
            raise self.too_many("list; take sample(count, seed) of it")
        pools = [members for members in self._members if len(members) > 1]
        shuffles = itertools.product(*(itertools.permutations(pool.tolist()) for pool in pools))
        moved = np.array([sum(shuffle, ()) for shuffle in shuffles])
        swaps = np.tile(np.arange(len(self.agents), dtype=np.int32), (len(moved), 1))
        swaps[:, np.concatenate(pools)] = moved
        # A uniform priority lists its orders in dictionary order, whichever one it stores.
        orders = np.sort(self.orders) if self.uniform else self.orders
        rows = swaps[:, orders].reshape(-1, len(self.agents))
        return Orders(self.agents, rows, self.weights.tolist() * len(moved), samples=self.samples)

    def sample(self, count: int, seed: int | None) -> Orders:
        rng = np.random.default_rng(seed)
        if self.uniform:
            rows = rng.permuted(np.tile(np.arange(len(self.agents)), (count, 1)), axis=1)
        else:
            chances = np.array([t / self.total for t in self.weights.tolist()])
            rows = rng.choice(self.orders, size=count, p=chances)
            if self.pooled:
                for row in rows:
                    self._shuffle(row, rng.random(len(row)))
        return Orders(
            self.agents,
            rows.astype(np.int32, copy=False),
            samples=min(count, self.samples or count),
        )

    def _shuffle(self, order: Array, lots: Array) -> None:
        """Give each pool's places to its members, in the order of their lots."""
        order[np.argsort(self.pool[order], kind="stable")] = np.lexsort((lots, self.pool))

    def draw_order(self, coins: Coins) -> list[int]:
        order = self.orders[coins.pick(self.weights.tolist())].copy()
        self._shuffle(order, np.argsort(coins.shuffled("agent", labels(self.agents))))
        return list(order.tolist())

    def _rank_table(self) -> Array:
        (q, n), ranks = self.orders.shape, np.arange(len(self.agents), dtype=np.int32)
        table = np.empty((n, q), dtype=np.int32)
        for start in range(0, q, 64):
            block = self.orders[start : start + 64]
            table[:, start : start + 64] = by_agent(
                block, np.broadcast_to(ranks, block.shape).copy()
            ).T
        return table

    @cached_property
    def ranks(self) -> Array:
        """Entry (i, k): agent i's rank in order k, from 0, before any shuffle."""
        return self._rank_table()

    def _compare(self) -> Comparison:
        return Dominance(self._rank_table(), self.weights, self.pool)

    def _holding(self, start: int, stop: int) -> Array:
        """Each pool's weight on the ranks from `start` up to `stop`, counted from 0."""
        holders = self.orders[:, start:stop].ravel()
        holders = self.pool[holders] if self.pooled else holders
        if self._even:
            return np.bincount(holders, minlength=len(self.sizes))
        big = self.total * len(self.agents) >= 2**62
        totals = np.zeros(len(self.sizes), dtype=object if big else np.int64)
        np.add.at(totals, holders, np.repeat(self.weights.astype(totals.dtype), stop - start))
        return totals

    def tickets(self, start: int, stop: int) -> Array:
        kind = ticket_type(self.scale, self.duration)
        held = self._holding(start, stop).astype(kind, copy=False)
        if not self.pooled:
            return held
        return np.asarray(held * (self.scale // self.total // self.sizes.astype(kind)))[self.pool]

    def amounts(self, start: int, stop: int) -> Array:
        held = np.asarray(self._holding(start, stop) / self.total, dtype=float)
        return (held / self.sizes)[self.pool] if self.pooled else held

    def load(self, start: int, stop: int, items: Array, length: int) -> Array:
        if self.pooled or not self._even:
            return super().load(start, stop, items, length)
        return (
            np.bincount(items.take(self.orders[:, start:stop]).ravel(), None, length) / self.total
        )

    def distribution(self, i: int) -> list[Fraction]:
        members = self._members[self.pool[i]]
        tally = np.zeros(len(self.agents), dtype=object)
        np.add.at(tally, self.ranks[members], self.weights.astype(object))
        return [Fraction(tickets, self.total * len(members)) for tickets in tally]

    def ahead_of(self, i: int, others: Array) -> tuple[Array, Array]:
        if not self.pooled:
            tickets = self._weigh(self.ranks[others] < self.ranks[i])
            return tickets, np.full(len(others), self.total, dtype=tickets.dtype)
        own, n = self.pool[i], len(self.agents)
        kind: Any = np.int64 if self.total * n * n < 2**53 else object
        tickets = np.zeros(len(self.sizes), dtype=kind)
        if self.sizes[own] <= 8:  # Few enough to take one at a time.
            agents = np.flatnonzero(np.isin(self.pool, self.pool[others]))
            for rank in self.ranks[self._members[own]]:
                ahead = self._weigh(self.ranks[agents] < rank)
                np.add.at(tickets, self.pool[agents], ahead.astype(kind))
        elif len(self.sizes) > 1:
            for order, weight in zip(self.orders, self.weights.tolist(), strict=True):
                pools = self.pool[order]
                # For each place in the order, how many of i's pool stand behind it.
                behind = self.sizes[own] - (pools == own).cumsum()
                tickets += np.bincount(pools, behind).astype(np.int64).astype(kind) * weight
        totals = self.sizes.astype(kind) * (int(self.sizes[own]) * self.total)
        tickets[own], totals[own] = 1, 2
        return tickets[self.pool[others]] * (others != i), totals[self.pool[others]]

    @cached_property
    def _first_ranks(self) -> Array:
        return np.argsort(self.orders[np.flatnonzero(self.weights)[:12]], axis=1)

    def maybe_surely_behind(self, i: int, others: Array) -> Array:
        for ranks in self._first_ranks:
            others = others[ranks[others] > ranks[i]]
        return others

    def _weigh(self, chosen: Array) -> Array:
        """The weight of the orders that each row of a mask picks."""
        return np.asarray(chosen.sum(axis=1) if self._even else chosen @ self.weights)

    def effort(self, i: int, others: int) -> int:
        each = len(self.orders) * (30 if self.weights.dtype == object else 1)
        if not self.pooled:
            return others * each
        return (
            0
            if len(self.sizes) == 1
            else len(self.agents) * each * min(self.sizes[self.pool[i]], 8)
        )


def uniform_over(agents: tuple[Name, ...]) -> Orders:
    """Every order equally likely: any one order, with all the agents in one pool."""
    order = np.arange(len(agents), dtype=np.int32)
    return Orders(agents, order[None], pools=0 * order, uniform=True)


def _tickets(weights: Iterable[Any], orders: int) -> list[int]:
    tickets = list(weights)
    if set(map(type, tickets)) != {int} or min(tickets) < 0:
        tickets, _ = common_denominator(
            fraction(weight, f"the weight of order {k}") for k, weight in enumerate(tickets, 1)
        )
    if len(tickets) != orders:
        raise ValueError(f"got {count(orders, 'order')} but {count(len(tickets), 'weight')}")
    if not any(tickets):
        raise ValueError("every weight is zero; at least one order needs a positive weight")
    return tickets


def by_agent(orders: Array, values: Array) -> Array:
    """Move each value from its place in an order to the column of the agent there, in place."""
    step = 1 + 2**15 // (orders.shape[1] + 1)
    for start in range(0, len(orders), step):
        block = values[start : start + step]
        rows = np.arange(len(block))[:, None] * orders.shape[1]
        block.reshape(-1)[(orders[start : start + step] + rows).ravel()] = block.flatten()
    return values


def by_score(scores: Array, lots: Array) -> Array:
    """The agents from highest score to lowest, and among equal scores from lowest lot.

    A table of scores gives an order for each row.
    """
    order = np.argsort(-scores)
    ranked = np.take_along_axis(scores, order, axis=-1)
    return np.lexsort((lots, -scores)) if (ranked[..., 1:] == ranked[..., :-1]).any() else order
