"""A way through the book in Jupyter: a notebook of contents, and a link on from each chapter."""

import json
import re
from pathlib import Path
from typing import Any, NamedTuple

from .files import copy_missing, write_missing

#: It comes first in a list of files.
NAME = "00-contents.ipynb"

_LINE = re.compile(r"^[- ]*(root|caption|numbered|file): (.+)$", re.MULTILINE)


class Page(NamedTuple):
    path: Path
    part: str
    number: int | None

    def link(self) -> str:
        text = self.path.read_text(encoding="utf-8")
        if self.path.suffix == ".ipynb":
            text = "".join(json.loads(text)["cells"][0]["source"])
        title = text.partition("\n")[0].removeprefix("# ")
        return f"[{f'{self.number}. ' if self.number else ''}{title}]({self.path.name})"


def pages(root: Path) -> list[Page]:
    """The pages in the order of the `_toc.yml` in `root`, which has one key to a line."""
    found: list[Page] = []
    part, numbered, number = "", False, 0
    for key, value in _LINE.findall((root / "_toc.yml").read_text(encoding="utf-8")):
        if key == "caption":
            part, numbered = value, False
        elif key == "numbered":
            numbered = True
        else:
            number += numbered
            paths = (root / f"{value}{suffix}" for suffix in (".ipynb", ".md"))
            found += [Page(p, part, number if numbered else None) for p in paths if p.is_file()]
    return found


def copy_pages(book: Path, folder: Path) -> list[tuple[Path, str]]:
    """Copy the pages as `copy_missing` does, with the links and the contents added."""
    order = pages(book.parent)
    following = {page.path: after for page, after in zip(order, order[1:])}

    def linked(source: Path) -> bytes:
        if source.suffix != ".ipynb":
            return source.read_bytes()
        notebook = json.loads(source.read_bytes())
        onward = f"**Next:** {following[source].link()} · " if source in following else ""
        notebook["cells"].append(_cell("onward", f"---\n\n{onward}[Contents]({NAME})"))
        return _encoded(notebook)

    copied = list(copy_missing([*book.glob("*.ipynb"), *book.glob("*.md")], folder, linked))
    return [*copied, write_missing(folder / NAME, _contents(order))]


def _contents(order: list[Page]) -> bytes:
    lines, part = ["# Contents", ""], ""
    for page in order:
        if page.part != part:
            part = page.part
            lines += ["", f"## {part}", ""]
        lines.append(f"- {page.link()}")
    # With a kernel named, Jupyter opens the notebook without asking for one.
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    cells = [_cell("contents", "\n".join(lines))]
    return _encoded(
        {"cells": cells, "metadata": {"kernelspec": kernel}, "nbformat": 4, "nbformat_minor": 5}
    )


def _cell(name: str, text: str) -> dict[str, Any]:
    return {"cell_type": "markdown", "id": name, "metadata": {}, "source": text}


def _encoded(notebook: dict[str, Any]) -> bytes:
    return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()
