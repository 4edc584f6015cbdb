"""The rows at the foot of a table that sum up the others.

Such a row has a name like `Total` or `Mean`. But an agent or an item may have that name too, so the
row is kept if its other cells are those of an ordinary row.
"""

from collections.abc import Container

import numpy as np

from .._cells import NO_ANSWER, is_number
from .._roll import key
from .._sheet import Row
from .._table import kind_of
from . import words
from .evidence import rough_number


def rows_of_totals(
    headings: list[str], body: list[Row], listed: Container[str], mentioned: Container[str]
) -> list[int]:
    """Their numbers in the file.

    Another file shows that the `listed` names are agents or items. Those that it has merely
    `mentioned`, as in a heading, are so unless their numbers add up.
    """
    above = without_totals(body)
    skip: list[int] = []
    for k in reversed(range(len(above), len(body))):
        row = body[k]
        namesakes = [other for other in body[len(above) : k] if _name(other) == _name(row)]
        if _is_ordinary(row, headings, above + namesakes, listed, mentioned):
            break
        skip.insert(0, row.number)
    return skip


def without_totals(rows: list[Row]) -> list[Row]:
    """The rows above any at the end that are named like totals."""
    stop = len(rows)
    while stop > 1 and words.is_summary_row(_name(rows[stop - 1])):
        stop -= 1
    return rows[:stop]


def _name(row: Row) -> str:
    """A row's first cell, or its second in `12,Total`."""
    first, *rest = filter(None, row.cells)
    if kind_of(first) != "text" and rest and key(rest[0]).startswith("total"):
        return rest[0]
    return first


def _is_ordinary(
    row: Row,
    headings: list[str],
    above: list[Row],
    listed: Container[str],
    mentioned: Container[str],
) -> bool:
    """Whether a row has a choice in it, or only cells that others have and that sum nothing up."""
    for heading, cell in zip(headings, row.cells):
        worded = key(cell) not in NO_ANSWER and not any(map(str.isdigit, cell))
        if row.cells[0] and words.plain_choice(heading) and worded:
            return True
    name = _name(row)
    start = row.cells.index(name) + 1
    own = {c: cell for c, cell in enumerate(row.cells) if c >= start and key(cell) not in NO_ANSWER}
    numeric = {c: cell for c, cell in own.items() if is_number(cell)}

    def sums_up(sum_only: bool) -> bool:
        columns = {c: [other.cells[c] for other in above] for c in numeric}
        return bool(numeric) and all(_sums_up(own[c], columns[c], sum_only) for c in numeric)

    if any(other.cells[start - 1] == name for other in above):
        # In the long form an agent has several rows. Or else both an item and the sum are `Total`.
        return len(numeric) < len(own) or (bool(own) and not sums_up(True))
    if name in listed or any(words.is_ordinal(c) or c.endswith(";") for c in own.values()):
        return True
    if name in mentioned:
        return bool(own) and not sums_up(True)
    usual = {key(cell) for other in above for cell in other.cells[start:]}
    return bool(own) and usual.issuperset(map(key, own.values())) and not sums_up(False)


def _sums_up(cell: str, column: list[str], sum_only: bool) -> bool:
    """Whether a number is a column's sum or mean, or counts its cells or its first places."""
    filled = [other for other in column if key(other) not in NO_ANSWER]
    numbers = np.array([rough_number(other) for other in filled if is_number(other)] or [0])
    firsts = sum(other == "1" or words.place(other) == 1 for other in filled)
    others = [] if sum_only else [numbers.mean(), len(filled), firsts]
    summaries = np.array([numbers.sum(), *others])
    return bool((np.abs(summaries - rough_number(cell)) <= 0.5).any())
