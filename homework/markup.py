"""Notebook cells as HTML in which a student's text stays text: no script, and nothing fetched."""

import html
import re
from collections.abc import Iterable
from typing import Any
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt
from markupsafe import Markup
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.texmath import texmath_plugin

PICTURE = re.compile(r"data:image/(png|jpeg|gif);base64,[A-Za-z0-9+/=\s]*")
ATTRIBUTES = re.compile(
    r"display|mathvariant|stretchy|fence|form|accent|columnalign|linethickness|width"
)
MOST_OUTPUT = 20_000
ENVIRONMENT = re.compile(r"\\begin\{([A-Za-z]+\*?)\}.*?\\end\{\1\}", re.DOTALL)
#: TeX that the converter lacks, and the nearest that it has.
NEAREST = {
    r"(\\(?:begin|end))\{(?:aligned|align|flalign|eqnarray)\*?\}": r"\1{align*}",
    r"(\\(?:begin|end))\{alignat\*?\}(?:\{\d+\})?": r"\1{align*}",
    r"(\\(?:begin|end))\{(?:gather|gathered|multline)\*?\}": r"\1{matrix}",
    r"\\(?:begin|end)\{equation\*?\}|\\label\{[^}]*\}|\\(?:nonumber|notag)\b": "",
}


def mathml(element: Element) -> str:
    """The converter passes text and links through as they come, so its tree is written out here."""
    tag = element.tag if re.fullmatch(r"m[a-z]+", element.tag) else "mrow"
    kept = (f' {k}="{html.escape(v)}"' for k, v in element.items() if ATTRIBUTES.fullmatch(k))
    text = html.escape(html.unescape(element.text or ""))
    return f"<{tag}{''.join(kept)}>{text}{''.join(map(mathml, element))}</{tag}>"


def maths(source: str, block: bool) -> str:
    tex = source
    for lacking, nearest in NEAREST.items():
        tex = re.sub(lacking, nearest, tex)
    try:
        return mathml(convert_to_element(tex, display="block" if block else "inline"))
    except Exception:  # The converter has no one error for bad TeX.
        return f"<code>{html.escape(source)}</code>"


def picture(address: str, alt: str) -> str:
    if PICTURE.fullmatch(address):
        return f'<img src="{address}" alt="{html.escape(alt)}">'
    return html.escape(f"[A picture that is not in the notebook: {address[:200]}]")


def pasted(bundle: dict[str, Any]) -> str:
    """The address of the picture in an attachment or an output, or else ""."""
    kinds = (kind for kind in bundle if kind in ("image/png", "image/jpeg", "image/gif"))
    return next((f"data:{kind};base64,{''.join(bundle[kind])}" for kind in kinds), "")


def _maths_rule(_: Any, tokens: Any, k: int, *rest: Any) -> str:
    return maths(tokens[k].content, block=tokens[k].type != "math_inline")


def _image_rule(_: Any, tokens: Any, k: int, options: Any, attachments: Any) -> str:
    address = tokens[k].attrs["src"]
    name = PARSER.normalizeLinkText(address.removeprefix("attachment:"))
    return picture(pasted(attachments.get(name, {})) or address, tokens[k].content)


def _environment_rule(state: Any, silent: bool) -> bool:
    """Jupyter also takes an environment that starts in the middle of a line."""
    found = ENVIRONMENT.match(state.src, state.pos, state.posMax)
    if found and not silent:
        state.push("amsmath", "math", 0).content = found[0]
    if found:
        state.pos = found.end()
    return bool(found)


def with_maths(parser: MarkdownIt, digits: bool) -> MarkdownIt:
    """Without `digits`, "$5 or $6" is no formula."""
    parser.use(texmath_plugin, delimiters="brackets").use(amsmath_plugin)
    parser.use(dollarmath_plugin, double_inline=True, allow_digits=digits)
    parser.inline.ruler.before("escape", "environment", _environment_rule)
    for kind in ("inline", "inline_double", "block", "block_label", "block_eqno"):
        parser.add_render_rule(f"math_{kind}", _maths_rule)
    parser.add_render_rule("amsmath", _maths_rule)
    return parser


PARSER = with_maths(MarkdownIt("commonmark", {"html": False}), digits=True)
PARSER.enable("table").disable(["link", "autolink"]).add_render_rule("image", _image_rule)
COMMENTS = with_maths(MarkdownIt("zero", {"breaks": True}), digits=False)
COMMENTS.enable(["newline", "backticks"])


def comment(text: str) -> Markup:
    """A marker's comment is plain text, but for maths and `code`."""
    return Markup(COMMENTS.render(text))


def verbatim(text: Iterable[str]) -> str:
    return f"<pre>{html.escape(''.join(text)[:MOST_OUTPUT])}</pre>"


def output(shown: dict[str, Any]) -> str:
    data = shown.get("data", {})
    if address := pasted(data):
        return picture(address, "An output")
    error = f"{shown['ename']}: {shown['evalue']}" if "ename" in shown else ""
    return verbatim(shown.get("text") or data.get("text/plain") or error)


def cell(given: dict[str, Any]) -> str:
    try:
        if given["cell_type"] == "markdown":
            return str(PARSER.render(given["source"], dict(given.get("attachments") or {})))
        return verbatim(given["source"]) + "".join(map(output, given.get("outputs", ())))
    except (AttributeError, KeyError, TypeError, ValueError):  # The notebook is damaged.
        return verbatim(given["source"])


def cells(given: Iterable[dict[str, Any]]) -> Markup:
    return Markup("\n".join(map(cell, given)))
