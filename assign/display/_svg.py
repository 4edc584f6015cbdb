"""Turn a Matplotlib figure into inline SVG that follows the page's theme."""

from __future__ import annotations

import io
import re
import warnings
from typing import NamedTuple

import matplotlib as mpl
from matplotlib.figure import Figure

from assign.display import style

# Stands in each id until the drawing is given its place on a page.
SCOPE = "\0"

_THEMED = {
    "#000000": "currentColor",
    style.INK: "currentColor",
    style.MUTED: "var(--assign-muted)",
    style.GRID: "var(--assign-grid)",
    style.PAPER: "var(--assign-paper)",
    style.GOOD: "var(--assign-good)",
    style.BAD: "var(--assign-bad)",
    style.ACCENT: "var(--assign-accent)",
}
_REFERENCE = re.compile(r'(url\(#|href="#)([^)"]+)')


class Drawing(NamedTuple):
    """SVG markup and its size in points. Figures that look alike give equal ones."""

    svg: str
    width: float
    height: float


def draw(figure: Figure) -> Drawing:
    """Render a figure, keeping its text as text."""
    buffer = io.StringIO()
    with mpl.rc_context({"svg.fonttype": "none"}), warnings.catch_warnings():
        # The browser sets the text, and has more glyphs than Matplotlib's font.
        warnings.filterwarnings("ignore", message="Glyph .* missing from")
        figure.savefig(buffer, format="svg")
    body = buffer.getvalue().partition("</metadata>")[2]
    body = re.sub(r"<style.*?</style>|<!--.*?-->", "", body, flags=re.DOTALL)
    body = re.sub(r">\s+<", "><", body).strip()

    ids: dict[str, str] = {}
    for _, name in _REFERENCE.findall("".join(re.findall(r"<[^>]+>", body))):
        ids.setdefault(name, f"{SCOPE}-{len(ids)}")
    body = re.sub(r"<[^>]+>", lambda tag: _rewrite(tag[0], ids), body)

    width, height = (round(72 * float(side), 2) for side in figure.get_size_inches())
    head = f'<svg viewBox="0 0 {width:g} {height:g}" aria-hidden="true">'
    return Drawing(head + body, width, height)


def _rewrite(tag: str, ids: dict[str, str]) -> str:
    """Give one tag its new ids and theme colours, and shorten it."""
    tag = re.sub(r' id="([^"]*)"', lambda m: f' id="{ids[m[1]]}"' if m[1] in ids else "", tag)
    tag = _REFERENCE.sub(lambda m: m[1] + ids[m[2]], tag)
    tag = re.sub(r"#[0-9a-f]{6}\b", lambda m: _THEMED.get(m[0], m[0]), tag)
    tag = re.sub(r'font-family: [^;"]*;?', "", tag)
    if "scale(" not in tag and "matrix(" not in tag:
        tag = re.sub(r"(\.\d\d)\d+", r"\1", tag)
    return re.sub(r"\s+", " ", tag)
