"""The numbers and claims in the prose of "Unit-Time Eating"."""

from fractions import Fraction as F
from itertools import pairwise

import pytest

import assign

CLASH = assign.examples.theorem_1()


@pytest.fixture(scope="module")
def P(first_cell):
    return first_cell("unit-time-eating")["P"]


def blurred(percent):
    uniform = assign.RandomPriority.uniform(CLASH.agents)
    return CLASH.with_priority(CLASH.priority.mix(uniform, F(percent, 100)))


def test_opening_who_takes_the_first_turn_and_who_sits_out(P):
    ranks = P.instance.priority.rank_distribution
    assert [ranks(i)[0] for i in ["Ann", "Bo", "Cy"]] == [F(1, 2), F(1, 4), F(1, 4)]
    assert ranks("Cy")[1:3] == (0, F(1, 2))


def test_the_rule_followed_by_hand(P):
    assert P.trace.finished == {"a": F(5, 4), "b": F(5, 2), "c": F(10, 3), "d": 4}
    first, second = P.trace.until(1), P.trace.until(2)
    assert first["Ann", "a"] + first["Bo", "a"] == F(3, 4)
    assert first["Cy", "b"] == F(1, 4)
    assert second["Bo", "c"] == F(3, 8)
    assert second.row("Ann") == P.row("Ann") == {"a": F(5, 8), "b": F(3, 8)}
    assert P["Cy", "b"] + P["Di", "b"] - second["Cy", "b"] == F(3, 8)
    assert set(P.row("Cy")) == {"b", "d"} and set(P.row("Di")) == {"b", "c", "d"}


def test_closing_time_is_not_the_time_of_the_kth_item(P):
    assert P.instance.priority.dominates("Cy", "Di")
    assert P.instance.preferences["Cy"][:2] == ("b", "a")
    assert sum(P.trace.until(P.trace.finished["a"]).row("Cy").values()) == F(1, 4)
    assert P["Cy", "b"] + P["Cy", "a"] == F(1, 2)


def test_what_it_gives_up_agent_3_watches_agent_1():
    U = assign.unit_time_eating(CLASH)
    assert CLASH.priority.precedence(3, 1) == 1
    assert U.trace.until(1)[3, "a"] == U[3, "a"] == U[1, "a"] == F(1, 2)


def test_side_by_side_three_answers_at_0():
    ce, ute = assign.cycle_elimination(CLASH), assign.unit_time_eating(CLASH)
    rsd = assign.random_serial_dictatorship(CLASH)
    assert ce[3, "a"] == ce[4, "b"] == 1
    assert {ute[i, CLASH.preferences[i][0]] for i in CLASH.agents} == {F(1, 2)}
    assert rsd[1, "b"] == rsd[2, "a"] == F(1, 2)


@pytest.mark.parametrize(
    ("rule", "moves"),
    [
        (assign.cycle_elimination, [False] * 9 + [True]),
        (assign.unit_time_eating, [True] * 10),
        (assign.random_serial_dictatorship, [True] * 10),
    ],
)
def test_side_by_side_which_steps_move_each_rule(rule, moves):
    matrices = [rule(blurred(percent)).matrix.tolist() for percent in range(0, 101, 10)]
    assert [before != after for before, after in pairwise(matrices)] == moves


def test_side_by_side_the_eating_rules_meet_at_100_without_rsd():
    serial = assign.probabilistic_serial(CLASH).matrix.tolist()
    assert assign.cycle_elimination(blurred(100)).matrix.tolist() == serial
    assert assign.unit_time_eating(blurred(100)).matrix.tolist() == serial
    rsd = assign.random_serial_dictatorship(blurred(100))
    assert rsd[1, "b"] > 0 and rsd[2, "a"] > 0


@pytest.mark.parametrize(
    ("rule", "failed"),
    [
        (assign.cycle_elimination, {"PROP", "LEF"}),
        (assign.unit_time_eating, {"1-LEF", "LEF"}),
        (assign.random_serial_dictatorship, {"OE", "SEF"}),
    ],
)
def test_side_by_side_each_rule_fails_two_axioms_at_0(rule, failed):
    Q = rule(CLASH)
    for axiom in ["OE", "SEF", "PROP", "1-LEF", "LEF"]:
        assert assign.check(Q, axiom).holds is (axiom not in failed)
