"""A Sphinx extension that checks each page's bets, and marks the cells that they veil.

It hides nothing: _static/bets.js does that, so a page with no scripts shows everything.

A run of veiled cells may hold headings, and so cross from one section of the page into the next.
No single element could hold it. So we put a comment at each end of the run, let Sphinx make its
sections, and then wrap each section's share of the run in a `<div class="veiled">` of its own.
"""

import json
from collections.abc import Iterator

import predictions
from conventions import PRINT, Cell, text_cell
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging

VEIL_ON, VEIL_OFF = "<!-- veil on -->", "<!-- veil off -->"


def with_marks(cells: list[Cell]) -> Iterator[Cell]:
    """The cells, with a comment before and after each run of veiled ones."""
    veiled = [predictions.is_veiled(cell) for cell in cells]
    # A figure's folded set-up is shown below the figure, so it goes under the same veil.
    for k in reversed(range(len(cells) - 1)):
        setup = cells[k]["cell_type"] == "code" and "".join(cells[k]["source"]).startswith(
            "# Setup"
        )
        veiled[k] |= setup and veiled[k + 1] and cells[k + 1]["cell_type"] == "code"
    inside = False
    for k, cell in enumerate(cells):
        if veiled[k] and not inside:
            yield text_cell(f"veil-on-{k}", VEIL_ON)
        yield cell
        # A veiled prediction ends its run, since the cells after it wait for its own answer.
        inside = veiled[k] and any(veiled[k + 1 : k + 2]) and not predictions.of_cell(cell)
        if veiled[k] and not inside:
            yield text_cell(f"veil-off-{k}", VEIL_OFF)


def check_and_mark(app: Sphinx, docname: str, source: list[str]) -> None:
    if not str(app.env.doc2path(docname)).endswith(".ipynb"):
        return
    notebook = json.loads(source[0])
    faults = list(predictions.page_faults(notebook["cells"]))
    for fault in faults:
        logging.getLogger(__name__).warning("%s", fault, location=docname)
    if not faults and not PRINT:
        notebook["cells"] = list(with_marks(notebook["cells"]))
        source[0] = json.dumps(notebook)


def wrap_veiled(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Turn the comments into elements. The first of each run has the class "veil-start" too."""
    classes = ""  # Those of the next element to open, or none outside a run.

    def html(text: str) -> nodes.raw:
        return nodes.raw("", text, format="html")

    def wrap(section: nodes.Element) -> None:
        nonlocal classes
        children, is_open = [], False
        for child in section.children:
            mark = child.astext().strip() if isinstance(child, nodes.raw) else ""
            is_mark = mark in (VEIL_ON, VEIL_OFF)
            if is_open and (is_mark or isinstance(child, nodes.section)):
                children.append(html("</div>"))
                is_open = False
            if is_mark:
                classes = "veiled veil-start" if mark == VEIL_ON else ""
                continue
            if isinstance(child, nodes.section):
                wrap(child)
            elif classes and not is_open:
                children.append(html(f'<div class="{classes}">'))
                classes, is_open = "veiled", True
            children.append(child)
        section[:] = [*children, html("</div>")] if is_open else children

    if app.builder.format == "html":
        wrap(doctree)


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", check_and_mark, priority=400)  # Before the conventions.
    app.connect("doctree-resolved", wrap_veiled, priority=900)  # After all that looks for titles.
    return {"parallel_read_safe": True}
