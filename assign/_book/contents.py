"""The book's pages in order, each with its part and its chapter's number."""

import json
import re
from pathlib import Path
from typing import NamedTuple

_LINE = re.compile(r"^[- ]*(root|caption|numbered|file): (.+)$", re.MULTILINE)


class Page(NamedTuple):
    path: Path
    part: str
    number: int | None

    def title(self) -> str:
        """The page's first line, after its number if it has one: "2. Efficiency"."""
        text = self.path.read_text(encoding="utf-8")
        if self.path.suffix == ".ipynb":
            text = "".join(json.loads(text)["cells"][0]["source"])
        title = text.partition("\n")[0].removeprefix("# ")
        return f"{self.number}. {title}" if self.number else title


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
