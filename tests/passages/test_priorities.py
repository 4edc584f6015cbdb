"""The numbers and claims in the prose of "Uncertain priorities"."""

from fractions import Fraction as F
from itertools import permutations
from pathlib import Path
from types import SimpleNamespace

import nbformat
import pytest

from assign import RandomPriority, random_serial_dictatorship, serial_dictatorship

CHAPTER = Path(__file__).parents[2] / "chapters" / "priorities.ipynb"


@pytest.fixture(scope="module")
def book():
    names = {}
    for cell in nbformat.read(CHAPTER, 4).cells:
        if cell.cell_type == "code" and "display.explore" not in cell.source:
            exec(cell.source, names)
    return SimpleNamespace(**names)


def test_opening_ranks_blur_as_the_error_grows(book):
    assert set(book.from_marks(0).orders) == {("Ann", "Bo", "Cy", "Di")}
    assert book.from_marks(3).precedence("Ann", "Bo") == pytest.approx(2 / 3, abs=0.03)
    assert book.from_marks(3).precedence("Ann", "Di") > 0.99
    assert abs(book.from_marks(100).rank_matrix() - F(1, 4)).max() < 0.05


def test_two_summaries_of_the_panel(book):
    assert book.panel.rank_distribution("Ann") == (F(2, 3), 0, F(1, 3), 0)
    assert [book.panel.precedence("Ann", j) for j in ["Bo", "Cy", "Di"]] == [F(2, 3), F(2, 3), 1]
    assert book.arrows == [("Ann", "Cy"), ("Ann", "Di"), ("Bo", "Di"), ("Cy", "Di")]
    assert book.panel.layers() == [("Ann", "Bo"), ("Cy",), ("Di",)]


def test_example_3_1_neither_summary_determines_the_other():
    rotating = RandomPriority([[1, 2, 3], [2, 3, 1], [3, 1, 2]])
    mirrored = RandomPriority([[1, 2, 3], [3, 2, 1]])
    assert (rotating.rank_matrix() == F(1, 3)).all()
    assert {rotating.precedence(*pair) for pair in [(1, 2), (2, 3), (3, 1)]} == {F(2, 3)}
    assert mirrored.rank_distribution(2) == (0, 1, 0)
    assert {mirrored.precedence(*pair) for pair in permutations([1, 2, 3], 2)} == {F(1, 2)}


@pytest.mark.parametrize("k", range(13))
def test_dominance_slider(book, k):
    priority = RandomPriority([book.first, book.second], [12 - k, k])
    assert priority.dominates("Ann", "Cy") == (k <= 6)
    assert priority.dominates("Cy", "Ann") == (k >= 6)
    for other in ["Ann", "Cy"]:
        comparable = priority.dominates("Bo", other) or priority.dominates(other, "Bo")
        assert comparable == (k in (0, 12))
    assert priority.layers()[-1] == ("Di",)


def test_rsd_worked_example(book):
    market = book.market
    assert serial_dictatorship(market, book.first) == {"Ann": "a", "Bo": "c", "Cy": "b", "Di": "c"}
    assert serial_dictatorship(market, book.second) == {"Ann": "c", "Bo": "a", "Cy": "b", "Di": "c"}
    assert book.P["Bo", "a"] == F(1, 3)


def test_rsd_slider_shares_project_a_among_three(book):
    def chances(noise):
        P = random_serial_dictatorship(book.market.with_priority(book.from_marks(noise)))
        return [float(P[i, "a"]) for i in book.marks]

    assert chances(0) == [1, 0, 0, 0]
    assert chances(2)[1] > 0 == chances(2)[3]
    assert chances(100) == pytest.approx([1 / 3, 1 / 3, 0, 1 / 3], abs=0.05)
    assert random_serial_dictatorship(book.market.with_priority(None))["Cy", "a"] == 0
