"""A new way to make a priority needs a subclass of `Ranks`, and no change anywhere else."""

from fractions import Fraction

import numpy as np
import pytest

import assign
from assign import RandomPriority
from assign.priority._dominance import Comparison
from assign.priority._orders import Orders
from assign.priority._ranks import Ranks


class TwoWays(Comparison):
    """An agent has a better and a worse rank, each half the time. They are its profile."""

    def __init__(self, ranks):
        self.ranks = ranks

    @property
    def profiles(self):
        return np.sort(self.ranks)

    @property
    def mean(self):
        return np.unique(self.ranks.sum(axis=1), return_inverse=True)[1]

    def within(self, pool, ranks):
        return [Fraction(int((self.ranks[pool] < r).sum()), 2) for r in ranks]

    def roughly_within(self, pools, ranks):
        return (self.ranks[pools] < ranks[:, None]).mean(axis=1)


class Latecomer(Ranks):
    """A queue, whose head is late half the time and then goes to the back."""

    scale, slowest, listable = 2, Fraction(1, 2), True

    def __init__(self, agents, places):
        super().__init__(agents, np.arange(len(agents)))
        self.ranks = np.array([places, (places - 1) % len(agents)]).T

    def _renumbered(self, agents, numbers):
        return Latecomer(agents, self.ranks[np.argsort(numbers), 0])

    def describe(self):
        return ["whose head may be late"], [["agent", "place"], *zip(self.agents, self.ranks[:, 0])]

    def _compare(self):
        return TwoWays(self.ranks)

    @property
    def duration(self):
        return len(self.agents)

    def tickets(self, start, stop):
        return ((start <= self.ranks) & (self.ranks < stop)).sum(axis=1)

    def ahead_of(self, i, others):
        return (self.ranks[others] < self.ranks[i]).sum(axis=1), np.full(len(others), 2)

    def effort(self, i, others):
        return 2 * others

    def as_orders(self):
        return Orders(self.agents, np.argsort(self.ranks.T).astype(np.int32))

    def sample(self, count, seed):
        return self.as_orders().sample(count, seed)

    def draw_order(self, coins):
        return np.argsort(self.ranks[:, coins.below(2)]).tolist()


def markets(n):
    """One market under the new priority, and under the list of its two orders."""
    market = assign.examples.random_instance(n, 4, seed=n, max_capacity=3)
    queue = market.agents[::-1]
    new = RandomPriority(Latecomer(queue, np.arange(n)))
    listed = RandomPriority([queue, queue[1:] + queue[:1]])
    return market.with_priority(new), market.with_priority(listed)


@pytest.mark.parametrize("n", [5, 14])  # For the plain process, and for the fast one.
@pytest.mark.parametrize(
    "rule", [assign.cycle_elimination, assign.unit_time_eating, assign.random_serial_dictatorship]
)
def test_the_rules_the_audit_and_a_draw_take_it(n, rule):
    new, listed = map(rule, markets(n))
    assert np.array_equal(new.matrix, listed.matrix)
    assert repr(assign.audit(new)) == repr(assign.audit(listed))
    assert assign.hold_draw(new, 7) == assign.hold_draw(listed, 7)


def test_it_prints_and_has_layers():
    new, listed = (market.priority for market in markets(6))
    assert repr(new).startswith("Random priority over 6 agents, whose head may be late\nagent")
    assert new.layers() == listed.layers() and new.orders == listed.orders


def test_rsd_asks_for_a_sample_if_it_cannot_be_listed(monkeypatch):
    monkeypatch.setattr(Latecomer, "listable", False)
    new, _ = markets(5)
    with pytest.raises(ValueError, match="too many orders to run; give a sample count"):
        assign.random_serial_dictatorship(new)
    assert "estimated from 10" in repr(assign.random_serial_dictatorship(new, samples=10, seed=0))
