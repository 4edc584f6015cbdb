"""The roles that version 0.2.0 gave to the columns, which a record of format 1 does not store.

That version went by the headings, and did not ask where this one does. Its choices are written here
as the options that answer such questions, so that its draws still repeat.
"""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any

from .._cells import is_number
from .._messages import Notes
from .._options import Options
from .._roll import key
from .._sheet import TOP_ROWS, Sheet
from .._source import Source
from .._table import Column
from .evidence import label, rough_number
from .words import agent_rank, english_place, is_aside, is_spread


def as_stated(files: Mapping[str, str], given: Mapping[str, Any]) -> dict[str, Any]:
    """The `header` and `columns` that go with a record's files and options."""
    options = Options(
        **{name: given.get(name) for name in ("values", "id_column", "encoding")},
        ignore=given.get("ignore", ()),
    )
    sources = {w: Source(file, w, None, options, Notes()) for w, file in files.items()}
    capacities = sources.pop("capacities", None)
    items = _cells(capacities.content) if capacities else set()
    header: dict[str, int] = {}
    columns: dict[str, list[str]] = {}
    for where, source in sources.items():
        if not isinstance(source.content, Sheet):
            continue
        header[where] = row = _header(source.content, options)
        source.reading.header, source.reading.first = [row], row + 1
        if row == source.content.rows[-1].number:
            roles = {}
        elif where == "preferences":
            roles = _preferences(source.table.columns, options, items)
        else:
            roles = _assessors(source.table.columns, options, where)
        columns |= {f"{where}.{r}": [f"#{c.number}" for c in some] for r, some in roles.items()}
        if not roles:
            del header[where]
    return {"header": header, "columns": columns}


def _cells(content: object) -> set[str]:
    assert isinstance(content, Sheet)
    return {key(cell) for row in content.rows for cell in row.cells}


def _header(sheet: Sheet, options: Options) -> int:
    """The first row with a heading for the agents, or else the first as wide as most."""
    widths = [max(c for c, cell in enumerate(row.cells) if cell) + 1 for row in sheet.rows[:200]]
    usual = Counter(widths[::-1]).most_common(1)[0][0]
    wide = next(k for k, width in enumerate(widths) if width >= usual)
    known = [
        k
        for k, row in enumerate(sheet.rows[:TOP_ROWS])
        if widths[k] > 1
        and any(agent_rank(cell) is not None or _is_asked(cell, options) for cell in row.cells)
    ]
    start = next((k for k in known if widths[k] >= usual), known[0] if known else wide)
    return sheet.rows[wide if start - wide > 4 else start].number


def _is_asked(heading: str, options: Options) -> bool:
    return options.id_column is not None and key(heading) == key(options.id_column)


def _agents(columns: list[Column], options: Options) -> tuple[Column, list[Column]]:
    """The column of agents, and the others that have a heading and are not ignored."""
    form = any(key(column.heading) == "start time" for column in columns)

    def unlikeliness(column: Column) -> int:
        rank = None if form and key(column.heading) == "id" else agent_rank(column.heading)
        if _is_asked(column.heading, options):
            return -1
        return 3 + is_aside(column.heading) if rank is None else rank

    who, ignored = min(columns, key=unlikeliness), set(map(key, options.ignore))
    return who, [c for c in columns if c.heading and c is not who and key(c.heading) not in ignored]


def _preferences(
    columns: list[Column], options: Options, items: set[str]
) -> dict[str, list[Column]]:
    who, rest = _agents(columns, options)
    rest = [c for c in rest if not is_aside(c.heading) or key(c.heading) in items]
    rest = [c for c in rest if re.search(r"\[.+\]$", c.heading)] or rest
    answers = {cell for column in rest for cell in column.answers}
    if choices := _choices(rest, answers, options, items):
        return {"agent": [who], "choice": choices}
    if options.values:
        ranks = options.values == "ranks"
    elif any(map(english_place, answers)):
        ranks = True
    else:
        asked = " ".join(c.heading.partition("[")[0] for c in rest if "[" in c.heading)
        small = any(0 != rough_number(cell) < 1 for cell in answers)
        ranks = not small and bool(re.search(r"\brank", asked, re.IGNORECASE))
    return {"agent": [who], "rank" if ranks else "rating": rest}


def _choices(
    columns: list[Column], answers: set[str], options: Options, items: set[str]
) -> list[Column]:
    """The columns of first, second and later choices. There are none in a grid."""

    def every(test: Callable[[str], object]) -> bool:
        return all(map(test, answers))

    if answers and every(english_place) and not every(lambda cell: key(cell) in items):
        headed = all(english_place(label(column)) for column in columns)
        if not headed or every(lambda cell: english_place(cell.split()[0])):
            return []
    places = {
        c: n for c in columns if key(label(c)) not in items and (n := english_place(label(c)))
    }
    if not places and not any(map(is_number, answers)) and answers:
        alike = len({re.sub(r"\d+", "#", key(label(column))) for column in columns}) == 1
        if alike and not all(key(label(column)) in items for column in columns):
            places = {c: int([*re.findall(r"\d{1,6}", label(c)), 1][0]) for c in columns}
    return [] if options.values and every(is_number) else sorted(places, key=places.__getitem__)


def _assessors(columns: list[Column], options: Options, where: str) -> dict[str, list[Column]]:
    """Nothing needs stating for a file of orders, or for scores with no header."""
    if where == "priority":
        ranks = [column for column in columns[1:] if column.heading]
        by_agent = ranks and agent_rank(columns[0].heading) is not None
        return {"agent": columns[:1], "rank": ranks} if by_agent else {}
    if len(columns) == 2 and is_number(columns[1].heading):
        return {}
    who, rest = _agents(columns, options)
    rest = [c for c in rest if not (is_aside(c.heading) or is_spread(c.heading))]
    return {"agent": [who], "score": [c for c in rest if key(c.heading) != "group"]}
