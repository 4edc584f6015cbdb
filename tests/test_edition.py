"""The reader's edition for Jupyter: its numbers, its links and its folds."""

import json
import re
from pathlib import Path

import nbformat
import pytest

from assign._book import contents
from assign._book.edition import CONTENTS, write_edition
from assign._book.links import Targets

ROOT = Path(__file__).parents[1]
PAGES = contents.pages(ROOT)
LINK = re.compile(r"\[([^][]*)\]\(([\w/-]+\.(?:ipynb|md))(?:#([^)]*))?\)")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("edition")
    write_edition(ROOT / "chapters", folder)
    return folder


@pytest.fixture(scope="module")
def edition(folder):
    return {path.name: json.loads(path.read_bytes()) for path in folder.glob("*.ipynb")}


def sources(notebook, kind):
    return ["".join(c["source"]).strip() for c in notebook["cells"] if c["cell_type"] == kind]


def links(notebook):
    return LINK.findall("\n".join(sources(notebook, "markdown")))


def test_every_page_is_a_valid_notebook_under_its_number(edition):
    assert set(edition) == {CONTENTS, *(f"{page.path.stem}.ipynb" for page in PAGES)}
    for notebook in edition.values():
        assert len({cell["id"] for cell in notebook["cells"]}) == len(notebook["cells"])
        nbformat.validate(notebook)
        assert "```{" not in "".join(sources(notebook, "markdown"))
    assert edition["efficiency.ipynb"]["cells"][0]["source"].startswith("# 2. Efficiency\n")
    assert edition["glossary.ipynb"]["cells"][0]["source"].startswith("# Glossary\n")


def test_every_link_leads_to_a_cell_that_is_what_it_says(edition, folder):
    landed = set()
    for words, file, anchor in (link for notebook in edition.values() for link in links(notebook)):
        assert (folder / file).is_file(), (words, file)
        if not anchor:
            continue
        cells = {f"cell-id={cell['id']}": cell["source"] for cell in edition[file]["cells"]}
        title = " ".join(cells[anchor].split())[:120]
        if named := re.fullmatch(r"(?:(\w+?)s?\s)?(\d+\.\d+)", words):
            assert re.match(rf"\*\*{named[1] or '[A-Za-z]+'} {named[2]}\b", title), words
            landed.add("statement")
        elif file == "bibliography.ipynb":
            assert title.startswith(f"**{words.split()[0][:3]}"), words
            landed.add("work")
        else:
            assert re.search("^#+ ", cells[anchor], re.MULTILINE), words
    assert landed == {"statement", "work"}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.path.stem)
def test_a_page_keeps_its_code_and_loses_no_anchor(edition, page):
    made, text = edition[f"{page.path.stem}.ipynb"], page.path.read_text(encoding="utf-8")
    if page.path.suffix == ".ipynb":
        source = json.loads(text)
        text = "\n".join(sources(source, "markdown"))
        for ours, theirs in zip(sources(made, "code"), sources(source, "code"), strict=True):
            assert theirs in (ours, ours.partition("\n")[2])
    # A citation has a year, and a link to the bibliography as a whole has none.
    for words, file, anchor in LINK.findall(text):
        if anchor or (file == "bibliography.md" and re.search(r"\d{4}", words)):
            assert any(words == same and aim for same, _, aim in links(made)), (words, file)


def made_up(*texts):
    return [{"cell_type": "markdown", "id": f"c{k}", "source": t} for k, t in enumerate(texts)]


TARGETS = Targets(
    {
        "one": made_up("# One", "**Theorem 1.1 (A).** So.", "**Theorem 1.10.** So."),
        "glossary": made_up("# Glossary", "### Waste (of seats)\n\nBad."),
        "bibliography": made_up(
            "**Ann (2001).** A.", "**Ann (2002).** B.", "**Sö et al. (1999).**"
        ),
    }
)
FIRST, TENTH = "(one.ipynb#cell-id=c1)", "(one.ipynb#cell-id=c2)"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("By Theorem 1.1.", f"By [Theorem 1.1]{FIRST}."),
        ("Theorems 1.1 and\n1.10", f"[Theorems 1.1]{FIRST} and\n[1.10]{TENTH}"),
        ("**Theorem 1.10.** See Theorem 1.1", f"**Theorem 1.10.** See [Theorem 1.1]{FIRST}"),
        (r"\$5, Theorem 1.1, \$6", rf"\$5, [Theorem 1.1]{FIRST}, \$6"),
        ("[it](glossary.md#waste-of-seats)", "[it](glossary.ipynb#cell-id=c1)"),
        ("[Ann, 2002](bibliography.md)", "[Ann, 2002](bibliography.ipynb#cell-id=c1)"),
        ("[Sö and others](bibliography.md)", "[Sö and others](bibliography.ipynb#cell-id=c2)"),
        ("[Ann](bibliography.md)", "[Ann](bibliography.ipynb)"),
        (
            '<a href="../lite/x.html?path=homework/a.ipynb">A</a>',
            '<a href="homework/a.ipynb">A</a>',
        ),
        ('<a href="lecture-1.html">Slides</a>', "Slides (on the website)"),
    ],
)
def test_what_becomes_a_link(text, expected):
    assert TARGETS.linked(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        "`Theorem 1.1`",
        "```python\n# `x`\nf[0](a.md)  # Theorem 1.1\n```",
        r"$$\text{Theorem 1.1}$$ and $\text{Theorem 1.1}$",
        "## On Theorem 1.1",
        "<summary>Theorem 1.1</summary>",
        "[Theorem 1.1](https://example.org/one.md)",
        "Lemma 1.1, and the paper's Theorem 1.",
    ],
)
def test_what_does_not(text):
    assert TARGETS.linked(text) == text


def test_the_code_of_figures_tasks_and_checks_is_folded(tmp_path):
    first_lines = {
        "x = 1\ndisplay.explore(f)": "# Figure:",
        "display.table(t)": "# Table:",
        'display.task("peel")': "# Task:",
        "display.source(f)": "# Listing:",
        "# Setup\ndisplay.show(p)": "# Setup",
        "# Check\nassert x": "# Check",
        "print(x)": None,
        "display.playground()": None,
    }
    cells = [nbformat.v4.new_markdown_cell("# One"), *map(nbformat.v4.new_code_cell, first_lines)]
    (tmp_path / "chapters").mkdir()
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "chapters" / "one.ipynb")
    (tmp_path / "_toc.yml").write_text("root: chapters/one\n", encoding="utf-8")
    write_edition(tmp_path / "chapters", tmp_path / "book")
    _, *made, _ = nbformat.read(tmp_path / "book" / "one.ipynb", 4).cells
    for cell, (code, line) in zip(made, first_lines.items(), strict=True):
        assert cell.metadata == ({"jupyter": {"source_hidden": True}} if line else {})
        assert cell.source.startswith(line or code) and cell.source.endswith(code)
