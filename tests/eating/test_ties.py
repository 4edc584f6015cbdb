"""Weak orders: the rules and the checks against brute force and linear programs."""

import random
from collections import Counter
from fractions import Fraction
from itertools import combinations, permutations, product

import literal
import numpy as np
import pytest
from scipy.optimize import linprog

import assign
from assign import Instance, Lottery, RandomPriority, definitions
from assign.definitions import plain
from assign.eating._tied import TiedMeal
from assign.possibility.certificate import cases

PS, CE, UTE = assign.probabilistic_serial, assign.cycle_elimination, assign.unit_time_eating
RSD = assign.random_serial_dictatorship


def schedules(market):
    priority = market.priority
    return {
        PS: [dict.fromkeys(market.agents, 1)],
        CE: [dict.fromkeys(layer, 1) for layer in literal.layers(priority)],
        UTE: [priority.at_rank(t + 1) for t in range(len(market.agents))],
    }


@pytest.mark.parametrize("seed", range(150))
def test_eating_matches_the_search_over_all_sets(seed):
    market = literal.tied_market(seed, most=6)
    for rule, schedule in schedules(market).items():
        P = rule(market)
        eaten, closed = literal.tied_eating(market, schedule)
        assert {(i, tier): sum(P[i, a] for a in tier) for i, tier in eaten} == eaten
        assert P.trace.finished == closed
        assert plain(P.trace.until(P.trace.duration)) == plain(P)
        assert all(bite.end <= closed.get(bite.item, bite.end) for bite in P.trace.bites)
        assert np.array_equal(rule(market, exact=False).matrix, P.matrix.astype(float))


@pytest.mark.parametrize("seed", range(150))
def test_theorem_12_2_the_guarantees_survive_ties(seed):
    market = literal.tied_market(seed, most=6)
    guarantees = {PS: ["OE"], CE: ["OE", "SEF"], UTE: ["OE", "SEF", "PROP"], RSD: ["PROP"]}
    for rule, axioms in guarantees.items():
        P = rule(market)
        assert all(literal.by_definition(P, axiom) for axiom in axioms)
    assert literal.by_definition(CE(market).lottery(), "1-LEF")
    assert literal.by_definition(RSD(market).lottery(), "LEF")


@pytest.mark.parametrize("seed", range(100))
def test_dictatorship_gives_each_in_turn_the_best_possible(seed):
    market = literal.tied_market(seed)
    lists, seats, order = market.preferences, market.capacities, market.priority.orders[0]
    pool = list(definitions.matchings(lists, seats))
    f = assign.serial_dictatorship(market, order)

    def levels(g):
        return [sum(g[i] not in top for top in definitions.top_sets(lists[i])) for i in order]

    assert f in pool
    assert levels(f) == min(map(levels, pool))
    assert definitions.pareto_efficient(lists, seats, f)


@pytest.mark.parametrize("seed", range(8))
def test_dictatorship_is_eating_one_at_a_time_in_larger_markets(seed):
    market = literal.tied_market(seed, most=40)
    order = market.priority.orders[0]
    f, P = assign.serial_dictatorship(market, order), assign.eat(market, [{i: 1} for i in order])
    assert literal.is_matching(market, f)
    for i in order:
        assert {market.position(i, a) for a in P.row(i) or [None]} == {market.position(i, f[i])}


@pytest.mark.parametrize("seed", range(30))
def test_flows_agree_with_plain_eating_on_strict_lists(seed):
    market = literal.market(seed, most=12)
    amounts = TiedMeal(market.numbered, market.priority.numbered, exact=True).eat()
    assert np.array_equal(amounts, UTE(market).numbered.amounts)


@pytest.mark.parametrize("seed", range(150))
def test_checks_understand_ties(seed):
    market = literal.tied_market(seed, most=4)
    outcomes = literal.some_lottery(market, seed)
    lottery, (lists, seats, _) = Lottery(market, outcomes), plain(market)
    P = assign.RandomAssignment(market, lottery.assignment().matrix)
    for subject, axiom in product((P, lottery), assign.AXIOMS):
        assert assign.check(subject, axiom).holds == literal.by_definition(subject, axiom)
    p, verdict = plain(P), assign.check(P, "OE")
    assert verdict or definitions.table_dominates(lists, plain(verdict.witness.improvement), p)
    assert set(assign.envy_pairs(P)) == literal.envy_pairs(market, p)
    assert assign.check(P, "ex-post").holds == literal.some_lottery_passes(market, p, "ex-post")
    f = outcomes[0][0]
    assert assign.is_pareto_efficient(market, f).holds == definitions.pareto_efficient(
        lists, seats, f
    )


