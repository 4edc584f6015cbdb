"""The rows at the foot of a table that sum up the others, and the columns of scores that do.

Such a row or column has a name like `Total` or `Mean`. But an agent, an item or an assessor may
have that name too, so the other cells must agree with it.
"""

import re
from collections.abc import Container

import numpy as np

from .._cells import BLANKS, is_number
from .._roll import key
from .._sheet import Row
from .._table import Column, kind_of
from . import facts, words
from .draft import Draft
from .evidence import FEW, MANY_ROWS, MOST, NEARLY_ALL, SOME, decimals, numbers_in, rough_number


def rows_of_totals(
    headings: list[str], body: list[Row], confirmed: Container[str], mentioned: Container[str]
) -> list[int]:
    """Their numbers in the file.

    Another file shows that the `confirmed` names are agents or items. Those that it has merely
    `mentioned`, as in a heading, are so unless their numbers add up.
    """
    above = above_totals(body)
    skip: list[int] = []
    for k in reversed(range(len(above), len(body))):
        row = body[k]
        namesakes = [other for other in body[len(above) : k] if _name(other) == _name(row)]
        if _is_ordinary(row, headings, above + namesakes, confirmed, mentioned):
            break
        skip.insert(0, row.number)
    return skip


def above_totals(rows: list[Row]) -> list[Row]:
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
    confirmed: Container[str],
    mentioned: Container[str],
) -> bool:
    """Whether a row has a choice in it, or only cells that others have and that sum nothing up."""
    for heading, cell in zip(headings, row.cells):
        worded = key(cell) not in BLANKS and not any(map(str.isdigit, cell))
        if row.cells[0] and words.plain_choice(heading) and worded:
            return True
    name = _name(row)
    start = row.cells.index(name) + 1
    own = {c: cell for c, cell in enumerate(row.cells) if c >= start and key(cell) not in BLANKS}
    numeric = {c: cell for c, cell in own.items() if is_number(cell)}

    def sums_up(sum_only: bool) -> bool:
        columns = {c: [other.cells[c] for other in above] for c in numeric}
        return bool(numeric) and all(_sums_up(own[c], columns[c], sum_only) for c in numeric)

    if any(other.cells[start - 1] == name for other in above):
        # In the long form an agent has several rows. Or else both an item and the sum are `Total`.
        return len(numeric) < len(own) or (bool(own) and not sums_up(True))
    if name in confirmed or any(cell.endswith(";") for cell in own.values()):
        return True
    if sum(map(words.is_ordinal, own.values())) > len(numeric):
        return True
    if name in mentioned:
        return bool(own) and not sums_up(True)
    usual = {key(cell) for other in above for cell in other.cells[start:]}
    return bool(own) and usual.issuperset(map(key, own.values())) and not sums_up(False)


def _sums_up(cell: str, column: list[str], sum_only: bool) -> bool:
    """Whether a number is a column's sum or mean, or counts its cells or its first places."""
    filled = [other for other in column if key(other) not in BLANKS]
    numbers = np.array([rough_number(other) for other in filled if is_number(other)] or [0])
    firsts = sum(other == "1" or words.place(other) == 1 for other in filled)
    others = [] if sum_only else [numbers.mean(), len(filled), firsts]
    summaries = np.array([numbers.sum(), *others])
    return bool((np.abs(summaries - rough_number(cell)) <= 0.5).any())


def columns_of_totals(draft: Draft, columns: list[Column], parts: list[Column]) -> list[Column]:
    """Those of some scores that are the sum or the mean of the `parts`. If that is unclear, ask.

    A column headed like a total needs to agree in most rows. In a language that we do not know it
    stands first or last, and must agree in nearly all.
    """
    said = [c for c in columns if words.is_total(c.heading)]
    if not parts or len(said) + len(parts) < (2 if said else 3):
        return []
    found = []
    for column in said or [parts[-1], parts[0]]:
        others = [c for c in parts if c is not column]
        agreeing = _agreement(column, others, bool(said)) if len(others) > 1 else 0
        proven = agreeing >= MOST if said else agreeing >= NEARLY_ALL and len(column.cells) > 3
        if said and agreeing < 1 - SOME and _sums_up_nothing(column, others):
            facts.note_as_assessors(draft, [column])
        elif proven:
            draft.note(f"{column.title!r} is worked out from the others, and so is no assessor.")
            found.append(column)
        elif (
            said
            or agreeing > _suspicious_agreement(column, others)
            or (column is parts[-1] and _is_weighted(column, others))
        ):
            alone = draft.answer("score" if draft.where == "scores" else "rank", [column])
            raise draft.table.error(
                f"the column {column.title!r} may sum up the others. To go by it alone, give"
                f" {alone}. To go by the others, give {draft.answer('ignore', [column])}."
            )
    draft.explained += found
    return found


def _sums_up_nothing(column: Column, others: list[Column]) -> bool:
    """Whether `Mean` or `Somma` is a person: any mean lies among its row, and any sum above it."""
    own, theirs = numbers_in([column])[0], numbers_in(others)
    if re.search("total|overall|gesamt", words.folded(column.heading)):
        return False
    if any(map(facts.names_the_score, others)) or facts.is_unlike(column, others):
        return False
    below, above = own < theirs.min(axis=0), own > theirs.max(axis=0)
    may_be_a_sum = len(others) > 1 and above.mean() >= NEARLY_ALL
    return bool((below | above).mean() > FEW and not may_be_a_sum)


def _suspicious_agreement(column: Column, others: list[Column]) -> float:
    """In how many of its rows a column must match a sum or a mean, for that to be no accident."""
    rows, small = len(column.cells), np.nanmax(numbers_in([column, *others])) <= facts.SMALL_MARKS
    if rows >= MANY_ROWS or (rows > 3 and not small):
        return 0.6
    return 0.9 if rows == 3 and not small else 1


def _agreement(column: Column, others: list[Column], said: bool) -> float:
    """The proportion of rows in which a column is the others' sum or mean, but for rounding."""
    own, rest, digits = numbers_in([column])[0], numbers_in(others), decimals([column])
    rounding = 0.501 * 10.0**-digits if said or digits > decimals(others) else 1e-9
    sums = np.abs(own - rest.sum(axis=0)) <= rounding
    means = np.abs(own - rest.mean(axis=0)) <= rounding
    if said:
        medians = np.abs(own - np.median(rest, axis=0)) <= rounding
        return float(max(sums.mean(), means.mean(), medians.mean()))
    telling = (rest != rest[0]).any(axis=0)  # Where all agree, each is the mean of the others.
    return float(max(sums.mean(), means[telling].sum() / max(4, telling.sum())))


def _is_weighted(column: Column, others: list[Column]) -> bool:
    """Whether a column is a weighted sum of two or more of the others, but for rounding.

    `Final` may be 70% of the exam and 30% of the essay. Least squares finds the weights. Any
    numbers fit if the rows are few, so it takes spare rows: more of them if no extra decimals give
    it away.
    """
    numbers = numbers_in([column, *others])
    own, *rest = numbers[:, ~np.isnan(numbers).any(axis=0)]
    digits = decimals([column])
    if len(others) < 2 or len(own) < len(others) + (2 if digits > decimals(others) else 10):
        return False
    weights = np.linalg.lstsq(np.array(rest).T, own)[0]
    errors = np.abs(own - weights @ np.array(rest))
    close = np.quantile(errors, 0.9) <= min(0.6 * 10.0**-digits, 0.1 * own.std())
    return bool(close and (weights > 0.05).sum() > 1 and weights.min() > -0.02)
