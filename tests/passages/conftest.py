"""Lets a passage test use the very market that its chapter sets up."""

from pathlib import Path

import nbformat
import pytest

CHAPTERS = Path(__file__).parents[2] / "chapters"


@pytest.fixture(scope="session")
def first_cell():
    """Run a chapter's first code cell, and give the names that it defines."""

    def run(chapter):
        cells = nbformat.read(CHAPTERS / f"{chapter}.ipynb", 4).cells
        names = {}
        exec(next(cell.source for cell in cells if cell.cell_type == "code"), names)
        return names

    return run
