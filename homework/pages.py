"""The pages for marking written answers, and the template of the students' reports."""

import re
from collections import defaultdict
from pathlib import Path
from typing import Any

import jinja2

import collect
import markup
from masters import CHECK, HERE, LAST_WORDS, Master

TEMPLATES = jinja2.Environment(loader=jinja2.FileSystemLoader(HERE / "templates"), autoescape=True)
TEMPLATES.filters["comment"] = markup.comment
#: What Otter puts in a student's notebook around and in place of an answer.
SCAFFOLD = re.compile(
    r"<!-- (BEGIN|END) QUESTION -->|_Type your answer here, replacing this text\._"
)
NUMBERED = re.compile(r"#+ *(?:Question |Q)?(\d+)\b[.:]?(.*)", re.IGNORECASE)
BARE = re.compile(r"#+ *(Question |Q)\d+[.:]? *", re.IGNORECASE)


def answers(notebook: collect.Notebook, master: Master) -> dict[str, str]:
    """Each written answer as HTML: the cells from its heading to the next question's.

    Where a heading is gone, the marker is shown all the student's own text.
    """
    questions = {q.name: q for q in master.questions}
    ours = {cell.source for cell in master.cells if cell.cell_type == "markdown"}
    under: dict[str | None, list[dict[str, Any]]] = defaultdict(list)
    current = None
    for cell in notebook["cells"]:
        text = SCAFFOLD.sub("", cell["source"]).strip()
        found = NUMBERED.match(text) if cell["cell_type"] == "markdown" else None
        question = questions.get(f"q{found[1]}") if found else None
        # A numbered heading within an answer is no question's.
        if found and question and (question.title in found[2] or BARE.fullmatch(found[0])):
            current = question.name
            under.setdefault(current, [])
            text = text.removeprefix(question.prompt[0].source).strip()
        if text not in {"", "...", LAST_WORDS, *ours} and not text.startswith(CHECK):
            under[current].append(cell | {"source": text})
    prose = [cell for cells in under.values() for cell in cells if cell["cell_type"] != "code"]
    lost = {
        "cell_type": "markdown",
        "source": "*This question's heading is missing, so here is all the text.*",
    }
    everything = [lost, *prose] if prose else []
    return {
        q.name: markup.cells(under.get(q.name, everything)) for q in master.questions if q.by_hand
    }


def write_questions(
    folder: Path, results: dict[str, Any], master: Master, solutions: collect.Notebook
) -> None:
    """A page for each written question. `solutions` has the outputs of the model's code."""
    outputs = {cell["source"]: cell.get("outputs", []) for cell in solutions["cells"]}
    for question, listed in zip(master.questions, results["questions"], strict=True):
        if not question.by_hand:
            continue
        rubric = [cell for cell in question.solution if cell.source.startswith("**Rubric.**")]
        model = [
            c | {"outputs": outputs.get(c.source, [])} for c in question.solution if c not in rubric
        ]
        page = TEMPLATES.get_template("question.html").render(
            results=results,
            question=listed,
            prompt=markup.cells(question.prompt),
            rubric=markup.cells(rubric),
            model=markup.cells(model),
        )
        (folder / f"{question.name}.html").write_text(page, encoding="utf-8", errors="replace")
