"""What the cells of some columns show, and how much of it is enough.

Nearly every test is a proportion, from 0 to 1, of the cells or the rows that have some property. It
is compared with one of the thresholds below. They are rules of thumb, which tests/files keeps
honest.
"""

import re
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from assign._for_organiser import Array

from .._cells import BLANKS, NoNumber, real, tied
from .._reading import Reading
from .._roll import Roll, key
from .._table import Column, is_time
from . import words

#: Patterns across the columns are looked for in this many rows.
ROWS_WEIGHED = 300
#: The shape of a sheet, such as its usual width, is taken from this many rows.
ROWS_SCANNED = 200
#: People mistype and skip questions, so no test asks that every cell agree. A column is what more
#: than this proportion of its cells are.
MOST = 0.5
#: More than this proportion is too many to put down to slips.
SOME = 0.25
#: A proportion that leaves room for a slip or two, and for no more.
NEARLY_ALL = 0.9
#: The rest of `NEARLY_ALL`: no more than slips would explain.
FEW = 0.1
#: Real lists do repeat an item, when a form demands five choices of somebody who wants two. Where
#: the headings speak for choices, or there are none, this proportion of the rows may do so.
SOME_REPEAT = 0.4
#: If this proportion of some numbers differ, they may be ranks with a few ties.
NEARLY_UNIQUE = 0.85
#: From this many rows, a pattern in the marks is seldom an accident.
MANY_ROWS = 8
#: Beyond this many rows, cells that all differ are names or ids: choices and marks would recur.
DOZEN = 12
#: The most words that a scale has, as from "strongly agree" to "strongly disagree". More are items.
LONGEST_SCALE = 7


def label(column: Column) -> str:
    """The heading, or the part of it in square brackets."""
    return Reading(brackets=True).label(column.heading)


def says(column: Column, *tests: Callable[[str], object]) -> bool:
    """Whether the heading passes any of some tests."""
    return any(test(column.heading) for test in tests)


def is_personal(column: Column) -> bool:
    """Whether a column says who someone is, or when they answered."""
    if words.is_aside(column.heading) or column.kind == "email":
        return True
    times = column.filled.total() * column.proportion(is_time) if column.kind == "time" else 0
    if 2 * times > len(column.cells):  # A spreadsheet may have made a date of one or two cells.
        return True
    named = says(column, words.is_just_person, words.is_given_name, words.is_family_name)
    return (named and column.kind != "number") or words.is_form_field(column.heading)


def is_remark(column: Column) -> bool:
    """`Why birds sing` may be an item, but `Why did you choose it?` is none."""
    asked = len(column.heading.split()) < 3 or re.search(
        r"\?|\byour?\b|\bany\b", key(column.heading)
    )
    return (
        words.is_remark(column.heading) and column.kind != "number" and bool(asked or column.filled)
    )


def proportion_of_items(column: Column, items: Roll) -> float:
    """The proportion of a column's cells that are known items."""
    return column.proportion(
        lambda cell: cell in items or any(name in items for name in tied(cell))
    )


def has_classes(column: Column) -> bool:
    """Whether most cells are like 7a, 10-B or 4emeB."""
    return column.proportion(re.compile(r"\d\d?[-./º° ]{0,2}[^\W\d]{1,4}").fullmatch) > MOST


def proportion(columns: Sequence[Column], test: Callable[[str], object]) -> float:
    """The proportion of some columns' cells that pass a test."""
    total = sum(column.filled.total() for column in columns)
    return sum(column.proportion(test) * column.filled.total() for column in columns) / max(
        1, total
    )


def vocabulary(columns: Iterable[Column]) -> set[str]:
    return {key(cell) for column in columns for cell in column.sample}


def overlap(column: Column, others: Iterable[Column]) -> float:
    """The proportion of a column's cells that other columns have too."""
    shared = vocabulary(other for other in others if other is not column)
    return column.proportion(lambda cell: key(cell) in shared)


def rows_of(columns: Sequence[Column]) -> list[list[str]]:
    """The cells in each row that has any."""
    cells = [column.cells[:ROWS_WEIGHED] for column in columns]
    keys = {cell: key(cell) for cell in set().union(*cells) if key(cell) not in BLANKS}
    return list(filter(None, (list(filter(None, map(keys.get, row))) for row in zip(*cells))))


def repeats(columns: Sequence[Column]) -> float:
    """The proportion of rows with a cell twice: rare among choices, and common in a grid."""
    rows = rows_of(columns)
    return sum(len(set(row) - {"0"}) < len(row) - row.count("0") for row in rows) / max(
        1, len(rows)
    )


def beyond(columns: Sequence[Column]) -> float:
    """The proportion of rows with a number too large to be a rank among so few columns."""
    rows = rows_of(columns)
    large = [any(a.isdecimal() and int(a[:9]) > len(columns) for a in row) for row in rows]
    return sum(large) / max(1, len(rows))


def akin(columns: Sequence[Column]) -> bool:
    """Whether some headings start or end alike."""
    headings = [words.folded(column.heading) for column in columns]
    ends = ({heading[:4] for heading in headings}, {heading[-4:] for heading in headings})
    return len(columns) > 1 and any(len(found) == 1 for found in ends)


def rough_number(cell: str) -> float:
    """A cell's number before the decimal mark is settled, or else NaN."""
    try:
        return real(cell, "comma" if "," in cell else "point")
    except NoNumber:
        return np.nan


def numbers_in(columns: Sequence[Column], ordinals: bool = False) -> Array:
    """An array with a row for each column, and NaN for no number. With `ordinals`, "2nd" is 2."""
    cells = [column.cells[:ROWS_WEIGHED] for column in columns]
    values = {cell: rough_number(cell) for cell in set().union(*cells)}
    if ordinals:
        values |= {cell: place for cell in values if (place := words.place(cell))}
    return np.array([[values[cell] for cell in some] for some in cells], dtype=float)


def is_a_ranking(values: Array) -> bool:
    """Whether numbers run 1, 2, 3 in some order, or 1, 2, 2, 4 with ties, or nearly so."""
    places = 1 + np.searchsorted(np.sort(values), values)
    distinct = len(set(values.tolist())) / len(values)
    if (
        distinct > NEARLY_UNIQUE
        and np.isin(values, np.arange(1, len(values) + 1)).mean() > NEARLY_ALL
    ):
        return True
    return distinct > MOST and bool((places == values).all())


def fill_from_the_left(columns: Sequence[Column]) -> bool:
    """Whether a row's blanks come at its end, as they do among choices."""
    rows = list(zip(*([cell in c.filled for cell in c.cells[:ROWS_WEIGHED]] for c in columns)))
    return sum(list(row) == sorted(row, reverse=True) for row in rows) > (1 - SOME) * len(rows)


def whole_rankings(numbers: Array) -> Array:
    """For each agent, whether its numbers run 1, 2, 3 with no gap and no tie."""
    rising = np.sort(numbers, axis=0)
    counted = (rising == np.arange(1, len(numbers) + 1)[:, None]) | np.isnan(rising)
    return np.asarray(counted.all(axis=0) & ((~np.isnan(numbers)).sum(axis=0) > 1))


def counts_rows(column: Column) -> bool:
    """Whether a column only numbers the rows."""
    numbers = list(map(key, column.cells))
    return len(numbers) > 2 and any(
        numbers == [str(start + k) for k in range(len(numbers))] for start in (0, 1)
    )


def decimals(columns: Iterable[Column]) -> int:
    """The most digits after a decimal mark."""
    found = (re.search(r"[.,](\d+)", cell) for column in columns for cell in column.sample)
    return max((len(match[1]) for match in found if match), default=0)
