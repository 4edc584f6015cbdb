"""Whether a column of numbers is a fact about the agents, such as an age, or is one of the marks.

A heading cannot tell. `Price` may be an assessor, and `Class` an item. So a heading only raises the
doubt, and the numbers settle it. Beside marks of 61, 85 and 72, a `Year` of 9, 10 and 9 is a year,
but a `Year` of 66, 80 and 75 is somebody's marks.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import combinations
from math import comb

import numpy as np

from assign._for_organiser import Array

from .._cells import is_number
from .._table import Column
from . import words
from .draft import Draft, titles
from .evidence import (
    DOZEN,
    MOST,
    NEARLY_ALL,
    ROWS_WEIGHED,
    SOME,
    counts_rows,
    is_a_ranking,
    is_personal,
    is_remark,
    numbers_in,
    rough_number,
    says,
)

#: The last year of school, in the countries that have the most.
LAST_SCHOOL_YEAR = 13
#: Marks run up to 5, 10, 20 or 100. The last step is fivefold, and half of that sets two apart.
OTHER_SCALE = 2.5
#: Up to this, marks differ by such a factor all the time: 2 and 9 are both marks out of 10.
SMALL_MARKS = 10
#: A pattern that marks show less often than this is no accident.
NO_ACCIDENT = 0.02
#: One that they show less often than this may not be, and is worth a question.
SUSPICIOUS = 0.15
#: Every way to leave out the doubted columns of a grid is tried, if there are no more than this.
MOST_DOUBTED = 6


def given_numbers(columns: Sequence[Column]) -> Array:
    """Some hundreds of each column's numbers, from low to high, all in one row.

    They come from the whole column, since an assessor of a panel may grade only the last rows.
    """
    found = []
    for column in columns:
        numbers = np.repeat(list(map(rough_number, column.sample)), list(column.sample.values()))
        numbers = np.sort(numbers[~np.isnan(numbers)])
        found.append(numbers[:: max(1, len(numbers) // ROWS_WEIGHED)])
    return np.concatenate(found)


def fits_its_heading(column: Column) -> bool | None:
    """Whether the numbers could be the age, year or id that the heading says.

    None if any number could, as under `Price`.
    """
    own = numbers_in([column], ordinals=True)[0]
    own = own[~np.isnan(own)]
    rows = min(len(column.cells), ROWS_WEIGHED)
    whole = len(own) >= (1 - SOME) * rows and not (own % 1).any() and own.min() >= 0
    if says(column, words.is_age):
        return bool(whole and own.min() > 2 and own.max() < 100)
    if says(column, words.is_class, words.is_year, words.is_group):
        return bool(whole and (own.max() <= LAST_SCHOOL_YEAR or 1900 <= own.min() <= 2100))
    if says(column, words.is_id, words.is_standing):
        return bool(whole and len(set(own)) == len(own))
    return None


def _is_off_the_scale(own: Array, theirs: Array, bound: float) -> bool:
    """Whether some numbers are far larger or smaller than the rest, as 15 is beside 85 and 91.

    Marks may be so by accident, and `bound` is the chance of that which we accept.
    """
    if own.min() > 100 >= theirs.max():
        return True
    lower, higher = sorted((np.abs(own), np.abs(theirs)), key=np.max)
    if higher.max() <= max(SMALL_MARKS, OTHER_SCALE * lower.max()):
        return False
    return bool((lower.max() / higher.max()) ** len(lower) < bound)


def _chance_of_so_narrow(own: Array, theirs: Array) -> float:
    """How often marks on the scale of `theirs` would lie as close together as `own` do.

    Of n numbers drawn evenly from a range, all lie within a part w of it with probability n w^(n-1)
    - (n-1) w^n. Marks may crowd into one part, so w is at least the part of `theirs` there.
    """
    both, n = np.concatenate([own, theirs]), len(own)
    inside = ((theirs >= own.min()) & (theirs <= own.max())).mean()
    w = max((np.ptp(own) + 1) / (np.ptp(both) + 1), inside)
    return float(n * w ** (n - 1) - (n - 1) * w**n)


def is_unlike(column: Column, marks: Sequence[Column]) -> bool:
    """Whether the numbers show that a column is not on the scale of some marks."""
    own, theirs = given_numbers([column]), given_numbers(marks)
    if not (len(own) and len(theirs)):
        return not len(own)
    fits = fits_its_heading(column)
    apart = own.max() < theirs.min() or own.min() > theirs.max()
    if _is_off_the_scale(own, theirs, NO_ACCIDENT if fits or apart else NO_ACCIDENT / 10):
        return True
    if fits and apart:
        low, high = sorted((own.max(), theirs.max()))
        # Of all the ways to deal these numbers out, two put the column's own at one end.
        accident = 2 / comb(len(own) + len(theirs), len(own))
        beyond_ten = high > SMALL_MARKS and (
            len(own) > 2 or low <= SMALL_MARKS or high > OTHER_SCALE * low
        )
        if beyond_ten or accident < 2 * NO_ACCIDENT:
            return True
    if fits and (theirs % 1 == 0).mean() ** len(own) < NO_ACCIDENT:
        return True  # Only this column has whole numbers.
    # An assessor may keep to 70 to 75, but 1 to 3 among marks out of 10 are the likes of floors.
    labels = not (own % 1).any() and own.min() >= 0 and own.max() <= LAST_SCHOOL_YEAR
    bound = NO_ACCIDENT if fits else NO_ACCIDENT**2
    return bool(fits or labels) and _chance_of_so_narrow(own, theirs) < bound


# Among scores.


def doubted_among_scores(draft: Draft) -> list[Column]:
    """The free columns whose headings sound like no assessor's. `Term 1, Term 2` may be marks."""
    stems = Counter(words.stem(column.heading) for column in draft.free if column.heading)

    def is_doubted(column: Column) -> bool:
        if _is_never_a_mark(column) and words.place(column.heading):
            return True
        numbered = stems[words.stem(column.heading)] > 1
        if numbered or says(column, words.is_standing, words.is_school_mark):
            return False
        if _is_never_a_mark(column) or "level" in words.folded(column.heading):
            return True
        facts = (words.is_class, words.is_attribute, words.is_id, words.is_just_person)
        personal = says(column, *facts, words.is_group) or is_personal(column) or is_remark(column)
        return personal and not words.is_score(column.heading)

    return list(filter(is_doubted, draft.free))


