"""The paths that large markets take, against the plain ones, on markets small enough for both."""

import random
from collections import Counter
from fractions import Fraction
from itertools import permutations, product

import literal
import numpy as np
import pytest

import assign
from assign import Instance, RandomPriority, assignment, definitions
from assign.axioms import likelihood, stochastic

PS, CE, UTE = assign.probabilistic_serial, assign.cycle_elimination, assign.unit_time_eating
RSD = assign.random_serial_dictatorship

pytestmark = pytest.mark.filterwarnings("ignore:draw.. gives")


def noisy(n, q, noise, seed, weights=None):
    rng = np.random.default_rng(seed)
    return RandomPriority(np.argsort(rng.normal(size=n) + noise * rng.normal(size=(q, n))), weights)


def town(seed, n=300, m=12):
    lists = np.argsort(np.arange(m) / 6 + np.random.default_rng(seed).gumbel(size=(n, m)))[:, :4]
    return Instance(lists, noisy(n, 20, 0.4, seed), [n // m - 2] * m)


@pytest.mark.parametrize("noise", [0, 0.05, 0.5, 20])
@pytest.mark.parametrize("kind", ["plain", "weighted", "pooled", "both"])
def test_layers_match_peeling_the_whole_graph(noise, kind):
    n, q = 120, 70
    priority = noisy(n, q, noise, 1, range(q) if kind in ("weighted", "both") else None)
    if kind in ("pooled", "both"):
        priority = priority.pooled(np.split(priority.orders[0][:40], [2, 5, 9, 11, 30]))
    totals = priority.rank_matrix().cumsum(axis=1)
    totals = np.array([np.unique(column, return_inverse=True)[1] for column in totals.T]).T
    table = (totals[:, None] >= totals).all(axis=2)
    assert np.array_equal(priority.numbered.dominance, table)
    left, strict = list(range(n)), table & ~table.T
    for layer in priority.layers():
        assert list(layer) == [j for j in left if not strict[left, j].any()]
        left = [j for j in left if j not in layer]
    assert not left


@pytest.mark.parametrize("seed", range(40))
def test_a_pooled_priority_is_the_list_of_all_its_shuffles(seed):
    market = literal.tied_market(seed) if seed % 4 > 1 else literal.market(seed)
    agents = random.Random(seed).sample(market.agents, len(market.agents))
    groups = [agents[:2], agents[2 : 4 + seed % 2]]
    orders, weights = [], []
    for first, second in product(*map(permutations, groups)):
        swap = dict(zip([*groups[0], *groups[1]], first + second))
        orders += [[swap.get(i, i) for i in order] for order in market.priority.orders]
        weights += market.priority.weights
    listed = market.with_priority(RandomPriority(orders, weights))
    pooled = market.with_priority(
        RandomPriority(market.priority.orders, market.priority.weights).pooled(groups)
    )
    shuffles = definitions.plain(listed.priority)
    assert pooled.priority.layers() == listed.priority.layers()
    for i, j in product(agents, repeat=2):
        assert pooled.priority.precedence(i, j) == listed.priority.precedence(i, j)
        assert pooled.priority.dominates(i, j) == definitions.agent_dominates(shuffles, i, j)
    assert assign.proportional_baseline(pooled) == assign.proportional_baseline(listed)
    for rule in (CE, UTE, RSD):
        assert definitions.plain(rule(pooled)) == definitions.plain(rule(listed))
        assert repr(assign.audit(rule(pooled))) == repr(assign.audit(rule(listed)))


def test_sampling_a_pooled_priority_shuffles_the_pools():
    priority = RandomPriority([["ann", "bo", "cy", "di"]]).pooled([["ann", "cy", "di"]])
    orders = Counter(priority.sample(600, seed=0).orders)
    assert len(orders) == 6 and min(orders.values()) > 70
    assert {order[1] for order in orders} == {"bo"}


def test_pools_of_many_sizes_keep_exact_shares():
    sizes = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47]
    groups = np.split(np.arange(sum(sizes)), np.cumsum(sizes)[:-1])
    priority = RandomPriority([range(sum(sizes))]).pooled(groups)
    market = Instance([["a"]] * sum(sizes), priority, {"a": 20})
    for rule in (CE, UTE):
        assert rule(market, exact=True)[17, "a"] == Fraction(3, 11)
        assert rule(market)[17, "a"] == 3 / 11


@pytest.mark.parametrize("seed", range(3))
def test_skipping_calm_stretches_changes_nothing(seed):
    market = town(seed, n=80)
    schedule = [market.priority.at_rank(t + 1) for t in range(80)]
    assert definitions.plain(UTE(market)) == literal.eating(market, schedule)


def test_dictatorships_across_blocks():
    market = town(0, n=600)
    lists, P = market.preferences, RSD(market)
    for (f, _), order in zip(P.lottery(), market.priority.orders, strict=True):
        seats = market.capacities | {None: 600}
        for i in order:
            assert f[i] == next(a for a in (*lists[i], None) if seats[a])
            seats[f[i]] -= 1


def test_an_array_reads_like_its_lists():
    lists = np.array([[7, 2], [2, 9], [9, 7]], dtype=np.uint8)
    for seats in (None, {9: 1, 2: 2, 7: 0, "spare": 1}):
        fast, plain = Instance(lists, None, seats), Instance(lists.tolist(), None, seats)
        assert (fast.items, fast.preferences) == (plain.items, plain.preferences)
        assert np.array_equal(fast.numbered.positions, plain.numbered.positions)


@pytest.mark.parametrize("rule", [PS, RSD, UTE])
def test_envy_is_found_without_the_table_of_all_pairs(rule, monkeypatch):
    P = rule(town(1))
    expected = assign.envy_pairs(P)
    assert bool(expected) == (rule is RSD)
    monkeypatch.setattr(stochastic, "MOST_TABULATED", 0)
    assert assign.envy_pairs(P) == expected


def test_spot_checks_refute_but_never_confirm(monkeypatch):
    monkeypatch.setattr(likelihood, "MOST_AGENTS", 100)
    market = town(2)
    backwards = assign.serial_dictatorship(market, market.priority.orders[0][::-1])
    unfair = assign.Lottery(market, [(backwards, 1)])
    assert assign.check(unfair, "1-LEF").holds is False
    assert assign.check(unfair.assignment(), "LEF").holds is False
    assert assign.check(CE(market), "1-LEF").holds is None
    assert assign.check(RSD(market).lottery(), "LEF").holds is None


def test_a_draw_need_not_keep_the_lottery(monkeypatch):
    P = UTE(town(3, n=120))
    expected = [P.draw(seed) for seed in range(10)]
    monkeypatch.setattr(assignment, "MOST_KEPT", 0)
    assert [P.draw(seed) for seed in range(10)] == expected


def test_rounding_has_the_right_chances(monkeypatch):
    monkeypatch.setattr(assignment, "MOST_DECOMPOSED", 0)
    # Many copies of one small market, so that a few draws give many samples.
    copies, block = 1500, np.array([[1 / 3, 1 / 2, 0.1], [2 / 3, 0, 1 / 3], [0, 0.9, 0.1]])
    rows = np.arange(3 * copies)
    market = Instance(rows[:, None] // 3 * 3 + np.arange(3), None, [1, 2, 1] * copies)
    P = assign.RandomAssignment(market, np.kron(np.eye(copies), block))
    counts = np.zeros((3, 3))
    for seed in range(4):
        f = P.draw(seed)
        assert all(P[i, a] > 0 for i, a in f.items())
        taken = Counter(f.values())
        assert all(taken[a] in ([1], [1, 2], [0, 1])[a % 3] for a in market.items)
        for i, a in f.items():
            if a is not None:
                counts[i % 3, a % 3] += 1
    assert abs(counts / (4 * copies) - block).max() < 4 * 0.5 / (4 * copies) ** 0.5
    assert f == P.draw(3) != P.draw(2)


def test_progress_shows_only_when_asked(capsys):
    UTE(town(0))
    assert not capsys.readouterr().err
    with assign.progress(delay=0):
        UTE(town(0))
    assert "Eating" in capsys.readouterr().err


def test_precedence_between_large_and_small_pools():
    plain = noisy(16, 5, 1, 0, [1, 2, 3, 4, 5])
    groups = [range(10), range(10, 13), [13], [14, 15]]
    priority = plain.pooled(groups)
    for first, second in permutations(groups, 2):
        chances = [
            definitions.precedence(definitions.plain(plain), i, j) for i in first for j in second
        ]
        assert priority.precedence(first[0], second[0]) == sum(chances) / len(chances)
