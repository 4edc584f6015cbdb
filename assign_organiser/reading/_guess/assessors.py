"""Which columns of numbers count towards the priority, and which end of them is best.

The facts, such as ages, are already gone. A total or an overall rank is left out if it follows from
the marks, which would otherwise count twice. What remains should be on one scale, highest first. If
a heading suggests that the lowest is best, or one column is unlike the rest, we ask.
"""

import re

import numpy as np

from assign._for_organiser import Array

from .._messages import option
from .._roll import key
from .._table import Column
from . import facts, printed, totals, words
from .draft import Draft, titles
from .evidence import (
    MANY_ROWS,
    MOST,
    NEARLY_UNIQUE,
    is_a_ranking,
    numbers_in,
    says,
)

#: Ages at school or university, and years of study, go no higher.
OLDEST_STUDENT = 25


def assessors_among(draft: Draft, columns: list[Column]) -> tuple[str, list[Column]]:
    """The role, which is "score" or "rank", and the columns that have it."""
    if draft.where == "priority":
        if scored := [c for c in columns if _sounds_like_scores(c, columns)]:
            raise draft.table.error(
                f"{titles(scored)} would count as ranks, lowest first. For scores, give the file"
                f" as {option('scores')}. If they are ranks, give {draft.answer('rank', columns)}."
            )
        return "rank", _without_totals(draft, columns)
    if any(column.kind != "number" for column in columns):
        return "score", columns
    columns = _without_totals(draft, columns)
    standings = [c for c in columns if _says_standing(c) and not _is_an_assessor(c, columns)]
    marks = [c for c in columns if c not in standings]
    if standings and not marks and all(map(_is_plainly_a_rank, standings)):
        return "rank", standings
    rankings = bool(marks) and _are_rankings(draft, marks)
    by_the_letter = printed.has_a_column_for_each_assessor(draft) and not standings
    hinted = any(says(c, words.hints_at_ranks, words.is_choice) for c in marks)
    if not marks or _says_lowest_is_best(marks) or (rankings and (hinted or not by_the_letter)):
        raise draft.table.error(
            f"it is not clear which end of {titles(columns)} is best. If the highest is, give"
            f" {draft.answer('score', columns)}. If the lowest is, give"
            f" {draft.answer('rank', columns)}."
        )
    if rankings:
        draft.note(
            f"the numbers under {titles(marks)} run from 1 up, as ranks do, but are read as scores:"
            f" the highest is best. If 1 is best, give {draft.answer('rank', marks)}."
        )
    if named := [c for c in marks if _says_standing(c)]:
        facts.note_as_assessors(draft, named)
    if not all(_follows(column, marks) for column in standings):
        raise ask(draft, marks + standings, f"{titles(standings)} does not follow from the scores")
    marks = _the_one_score(draft, marks)
    if len(marks) > 1:
        _refuse_strangers(draft, marks)
    return "score", marks


def ask(draft: Draft, columns: list[Column], problem: str) -> Exception:
    ways = " or ".join(draft.answer("score", [column]) for column in columns[:8])
    return draft.table.error(
        f"{problem}. Say which counts, with {ways}. Give several, and each is an assessor. If the"
        " lowest is best, write rank for score."
    )


def _says_standing(column: Column) -> bool:
    """`Priority points` is a score, but `Merit order` is not."""
    points = re.search(r"\b(points?|scores?)\b", words.folded(column.heading))
    return says(column, words.says_rank) or (says(column, words.is_standing) and not points)


def _sounds_like_scores(column: Column, columns: list[Column]) -> bool:
    """In a priority, `Score` is a sign of the wrong option. `Mark` is none if it holds ranks."""
    if facts.names_the_score(column) or not words.is_just_score(column.heading):
        return facts.names_the_score(column)
    own = numbers_in([column])[0]
    within = own.min() == 1 and own.max() <= len(column.cells)
    if any(words.is_standing(c.heading) for c in columns) or len(columns) == 1:
        return not is_a_ranking(own)
    return not within


