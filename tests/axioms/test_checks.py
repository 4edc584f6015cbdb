"""Each check against brute force, with its witness verified."""

from fractions import Fraction
from itertools import combinations

import literal
import pytest

import assign
from assign import Instance, Lottery, RandomAssignment, RandomPriority, check, definitions, examples
from assign.definitions import plain


@pytest.fixture(scope="module")
def lotteries():
    markets = [literal.market(seed, most=4) for seed in range(150)]
    return [Lottery(m, literal.some_lottery(m, seed)) for seed, m in enumerate(markets)]


@pytest.fixture(scope="module")
def matrices(lotteries):
    """Assignments that do not remember the lottery they came from."""
    induced = [lottery.assignment() for lottery in lotteries]
    uniform = [
        assign.random_serial_dictatorship(Instance(m.preferences))
        for m in (examples.theorem_1(), examples.sef_without_lef().instance)
    ]
    return [RandomAssignment(P.instance, P.matrix) for P in induced + uniform]


def test_ordinal_efficiency(matrices):
    kinds = set()
    for P in matrices:
        verdict, p = check(P, "OE"), plain(P)
        assert verdict.holds == literal.by_definition(P, "OE")
        kinds.add(type(verdict.witness))
        if not verdict:
            lists = P.instance.preferences
            assert definitions.table_dominates(lists, plain(verdict.witness.improvement), p)
            for i, gives, gets in verdict.witness.trades:
                assert P[i, gives] > 0
                assert definitions.prefers(lists[i], gets, gives)
    assert kinds == {type(None), assign.Waste, assign.TradingCycle}


def test_stochastic_envy_freeness(matrices):
    answers = set()
    for P in matrices:
        verdict, p = check(P, "SEF"), plain(P)
        pairs = literal.envy_pairs(P.instance, p)
        assert sorted(assign.envy_pairs(P)) == sorted(pairs)
        assert verdict.holds == (not pairs) == literal.by_definition(P, "SEF")
        answers.add(verdict.holds)
        if w := verdict.witness:
            top = P.instance.preferences[w.agent][: w.top]
            assert (w.agent, w.other) in pairs
            assert (
                definitions.chance_of(top, p[w.agent])
                == w.own
                < w.theirs
                == definitions.chance_of(top, p[w.other])
            )
    assert answers == {True, False}


def owed(market, i, top):
    ranks = definitions.rank_distribution(plain(market.priority), i)
    return sum(ranks[: sum(market.capacities[a] for a in top)])


def test_proportionality(matrices):
    answers = set()
    for P in matrices:
        verdict, p, market = check(P, "PROP"), plain(P), P.instance
        assert verdict.holds == literal.by_definition(P, "PROP")
        answers.add(verdict.holds)
        if w := verdict.witness:
            top = market.preferences[w.agent][: w.top]
            assert (
                definitions.chance_of(top, p[w.agent])
                == w.own
                < w.owed
                == owed(market, w.agent, top)
            )
        baseline = assign.proportional_baseline(market)
        for i, row in market.preferences.items():
            for top in definitions.top_sets(row):
                assert sum(baseline[i][a] for a in top) == owed(market, i, top)
    assert answers == {True, False}


@pytest.mark.parametrize("axiom", ["LEF", "1-LEF"])
def test_envy_in_a_lottery(lotteries, axiom):
    answers = set()
    for lottery in lotteries:
        verdict, market = check(lottery, axiom), lottery.instance
        assert verdict.holds == literal.by_definition(lottery, axiom)
        answers.add(verdict.holds)
        if not verdict:
            w = verdict.witness
            assert w.envy == definitions.envy(market.preferences, lottery, w.agent, w.other)
            assert (
                w.envy
                > w.allowed
                == definitions.precedence(plain(market.priority), w.other, w.agent)
            )
    assert answers == {True, False}


@pytest.mark.parametrize("axiom", ["LEF", "1-LEF", "ex-post"])
def test_a_matrix_passes_if_some_lottery_does(matrices, axiom):
    answers = set()
    for P in matrices:
        verdict, p, market = check(P, axiom), plain(P), P.instance
        if axiom == "ex-post":
            assert verdict.holds == literal.some_lottery_passes(market, p, axiom)
        else:
            assert verdict.holds == literal.by_definition(P, axiom)
        answers.add(verdict.holds)
        if verdict:
            assert literal.induced(market, verdict.witness) == p
            assert check(verdict.witness, axiom)
    assert answers == {True, False}


def test_lef_is_found_where_the_decomposition_misses_it():
    missed = 0
    for seed in range(60):
        market = examples.random_instance(5, 5, 4, seed=seed)
        for exact in (True, False):
            P = RandomAssignment(market, assign.random_serial_dictatorship(market, exact).matrix)
            missed += exact and not literal.by_definition(P.lottery(), "LEF")
            assert check(P, "LEF")
    assert missed


def test_floats_get_the_same_verdicts(matrices):
    for P in matrices:
        rounded = RandomAssignment(P.instance, P.matrix.astype(float))
        for axiom in (*assign.AXIOMS, "ex-post"):
            assert check(rounded, axiom).holds == check(P, axiom).holds


def test_pareto_efficiency_and_envy_freeness_of_every_matching():
    answers = set()
    for seed in range(30):
        market = literal.market(seed, most=3)
        lists, seats, order = market.preferences, market.capacities, market.priority.orders[0]
        for f in definitions.matchings(lists, seats):
            efficient = definitions.pareto_efficient(lists, seats, f)
            envious = any(
                definitions.prefers(lists[i], f[j], f[i]) for i, j in combinations(order, 2)
            )
            assert assign.is_pareto_efficient(market, f).holds == efficient
            assert check(Lottery(market, [(f, 1)]), "ex-post").holds == efficient
            assert assign.is_envy_free(market, f, order).holds != envious
            answers.add((efficient, envious))
    assert len(answers) == 4


def test_neither_of_sef_and_lef_implies_the_other():
    first, second = examples.sef_without_lef(), examples.lef_without_sef()
    assert [check(P, a).holds for P in (first, second) for a in ("SEF", "LEF")] == [
        True,
        False,
        False,
        True,
    ]


@pytest.mark.parametrize("axiom", assign.AXIOMS)
def test_fractions_get_no_allowance(axiom):
    tiny = Fraction(1, 10**30)
    orders = [[0, 1], [1, 0]] if axiom == "SEF" else [[0, 1]]
    p = Fraction(1, len(orders)) - tiny
    rows = [[p], [0 if axiom == "OE" else 1 - p]]
    P = RandomAssignment(Instance([["a"]] * 2, RandomPriority(orders)), rows)
    assert check(P.lottery(), axiom).holds is False
    assert check(P, axiom).holds is False


def test_undecided_is_neither_true_nor_false():
    market = examples.random_instance(30, 30, 40, seed=0)
    verdict = check(
        RandomAssignment(market, assign.random_serial_dictatorship(market).matrix), "LEF"
    )
    assert verdict.holds is None
    with pytest.raises(ValueError, match="undecided"):
        bool(verdict)


def test_envy_pairs_says_what_to_give_in_place_of_a_lottery():
    with pytest.raises(TypeError, match=r"not a Lottery.*lottery\.assignment"):
        assign.envy_pairs(assign.examples.lef_without_sef().lottery())
