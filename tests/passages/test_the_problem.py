"""What the prose of Chapters 1 to 4 says of its figures."""

from fractions import Fraction as F
from itertools import product

import assign


def test_assignments_opening_table_is_the_meal_of_chapter_2(first_cell):
    names = first_cell("assignments")
    eaten = assign.probabilistic_serial(names["market"])
    assert (eaten.matrix == names["P"].matrix).all()
    assert eaten.trace.finished == {"a": F(1, 2), "b": F(3, 4), "c": 1}


def test_priorities_who_has_the_stronger_claim():
    orders = [["Ann", "Bo", "Cy", "Di"], ["Cy", "Bo", "Ann", "Di"], ["Ann", "Bo", "Di", "Cy"]]
    panel = assign.RandomPriority(orders, [2, 1, 1])
    assert panel.precedence("Bo", "Cy") == F(3, 4)
    assert not any(panel.dominates(*pair) for pair in [("Bo", "Cy"), ("Ann", "Bo"), ("Bo", "Ann")])
    shifted = [assign.RandomPriority(orders, [4 - k, 2 * k, 4 - k]) for k in range(5)]
    assert shifted[0].layers() == [("Ann",), ("Bo",), ("Cy", "Di")]
    assert [p.dominates("Bo", "Cy") for p in shifted] == [True, False, False, False, False]
    assert [p.dominates("Ann", "Cy") for p in shifted] == [True, True, True, False, False]


def test_fairness_opening_three_verdicts_stay_and_two_fail(first_cell):
    rsd = first_cell("fairness")["rsd"]
    failed = [{a for a, v in assign.audit(rsd(F(k, 8))).items() if not v} for k in range(9)]
    assert failed[0] == set()
    assert failed[-1] == set().union(*failed) == {"OE", "SEF"}


def test_fairness_example_4_1_sef_accepts_any_larger_share_and_lef_only_one():
    for ahead, share in product([F(3, 4), F(1)], [F(k, 4) for k in range(5)]):
        priority = assign.RandomPriority([[0, 1], [1, 0]], [ahead, 1 - ahead])
        market = assign.Instance([["a", "b"]] * 2, priority)
        P = assign.RandomAssignment(market, [[share, 1 - share], [1 - share, share]])
        assert bool(assign.check(P, "SEF")) == (share >= F(1, 2))
        assert bool(assign.check(P, "LEF")) == (share == ahead)