def some_efficient_lottery_is_lef(market):
    """OE depends on the support alone, so try every set of Pareto efficient matchings."""
    lists, seats, _ = plain(market)
    every = definitions.matchings(lists, seats)
    pool = [f for f in every if definitions.pareto_efficient(lists, seats, f)]
    limits, supports = literal.envy_limits(market, "LEF"), set()
    for size in range(len(pool), 0, -1):
        for some in combinations(pool, size):
            cells = frozenset(cell for f in some for cell in f.items())
            if cells in supports:
                continue
            supports.add(cells)
            mixed = literal.induced(market, [(f, Fraction(1, size)) for f in some])
            rows = [[definitions.prefers(lists[i], f[j], f[i]) for f in some] for i, j in limits]
            found = linprog([0] * size, rows, list(map(float, limits.values())), [[1] * size], [1])
            if found.success and definitions.oe(lists, seats, mixed):
                return True
    return False


@pytest.mark.slow
def test_satisfiable_with_ties():
    seen = Counter()
    for seed in range(40):
        rng, base = random.Random(seed), assign.examples.theorem_1()
        lists = {i: list(row) for i, row in base.preferences.items()}
        for row in lists.values():
            if rng.random() < 0.4:
                k = rng.randrange(3)
                row[k : k + 2] = [set(row[k : k + 2])]
        market = Instance(lists, base.priority)
        verdict = assign.satisfiable(market, ["OE", "LEF"])
        seen[verdict.holds] += market.has_ties
        if verdict:
            assert literal.by_definition(verdict.witness, "LEF")
            assert literal.by_definition(verdict.witness, "OE")
        else:
            assert verdict.witness.verify()
            if market.has_ties and seen[False] <= 2:
                assert not some_efficient_lottery_is_lef(market)
    assert seen[True] and seen[False]


def test_agents_with_equal_lists_and_ranks_get_equal_rows():
    P = PS(Instance([[{"a", "b"}, "c"], [{"a", "b"}, "c"], ["a", "c"]]))
    assert P.row(0) == P.row(1)


def test_a_tie_reads_back_and_prints():
    market = Instance({"ann": ["a", {"c", "b"}, {"d"}]})
    assert market.preferences == {"ann": ("a", frozenset("bc"), "d")}
    assert Instance(market.preferences).tiers == {"ann": (("a",), ("b", "c"), ("d",))}
    assert [market.position("ann", a) for a in [*"abcd", None]] == [0, 1, 1, 3, 4]
    assert "{b, c}" in repr(market)
    assert not Instance({"ann": [{"a"}, "b"]}).has_ties
    seats = Instance({"ann": [{"a", "b"}]}, capacities={"a": 2, "b": 1}).ranked_seats()
    assert seats.tiers["ann"] == ((("a", 1), ("b", 1)), (("a", 2),))


def test_breaking_ties_is_seeded_even_and_keeps_the_tiers():
    market = Instance({"ann": ["a", {"b", "c", "d"}, "e"], "bo": [{"b", "c"}]})
    lists = Counter(market.break_ties(seed).preferences["ann"] for seed in range(600))
    assert len(lists) == 6 and min(lists.values()) > 70
    assert all((row[0], row[4]) == ("a", "e") for row in lists)
    assert market.break_ties(3).preferences == market.break_ties(3).preferences
    assert market.has_ties


def test_a_lie_about_a_tie_is_found():
    market = Instance([[{"a", "b"}, "c"], ["a", "b", "c"], ["a", "c", "b"]])
    lie = assign.find_misreport(PS, market)
    value = lie.utilities
    before, after = (
        sum(value[a] * p for a, p in P.row(lie.agent).items()) for P in (lie.truthful, lie.lying)
    )
    assert after > before
    assert assign.find_misreport(RSD, market.with_priority(RandomPriority([[0, 1, 2]]))) is None


@pytest.mark.parametrize("seed", range(40))
def test_the_cases_of_any_split_cover_an_efficient_lottery(seed):
    market = literal.tied_market(seed, most=4)
    matchings = UTE(market).lottery().numbered.rows
    for size, chain in product((1, 2, 3), (False, True)):
        for items in permutations(market.items, size):
            parts = cases(market, items, matchings, chain)
            assert any(len(left) == len(matchings) for _, left in parts)


def test_a_chain_to_unused_supply_escapes_every_case_of_its_split():
    market = Instance({"ann": ["a"], "bo": [{"a", "b"}]})
    lottery = Lottery(market, [({"bo": "a"}, 1)])
    waste = assign.check(lottery, "OE").witness
    assert isinstance(waste, assign.Waste)
    assert waste.trades == [("ann", None, "a"), ("bo", "a", "b")]
    assert not any(len(left) for _, left in cases(market, ("a", "b"), lottery.numbered.rows, True))