def _is_an_assessor(column: Column, columns: list[Column]) -> bool:
    """Whether a column headed `Rank` or `Place` holds marks like the others', and so no ranks.

    Beside 61, 85 and 72, the numbers 66, 80 and 75 are somebody's marks, and 3, 1 and 2 are ranks.
    Where the sizes do not tell, the correlation with the others' mean does. It is near -1 for a
    rank, and the bounds below leave room for one that was worked out with other weights.
    """
    others = [c for c in columns if not _says_standing(c)]
    heading = words.folded(column.heading)
    if not others or any(map(facts.names_the_score, others)):
        return False
    if not re.search(r"\b(rank|rang|place|platz|standing)\b", heading):
        return False
    if " " in heading and any(
        test(word)
        for word in heading.split()
        for test in (words.is_class, words.is_score, words.is_total)
    ):
        return False
    own, theirs = numbers_in([column])[0], numbers_in(others)
    mean = np.ma.masked_invalid(theirs).mean(axis=0).filled(np.nan)  # A panel leaves blanks.
    criteria = all(says(c, words.is_score) and not says(c, words.is_also_a_surname) for c in others)
    if criteria or facts.is_unlike(column, others):
        return False
    # Ranks fall as the marks rise, even those in some larger class, which have gaps.
    seen = ~np.isnan(own + mean)
    varied = seen.any() and np.ptp(own[seen]) and np.ptp(mean[seen])
    correlation = np.corrcoef(own[seen], mean[seen])[0, 1] if varied else 0
    if is_a_ranking(own):
        if not all(map(is_a_ranking, theirs)):
            return bool(correlation > (-0.5 if len(others) > 1 else 0))
        # These may all be ranks, and then an overall rank rises with the others.
        return len(own) < 3 or bool(len(others) > 1 and abs(correlation) < 0.7)
    if len(own) >= MANY_ROWS or not seen.all() or np.isnan(theirs).any():
        return bool(correlation > -0.8)
    return len(own) < 5 or not _follows(column, others)


def _is_plainly_a_rank(column: Column) -> bool:
    """Whether both the heading and the cells say so."""
    if re.search("percent|score|point|priorit|senior", key(column.heading)):
        return False
    whole = column.proportion(lambda cell: key(cell).isdecimal()) > MOST
    counted = says(column, words.says_rank) or is_a_ranking(numbers_in([column])[0])
    return whole and counted and bool(np.nanmin(numbers_in([column])) >= 1)


def _follows(ranks: Column, marks: list[Column]) -> bool:
    """Whether a worse rank never has a higher total."""
    own, total = numbers_in([ranks])[0], numbers_in(marks).sum(axis=0)
    return not (np.diff(total[np.lexsort((-total, own))]) > 1e-9).any()


def _says_lowest_is_best(columns: list[Column]) -> bool:
    """Whether a heading suggests so: a distance, or a German school mark, from 0.7 to 6."""
    for column, values in zip(columns, numbers_in(columns)):
        if says(column, words.is_school_mark):
            if np.nanmin(values) >= 0.7 and np.nanmedian(values) <= 6:
                return True
    return len(columns) == 1 and says(columns[0], words.is_demerit)


def _are_rankings(draft: Draft, columns: list[Column]) -> bool:
    """Whether each assessor's numbers run from 1 to n, and no heading calls them scores."""
    numbers = numbers_in(columns)
    said = [w for c in columns for w in words.folded(c.heading).split() if words.is_just_score(w)]
    if said and (len(columns) == 1 or not all(map(words.is_also_a_surname, said))):
        return False
    if "assessor" in draft.roles:
        whose = np.array(draft.roles["assessor"][0].cells[: numbers.shape[1]])
        numbers = numbers[:, whose == whose[0]]
    if numbers.shape[1] < len(draft.table.rows) and "assessor" not in draft.roles:
        n = len(draft.table.rows)  # Only some rows were weighed.
        whole = ((numbers % 1 == 0) & (numbers >= 1) & (numbers <= n)).mean() > 0.99
        return bool(whole) and all(column.variety > NEARLY_UNIQUE for column in columns)
    least = 3 if draft.reading.header else 4
    return numbers.shape[1] >= least and all(map(is_a_ranking, numbers))


def _without_totals(draft: Draft, columns: list[Column]) -> list[Column]:
    """Leave out a column that is the sum or the mean of the others. A rank is no part of a sum."""
    parts = [c for c in columns if not words.is_total(c.heading)]
    if draft.where == "scores":
        parts = [c for c in parts if not _says_standing(c) or _is_an_assessor(c, parts)]
    found = totals.columns_of_totals(draft, columns, parts)
    return [c for c in columns if c not in found]


