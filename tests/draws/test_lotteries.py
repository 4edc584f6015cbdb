"""Decomposing a matrix into a lottery, and drawing from it."""

from collections import Counter

import literal
import numpy as np
import pytest

import assign
from assign import Instance, RandomAssignment


def assert_carries_out(P, error):
    lottery = list(P.lottery())
    assert all(chance > 0 and literal.is_matching(P.instance, f) for f, chance in lottery)
    assert abs(sum(chance for _, chance in lottery) - 1) <= error
    for i, row in literal.induced(P.instance, lottery).items():
        assert all(abs(row.get(a, 0) - P[i, a]) <= error for a in P.instance.items)
        assert all(P[i, a] for a in row)
    assert len(lottery) <= np.count_nonzero(P.matrix) + sum(P.matrix.shape) + 1


@pytest.mark.parametrize("seed", range(60))
def test_lotteries_reproduce_the_rules(seed):
    market = literal.market(seed, most=8)
    for rule in (assign.probabilistic_serial, assign.cycle_elimination, assign.unit_time_eating):
        assert_carries_out(rule(market, exact=True), error=0)
        assert_carries_out(rule(market, exact=False), error=1e-9)


@pytest.mark.parametrize("seed", range(30))
def test_dense_rectangular_floats(seed):
    rng = np.random.default_rng(seed)
    n, m = rng.integers(1, 11, 2)
    seats, matrix = rng.integers(1, 4, m), rng.random((n, m)) ** (1 + seed % 3 * 10)
    matrix /= matrix.sum(axis=1, keepdims=True)
    matrix /= np.maximum(1, matrix.sum(axis=0) / seats)
    assert_carries_out(RandomAssignment(Instance([range(m)] * n, None, seats), matrix), 1e-9)


@pytest.mark.parametrize("noise", [0, 1e-16, 1e-13, 1e-11])
@pytest.mark.parametrize("n", [3, 7, 10])
def test_floats_whose_sums_miss_one(n, noise):
    matrix = 1 / n + np.random.default_rng(n).uniform(-noise, noise, (n, n))
    assert_carries_out(RandomAssignment(Instance([range(n)] * n), matrix), 1e-9)


def test_the_empty_matrix_gives_everyone_nothing():
    P = RandomAssignment(Instance([["a"], ["a"]]), [[0], [0]])
    assert list(P.lottery()) == [({0: None, 1: None}, 1)]


@pytest.mark.parametrize("exact", [True, False])
def test_draws_repeat_and_have_the_right_frequencies(exact):
    priority = assign.RandomPriority([[0, 1, 2], [2, 1, 0], [1, 0, 2]], [6, 3, 1])
    market = Instance([["a", "b"], ["a", "b"], ["a"]], priority)
    P, again = (assign.unit_time_eating(market, exact) for _ in range(2))
    draws = [P.draw(seed=seed) for seed in range(4000)]
    assert draws[:50] == [again.draw(seed=seed) for seed in range(50)]
    counts = Counter(cell for f in draws for cell in f.items())
    for i in market.agents:
        for a in (*market.items, None):
            p = float(P[i, a])
            assert abs(counts[i, a] / len(draws) - p) <= 4 * (p * (1 - p) / len(draws)) ** 0.5


@pytest.mark.parametrize("seed", range(20))
def test_rsd_draws_only_serial_dictatorships(seed):
    market = literal.market(seed, most=7)
    runs = [
        (literal.dictatorship(market, o), w)
        for o, w in zip(market.priority.orders, market.priority.weights)
    ]
    P = assign.random_serial_dictatorship(market)
    for f, chance in P.lottery():
        assert chance == sum(w for g, w in runs if g == f)
    assert P.draw(seed=seed) in [f for f, w in runs if w]


def test_tiny_chances_of_nothing_that_add_up():
    matrix = np.array([[1 - 5e-10]] * 40 + [[2e-8]])
    assert_carries_out(RandomAssignment(Instance([["a"]] * 41, None, {"a": 40}), matrix), 1e-7)