def _is_never_a_mark(column: Column) -> bool:
    """`Choice 1`, `Student ID` and `Points possible` are nobody's name."""
    if words.place(column.heading) and words.is_choice(column.heading):
        return True
    return re.search(r"\bid\b|possible|out of", words.folded(column.heading)) is not None


def marks_among(draft: Draft, numeric: list[Column], doubted: list[Column]) -> list[Column]:
    """Those of some columns of numbers that are no facts. A note tells of each that was doubted."""
    sure = [c for c in numeric if c not in doubted]
    if len(unknown := [c for c in sure if not says(c, words.is_score, words.is_total)]) > 1:
        # Beside several assessors, a `Grade` of 9 to 12 may be the year at school.
        years = [c for c in sure if says(c, words.is_class) and fits_its_heading(c)]
        sure = [c for c in sure if c not in years or c in unknown]
    open_ = [c for c in numeric if c not in sure and not _is_plainly_a_fact(c)]
    if draft.where == "priority":
        counted = [c for c in open_ if _has_ranks(c, sure)]
    else:
        counted = _with_marks(draft, open_, sure)
    marks = [c for c in numeric if c in sure or c in counted]
    if counted:
        note_as_assessors(draft, counted)
    return marks


def note_as_assessors(draft: Draft, columns: list[Column]) -> None:
    draft.note(
        f"in spite of the heading, the numbers under {titles(columns)} count as an assessor's."
        f" If they are something else, give {draft.answer('ignore', columns)}."
    )


def _is_plainly_a_fact(column: Column) -> bool:
    """Whether a doubted column is a fact whatever the marks are: `7, 7a, 8` under `Class`, say."""
    if _is_never_a_mark(column) or column.proportion(is_number) <= MOST:
        return True
    if words.is_form_field(column.heading):
        return True
    if words.is_remark(column.heading):
        return column.filled.total() < len(column.cells)
    fits = fits_its_heading(column)
    if fits is not None and column.proportion(is_number) < 1:
        return True
    if fits and words.is_id(column.heading):
        # A dozen marks are seldom all different, and hardly ever count the rows.
        surname = words.is_also_a_surname(column.heading)
        return not surname or counts_rows(column) or len(column.cells) > DOZEN
    return False


