"""The numbers and claims in the prose of "Cycle Elimination"."""

import random
from fractions import Fraction as F
from itertools import accumulate, permutations, product

import pytest

import assign
from assign.display._playground.tasks import TASKS


@pytest.fixture(scope="module")
def market(first_cell):
    return first_cell("cycle-elimination")["market"]


def failures(P):
    return {axiom for axiom, verdict in assign.audit(P).items() if not verdict}


def test_opening_shows_the_lists_and_the_ranks(market, prose_table):
    assert prose_table("cycle-elimination", "Projects, best first") == [
        [i, ", ".join(row), *(str(order.index(i) + 1) for order in market.priority.orders)]
        for i, row in market.preferences.items()
    ]


def test_layers_the_running_totals_and_jos_mean_rank(market, prose_table):
    rows = {i: list(map(F, row)) for i, *row in prose_table("cycle-elimination", "Top 1")}
    ranks = market.priority.rank_distribution
    assert rows == {i: list(accumulate(ranks(i)))[:5] for i in market.agents}
    assert sum(rows["Jo"]) == 4


def test_layers_what_follows_the_task():
    dominates = TASKS["layers"].market.priority.dominates
    assert dominates("Eve", "Ivo") and dominates("Ivo", "Eve")
    assert dominates("Hana", "Gus") and not dominates("Gus", "Hana")


def test_opening_the_layers_peel_in_the_order_described(market):
    layers = [set(layer) for layer in market.priority.layers()]
    assert layers == [{"Jo", "Kai"}, {"Lea"}, {"Max"}, {"Nia", "Omar"}]


def test_aside_nia_and_omar_form_a_cycle(market):
    for agent in ["Nia", "Omar"]:
        assert market.priority.rank_distribution(agent) == (0, 0, 0, 0, F(1, 2), F(1, 2))


def test_layers_neither_part_can_be_reversed(market):
    dominates = market.priority.dominates
    for other in ["Jo", "Lea"]:
        assert not dominates("Kai", other) and not dominates(other, "Kai")
    assert dominates("Jo", "Lea") and not dominates("Lea", "Jo")


def test_the_rule_run_on_the_six_students(market):
    P = assign.cycle_elimination(market)
    assert P.trace.finished["a"] == F(1, 2)
    assert P.row("Jo") == {"a": F(1, 2), "b": F(1, 2)}
    assert P.row("Kai") == {"a": F(1, 2), "c": F(1, 2)}
    assert P.row("Lea") == {"b": F(1, 2), "d": F(1, 2)}
    assert P.row("Max") == {"c": 1}
    assert (P["Nia", "c"], P["Nia", "d"]) == (F(1, 4), F(1, 2))
    assert (P["Omar", "c"], P["Omar", None]) == (F(1, 4), F(3, 4))


def test_what_it_gives_up_lea_has_a_complaint(market):
    P = assign.cycle_elimination(market)
    assert failures(P) == {"LEF", "PROP"}
    assert assign.proportional_baseline(market)["Lea"]["a"] == F(1, 2)
    assert P["Lea", "a"] == 0


@pytest.mark.parametrize("percent", [0, 25, 49, 50, 51, 75, 100])
def test_what_it_gives_up_the_cliff(percent):
    orders = assign.RandomPriority([["Eve", "Finn"], ["Finn", "Eve"]], [percent, 100 - percent])
    P = assign.cycle_elimination(assign.Instance({"Eve": ["a"], "Finn": ["a"]}, orders))
    assert P["Eve", "a"] == (F(1, 2) if percent == 50 else int(percent > 50))
    assert failures(P) == (set() if percent in (0, 50, 100) else {"LEF", "PROP"})


def test_what_it_guarantees_lea_and_max(market):
    P = assign.cycle_elimination(market)
    assert market.priority.dominates("Lea", "Max")
    assert max(P.trace.finished["a"], P.trace.finished["b"]) == F(3, 2)


def random_markets(count):
    rng = random.Random(0)
    for _ in range(count):
        lists = {i: rng.sample("abc", rng.randint(1, 3)) for i in range(4)}
        orders = [rng.sample(range(4), 4) for _ in range(rng.randint(2, 3))]
        seats = {a: rng.randint(1, 2) for a in "abc"}
        yield assign.Instance(lists, assign.RandomPriority(orders), seats)


def keeps_the_guarantees(P):
    """OE, SEF, and no sure lead overturned by any two items that the agents can get."""
    market = P.instance
    held = {i: [a for a in [*market.items, None] if P[i, a]] for i in market.agents}
    envy = any(
        market.position(i, theirs) < market.position(i, own)
        for i, j in permutations(market.agents, 2)
        if market.priority.precedence(i, j) == 1
        for own, theirs in product(held[i], held[j])
    )
    return assign.check(P, "OE") and assign.check(P, "SEF") and not envy


def test_theorem_6_2_and_exercise_6_5_all_layers_that_keep_the_weaker_conditions():
    tried = 0
    for market in random_markets(20):
        pairs = list(permutations(range(4), 2))
        no_later = [pair for pair in pairs if market.priority.dominates(*pair)]
        earlier = [pair for pair in pairs if market.priority.precedence(*pair) == 1]
        for layer in product(range(4), repeat=4):
            if (
                set(layer) == set(range(max(layer) + 1))
                and all(layer[i] <= layer[j] for i, j in no_later)
                and all(layer[i] < layer[j] for i, j in earlier)
            ):
                speeds = [{i: 1 for i in range(4) if layer[i] == t} for t in range(4)]
                assert keeps_the_guarantees(assign.eat(market, speeds))
                tried += 1
    assert tried > 100


def test_theorem_6_2_layers_by_mean_rank_keep_both_conditions(first_cell):
    names = first_cell("cycle-elimination", also=("def mean_rank",))
    for market in random_markets(60):
        priority = market.priority
        mean = {i: names["mean_rank"](priority, i) for i in market.agents}
        for i, j in permutations(market.agents, 2):
            if priority.dominates(i, j):
                assert mean[i] == mean[j] if priority.dominates(j, i) else mean[i] < mean[j]
        assert keeps_the_guarantees(names["by_mean_rank"](market))
