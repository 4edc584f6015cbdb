"""How cells become slides, and what the build finds wrong with them. No notebook is run."""

import importlib
import json
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
CHAPTERS = sorted((ROOT / "chapters").glob("*.ipynb"))

RING = "**Definition 1.1 (Rings).** A *loop* is *well knotted* (WK) if it holds."
USE = "**Theorem 1.1 (Holding).** {}"
BET = """**Predict.** {}

(a) Eve (b) Finn

<details>
<summary>Answer</summary>

(b). He is first.

- (a) She is second.

```python
assert 1 < 2
```

</details>"""
DRAWING = (
    '<figure class="assign-figure"><svg><text style="font-size: 10px">Eve</text></svg></figure>'
)


@pytest.fixture
def tool(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "tools")
    return importlib.import_module


@pytest.fixture
def cell(tool):
    def make(text, *short, kind="markdown"):
        made = {"cell_type": kind, "id": text, "metadata": {}, "source": text}
        if short:
            stamp = tool("short_forms").stamp(made)
            made["metadata"]["short_form"] = {"lines": list(short), "stamp": stamp}
        return made

    return make


@pytest.fixture
def build(tool, cell, monkeypatch):
    """Give each lecture's slides and all the faults, for some cells and what each lecture wants."""

    def run(cells, plans):
        cells = [cell(c) if isinstance(c, str) else c for c in cells]
        outputs = {"draw()": [{"data": {"text/html": DRAWING}}]}
        plan = {name: {"title": "Knots", "one": wanted} for name, wanted in plans.items()}
        monkeypatch.setattr(tool("slides"), "lectures", lambda: plan)
        decks = list(tool("slides").decks({"one": (cells, outputs)}))
        faults = [f"{name}: {fault}" for name, _, _, found in decks for fault in found]
        return [slide for _, _, deck, _ in decks for slide in deck["one"]], "\n".join(faults)

    return run


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("See Definition 1.1.", "cites Definition 1.1"),
        ("All loops hold.", "uses 'loop' of Definition 1.1"),
        ("It is well\nknotted.", "uses 'well knotted'"),
        ("A ring holds.", "uses 'ring'"),
        ("It is WK.", "uses WK"),
    ],
)
def test_a_statement_must_follow_what_it_uses(build, text, fault):
    cells = [RING, USE.format(text)]
    assert fault in build(cells, {"1": ["Holding"]})[1]
    assert fault in build(cells, {"1": ["Holding"], "2": ["Rings"]})[1]
    assert build(cells, {"1": ["Rings"], "2": ["Holding"]})[1] == ""
    alone = build(cells, {"1": ["Rings"], "single": ["Holding"]})[1]
    assert alone.startswith("single: ") and fault in alone


def test_a_short_form_introduces_only_the_terms_that_it_keeps(build, cell):
    cells = [cell(RING, "A *loop* is round."), USE.format("A loop is well knotted.")]
    faults = build(cells, {"1": ["Rings", "Holding"]})[1]
    assert "'well knotted'" in faults and "'loop'" not in faults


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("It is in the table below.", "says 'table below'"),
        ("It is in the figure above.", "says 'figure above'"),
        ("It is in the next table.", "says 'next table'"),
        ("As in Exercises 1.2 and 1.3.", "cites Exercise 1.3"),
        ("So:\n\n```python\nassert True\n```", "shows code"),
        ("word " * 41, "brings 41 words at once"),
        ("It holds. " * 38, "has 76 words"),
    ],
)
def test_a_slide_may_not_point_to_nothing_or_be_a_wall(build, text, fault):
    assert fault in build([USE.format(text)], {"1": ["Holding"]})[1]


def test_a_long_paragraph_comes_in_steps_and_its_table_comes_with_it(build):
    text = (
        "It is $x. Y$ "
        + "so " * 30
        + "here. "
        + "Yes " * 20
        + "in the table below.\n\n| a |\n|---|"
    )
    (slide,), faults = build([USE.format(text)], {"1": ["Holding"]})
    assert faults == "" and slide.steps == (34, 24)
    assert '<table class="fragment" data-fragment-index="0">' in slide.body


def test_a_prediction_must_show_its_own_market(build):
    plan, case = {"1": ["case", "predictions"]}, "# Seats\n\nEve and Finn want a seat."
    assert "names Eve, Finn" in build([case, BET.format("Who wins?")], plan)[1]
    leaning = BET.format("Do Eve and Finn like that lottery?")
    assert "says 'that lottery'" in build([case, leaning], plan)[1]
    (_, slide), faults = build([case, BET.format("Finn is ahead of Eve. Who wins?")], plan)
    assert faults == "" and "He is first." in slide.body
    assert "She is second." in slide.notes and "She is second." not in slide.body
    assert "assert" not in slide.body + slide.notes


def test_a_figure_follows_its_market_and_its_notes_have_the_prose_around_it(build, cell):
    figure = cell("draw()", "# Chances", kind="code")
    cells = ["# Seats\n\nEve wants a seat.", "Look at $x$.", figure, "It rose.\n\n## Next\n\nMore."]
    assert "names Eve" in build(cells, {"1": ["Chances"]})[1]
    (_, slide), faults = build(cells, {"1": ["case", "Chances"]})
    assert faults == "" and slide.kind == "figure"
    assert r"\(x\)" in slide.notes and "It rose." in slide.notes and "More." not in slide.notes


def test_a_lecture_must_fit_its_time(build):
    assert build([USE.format("Yes.")] * 50, {"1": ["Holding"]})[1] == ""
    assert "need 76.5 minutes" in build([USE.format("Yes.")] * 51, {"1": ["Holding"]})[1]


def test_a_short_form_is_held_to_its_cell(tool, cell):
    def faults(made):
        return "\n".join(tool("short_forms").faults([made]))

    made = cell("Eve has 63%.\n\n| a |\n|---|", "# Eve", "She has 63%.", "[table]")
    assert faults(made) == "" and tool("short_forms").parts(made)[0].text.endswith("| a |\n|---|")
    assert faults(made | {"source": "Eve has\n63%.\n\n| a |\n|---|"}) == ""
    assert "has changed" in faults(made | {"source": "Finn has 63%.\n\n| a |\n|---|"})
    assert "has 64 in its short form" in faults(cell("Eve has 63%.", "She has 64%."))
    assert "fewer tables" in faults(cell("Eve has 63%.", "[table]"))


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_the_chapters_short_forms_are_current(tool, path):
    assert list(tool("short_forms").faults(json.loads(path.read_bytes())["cells"])) == []


def test_the_course_sends_the_class_to_every_task(tool):
    plans = [plan for name, plan in tool("slides").lectures().items() if name.isdigit()]
    sent = {chapter for plan in plans for chapter in plan if "task" in plan[chapter]}
    texts = {path.stem: path.read_text(encoding="utf-8") for path in CHAPTERS}
    assert sent == {name for name, text in texts.items() if "display.task(" in text} - {
        "playground"
    }
