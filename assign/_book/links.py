"""Links that land on their target in JupyterLab.

A plain anchor is found only if its cell is already drawn, which is not so in a notebook that is
still to be opened. ``efficiency.ipynb#cell-id=theorem-2-3`` names a cell, and JupyterLab opens the
notebook and goes to it. So each statement, term and cited work has a cell of its own, and every
link takes that form, even within one notebook.
"""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any

from .patterns import MENTION, NUMBER, STATEMENT, label

Cell = dict[str, Any]

#: A bibliography's entry starts with its label in bold.
WORK = re.compile(r"\*\*(.+?)\*\*", re.DOTALL)
SECTION = re.compile(r"^#+ (.+)$", re.MULTILINE)

#: The parts of some Markdown, in the order in which they are tried. A mention inside any of the
#: others is not prose, and stays as it is.
_PIECE = re.compile(
    "|".join(
        [
            r"(?P<ticks>`+).+?(?P=ticks)",  # Code, in a line or fenced.
            r"\\\$|\$\$.+?\$\$|\$.+?\$",  # A dollar sign, or maths.
            r"^#+ [^\n]*|<summary>.*?</summary>",
            r"\[(?P<words>[^][]*)\]\((?P<address>[^()\s]*)\)",
            r'<a href="(?P<href>[^"]*)"(?P<attributes>[^>]*)>(?P<inside>.*?)</a>',
            f"(?P<mention>{MENTION.pattern})",
        ]
    ),
    re.DOTALL | re.MULTILINE,
)


def plain_name(text: str) -> str:
    """A name fit for a cell: "Sönmez (1998)." gives "sonmez-1998"."""
    letters = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return "-".join(re.findall("[a-z0-9]+", letters.lower()))


def _heading_anchor(heading: str) -> str:
    """The anchor that the site gives to a heading, which is what the sources link to."""
    return re.sub(r"[^\w-]", "", heading.strip().lower().replace(" ", "-"))


class Targets:
    """Where each statement, heading and cited work is, given each page's cells by its name."""

    def __init__(self, pages: Mapping[str, Sequence[Cell]]) -> None:
        self.pages = set(pages)
        self.statements: dict[str, str] = {}
        self.headings: dict[tuple[str, str], str] = {}
        self.works: dict[str, str] = {}
        for page, cells in pages.items():
            for cell in (cell for cell in cells if cell["cell_type"] == "markdown"):
                text, address = cell["source"], f"{page}.ipynb#cell-id={cell['id']}"
                if found := STATEMENT.match(text):
                    self.statements[label(found[2], found[3])] = address
                if page == "bibliography" and (found := WORK.match(text)):
                    self.works[plain_name(found[1])] = address
                for heading in SECTION.findall(text):
                    self.headings.setdefault((page, _heading_anchor(heading)), address)

    def linked(self, text: str) -> str:
        """Some Markdown with its mentions made links, and its links aimed at their cells."""
        own_title = found[0] if (found := STATEMENT.match(text)) else ""
        return own_title + _PIECE.sub(self._piece, text.removeprefix(own_title))

    def _piece(self, found: re.Match[str]) -> str:
        if found["mention"]:
            return self._mention(found["mention"])
        if found["address"]:
            return f"[{found['words']}]({self._aimed(found['address'], found['words'])})"
        if found["href"]:
            return _off_the_site(found["href"], found["attributes"], found["inside"])
        return found[0]

    def _mention(self, text: str) -> str:
        """In "Theorems 2.1 and 2.3" the links are "Theorems 2.1" and "2.3", as on the site."""
        kind = text.split()[0].removesuffix("s")

        def link(found: re.Match[str]) -> str:
            address = self.statements.get(label(kind, found[1]))
            return f"[{found[0]}]({address})" if address else found[0]

        return re.sub(rf"(?:^\w+\s)?({NUMBER})", link, text)

    def _aimed(self, address: str, words: str) -> str:
        file, _, anchor = address.partition("#")
        page = file.removesuffix(".md").removesuffix(".ipynb")
        if page not in self.pages:
            return address
        top = f"{page}.ipynb"
        if anchor:
            return self.headings.get((page, anchor)) or self.statements.get(anchor) or top
        return (self._cited(words) or top) if page == "bibliography" else top

    def _cited(self, words: str) -> str | None:
        """The work that a citation names in full, or else the only one with its first author."""
        name = plain_name(words)
        alike = [work for work in self.works if work.split("-")[0] == name.split("-")[0]]
        return self.works.get(alike[0] if len(alike) == 1 else name)


def _off_the_site(href: str, attributes: str, words: str) -> str:
    """A link in HTML is to a file of the site. The homework is here too, but not the slides."""
    if "://" in href:
        return f'<a href="{href}"{attributes}>{words}</a>'
    if notebook := re.search(r"[\w-]+/[\w-]+\.ipynb$", href):
        return f'<a href="{notebook[0]}"{attributes}>{words}</a>'
    return f"{words} (on the website)"
