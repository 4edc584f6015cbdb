"""Make every slide that a chapter could give, with its speaker's notes, from the chapter's cells."""

import re
from collections.abc import Iterable, Iterator
from html import escape
from typing import Any, NamedTuple

import conventions
import predictions
import short_forms
from conventions import Cell
from short_forms import Part, source
from slide_steps import SENTENCE_END, Steps, inline, rendered, words

from assign.display._playground.tasks import TASKS

#: The outputs of each code cell, by the cell's id.
Outputs = dict[str, list[dict[str, Any]]]

AIMS = re.compile(r"\*\*In this (?:chapter|book)\*\* .*\n+(?:[-*] .*\n?(?: +\S.*\n?)*)+")
CREDIT = re.compile(r"^\*(Source: .*)\*\Z", re.MULTILINE | re.DOTALL)
HEADING = re.compile(r"^#+ (.*)$", re.MULTILINE)
SUMMARY = re.compile(r"^## Summary\n+((?:[-*] .*\n?(?: +\S.*\n?)*)*)([^#]*)", re.MULTILINE)
TASK = re.compile(r'id="([\w-]+)" data-task="(\w+)"')
FIGURE = '<figure class="assign-figure'


class Slide(NamedTuple):
    #: The words that choose it in lectures.yml.
    names: tuple[str, ...]
    kind: str
    heading: str
    body: str
    #: How many words each step brings.
    steps: tuple[int, ...] = ()
    notes: str = ""
    anchor: str = ""
    credit: str = ""


def _html(outputs: Outputs, cell: Cell) -> str:
    shown = (output.get("data", {}).get("text/html", "") for output in outputs.get(cell["id"], []))
    return "".join(map("".join, shown))


def _tables(html: str) -> str:
    """The tables in a cell's output, without the sizes that suit a page."""
    tables = "".join(re.findall(r"<table.*?</table>", html, re.DOTALL))
    return re.sub(r' (?:style|class)="[^"]*"', "", tables)


def _captioned(html: str) -> str:
    """A computed table, with the words around it as its caption."""
    words = re.sub(r"<(table|style).*?</\1>|<[^>]*>", " ", html, flags=re.DOTALL)
    return _tables(html).replace("<table>", f"<table><caption>{words.strip()}</caption>", 1)


def _sheet(title: str, rows: list[list[str]]) -> str:
    lines = (
        "".join(f"<{tag}>{escape(text)}</{tag}>" for text in row)
        for row, tag in zip(rows, ["th"] + ["td"] * len(rows))
    )
    return f"<table><caption>{escape(title)}</caption><tr>{'</tr><tr>'.join(lines)}</tr></table>"


def _credit(box: str) -> str:
    """The first sentence of a box's source, and any other that cites a work."""
    first, *others = SENTENCE_END.split("".join(CREDIT.findall(box)))
    text = " ".join([first, *(sentence for sentence in others if "](bibliography" in sentence)])
    return inline(re.sub(r" \(Exercise [\d.]+\)", "", text))


def _larger_labels(figure: str) -> str:
    """A figure leaves room for a wide font. The slides' font is narrower, and so can be larger."""

    def larger(found: re.Match[str]) -> str:
        size = float(found[1])
        return f"font-size: {max(1.15 * size, min(1.3 * size, 11.5)):.2f}px"

    if figure.count('class="assign-panel"') == 1:  # It is drawn large enough as it is.
        return figure
    style, start, rest = figure.partition(FIGURE)
    return style + start + re.sub(r"font-size: ([\d.]+)px", larger, rest)


def _is_prose(cell: Cell) -> bool:
    return cell["cell_type"] == "markdown" and not (
        source(cell).startswith(("# ", "<details>", predictions.START))
        or conventions.STATEMENT.match(source(cell))
        or conventions.PROOF.match(source(cell))
    )


def _explanation(cells: list[Cell], place: int, outputs: Outputs) -> tuple[str, str]:
    """The prose that leads up to a cell, and that which follows it, up to a heading."""

    def beside(others: Iterable[Cell]) -> Iterator[str]:
        for cell in others:
            if _is_prose(cell) or conventions.PROOF.match(source(cell)):
                yield source(cell)
            elif cell["cell_type"] == "markdown" or FIGURE in _html(outputs, cell):
                return

    before = "\n\n".join(reversed(list(beside(reversed(cells[:place])))))
    after = "\n\n".join(beside(cells[place + 1 :]))
    lead = HEADING.split(before)[-1].strip()
    # An earlier statement's proof explains this cell only if no prose stands between them.
    lead = lead.rpartition(r"$\square$")[2].strip() or lead
    sections = [text for text in HEADING.split(after)[::2] if text.strip()]
    return "\n\n".join(lead.split("\n\n")[-6:]), "".join(sections[:1])


def _notes(*texts: str) -> str:
    return rendered(conventions.PYTHON.sub("", "\n\n".join(texts)))


def _plain(names: tuple[str, ...], kind: str, heading: str, text: str, **more: str) -> Slide:
    steps = Steps()
    body = steps.add(text)
    return Slide(names, kind, heading, body, tuple(steps.sizes), **more)


