"""The numbers and claims in the prose of "Cycle Elimination"."""

from fractions import Fraction as F

import pytest

import assign


@pytest.fixture(scope="module")
def market(first_cell):
    return first_cell("cycle-elimination")["market"]


def failures(P):
    return {axiom for axiom, verdict in assign.audit(P).items() if not verdict}


def test_opening_the_layers_peel_in_the_order_described(market):
    layers = [set(layer) for layer in market.priority.layers()]
    assert layers == [{"Ann", "Bo"}, {"Cy"}, {"Di"}, {"Eve", "Fay"}]


def test_layers_eve_and_fay_form_a_cycle(market):
    for agent in ["Eve", "Fay"]:
        assert market.priority.rank_distribution(agent) == (0, 0, 0, 0, F(1, 2), F(1, 2))


def test_layers_neither_statement_can_be_reversed(market):
    dominates = market.priority.dominates
    for other in ["Ann", "Cy"]:
        assert not dominates("Bo", other) and not dominates(other, "Bo")
    assert dominates("Ann", "Cy") and not dominates("Cy", "Ann")


def test_the_rule_run_on_the_six_students(market):
    P = assign.cycle_elimination(market)
    assert P.trace.finished["a"] == F(1, 2)
    assert P.row("Ann") == {"a": F(1, 2), "b": F(1, 2)}
    assert P.row("Bo") == {"a": F(1, 2), "c": F(1, 2)}
    assert P.row("Cy") == {"b": F(1, 2), "d": F(1, 2)}
    assert P.row("Di") == {"c": 1}
    assert (P["Eve", "c"], P["Eve", "d"]) == (F(1, 4), F(1, 2))
    assert (P["Fay", "c"], P["Fay", None]) == (F(1, 4), F(3, 4))


def test_what_it_gives_up_cy_has_a_complaint(market):
    P = assign.cycle_elimination(market)
    assert failures(P) == {"LEF", "PROP"}
    assert assign.proportional_baseline(market)["Cy"]["a"] == F(1, 2)
    assert P["Cy", "a"] == 0


@pytest.mark.parametrize("percent", [0, 10, 25, 40, 49, 50, 51, 60, 75, 90, 100])
def test_what_it_gives_up_the_cliff(percent):
    orders = assign.RandomPriority([["Ann", "Bo"], ["Bo", "Ann"]], [percent, 100 - percent])
    P = assign.cycle_elimination(assign.Instance({"Ann": ["a"], "Bo": ["a"]}, orders))
    assert P["Ann", "a"] == (F(1, 2) if percent == 50 else int(percent > 50))
    assert failures(P) == (set() if percent in (0, 50, 100) else {"LEF", "PROP"})