def _with_marks(draft: Draft, doubted: list[Column], sure: list[Column]) -> list[Column]:
    """Those of the doubted columns that are on the scale of the marks. If that is unclear, ask."""
    if any(map(names_the_score, sure)) or (sure and "assessor" in draft.roles):
        return []
    if not sure:  # Then those that cannot be an age or a year set the scale.
        first = [c for c in doubted if not fits_its_heading(c)]
        rest = [c for c in doubted if c not in first]
        return first and first + _with_marks(draft, rest, first)
    scale = [c for c in sure if not says(c, words.is_standing, words.is_total)]
    if not scale and any(is_a_ranking(numbers) for numbers in numbers_in(sure)):
        return [c for c in doubted if is_a_ranking(numbers_in([c])[0]) and not says(c, words.is_id)]
    # Beside `Maths` and `English`, or `Judge 1` and `Judge 2`, `Age` is hardly a surname.
    surnames = any(says(c, words.is_also_a_surname) or not says(c, words.is_score) for c in scale)
    counted: list[Column] = []
    for column in (c for c in doubted if not is_unlike(c, scale or sure)):
        if fits_its_heading(column) or words.is_group(column.heading):
            own, theirs = given_numbers([column]), given_numbers(scale or sure)
            if words.is_group(column.heading) and _are_group_labels(own, theirs):
                continue
            if fits_its_heading(column) and not surnames:
                continue
            young = np.median(own) < 30  # Older ages spread as widely as marks do.
            if young and _chance_of_so_narrow(own, theirs) < SUSPICIOUS:
                if words.is_group(column.heading):
                    continue
                marks = [c for c in draft.free if c in (*sure, *counted, column)]
                raise draft.table.error(
                    f"the numbers under {column.title!r} could be what the heading says, or an"
                    f" assessor's marks. If they are no marks, give"
                    f" {draft.answer('ignore', [column])}. If they are, give"
                    f" {draft.answer('score', marks)}."
                )
        counted.append(column)
    return counted


def names_the_score(column: Column) -> bool:
    """Whether a heading such as `Score` says that this is the one score. `Mark` may be a person."""
    return says(column, words.is_just_score) and not says(column, words.is_also_a_surname)


def _are_group_labels(own: Array, theirs: Array) -> bool:
    """Whether numbers are 1, 2, 3 or nearly, recur, and stop short of the top mark."""
    labels = np.unique(own)
    counting = not (labels % 1).any() and labels[0] >= 0 and labels[-1] <= len(labels) + 1
    return bool(counting and (len(labels) < len(own) or len(own) < 3) and labels[-1] < theirs.max())


def _has_ranks(column: Column, sure: list[Column]) -> bool:
    """Whether a doubted column of a priority ranks the agents."""
    own = numbers_in([column])[0]
    if not ((own >= 1) & (own <= len(column.cells))).all():
        return False
    headed = any(says(c, words.is_standing, words.is_assessor) for c in sure)
    if is_a_ranking(own) or (np.ptp(own) and _is_gapless(own[:, None], dense=False).all()):
        return not (headed and says(column, words.is_id))
    if not sure:
        return not fits_its_heading(column)
    # With many ties it may be a year, unless the other assessors tie as freely.
    tied = not all(map(is_a_ranking, numbers_in(sure)))
    if fits_its_heading(column):
        return tied and not (headed or is_unlike(column, sure))
    return own.min() == 1 and not (headed or is_unlike(column, sure))


# In a grid.


def sounds_like_no_item(column: Column) -> bool:
    """Whether a heading such as `Year` or `Phone number` is about the agent. `Room 4` is an item."""
    filler = r"\b(your|what|is|of|in|study|number|group|level|current|student)\b|\W"
    heading = words.folded(column.heading)
    if len(re.sub(filler, " ", heading).split()) > 1 or re.search(r"\d", heading):
        return words.is_class(heading)
    facts = (words.is_class, words.is_attribute, words.is_summary_row, words.is_just_score)
    an_id = words.is_id(heading) and heading not in ("code", "roll")
    if heading == "no" and (column.variety < 1 or column.kind != "number"):
        an_id = False  # It is the word.
    return an_id or says(column, *facts, words.is_group) or heading in ("rank", "slots", "priority")