def _the_one_score(draft: Draft, columns: list[Column]) -> list[Column]:
    """Beside a column headed just `Score`, others count only if their headings say so too."""
    plain = [c for c in columns if words.is_just_score(c.heading)]
    plain = [c for c in plain if key(c.heading) != "grade"] or plain  # That may be a school year.
    doubted = [c for c in columns if key(c.heading) == "grade" or not words.is_score(c.heading)]
    doubted = [c for c in doubted if c not in plain]
    if not (plain and doubted):
        return columns
    if not any(map(facts.names_the_score, plain)):  # Mark and Grade may be assessors.
        if not any(_is_a_stranger(own, numbers_in(plain)) for own in numbers_in(doubted)):
            return columns
        first, *others = numbers_in(doubted)
        if others and not _is_a_stranger(first, np.array(others)):
            return columns  # The others agree on a scale, so they are hardly all facts.
    if not all(_stands_apart(own, numbers_in(plain)) for own in numbers_in(doubted)):
        rest = [c for c in columns if c not in plain]
        raise ask(draft, plain + rest, f"there are numbers under {titles(columns)}")
    draft.note(f"nothing shows that {titles(doubted)} is a score, so it does not count.")
    draft.explained += doubted
    return [c for c in columns if c not in doubted]


def _refuse_strangers(draft: Draft, columns: list[Column]) -> None:
    """Ask about a column that is no assessor by its heading, and is not on the others' scale."""
    if len({words.stem(c.heading) for c in columns}) == 1 and columns[0].heading:
        return
    unknown = [c for c in columns if not words.is_score(c.heading)]
    numbers = dict(zip(columns, numbers_in(columns)))

    def is_odd(column: Column) -> bool:
        others = [c for c in columns if c is not column]
        own, theirs = numbers[column], np.array([numbers[c] for c in others])
        ranking = len(own) > 3 and is_a_ranking(own) and _follows(column, others)
        ranking = ranking and not all(map(is_a_ranking, theirs))
        return ranking or says(column, words.is_demerit) or _is_a_stranger(own, theirs)

    odd = next(filter(is_odd, unknown), None)
    if odd is None:
        return
    problem = f"the numbers under {odd.title!r} are not like the rest"
    if len(columns) == 2:
        raise ask(draft, columns, problem)
    raise draft.table.error(
        f"{problem}. If it is no assessor, give {draft.answer('ignore', [odd])}. If all are"
        f" assessors, highest first, give {draft.answer('score', columns)}."
    )


def _is_a_stranger(own: Array, theirs: Array) -> bool:
    """Whether numbers stand apart by more than a harsh or a timid assessor's do.

    Marks of 50 to 55 among 60 to 90 may be an assessor's. Small whole numbers may be ages or years.
    """
    if not _stands_apart(own, theirs):
        return False
    low, high = sorted(np.abs([np.nanmedian(own), np.nanmedian(theirs)]))
    small = np.nanmax(own) <= OLDEST_STUDENT and not np.nansum(own % 1)
    return bool(small or high > 2 * low or np.nanmin(own) > 100 >= np.nanmax(theirs))


def _stands_apart(own: Array, theirs: Array) -> bool:
    """Whether some numbers are on another scale. It takes more to be sure of that in few rows.

    Beside marks of 60 to 90, the signs are: only 0 and 1, which is a yes or no; one number for
    everybody; numbers that all lie well below, as 14 to 17 do; or, in many rows, numbers that span
    less than a third of the marks' range.
    """
    own, theirs = own[~np.isnan(own)], theirs[~np.isnan(theirs)]
    if len(own) < 2:
        return False
    if set(own.tolist()) == {0, 1} and len(own) > 2 and theirs.max() > 2:
        return True
    apart = own.max() < theirs.min() or own.min() > theirs.max()
    if apart and len(own) > 3 and not np.ptp(own):
        return True
    low, high = sorted(np.abs([np.median(own), np.median(theirs)]))
    if len(own) < MANY_ROWS:
        gap = max(theirs.min() - own.max(), own.min() - theirs.max())
        large = max(own.max(), theirs.max()) > facts.SMALL_MARKS
        return bool(
            large and gap >= max(1, np.ptp(own)) and high > (2 if len(own) > 2 else 4) * low
        )
    return bool(apart or 3 * np.ptp(own) < np.subtract(*np.percentile(theirs, [95, 5])))
