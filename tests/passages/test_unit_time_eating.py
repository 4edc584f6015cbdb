"""The numbers and claims in the prose of "Unit-Time Eating"."""

from fractions import Fraction as F
from itertools import pairwise

import pytest

import assign

FOUR = assign.examples.four_students()


@pytest.fixture(scope="module")
def P(first_cell):
    return first_cell("unit-time-eating")["P"]


def mixed(percent):
    uniform = assign.RandomPriority.uniform(FOUR.agents)
    return FOUR.with_priority(FOUR.priority.mix(uniform, F(percent, 100)))


def test_opening_shows_the_lists_and_the_ranks(P, prose_table):
    priority = P.instance.priority
    assert list(priority.weights) == [F(1, 2), F(1, 4), F(1, 4)]
    assert prose_table("unit-time-eating", "Rooms, best first") == [
        [i, ", ".join(row), *(str(order.index(i) + 1) for order in priority.orders)]
        for i, row in P.instance.preferences.items()
    ]


def test_opening_who_takes_the_first_turn_and_who_sits_out(P):
    ranks = P.instance.priority.rank_distribution
    assert [ranks(i)[0] for i in ["Hana", "Ivo", "Jo"]] == [F(1, 2), F(1, 4), F(1, 4)]
    assert ranks("Jo")[1:3] == (0, F(1, 2))


def test_the_rule_followed_by_hand(P):
    assert P.trace.finished == {"a": F(5, 4), "b": F(5, 2), "c": F(10, 3), "d": 4}
    first, second = P.trace.until(1), P.trace.until(2)
    assert first["Hana", "a"] + first["Ivo", "a"] == F(3, 4)
    assert first["Jo", "b"] == F(1, 4)
    assert second["Ivo", "c"] == F(3, 8)
    assert second.row("Hana") == P.row("Hana") == {"a": F(5, 8), "b": F(3, 8)}
    assert P["Jo", "b"] + P["Kai", "b"] - second["Jo", "b"] == F(3, 8)
    third = P.trace.until(3)
    assert third["Ivo", "c"] + third["Kai", "c"] == F(3, 4)
    assert set(P.row("Jo")) == {"b", "d"} and set(P.row("Kai")) == {"b", "c", "d"}


def test_closing_time_is_not_the_time_of_the_kth_item(P):
    assert P.instance.priority.dominates("Jo", "Kai")
    assert P.instance.preferences["Jo"][:2] == ("b", "a")
    assert sum(P.trace.until(P.trace.finished["a"]).row("Jo").values()) == F(1, 4)
    assert P["Jo", "b"] + P["Jo", "a"] == F(1, 2)


def test_what_it_gives_up_cy_watches_ann(prose_table):
    U = assign.unit_time_eating(FOUR)
    assert FOUR.priority.precedence("Cy", "Ann") == 1
    assert U.trace.until(1)["Cy", "a"] == U["Cy", "a"] == U["Ann", "a"] == F(1, 2)
    assert prose_table("unit-time-eating", "UTE gives half") == [
        [i, ", ".join(row), " and ".join(a for a in row if U[i, a] == F(1, 2))]
        for i, row in FOUR.preferences.items()
    ]
    # One lottery has just that much envy, so the least is no more than a half.
    envy = sum(
        p for f, p in U.lottery() if FOUR.position("Cy", f["Ann"]) < FOUR.position("Cy", f["Cy"])
    )
    assert envy == F(1, 2)


def test_side_by_side_three_answers_at_0():
    ce, ute = assign.cycle_elimination(FOUR), assign.unit_time_eating(FOUR)
    rsd = assign.random_serial_dictatorship(FOUR)
    assert ce["Cy", "a"] == ce["Di", "b"] == 1
    assert {ute[i, FOUR.preferences[i][0]] for i in FOUR.agents} == {F(1, 2)}
    assert rsd["Ann", "b"] == rsd["Bo", "a"] == F(1, 2)


@pytest.mark.parametrize(
    ("rule", "moves"),
    [
        (assign.cycle_elimination, [False] * 5 + [True]),
        (assign.unit_time_eating, [True] * 6),
        (assign.random_serial_dictatorship, [True] * 6),
    ],
)
def test_side_by_side_which_steps_move_each_rule(rule, moves):
    matrices = [rule(mixed(percent)).matrix.tolist() for percent in (0, 20, 40, 60, 80, 90, 100)]
    assert [before != after for before, after in pairwise(matrices)] == moves


def test_side_by_side_the_eating_rules_meet_at_100_without_rsd():
    serial = assign.probabilistic_serial(FOUR).matrix.tolist()
    assert assign.cycle_elimination(mixed(100)).matrix.tolist() == serial
    assert assign.unit_time_eating(mixed(100)).matrix.tolist() == serial
    rsd = assign.random_serial_dictatorship(mixed(100))
    assert rsd["Ann", "b"] > 0 and rsd["Bo", "a"] > 0


@pytest.mark.parametrize(
    ("rule", "failed"),
    [
        (assign.cycle_elimination, {"PROP", "LEF"}),
        (assign.unit_time_eating, {"1-LEF", "LEF"}),
        (assign.random_serial_dictatorship, {"OE", "SEF"}),
    ],
)
def test_side_by_side_each_rule_fails_two_axioms_at_0(rule, failed):
    Q = rule(FOUR)
    for axiom in ["OE", "SEF", "PROP", "1-LEF", "LEF"]:
        assert assign.check(Q, axiom).holds is (axiom not in failed)