def _opening(cell: Cell, after: str) -> Iterator[Slide]:
    title, _, rest = source(cell).removeprefix("# ").partition("\n")
    case = AIMS.sub("", rest)
    if aims := AIMS.search(rest):
        yield _plain(("aims",), "aims", title, aims[0].replace("**", ""), notes=_notes(case))
    for part in short_forms.parts(cell) or [Part("", case)]:
        yield _plain(("case",), "case", part.title or title, part.text, notes=_notes(case, after))


def _ballot(prediction: predictions.Prediction, question: str) -> tuple[str, tuple[int, ...]]:
    """The market beside its table, then the question with its choices, and then the answer."""
    steps = Steps()
    cut = max((end.end() for end in SENTENCE_END.finditer(question)), default=0)
    if table := short_forms.TABLE.search(question):
        cut = max(cut, table.end())
    start, end = table.span() if table else (cut, cut)
    body = f'<div class="market"><div>{steps.add(question[:start])}</div>'
    body += f"{steps.add(question[start:end])}</div>{steps.add(question[end:cut])}"
    body += f'<div class="ask">{steps.add(question[cut:])}</div>'
    if prediction.choices:
        steps.sizes.append(sum(words(text) for _, text in prediction.choices))
        items = "".join(
            f'<li class="{"right" * (letter == prediction.right)}"><b>({letter})</b> '
            f"{inline(text)}</li>"
            for letter, text in prediction.choices
        )
        body += steps.element("div", f'<ul class="ballot">{items}</ul>')
    answer = predictions.RIGHT.sub(r"**(\1).** ", prediction.answer, count=1)
    return f'{body}<div class="answer">{steps.add(answer)}</div>', tuple(steps.sizes)


def _task(parts: list[Part], html: str, section: str, before: str, after: str) -> Slide:
    """A short form stands for both the goal and the market, and leaves room for a large table."""
    anchor, name = TASK.findall(html)[0]
    task, steps = TASKS[name], Steps()
    goal, tables = escape(task.goal, quote=False), _tables(html)
    if parts:
        goal, tables = parts[0].text, "".join(_sheet(*sheet) for sheet in task.sheets(task.market))
    body = f'{steps.add(goal)}<div class="sheets">{tables}</div>'
    body += f'<p class="send"><a>Try it in the chapter, under “{escape(section)}”</a></p>'
    notes = _notes(before, f"**Hint.** {task.hint}", f"**Solution.** {task.lesson}", after)
    heading = f"Your turn: {task.title}"
    return Slide(("task",), "task", heading, body, tuple(steps.sizes), notes, anchor)


def _titled(cell: Cell, html: str, notes: str, anchor: str) -> Iterator[Slide]:
    """The slides of a cell of prose, or of code. The last of them has what the code shows."""
    parts = short_forms.parts(cell)
    for part in parts:
        names = ("titled", part.title)
        slide = _plain(names, "prose", part.title, part.text, notes=notes, anchor=anchor)
        if part is parts[-1] and FIGURE in html:
            body = f'<div class="setting mathjax_process">{rendered(part.text)}</div>{_larger_labels(html)}'
            slide = slide._replace(kind="figure", body=body, steps=(words(part.text),))
        elif part is parts[-1] and html:
            slide = slide._replace(kind="table", body=slide.body + _captioned(html))
        yield slide


def slides_of(cells: list[Cell], outputs: Outputs) -> Iterator[Slide]:
    """The slides in the chapter's order."""
    section = title = heading = anchor = ""
    bets = 0
    for place, cell in enumerate(cells):
        text, html, parts = source(cell), _html(outputs, cell), short_forms.parts(cell)
        before, after = _explanation(cells, place, outputs)
        if cell["cell_type"] == "code":
            if TASK.search(html):
                yield _task(parts, html, section, before, after)
            else:
                yield from _titled(cell, html, _notes(before, after), "")
            continue
        if text.startswith("# "):
            yield from _opening(cell, after)
        elif found := conventions.STATEMENT.match(text):
            heading, box = " ".join(found[1].split()), text[found.end() :]
            title, anchor = heading.partition("(")[2][:-1], conventions.label(found[2], found[3])
            more = {"notes": _notes(before, text, after), "anchor": anchor, "credit": _credit(box)}
            for part in parts or [Part("", CREDIT.sub("", box))]:
                yield _plain((title,), "statement", heading, part.text, **more)
        elif found := conventions.PROOF.match(text):
            more = {"notes": _notes(text, after), "anchor": anchor}
            for part in parts or [Part("", text[found.end() :])]:
                names = (f"proof of {title}",)
                yield _plain(names, "proof", f"Proof of {heading}", part.text, **more)
        elif bet := predictions.read(text):
            bets += 1
            body, steps = _ballot(bet, parts[0].text if parts else bet.question)
            notes = _notes(f"**Answer.** {bet.answer}", "**Why not the others?**", bet.rest, after)
            yield Slide(
                ("predictions", f"prediction {bets}"), "prediction", "Predict", body, steps, notes
            )
        else:
            summary = SUMMARY.search(text)
            yield from (
                slide
                for slide in _titled(cell, "", _notes(SUMMARY.split(text)[0]), "")
                if slide.heading or not summary
            )
            if summary:
                short = [part.text for part in parts if not part.title] or [summary[1]]
                notes = _notes(*summary.groups())
                for bullets in short:
                    yield _plain(
                        ("summary",), "summary", "Summary", bullets, notes=notes, anchor="summary"
                    )
        section = [section, *HEADING.findall(text)][-1]
