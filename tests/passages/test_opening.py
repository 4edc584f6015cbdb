"""The claims of the opening page, checked on the page's own code."""

import json
import re
from fractions import Fraction
from pathlib import Path
from unittest import mock

import pytest
import yaml

import assign

NOTEBOOK = Path(__file__).parents[2] / "chapters" / "opening.ipynb"


@pytest.fixture(scope="module")
def page():
    names = {}
    with mock.patch("assign.display.explore"):
        for cell in json.loads(NOTEBOOK.read_text(encoding="utf-8"))["cells"]:
            if cell["cell_type"] == "code":
                exec("".join(cell["source"]), names)  # noqa: S102
    return names


def results(page, trust):
    priority = assign.RandomPriority(page["examiners"], [1 - trust, trust])
    return [rule(assign.Instance(page["lists"], priority)) for rule in page["rules"].values()]


def test_the_two_errors_can_fall_in_49_ways(page):
    leads = [(81 + x) - (80 + y) for x in range(-3, 4) for y in range(-3, 4)]
    assert (len(leads), sum(lead > 0 for lead in leads), leads.count(0)) == (49, 28, 6)
    assert page["one_seat"](81, 3)["Eve", "seat"] == Fraction(31, 49)


def test_move_eves_mark_from_81_down_to_79(page):
    def chance(mark, error):
        return page["one_seat"](mark, error)["Eve", "seat"]

    assert (chance(81, 0), chance(79, 0)) == (1, 0)
    assert [round(100 * chance(mark, 3)) for mark in (81, 79)] == [63, 37]
    assert chance(86, 3) < chance(87, 3) == 1


@pytest.mark.parametrize(("trust", "answers"), [(0, 1), (Fraction(1, 2), 3), (1, 1)])
def test_at_either_end_the_rules_agree(page, trust, answers):
    assert len({tuple(P.matrix.flat) for P in results(page, trust)}) == answers


def test_the_coin_has_a_flaw(page):
    tables = results(page, Fraction(1, 2))
    assert [assign.check(P, "OE").holds for P in tables] == [False, True, True]


def test_the_coin_never_gives_ann_her_favourite(page):
    assert results(page, Fraction(1, 2))[0].row("Ann") == dict.fromkeys("bd", Fraction(1, 2))
    assert [results(page, trust)[0].row("Ann") for trust in (0, 1)] == [{"d": 1}, {"b": 1}]


def test_the_guide_lists_every_chapter_under_its_number():
    parts = yaml.safe_load((NOTEBOOK.parents[1] / "_toc.yml").read_bytes())["parts"]
    files = [entry["file"] for part in parts if part.get("numbered") for entry in part["chapters"]]
    listed = re.findall(r'"- \[Chapter (\d+)\]\((.*?)\.ipynb\)', NOTEBOOK.read_text("utf-8"))
    assert [(int(k), f"chapters/{name}") for k, name in listed] == list(enumerate(files, 1))


def test_the_four_students_are_the_instance_of_theorem_1(page):
    paper = assign.examples.theorem_1()
    number = {name: k for k, name in enumerate(page["lists"], 1)}
    assert {number[i]: tuple(row) for i, row in page["lists"].items()} == paper.preferences
    assert tuple(tuple(map(number.get, o)) for o in page["examiners"]) == paper.priority.orders


def test_the_predictions_table_is_the_market_of_the_figure(page):
    row = r'"\| (\w+) \| \$(.*?)\$ \| (\d)\w+ \| (\d)\w+ \|'
    assert re.findall(row, NOTEBOOK.read_text("utf-8")) == [
        (name, ", ".join(schools), *(str(order.index(name) + 1) for order in page["examiners"]))
        for name, schools in page["lists"].items()
    ]
