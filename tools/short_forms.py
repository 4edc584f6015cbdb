"""Read the short form that a cell keeps in its metadata for the slides, and see that it is current.

docs/homework.md shows the form.
"""

import hashlib
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

KEY = "short_form"
#: A line that stands for the cell's next table, so that no table is written twice.
TABLE_MARK = re.compile(r"^\[table\]$", re.MULTILINE)
TABLE = re.compile(r"(?:^\|.*\n?)+", re.MULTILINE)
NUMBER = re.compile(r"\d+(?:[./]\d+|,\d{3})*")


class Part(NamedTuple):
    """One slide's worth of Markdown. With no title, the slide is headed as its cell is."""

    title: str
    text: str


def source(cell: dict[str, Any]) -> str:
    return "".join(cell["source"]).strip()


def stamp(cell: dict[str, Any]) -> str:
    """A digest of a cell's words, whichever way its lines are broken."""
    return hashlib.sha256(" ".join(source(cell).split()).encode()).hexdigest()[:8]


def written(cell: dict[str, Any]) -> str:
    return "\n".join(cell["metadata"].get(KEY, {}).get("lines", []))


def parts(cell: dict[str, Any]) -> list[Part]:
    """A line '# Title' starts a slide with a title, and a line '---' starts one without."""
    tables = iter(TABLE.findall(source(cell)))
    text = TABLE_MARK.sub(lambda mark: f"\n{next(tables, '')}\n", written(cell))
    found = []
    for piece in re.split(r"^---$|^(?=# )", text, flags=re.MULTILINE):
        if piece.startswith("# "):
            title, _, rest = piece.removeprefix("# ").partition("\n")
            found.append(Part(title, rest.strip()))
        elif piece.strip():
            found.append(Part("", piece.strip()))
    return found


def faults(cells: list[dict[str, Any]]) -> Iterator[str]:
    """Why a chapter's short forms may not be true. Each message says where."""
    numbers = set(NUMBER.findall(" ".join(map(source, cells))))
    for place, cell in enumerate(cells, 1):
        if KEY not in cell["metadata"]:
            continue
        start = " ".join(source(cell).split())[:50]
        where = f"Cell {place} ({start!r})"
        if cell["metadata"][KEY].get("stamp") != stamp(cell):
            yield (
                f"{where} has changed since its short form was written. See that the short form "
                f"in its metadata is still true, and then set its stamp to {stamp(cell)!r}."
            )
        if len(TABLE_MARK.findall(written(cell))) > len(TABLE.findall(source(cell))):
            yield f"{where} has fewer tables than its short form asks for."
        for number in sorted(set(NUMBER.findall(written(cell))) - numbers):
            yield f"{where} has {number} in its short form, and the chapter has no such number."
