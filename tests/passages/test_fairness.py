"""The numbers and claims in the prose of "Fairness"."""

from fractions import Fraction as F
from pathlib import Path
from types import SimpleNamespace

import nbformat
import pytest

import assign

CHAPTER = Path(__file__).parents[2] / "chapters" / "fairness.ipynb"
HALF = F(1, 2)


@pytest.fixture(scope="module")
def book():
    names = {}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("assign.display.explore", lambda *args, **kwargs: None)
        patch.setattr("assign.display.show", lambda *args, **kwargs: None)
        for cell in nbformat.read(CHAPTER, 4).cells:
            if cell.cell_type == "code":
                exec(cell.source, names)
    return SimpleNamespace(**names)


def test_opening_where_each_axiom_holds(book):
    for p in book.twelfths:
        verdicts = assign.audit(book.split(p))
        assert verdicts["SEF"].holds == (p >= HALF)
        assert verdicts["LEF"].holds == verdicts["PROP"].holds == (p == F(3, 4))
        assert verdicts["1-LEF"]


def test_example_4_1_sef_without_lef(book):
    assert assign.check(book.coin, "SEF")
    assert not assign.check(book.coin, "LEF")
    assert book.coin.lottery().envy_probability(1, 2) == HALF


def test_example_4_2_lef_without_sef(book):
    lottery = book.lopsided.lottery()
    assert {(f[1], f[2], p) for f, p in lottery} == {(1, 100, HALF), (100, 99, HALF)}
    assert lottery.envy_probability(1, 2) == lottery.envy_probability(2, 1) == HALF
    assert assign.check(lottery, "LEF")
    assert assign.envy_pairs(book.lopsided) == [(2, 1)]


def test_lottery_against_matrix_only_the_even_blend_is_lef(book):
    for t in book.twelfths:
        lottery = book.blend(t)
        assert (lottery.assignment().matrix == F(1, 3)).all()
        assert assign.check(lottery, "LEF").holds == book.is_lef(lottery) == (t == HALF)
    assert book.blend(F(0)).envy_probability(2, 1) == F(2, 3)
    assert book.blend(F(1)).envy_probability(1, 2) == F(2, 3)
    assert book.is_lef(assign.check(book.rotations.assignment(), "LEF").witness)


def test_example_4_3_rsd_is_neither_sef_nor_oe(book):
    P = book.crossed
    assert P.row(1) == {"b": HALF, "d": HALF}
    assert P.row(2) == {"a": HALF, "d": HALF}
    for i in (1, 2):
        assert P.instance.priority.rank_distribution(i) == (0, HALF, 0, HALF)
    assert [axiom for axiom, v in assign.audit(P).items() if not v] == ["OE", "SEF"]


@pytest.mark.parametrize("k", range(11))
def test_doubt_slider_loses_oe_at_once_and_sef_at_the_end(book, k):
    P = book.with_doubt(F(k, 10))
    holds = {axiom: v.holds for axiom, v in assign.audit(P).items()}
    assert holds == {"OE": k == 0, "SEF": k < 10, "LEF": True, "1-LEF": True, "PROP": True}
    assert P.instance.priority.dominance_graph().number_of_edges() == (6 if k < 10 else 12)
    if k == 10:
        assert assign.envy_pairs(P) == [("Cy", "Bo")]
