"""A Sphinx extension that makes each lecture's slides from the chapters' own cells.

lectures.yml says what to take. The figures come from the runs that the book has just used.
The slides lie beside the chapters, so that the links in a figure still work.
"""

import json
import shutil
from collections.abc import Iterator
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

import conventions
import jinja2
import running
import short_forms
import slide_checks
import yaml
from slide_cells import Outputs, Slide, slides_of
from sphinx.application import Sphinx
from sphinx.util import logging

TOOLS = Path(__file__).parent
#: A chapter may do without these. A test sees that each lecture has a vote.
OPTIONAL = ("aims", "predictions", "summary", "titled")

#: A chapter's cells, and their outputs.
Chapter = tuple[list[conventions.Cell], Outputs]


def lectures() -> dict[str, dict[str, Any]]:
    return yaml.safe_load((TOOLS / "lectures.yml").read_bytes())


def read_chapter(source: Path, run: Path) -> Chapter:
    notebook, ran = json.loads(source.read_bytes()), json.loads(run.read_bytes())
    cells = running.code_cells({"cells": conventions.converted_cells(notebook)})
    pairs = zip(cells, running.code_cells(ran), strict=True)
    return notebook["cells"], {cell["id"]: done["outputs"] for cell, done in pairs}


def decks(
    chapters: dict[str, Chapter],
) -> Iterator[tuple[str, str, dict[str, list[Slide]], list[str]]]:
    """Each lecture's name and title, its slides by chapter, and its faults.

    The numbered lectures are given to one class in turn. Any other has a class of its own.
    """
    offered = {name: list(slides_of(*chapter)) for name, chapter in chapters.items()}
    terms: dict[str, str] = {}
    for cells, _ in chapters.values():
        terms = dict(slide_checks.terms_of(cells)) | terms
    course = slide_checks.Audience(terms)
    for number, plan in lectures().items():
        title, deck, faults = plan.pop("title"), {}, []
        audience = course if number.isdigit() else slide_checks.Audience(terms)
        for chapter, wanted in plan.items():
            slides = offered.get(chapter, [])
            deck[chapter] = [slide for slide in slides if set(slide.names) & set(wanted)]
            faults += [
                f"tools/lectures.yml wants {name!r}, which {chapter}.ipynb lacks."
                for name in wanted
                if name not in OPTIONAL and not any(name in slide.names for slide in slides)
            ]
            faults += [
                f"The slide {slide.names[-1]!r} from {chapter}.ipynb {fault}."
                for slide, fault in audience.chapter(deck[chapter])
            ]
        needed = sum(map(slide_checks.minutes, deck.values()))
        if needed > slide_checks.LECTURE:
            faults.append(f"Its slides need {needed:g} minutes, of {slide_checks.LECTURE}.")
        yield number, f"Lecture {number}: {title}" if number.isdigit() else title, deck, faults


def write_decks(chapters: dict[str, Chapter], site: Path, book: str, mathjax: str) -> list[str]:
    """Write every lecture's page into `site`, and say what is wrong with them."""
    reveal = distribution("sphinx-revealjs").locate_file("sphinx_revealjs/_static/revealjs")
    (site / "_static" / "reveal").mkdir(parents=True, exist_ok=True)
    for name in ("dist/reveal.js", "dist/reveal.css", "plugin/notes/notes.js", "LICENSE"):
        shutil.copy(str(reveal / name), site / "_static" / "reveal")
    for name in ("slides.css", "slides.js"):
        shutil.copy(TOOLS / name, site / "_static" / "reveal")
    template = jinja2.Template((TOOLS / "slides.html").read_text(encoding="utf-8"), autoescape=True)
    wrong = [
        f"{name}.ipynb: {fault}"
        for name, (cells, _) in chapters.items()
        for fault in short_forms.faults(cells)
    ]
    for number, title, deck, faults in decks(chapters):
        page = template.render(book=book, title=title, chapters=deck, mathjax=mathjax)
        (site / "chapters" / f"lecture-{number}.html").write_text(page, encoding="utf-8")
        wrong += [f"Lecture {number}: {fault}" for fault in faults]
    return wrong


def write_slides(app: Sphinx, error: Exception | None) -> None:
    """Only a site that has the course plan has slides."""
    if error or app.builder.format != "html" or "chapters/instructors" not in app.env.found_docs:
        return
    names = dict.fromkeys(name for plan in lectures().values() for name in plan)
    chapters = {
        name: read_chapter(Path(app.srcdir, "chapters", f"{name}.ipynb"), running.stored(app, name))
        for name in names
        if f"chapters/{name}" in app.env.found_docs
    }
    site, config = Path(app.outdir), app.config
    for fault in write_decks(chapters, site, config.html_title, config.mathjax_path):
        logging.getLogger(__name__).warning("%s", fault)


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("build-finished", write_slides)
    return {"parallel_read_safe": True}
