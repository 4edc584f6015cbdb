"""The rules against their literal versions, and the guarantees that the book proves."""

from fractions import Fraction
from itertools import permutations, product

import literal
import numpy as np
import pytest

import assign
from assign import Instance, RandomPriority, definitions, examples
from assign.definitions import plain

PS, CE, UTE = assign.probabilistic_serial, assign.cycle_elimination, assign.unit_time_eating
RSD = assign.random_serial_dictatorship
GUARANTEES = {
    PS: ["OE"],
    CE: ["OE", "SEF", "1-LEF"],
    UTE: ["OE", "SEF", "PROP"],
    RSD: ["LEF", "1-LEF", "PROP", "ex-post"],
}
TWO_ORDERS = RandomPriority([[0, 1, 2], [2, 0, 1]], [2, 1])
MARKETS = {
    "no agents": Instance({}, capacities={"a": 1}),
    "no items": Instance([[], [], []], TWO_ORDERS),
    "one agent": Instance([["a"]]),
    "an empty list": Instance([[], ["a"], ["a", "b"]], TWO_ORDERS),
    "no seats": Instance([[0, 1]] * 3, TWO_ORDERS, [0, 0]),
    "a closed favourite": Instance([[0, 1]] * 3, TWO_ORDERS, [0, 2]),
    "too few seats": Instance([[0]] * 3, TWO_ORDERS),
    "spare seats": Instance([[0, 1, 2, 3, 4]] * 3, TWO_ORDERS),
    "an unwanted item": Instance([[0]] * 3, TWO_ORDERS, [1, 5]),
    "a vast capacity": Instance([[0, 1]] * 3, TWO_ORDERS, [1, 10**12]),
    "items end together": Instance([[0, 1], [1, 0]] * 2),
    "theorem 1": examples.theorem_1(),
    "theorem 2": examples.theorem_2(),
    **{f"seed {seed}": literal.market(seed) for seed in range(80)},
}
every_market = pytest.mark.parametrize("market", MARKETS.values(), ids=MARKETS)


@every_market
def test_rules_match_their_definitions(market):
    priority, agents = market.priority, market.agents
    ranks = {i: definitions.rank_distribution(plain(priority), i) for i in agents}
    by_rank = [{i: ranks[i][t] for i in agents} for t in range(len(agents))]
    by_layer = [dict.fromkeys(layer, 1) for layer in literal.layers(priority)]
    assert plain(PS(market)) == literal.eating(market, [dict.fromkeys(agents, 1)])
    assert plain(CE(market)) == literal.eating(market, by_layer)
    assert plain(UTE(market)) == literal.eating(market, by_rank)
    runs = [
        (literal.dictatorship(market, order), w)
        for order, w in zip(priority.orders, priority.weights)
    ]
    assert plain(RSD(market)) == literal.induced(market, runs)
    assert assign.serial_dictatorship(market, priority.orders[0]) == runs[0][0]


@every_market
def test_guarantees_hold_in_fractions_and_floats(market):
    for rule, axioms in GUARANTEES.items():
        exact, rounded = rule(market, exact=True), rule(market, exact=False)
        assert all(isinstance(p, Fraction) for p in exact.matrix.flat)
        assert rounded.matrix.dtype == float
        for i in market.agents:
            for a in (*market.items, None):
                assert rounded[i, a] == pytest.approx(exact[i, a], abs=1e-12)
                assert (rounded[i, a] == 0) == (exact[i, a] == 0)
        for axiom in axioms:
            assert assign.check(exact, axiom), rule
            assert assign.check(rounded, axiom), rule


@every_market
def test_guarantees_hold_by_the_literal_definitions(market):
    for rule in (CE, UTE):
        assert literal.by_definition(rule(market), "OE")
        assert literal.by_definition(rule(market), "SEF")
    for rule in (UTE, RSD):
        assert literal.by_definition(rule(market), "PROP")
    assert literal.by_definition(CE(market).lottery(), "1-LEF")
    assert literal.by_definition(RSD(market).lottery(), "LEF")


