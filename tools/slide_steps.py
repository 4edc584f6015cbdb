"""Turn Markdown into the HTML of a slide, which arrives a step at a time."""

import re
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.common.utils import escapeHtml
from markdown_it.token import Token
from mdit_py_plugins.dollarmath import dollarmath_plugin

#: The most words that one click may bring.
AT_ONCE = 40
SENTENCE_END = re.compile(r"(?<=[.?])\s+(?=[A-Z*$])")
FORMULA = re.compile(r"\$\$.*?\$\$|\$.*?\$", re.DOTALL)


def _tex(source: str, options: dict[str, Any]) -> str:
    return (r"\[%s\]" if options["display_mode"] else r"\(%s\)") % escapeHtml(source)


MARKDOWN = MarkdownIt().enable("table").use(dollarmath_plugin, double_inline=True, renderer=_tex)


def unlinked(text: str) -> str:
    """Markdown without its links, which a class cannot follow."""
    return re.sub(r"\[([^][]*)\]\([\w./:#-]+\)", r"\1", text)


def rendered(text: str) -> str:
    return MARKDOWN.render(unlinked(text))


def inline(text: str) -> str:
    """An order, such as (Eve, Finn, Gus), is kept on one line."""
    order = r"\([A-Z]\w+(?:, [A-Z]\w+)+\)"
    text = re.sub(order, lambda found: found[0].replace(" ", "&nbsp;"), text)
    return MARKDOWN.renderInline(unlinked(text))


def words(text: str) -> int:
    """A formula counts as one word."""
    return len(FORMULA.sub("x", text).split())


def pieces(paragraph: str) -> list[str]:
    """Cut a long paragraph between its sentences, but never inside a formula or an emphasis."""
    found: list[str] = []
    for sentence in SENTENCE_END.split(paragraph):
        last = found[-1] if found else ""
        unclosed = last.count("$") % 2 or len(re.findall(r"\*+", last)) % 2
        if found and (unclosed or words(last) + words(sentence) <= AT_ONCE):
            found[-1] = f"{last} {sentence}"
        else:
            found.append(sentence)
    return found


class Steps:
    """The steps of one slide. The first is there when the slide comes up."""

    def __init__(self) -> None:
        #: How many words each step brings.
        self.sizes: list[int] = []

    def mark(self) -> dict[str, Any]:
        """The attributes with which reveal.js shows an element at the latest step."""
        index = len(self.sizes) - 2
        return {"class": "fragment", "data-fragment-index": index} if index >= 0 else {}

    def element(self, tag: str, html: str) -> str:
        attributes = "".join(f' {name}="{value}"' for name, value in self.mark().items())
        return f"<{tag}{attributes}>{html}</{tag}>"

    def add(self, text: str) -> str:
        """Make a step of each paragraph and bullet. A table or a formula joins the step before."""
        tokens = MARKDOWN.parse(unlinked(text))
        for k, token in enumerate(tokens):
            if token.type == "paragraph_open":
                first, *others = pieces(tokens[k + 1].content)
                self.sizes.append(words(first))
                bullet = k > 0 and tokens[k - 1].type == "list_item_open"
                tokens[k - bullet].attrs |= self.mark()
                html = inline(first)
                for piece in others:
                    self.sizes.append(words(piece))
                    html += " " + self.element("span", inline(piece))
                tokens[k + 1].children = [Token("html_inline", "", 0, content=html)]
            elif token.type == "table_open":
                self.sizes = self.sizes or [0]
                token.attrs |= self.mark()
            elif token.type == "math_block":
                self.sizes = self.sizes or [0]
                html = self.element("div", _tex(token.content, {"display_mode": True}))
                tokens[k] = Token("html_block", "", 0, content=html)
        return MARKDOWN.renderer.render(tokens, MARKDOWN.options, {})
