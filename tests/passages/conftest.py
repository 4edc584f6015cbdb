"""Lets a passage test use the very market that its chapter sets up."""

import re
from pathlib import Path

import nbformat
import pytest

CHAPTERS = Path(__file__).parents[2] / "chapters"


@pytest.fixture(scope="session")
def first_cell():
    """Run a chapter's first code cell, and any that start with `also`. Give the names defined."""

    def run(chapter, also=()):
        cells = nbformat.read(CHAPTERS / f"{chapter}.ipynb", 4).cells
        names = {}
        first, *rest = (cell.source for cell in cells if cell.cell_type == "code")
        exec("\n".join([first, *(source for source in rest if source.startswith(also))]), names)
        return names

    return run


@pytest.fixture(scope="session")
def prose_table():
    """The rows of a chapter's table whose head has some words, with "$a$" as "a" and "1st" as "1"."""

    def read(chapter, words):
        cells = nbformat.read(CHAPTERS / f"{chapter}.ipynb", 4).cells
        blocks = (block for cell in cells for block in cell.source.split("\n\n"))
        (table,) = (b for b in blocks if b.startswith("|") and words in b.partition("\n")[0])
        rows = re.sub(r"\$|(?<=\d)(st|nd|rd|th)\b", "", table).splitlines()[2:]
        return [[entry.strip() for entry in row.split("|")[1:-1]] for row in rows]

    return read
