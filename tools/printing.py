"""A Sphinx extension for what paper needs: answers at a chapter's end, and a heading to open."""

import json
import re
from pathlib import Path

import conventions
import finding
from conventions import Cell, text_cell
from docutils import nodes
from sphinx.application import Sphinx

from assign._book import contents

FOLD = re.compile(r"<details>\s*<summary>(Answer|Solution)</summary>(.*?)</details>", re.DOTALL)
EXERCISE = re.compile(rf"Exercise {conventions.NUMBER}")

#: Sphinx sets a table with more rows across pages.
MOST_UNBROKEN_ROWS = 30
UNBROKEN = r"\par\medskip\noindent\begin{minipage}{\linewidth}", r"\end{minipage}\par\medskip"

OPENING = r"""
```{raw} latex
\chapter*{Opening}\markboth{Opening}{Opening}\phantomsection\addcontentsline{toc}{chapter}{Opening}
```

*In this printed edition each slider figure is a still, with its settings above it, and the answers
and solutions stand at the end of their chapter. The sliders move on the book's website and in its
notebooks.*
"""
SMALL_HEADINGS = r"""\begingroup
\titleformat{\subsection}{\sffamily\bfseries}{}{0pt}{}\titlespacing*{\subsection}{0pt}{1ex}{-\parskip}
"""


def latex(code: str) -> str:
    return f"\n```{{raw}} latex\n{code}\n```\n"


def answers_last(cells: list[Cell], page: str) -> list[Cell]:
    """Move what is folded to the end, and leave each half the number of the other's page."""
    kept: list[Cell] = []
    moved: list[Cell] = []
    for cell in cells:
        text = "".join(cell["source"]).strip()
        fold = FOLD.search(text) if cell["cell_type"] == "markdown" else None
        if fold is None:
            kept.append(cell)
            continue
        mark = f"{page}:{len(moved)}"
        pointer = latex(
            rf"\par\noindent\phantomsection\label{{asked:{mark}}}"
            rf"{{\small\itshape {fold[1]} on page~\pageref{{answered:{mark}}}.}}\par"
        )
        kept.append(cell | {"source": text[: fold.start()] + pointer + text[fold.end() :]})
        exercise = EXERCISE.search(text.partition("\n")[0])
        name = exercise[0] if exercise else "The prediction"
        heading = latex(
            r"\par\medskip\Needspace{4\baselineskip}\noindent\phantomsection"
            rf"\label{{answered:{mark}}}\textsf{{\textbf{{{name}}} on page~\pageref{{asked:{mark}}}}}"
            r"\par\nopagebreak"
        )
        moved.append(text_cell(f"answer-at-end-{len(moved)}", heading + fold[2]))
    if moved:
        title = r"\section*{Answers and solutions}\markright{Answers and solutions}"
        kept.append(text_cell("answers-at-end", latex(title)))
    return kept + moved


def convert_notebook(app: Sphinx, docname: str, source: list[str]) -> None:
    path = Path(app.env.doc2path(docname))
    if path.suffix != ".ipynb":
        return
    notebook = json.loads(source[0])
    if docname == app.config.root_doc:  # Its title goes to the title page.
        first = notebook["cells"][0]
        title, _, rest = "".join(first["source"]).partition("\n")
        first["source"] = f"{title}\n{OPENING}{rest}"
    notebook["cells"] = answers_last(notebook["cells"], path.stem)
    chapters = [page.path for page in contents.pages(Path(app.srcdir)) if page.number]
    if path in chapters[-1:]:  # The pages that have no number on the site get letters.
        notebook["cells"].append(text_cell("appendix", latex(r"\clearpage\appendix")))
    source[0] = json.dumps(notebook)


def quieten_glossary(app: Sphinx, doctree: nodes.document) -> None:
    """Each term is a heading, and so many need less room than a chapter's do."""
    if Path(app.env.docname).name == "glossary":
        page = next(doctree.findall(nodes.section))
        page.insert(1, nodes.raw("", SMALL_HEADINGS, format="latex"))
        page.append(nodes.raw("", r"\endgroup", format="latex"))


def hold_titles(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Keep a table that a cell prints on one page with its title, unless it is a long one."""
    for table in list(doctree.findall(nodes.table)):
        output, rows = table.parent, len(list(table.findall(nodes.row)))
        if "cell_output" in output["classes"] and rows <= MOST_UNBROKEN_ROWS:
            k = output.index(table)
            start, end = (nodes.raw("", code, format="latex") for code in UNBROKEN)
            output.insert(k + 1, end)
            output.insert(max(0, k - 1), start)


def label_statements(app: Sphinx, doctree: nodes.document) -> None:
    """Sphinx writes no label for a box, which would leave the links to it dead."""
    for box in finding.statements(doctree):
        box.insert(1, nodes.target(ids=list(box["ids"])))


def setup(app: Sphinx) -> dict[str, bool]:
    if conventions.PRINT:
        app.connect("source-read", convert_notebook, priority=650)  # After the outputs are in.
        app.connect("doctree-read", quieten_glossary)
        app.connect("doctree-read", label_statements)
        app.connect("doctree-resolved", hold_titles)  # Only then is an output in its place.
    return {"parallel_read_safe": True}
