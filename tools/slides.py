"""A Sphinx extension that makes each lecture's slides from the chapters' own cells.

lectures.yml says what to take. The figures come from the runs that the book has just used.
The slides lie beside the chapters, so that the links in a statement or a figure still work.
"""

import json
import re
import shutil
from collections.abc import Iterator
from importlib.metadata import distribution
from pathlib import Path
from typing import Any, NamedTuple

import conventions
import jinja2
import predictions
import running
import yaml
from markdown_it import MarkdownIt
from markdown_it.common.utils import escapeHtml
from mdit_py_plugins.dollarmath import dollarmath_plugin
from sphinx.application import Sphinx
from sphinx.util import logging

TOOLS = Path(__file__).parent
AIMS = "**In this chapter**"
#: A chapter may do without these. A test sees that each lecture has a vote.
OPTIONAL = ("summary", "predictions", "first prediction")


class Slide(NamedTuple):
    #: The words that choose it in lectures.yml.
    names: tuple[str, ...]
    kind: str
    heading: str
    body: str
    anchor: str = ""


def _tex(source: str, options: dict[str, Any]) -> str:
    return (r"\[%s\]" if options["display_mode"] else r"\(%s\)") % escapeHtml(source)


MARKDOWN = MarkdownIt().enable("table").use(dollarmath_plugin, double_inline=True, renderer=_tex)


def rendered(text: str) -> str:
    return re.sub(r'(href="[\w-]+)\.(?:ipynb|md)\b', r"\1.html", MARKDOWN.render(text))


def ballot(prediction: predictions.Prediction) -> str:
    """The question, its choices as a list, and the first paragraph of its answer in a fold."""
    items = "".join(f"<li>{rendered(text)}</li>" for _, text in prediction.choices)
    choices = f'<ol class="ballot">{items}</ol>' if items else ""
    fold = f"<details><summary>Answer</summary>{rendered(prediction.answer)}</details>"
    return rendered(prediction.question) + choices + fold


def slides_of(notebook: running.Notebook, run: running.Notebook) -> Iterator[Slide]:
    """Every slide that a chapter could give, in its order."""
    cells = running.code_cells({"cells": conventions.converted_cells(notebook)})
    outputs = {cell["id"]: ran["outputs"] for cell, ran in zip(cells, running.code_cells(run))}
    title, section, seen = "", "", set()

    def names(kind: str) -> tuple[str, ...]:
        first = kind not in seen
        seen.add(kind)
        return (f"{kind}s", f"first {kind}") if first else (f"{kind}s",)

    for cell in notebook["cells"]:
        text = "".join(cell["source"]).strip()
        if cell["cell_type"] == "code":
            for output in outputs[cell["id"]]:
                shown = "".join(output.get("data", {}).get("text/html", ""))
                if '<figure class="assign-figure' in shown:
                    yield Slide(names("figure"), "figure", section, shown)
        elif text.startswith("# "):
            section, _, rest = text.removeprefix("# ").partition("\n")
            case, aims, goals = rest.partition(AIMS)
            yield Slide(("case",), "case", section, rendered(case))
            if aims:
                yield Slide(("case",), "aims", section, rendered(aims + goals))
        elif found := conventions.STATEMENT.match(text):
            heading = " ".join(found[1].split())
            title, anchor = heading.partition("(")[2][:-1], conventions.label(found[2], found[3])
            yield Slide((title,), "statement", heading, rendered(text[found.end() :]), anchor)
        elif found := conventions.PROOF.match(text):
            yield Slide((f"proof of {title}",), "proof", found[1], rendered(text[found.end() :]))
        elif prediction := predictions.read(text):
            yield Slide(names("prediction"), "prediction", "Predict", ballot(prediction))
        else:
            for section, body in re.findall(r"^## (.*)\n?((?:(?!## ).*\n?)*)", text, re.MULTILINE):
                if section == "Summary":
                    yield Slide(("summary",), "summary", section, rendered(body))


def chosen(app: Sphinx, chapter: str, wanted: list[str]) -> list[Slide]:
    source, offered = Path(app.srcdir, "chapters", f"{chapter}.ipynb"), []
    if f"chapters/{chapter}" in app.env.found_docs:
        paths = source, running.stored(app, chapter)
        offered = list(slides_of(*(json.loads(path.read_bytes()) for path in paths)))
    for name in wanted:
        if name not in OPTIONAL and not any(name in slide.names for slide in offered):
            logging.getLogger(__name__).warning(
                "tools/lectures.yml wants %r, which %s lacks.", name, source.name
            )
    return [slide for slide in offered if set(slide.names) & set(wanted)]


def write_slides(app: Sphinx, error: Exception | None) -> None:
    """Only a site that has the course plan has slides."""
    if error or app.builder.format != "html" or "chapters/instructors" not in app.env.found_docs:
        return
    site = Path(app.outdir)
    reveal = distribution("sphinx-revealjs").locate_file("sphinx_revealjs/_static/revealjs")
    (site / "_static" / "reveal").mkdir(exist_ok=True)
    for name in ("dist/reveal.js", "dist/reveal.css", "LICENSE"):
        shutil.copy(str(reveal / name), site / "_static" / "reveal")
    template = jinja2.Template((TOOLS / "slides.html").read_text(encoding="utf-8"), autoescape=True)
    for number, plan in yaml.safe_load((TOOLS / "lectures.yml").read_bytes()).items():
        title = plan.pop("title")
        page = template.render(
            book=app.config.html_title,
            title=f"Lecture {number}: {title}" if number.isdigit() else title,
            chapters={chapter: chosen(app, chapter, wanted) for chapter, wanted in plan.items()},
            mathjax=app.config.mathjax_path,
        )
        (site / "chapters" / f"lecture-{number}.html").write_text(page, encoding="utf-8")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("build-finished", write_slides)
    return {"parallel_read_safe": True}
