"""Read a prediction's cell, say what is wrong with it, and set it out as MyST Markdown.

A *bet* is a prediction whose answer gives a reason for every choice, so that the site can tell a
reader about the very choice that they made. docs/writing.md shows the form.
"""

import hashlib
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

START = "**Predict.**"
#: The tag of a cell that would give away the nearest prediction before it.
VEILED = "veiled"

ANSWER = re.compile(r"<details>\s*<summary>Answer</summary>(.*?)</details>", re.DOTALL)
CHOICE = re.compile(r"(?:^|\s)\(([a-z])\)\s")
RIGHT = re.compile(r"\(([a-z])\)\.(?:\s+|$)")
# A bullet such as "- (a) Why not.", with the lines that continue it and its indented paragraphs.
REASON = re.compile(
    r"^[-*] \(([a-z])\)\.?(.*(?:\n(?![-*] |```|$).*|\n\n+ {2,}\S.*)*)", re.MULTILINE
)


class Prediction(NamedTuple):
    question: str
    #: Each choice's letter and text.
    choices: list[tuple[str, str]]
    #: The first paragraph of the fold, which starts with the right letter.
    answer: str
    #: The rest of the fold: the other choices' reasons, and any more text or code.
    rest: str
    #: What follows the fold in its cell.
    after: str

    @property
    def right(self) -> str | None:
        found = RIGHT.match(self.answer)
        return found[1] if found else None

    @property
    def is_bet(self) -> bool:
        return REASON.search(self.rest) is not None

    @property
    def key(self) -> str:
        """The name of a stored answer. It changes with the question, but not with the reasons."""
        words = [self.question, *(text for _, text in self.choices), str(self.right)]
        text = "\n".join(" ".join(part.split()) for part in words)
        return hashlib.sha256(text.encode()).hexdigest()[:16]

    def faults(self) -> Iterator[str]:
        """What keeps it from being a sound bet."""
        letters = [letter for letter, _ in self.choices]
        if "".join(letters) not in ("ab", "abc", "abcd"):
            yield "must end its question with a paragraph of two to four choices, '(a) ... (b) ...'"
            return
        if self.right not in letters:
            yield "must start its answer with the right choice's letter and a stop, as in '(b).'"
            return
        if not RIGHT.sub("", self.answer, count=1):
            yield f"does not say why ({self.right}) is right, in the answer's first paragraph"
        wrong = [letter for letter in letters if letter != self.right]
        explained = [letter for letter, why in REASON.findall(self.rest) if why.strip()]
        for letter in sorted({*wrong, *explained}):
            if letter not in wrong:
                yield f"has a bullet for ({letter}), which is not one of its wrong choices"
            elif letter not in explained:
                yield f"gives no reason for ({letter}): add a bullet '- ({letter}) ...' to its answer"
            elif explained.count(letter) > 1:
                yield f"has more than one bullet for ({letter})"

    def plain(self) -> str:
        """The question, a line for each choice, and the answer in a fold."""
        lines = "\\\n".join(f"**({letter})** {text}" for letter, text in self.choices)
        return f"{self.question}\n\n{lines}\n\n{self._fold(self.answer, self.rest)}"

    def marked(self) -> str:
        """The same, with each part marked for _static/bets.js to find."""

        def reason(letter: str, text: str) -> str:
            unindented = re.sub(r"(?m)^  ", "", text.strip())
            lead = f"({letter}) is right." if letter == self.right else f"Not ({letter})."
            return _div("bet-reason", f"**{lead}** {unindented}", choice=letter)

        bullets = "\n".join(f"- **({letter})** {text}" for letter, text in self.choices)
        right = str(self.right)
        answer = reason(right, RIGHT.sub("", self.answer, count=1))
        rest = REASON.sub(lambda found: reason(found[1], found[2]), self.rest)
        return (
            _div("bet-question", self.question)
            + _div("bet-choices", bullets, key=self.key, right=right)
            + self._fold(answer, rest)
        )

    def _fold(self, answer: str, rest: str) -> str:
        fold = f"<details>\n<summary>Answer</summary>\n\n{answer}\n\n{rest}\n\n</details>"
        return f"{fold}\n\n{self.after}" if answer else self.after


def _div(name: str, markdown: str, **data: str) -> str:
    attributes = "".join(f' data-{key}="{value}"' for key, value in data.items())
    return f'<div class="{name}"{attributes}>\n\n{markdown}\n\n</div>\n\n'


def read(text: str) -> Prediction | None:
    """Take a cell's text apart, if it is a prediction. A part that it lacks is left empty."""
    if not text.startswith(START):
        return None
    asked, fold, after = (*ANSWER.split(text.removeprefix(START), maxsplit=1), "", "")[:3]
    question, _, last = asked.strip().rpartition("\n\n")
    choices = []
    if last.startswith("(a) "):
        parts = CHOICE.split(last)[1:]
        choices = [
            (letter, " ".join(part.split())) for letter, part in zip(parts[::2], parts[1::2])
        ]
    else:
        question = asked.strip()
    # The first paragraph ends at a blank line, or where a bullet or some code starts.
    answer, rest = (*re.split(r"\n(?=\n|[-*] |```)", fold.strip(), maxsplit=1), "")[:2]
    return Prediction(question, choices, answer, rest.strip(), after.strip())


def of_cell(cell: dict[str, Any]) -> Prediction | None:
    return read("".join(cell["source"]).strip()) if cell["cell_type"] == "markdown" else None


def is_veiled(cell: dict[str, Any]) -> bool:
    return VEILED in cell["metadata"].get("tags", [])


def page_faults(cells: list[dict[str, Any]]) -> Iterator[str]:
    """What is wrong with a notebook's bets and veils. Each message says where."""
    latest = None
    for number, cell in enumerate(cells, 1):
        start = " ".join("".join(cell["source"]).split())[:50]
        place = f"Cell {number} ({start!r})"
        if is_veiled(cell) and latest is None:
            yield f"{place} is veiled, but no prediction comes before it."
        elif is_veiled(cell) and latest and not latest.is_bet:
            yield f"{place} is veiled, but the prediction before it has no '- (a) ...' reasons."
        if prediction := of_cell(cell):
            latest = prediction
            if prediction.is_bet:
                yield from (f"{place} {fault}." for fault in prediction.faults())
