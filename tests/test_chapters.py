"""Every numbered chapter has the shape that docs/writing.md describes."""

import json
import re
import runpy
from pathlib import Path

import pytest

from assign._book import contents

ROOT = Path(__file__).parents[1]
PREDICTIONS = runpy.run_path(str(ROOT / "tools" / "predictions.py"))
CHAPTERS = [page for page in contents.pages(ROOT) if page.number]
FIGURE = re.compile(r"\bdisplay\.(explore|show|proof_steps)\(")
FOLD = r"\n<details>\n<summary>{}</summary>\n\n.+\n\n</details>"


@pytest.fixture(params=CHAPTERS, ids=lambda page: page.path.stem)
def chapter(request):
    return request.param


def texts(chapter, kind):
    cells = json.loads(chapter.path.read_bytes())["cells"]
    return ["".join(cell["source"]).strip() for cell in cells if cell["cell_type"] == kind]


def starting(chapter, words):
    return [text for text in texts(chapter, "markdown") if text.startswith(words)]


def test_it_opens_with_a_case_its_aims_and_a_figure(chapter):
    first = texts(chapter, "markdown")[0]
    case, _, aims = first.partition("\n\n**In this chapter** you will learn to:\n")
    assert re.match(r"# .+\n\n\S", case)
    assert len(re.findall(r"^- ", aims, re.MULTILINE)) in (3, 4)
    code = texts(chapter, "code")
    figure = next(k for k, text in enumerate(code) if FIGURE.search(text))
    assert [text for text in code[:figure] if not text.startswith(("# Setup", "# Check"))] == []


def test_it_asks_for_predictions_and_answers_them(chapter):
    questions = starting(chapter, "**Predict.**")
    assert len(questions) in (2, 3)
    for question in questions:
        assert re.search(FOLD.format("Answer"), question, re.DOTALL), question


@pytest.mark.parametrize("path", sorted(ROOT.glob("chapters/*.ipynb")), ids=lambda path: path.stem)
def test_every_prediction_of_every_page_is_a_sound_bet(path):
    cells = json.loads(path.read_bytes())["cells"]
    assert list(PREDICTIONS["page_faults"](cells)) == []
    for prediction in filter(None, map(PREDICTIONS["of_cell"], cells)):
        assert list(prediction.faults()) == [], prediction.question


def test_it_ends_with_a_summary_exercises_and_further_reading(chapter):
    headings = re.findall(r"^## (.*)", "\n".join(texts(chapter, "markdown")), re.MULTILINE)
    assert headings[-3:] == ["Summary", "Exercises", "Further reading"]


def test_its_exercises_are_numbered_marked_and_solved(chapter):
    levels = []
    for k, text in enumerate(starting(chapter, "**Exercise"), 1):
        head = rf"\*\*Exercise {chapter.number}\.{k} \(.+?\)\.\*\* \*(Easy|Medium|Hard)\.\*\s"
        assert (found := re.match(head, text)), text[:80]
        assert re.search(FOLD.format("Solution"), text, re.DOTALL), text[:80]
        levels.append(found[1])
    assert "Hard" in levels


def test_no_line_of_its_code_is_too_long(chapter):
    blocks = re.findall(r"```python\n(.*?)```", "\n".join(texts(chapter, "markdown")), re.DOTALL)
    lines = "\n".join(texts(chapter, "code") + blocks).splitlines()
    assert [line for line in lines if len(line) > 78] == []