@every_market
def test_uniform_priority_gives_probabilistic_serial(market):
    market = market.with_priority(RandomPriority.uniform(market.agents))
    assert plain(CE(market)) == plain(UTE(market)) == plain(PS(market))


@every_market
def test_certain_priority_gives_serial_dictatorship(market):
    order = market.priority.orders[0]
    expected = literal.induced(market, [(literal.dictatorship(market, order), 1)])
    for rule in (CE, UTE, RSD):
        assert plain(rule(market.with_priority(RandomPriority([order])))) == expected


@pytest.mark.parametrize("seed", range(20))
def test_trace_replays_the_eating(seed):
    market = literal.market(seed)
    schedule = [
        {i: Fraction((k + t + seed) % 3, 3) for k, i in enumerate(market.agents)} for t in range(3)
    ]
    P = assign.eat(market, schedule)
    assert P.trace.duration == 3
    assert plain(P) == literal.eating(market, schedule)
    for i, a in product(market.agents, market.items):
        bites = [b.amount for b in P.trace.bites if (b.agent, b.item) == (i, a)]
        assert sum(bites) == P[i, a]
    half = [schedule[0], {i: speed / 2 for i, speed in schedule[1].items()}]
    assert plain(P.trace.until(Fraction(3, 2))) == literal.eating(market, half)
    for k, (a, seats) in enumerate(market.capacities.items()):
        assert (a in P.trace.finished) == (P.matrix[:, k].sum() == seats)
        if a in P.trace.finished:
            assert max([0, *(b.end for b in P.trace.bites if b.item == a)]) == P.trace.finished[a]


@pytest.mark.parametrize("seed", range(6))
def test_floats_leave_no_dust_in_larger_markets(seed):
    market = examples.random_instance(40, 12, 7, seed=seed, max_capacity=4, short_lists=seed > 2)
    for rule in GUARANTEES:
        exact, rounded = rule(market, exact=True).matrix, rule(market, exact=False).matrix
        assert np.array_equal(exact > 0, rounded > 0)
        assert abs(exact - rounded).max() < 1e-12


def test_floats_keep_a_tiny_real_chance():
    market = Instance([["a"], ["a"]], RandomPriority([[0, 1], [1, 0]], [10**50, 1]))
    assert UTE(market, exact=False)[1, "a"] == pytest.approx(1e-50, abs=0)


@pytest.mark.parametrize(
    ("rule", "halves", "failures"),
    [
        (CE, "0011 0011 2000 0200", {"PROP", "LEF"}),
        (UTE, "1001 0101 1010 0110", {"1-LEF", "LEF"}),
        (RSD, "0101 1001 1010 0110", {"OE", "SEF"}),
    ],
)
def test_the_instance_of_theorem_1(rule, halves, failures):
    P = rule(examples.theorem_1())
    assert (2 * P.matrix).tolist() == [[int(x) for x in row] for row in halves.split()]
    assert {axiom for axiom, verdict in assign.audit(P).items() if not verdict} == failures


def test_fractions_are_the_default_up_to_100_agents():
    for rule in (PS, CE, UTE):
        assert rule(Instance([["a"]] * 100)).exact
        assert not rule(Instance([["a"]] * 101)).exact


def test_uniform_rsd_is_exact_when_small():
    market = Instance(examples.theorem_1().preferences)
    runs = [(literal.dictatorship(market, o), Fraction(1, 24)) for o in permutations(market.agents)]
    assert plain(RSD(market)) == literal.induced(market, runs)
    assert RSD(market)[1, "a"] == Fraction(5, 12)


def test_uniform_rsd_asks_for_samples_and_a_seed_when_large():
    market = Instance([["a"]] * 10)
    with pytest.raises(ValueError, match=r"sample count.*seed"):
        RSD(market)
    with pytest.raises(ValueError, match="seed"):
        RSD(market, samples=10)
    first, again, other = (RSD(market, samples=2000, seed=seed).matrix for seed in (0, 0, 1))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)
    assert abs(first - 0.1).max() < 0.035
