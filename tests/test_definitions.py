"""`assign.definitions` is the other tests' oracle. Here its own searches and its display are tested."""

import ast
import json
import random
import re
import sys
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import literal
import pytest

import assign
from assign import Instance, Lottery, RandomPriority, definitions, display
from assign.definitions import plain

SOURCE = Path(definitions.__file__).read_text(encoding="utf-8")
CHAPTERS = Path(__file__).parents[1] / "chapters"


def mixtures(count, most):
    """Made-up tables with short lists and capacities, and every other pair with ties."""
    for seed in range(count):
        market = (literal.tied_market if seed % 4 > 1 else literal.market)(seed, most)
        yield market, literal.induced(market, literal.some_lottery(market, seed))
        rng = random.Random(seed)
        orders = [rng.sample(market.agents, len(market.agents)) for _ in range(3)]
        queues = [(literal.dictatorship(market, order), Fraction(1, 3)) for order in orders]
        yield market, literal.induced(market, queues)


def test_one_trade_finds_a_dominating_table_whenever_there_is_one():
    seen = set()
    for market, table in mixtures(200, most=4):
        lists, seats, _ = plain(market)
        efficient = definitions.oe(lists, seats, table)
        assert efficient == literal.no_table_dominates(market, table)
        seen.add((efficient, market.has_ties))
        for rival in definitions._one_trade_away(lists, seats, table):
            # The constructor refuses a table that breaks a list or a capacity.
            rows = [[rival[i].get(a, 0) for a in seats] for i in lists]
            assign.RandomAssignment(market, rows)
            assert definitions.table_dominates(lists, rival, table)
    assert len(seen) == 4


@pytest.mark.parametrize(
    ("lists", "table"),
    [
        ({1: ["a"], 2: [{"a", "b"}]}, {1: {}, 2: {"a": 1}}),
        ({1: ["a", "b"], 2: [{"a", "b"}]}, {1: {"b": 1}, 2: {"a": 1}}),
    ],
)
def test_a_trade_may_need_an_agent_who_does_not_care(lists, table):
    assert not definitions.oe(lists, {"a": 1, "b": 1}, table)


def test_a_move_within_a_tie_is_no_gain():
    assert not definitions.table_dominates({1: [{"a", "b"}]}, {1: {"a": 1}}, {1: {"b": 1}})


@pytest.mark.parametrize(
    ("name", "axiom"), [("LEF", definitions.lef), ("1-LEF", definitions.one_lef)]
)
def test_a_lottery_is_found_whenever_there_is_one(name, axiom):
    seen = set()
    for market, table in mixtures(80, most=4):
        lists, seats, priority = plain(market)
        lottery = definitions.some_lottery(axiom, lists, seats, priority, table)
        assert (lottery is not None) == literal.some_lottery_passes(market, table, name)
        seen.add(lottery is None)
        if lottery:
            assert plain(Lottery(market, lottery).assignment()) == table
            assert axiom(lists, priority, lottery)
    assert seen == {True, False}


def test_plain_adds_up_an_order_that_is_given_twice():
    priority = RandomPriority([[1, 2], [2, 1], [1, 2]])
    assert plain(priority) == {(1, 2): Fraction(2, 3), (2, 1): Fraction(1, 3)}


def test_what_the_definitions_cannot_judge_exactly_is_refused():
    P = assign.probabilistic_serial(Instance([["a"]] * 3), exact=False)
    for floats in (P, P.lottery()):
        with pytest.raises(ValueError, match="exact=True"):
            plain(floats)
    for priority in (RandomPriority.uniform(9), RandomPriority.from_marks([1, 2], noise=1)):
        with pytest.raises(ValueError, match="cannot list all its orders"):
            plain(priority)
        assert sum(plain(priority.sample(1000, seed=0)).values()) == 1
    with pytest.raises(TypeError, match="not a dict"):
        plain({})
    with pytest.raises(ValueError, match="lef or one_lef"):
        definitions.some_lottery("LEF", {}, {}, {(): 1}, {})


def test_the_module_stands_alone_and_fits_the_page():
    nodes = list(ast.walk(ast.parse(SOURCE)))
    imported = [node.module or "" for node in nodes if isinstance(node, ast.ImportFrom)]
    imported += [name.name for node in nodes if isinstance(node, ast.Import) for name in node.names]
    assert {name.partition(".")[0] for name in imported} <= sys.stdlib_module_names
    assert [line for line in SOURCE.splitlines() if len(line) > 78] == []
    assert re.findall(r"^def ([a-z]\w*)", SOURCE, re.MULTILINE) == definitions.__all__


def test_each_definition_is_shown_beside_its_box():
    shown = {}
    for chapter in CHAPTERS.glob("*.ipynb"):
        cells = ["".join(cell["source"]) for cell in json.loads(chapter.read_bytes())["cells"]]
        for before, cell in pairwise(cells):
            box = re.match(r"\*\*(Definition \d+\.\d+)", before)
            if box and cell.startswith("display.source("):
                shown |= dict.fromkeys(re.findall(r"definitions\.(\w+)", cell), box[1])
    headings = {name: getattr(definitions, name).__doc__ for name in definitions.__all__}
    wanted = {
        name: words.partition(":")[0]
        for name, words in headings.items()
        if words.startswith("Definition")
    }
    assert wanted.items() <= shown.items()
    assert {"oe", "sef", "lef", "one_lef", "prop", "pareto_efficient"} <= wanted.keys()


@pytest.mark.parametrize("name", definitions.__all__)
def test_the_code_on_show_is_the_code_that_runs(name):
    function = getattr(definitions, name)
    fence, *lines, _ = display.source(function)._repr_markdown_().splitlines()
    (shown,) = ast.parse("\n".join(lines)).body
    (real,) = (node for node in ast.parse(SOURCE).body if getattr(node, "name", "") == name)
    assert fence.lstrip("`") == "python"
    assert list(map(ast.dump, shown.body[1:])) == list(map(ast.dump, real.body[1:]))
    assert ast.get_docstring(shown) == function.__doc__.splitlines()[0]
