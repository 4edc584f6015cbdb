"""Frozen: how 0.2.0 matched names, and which headings it knew."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

from .limits import refusal
from .sheet import Row, Sheet

_PERSON = r"(student|agent|applicant|candidate|pupil|participant|person|respondent|voter)s?"
#: Headings of a column of agents, the likeliest first.
_AGENT_COLUMNS = [
    re.compile(rf"(your |the )?{_PERSON}('s)?[ _-]?(id|name|number|no\.?|code)?( ?[\\/].*)?"),
    re.compile(r"id|(your |full |user ?)?name|what is your (full )?name\??"),
    re.compile(r"(your )?e-?mail( address)?"),
]
_TOTAL = re.compile(r"((grand )?totals?|sum|average|mean|count):?")
_ASIDE = re.compile(
    r"time ?stamp|(start|completion|last modified|submission) (time|date)|date|time|submitted( at|"
    r" on)?"
    r"|(first|last|given|family) ?name|surname|(any )?(other )?(comments?|notes?|remarks?)\??"
)


def spelling(cell: str) -> str:
    """A name without the `.0` that a spreadsheet adds to a whole number."""
    return cell[: found.end(1)] if (found := re.fullmatch(r"(\d+)[.,]0{1,2}", cell)) else cell


@lru_cache(maxsize=2**16)
def key(cell: str) -> str:
    """What two cells have in common when they are the same name."""
    return spelling(unicodedata.normalize("NFKC", cell)).casefold().replace("’", "'")


def in_order(names: Iterable[str]) -> list[str]:
    """Sort names as people do, 9 before 10. No result then depends on the order of the rows."""
    return sorted(
        names, key=lambda name: (re.sub(r"\d+", lambda n: n[0].zfill(24), key(name)), name)
    )


class Roll:
    """The agents or the items, under one spelling each."""

    def __init__(self, kind: str, source: str, names: Iterable[str]) -> None:
        self.kind, self.source = kind, source
        counts = Counter(names)
        # The commonest spelling comes last, and so is the one kept.
        ranked = sorted(sorted(counts, reverse=True), key=counts.__getitem__)
        self._names = {key(name): spelling(name) for name in ranked}
        self.names = in_order(self._names.values())

    def __contains__(self, cell: str) -> bool:
        return key(cell) in self._names

    def find(self, cell: str, file: str, row: int | None) -> str:
        if name := self._names.get(key(cell)):
            return name
        raise refusal(file, row, f"the {self.kind} {cell!r} is not in {self.source}")


def names_in(sheet: Sheet, body: list[Row], column: int, kind: str) -> list[str]:
    """The names down a column. Each row must have one of its own."""
    seen: dict[str, Row] = {}
    for row in body:
        if not (cell := row.cells[column]):
            raise sheet.error(row, f"the {kind} has no name")
        if (first := seen.setdefault(key(cell), row)) is not row:
            raise sheet.error(row, f"the {kind} {cell!r} is also in row {first.number}")
    return [spelling(row.cells[column]) for row in body]


def without_totals(sheet: Sheet, body: list[Row], column: int, account: list[str]) -> list[Row]:
    """The rows, less any at the end that sum up the others."""
    while len(body) > 1 and _TOTAL.fullmatch(key(name := body[-1].cells[column])):
        account.append(f"{sheet.file}: row {body[-1].number}, {name!r}, was left out as a summary.")
        body = body[:-1]
    return body


def names_agents(heading: str) -> bool:
    return any(pattern.fullmatch(key(heading)) for pattern in _AGENT_COLUMNS)


def is_aside(heading: str) -> bool:
    """Whether a column is one that forms add, such as a timestamp."""
    return bool(_ASIDE.fullmatch(key(heading))) or names_agents(heading)


def agent_column(headings: list[str], wanted: str | None = None) -> int:
    keys = [key(heading) for heading in headings]
    if wanted is not None and key(wanted) in keys:
        return keys.index(key(wanted))
    if "start time" in keys:  # Beside that heading, a form's ID only numbers the responses.
        keys = ["date" if heading == "id" else heading for heading in keys]
    for pattern in _AGENT_COLUMNS:
        for column, heading in enumerate(keys):
            if pattern.fullmatch(heading):
                return column
    return next((c for c, heading in enumerate(keys) if not _ASIDE.fullmatch(heading)), 0)


_WORDS = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth".split()
_CHOICE = r"choice|pref(?:erence)?|rank|option|pick|wish|priority|place|position"


@lru_cache(maxsize=2**12)
def place(text: str) -> int | None:
    """The number in "choice 2", "2nd", "Your second choice (optional)" and the like."""
    text = re.sub(r"[_#]|\bno\.", " ", text.casefold())
    ordinal = rf"(?:(\d{{1,6}})(?:st|nd|rd|th)|({'|'.join(_WORDS)}))"
    if found := re.fullmatch(ordinal, text) or re.search(
        rf"\b{ordinal}[ -]?(?:\w+ )?(?:{_CHOICE})\b", text
    ):
        return int(found[1]) if found[1] else _WORDS.index(found[2]) + 1
    found = re.search(rf"\b(?:{_CHOICE})[ -]*(\d{{1,6}})\b", text)
    return int(found[1]) if found else None