def items_among(draft: Draft, columns: list[Column], ranks: bool) -> list[Column]:
    """Those of a grid's columns that are no facts. They hold `ranks`, or else ratings."""
    doubted = [c for c in columns if sounds_like_no_item(c) or is_personal(c)]
    sure = [c for c in columns if c not in doubted]
    name = draft.roles["agent"][-1]
    facts = [c for c in doubted if c.number < name.number or _is_added_by_a_form(c)]
    facts += [c for c in doubted if says(c, words.is_summary_row) and _sums_up(c, sure)]
    open_ = [c for c in doubted if c not in facts]
    spoilers = _spoilers(sure, open_) if ranks else None
    facts += _facts_among_ratings(sure, open_) if spoilers is None else spoilers
    if kept := [c for c in doubted if c not in facts]:
        draft.note(
            f"in spite of the heading, {titles(kept)} is taken for an item. If it is none, give"
            f" {draft.answer('ignore', kept)}."
        )
    if told := [c for c in columns if c in facts and not is_personal(c)]:
        draft.note(f"by its heading, {titles(told)} is taken for no item.")
    return [c for c in columns if c not in facts]


def _is_added_by_a_form(column: Column) -> bool:
    return says(column, words.is_form_field) or (says(column, words.is_id) and is_personal(column))


def _sums_up(column: Column, others: list[Column]) -> bool:
    """Whether a column is mostly the sum, the mean or the count of the others in its row."""
    if not others:
        return False
    own, theirs = numbers_in([column])[0], numbers_in(others)
    sums, counts = np.nansum(theirs, axis=0), (~np.isnan(theirs)).sum(axis=0)
    summaries = (sums, counts, sums / np.maximum(1, counts))
    return any((np.abs(own - summary) <= 0.5).mean() >= NEARLY_ALL for summary in summaries)


def _is_gapless(ranks: Array, dense: bool = True) -> Array:
    """For each column of an array, whether it runs 1, 2, 2, 4, or if `dense` also 1, 2, 2, 3."""
    rising = np.sort(ranks, axis=0)
    step = np.diff(rising, axis=0, prepend=0)
    in_place = rising == np.arange(1, len(ranks) + 1)[:, None]
    return np.asarray(((step == 0) | in_place | (dense & (step == 1)) | np.isnan(rising)).all(0))


def _spoilers(sure: list[Column], doubted: list[Column]) -> list[Column] | None:
    """The doubted columns without which the most rows are rankings. None if few are in any case.

    Without `Class`, the row 3, 1, 2, 9 is a ranking, and with it the row 3, 1, 4, 2 is one. A
    column that only makes ties, as in 3, 1, 2, 1, goes only if it could be what its heading says.
    """
    if not doubted or len(doubted) > MOST_DOUBTED:
        return []
    columns = [*sure, *doubted]
    ranks = numbers_in(columns, ordinals=True)
    ranks[ranks == 0] = np.nan

    def merit(left_out: tuple[Column, ...]) -> tuple[float, float]:
        kept = ranks[[c not in left_out for c in columns]]
        tied = (np.diff(np.sort(kept, axis=0), axis=0) == 0).any(axis=0)
        plausible = all(map(fits_its_heading, left_out)) and len(kept) > 1
        return _is_gapless(kept).mean(), plausible and (~tied).mean() >= NEARLY_ALL

    sizes = range(min(len(doubted), len(columns) - 1) + 1)
    best = max((some for size in sizes for some in combinations(doubted, size)), key=merit)
    if merit(best)[0] <= MOST:
        return None
    # Everybody in year 4 would seem to put the year last of four items.
    same = [c for c in doubted if len(set(c.cells)) == 1 and len(c.cells) > 3 and len(sure) > 1]
    return [*best, *filter(fits_its_heading, same)]


def _facts_among_ratings(sure: list[Column], doubted: list[Column]) -> list[Column]:
    """Those that are off the scale, or that could be facts and stand where a form asks for them.

    A form asks about the person first. So in `Name,Class,Art,Chess`, with every number from 1 to 5,
    the class is no item.
    """
    if not sure:
        return []
    facts = [c for c in doubted if is_unlike(c, sure)]
    could_be = [c for c in doubted if fits_its_heading(c) or says(c, words.is_just_score)]
    if len(sure) > 1 and all(c in facts or c in could_be for c in doubted):
        facts += [c for c in could_be if c.number < sure[0].number]
    return facts
