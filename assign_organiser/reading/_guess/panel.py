"""Which columns of numbers count towards the priority, and which end of them is best."""

import re

import numpy as np

from assign._for_organiser import Array

from .._messages import option
from .._roll import key
from .._table import Column
from . import words
from .draft import Draft, titles
from .evidence import decimals, numbers_in, says


def assessors_among(draft: Draft, columns: list[Column]) -> tuple[str, list[Column]]:
    """The role, which is "score" or "rank", and the columns that have it."""
    if draft.where == "priority":
        if scored := [c for c in columns if words.is_just_score(c.heading)]:
            raise draft.table.error(
                f"{titles(scored)} would count as ranks, lowest first. For scores, give the file"
                f" as {option('scores')}. If they are ranks, give {draft.answer('rank', columns)}."
            )
        return "rank", _without_totals(draft, columns)
    if any(column.kind != "number" for column in columns):
        return "score", columns
    columns = _without_totals(draft, columns)
    standings = [c for c in columns if _says_standing(c)]
    marks = [c for c in columns if c not in standings]
    if standings and not marks and all(map(_is_plainly_a_rank, standings)):
        return "rank", standings
    if not marks or _may_be_ranks(draft, marks):
        raise draft.table.error(
            f"it is not clear which end of {titles(columns)} is best. If the highest is, give"
            f" {draft.answer('score', columns)}. If the lowest is, give"
            f" {draft.answer('rank', columns)}."
        )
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


def _is_plainly_a_rank(column: Column) -> bool:
    """Whether both the heading and the cells say so."""
    if re.search("percent|score|point|priorit|senior", key(column.heading)):
        return False
    whole = column.share(lambda cell: key(cell).isdecimal()) > 0.5
    counted = says(column, words.says_rank) or _is_a_ranking(numbers_in([column])[0])
    return whole and counted and bool(np.nanmin(numbers_in([column])) >= 1)


def _is_a_ranking(values: Array) -> bool:
    """Whether numbers run 1, 2, 3, or 1, 2, 2, 4 with ties, or nearly so."""
    places = 1 + np.searchsorted(np.sort(values), values)
    distinct = len(set(values.tolist())) / len(values)
    if distinct > 0.85 and np.isin(values, np.arange(1, len(values) + 1)).mean() > 0.9:
        return True
    return distinct > 0.5 and bool((places == values).all())


def _follows(ranks: Column, marks: list[Column]) -> bool:
    """Whether a worse rank never has a higher total."""
    own, total = numbers_in([ranks])[0], numbers_in(marks).sum(axis=0)
    return not (np.diff(total[np.lexsort((-total, own))]) > 1e-9).any()


def _may_be_ranks(draft: Draft, columns: list[Column]) -> bool:
    """Whether the lowest may be best, as in a ranking, a distance, or a German school mark."""
    numbers = numbers_in(columns)
    for column, values in zip(columns, numbers):
        if (
            says(column, words.is_school_mark)
            and np.nanmin(values) >= 0.7
            and np.nanmedian(values) <= 6
        ):
            return True
        if len(columns) == 1 and says(column, words.is_demerit):
            return True
    if any(words.is_just_score(word) for c in columns for word in words.folded(c.heading).split()):
        return False
    if "assessor" in draft.roles:
        whose = np.array(draft.roles["assessor"][0].cells[: numbers.shape[1]])
        numbers = numbers[:, whose == whose[0]]
    if numbers.shape[1] < len(draft.table.rows) and "assessor" not in draft.roles:
        n = len(draft.table.rows)  # Only some rows were weighed.
        whole = ((numbers % 1 == 0) & (numbers >= 1) & (numbers <= n)).mean() > 0.99
        return bool(whole) and all(column.variety > 0.85 for column in columns)
    least = 3 if draft.reading.header else 4
    return numbers.shape[1] >= least and all(map(_is_a_ranking, numbers))


def _without_totals(draft: Draft, columns: list[Column]) -> list[Column]:
    """Leave out a column that is the sum or the mean of the others."""
    said = [c for c in columns if words.is_total(c.heading)]
    parts = [c for c in columns if c not in said and not _says_standing(c)]
    if draft.where == "priority":
        parts = [c for c in columns if c not in said]
    if not parts or len(said) + len(parts) < (2 if said else 3):
        return columns
    for column in said or [parts[-1], parts[0]]:
        others = [c for c in parts if c is not column]
        agreeing = _agreement(column, others, bool(said)) if len(others) > 1 else 0
        rows = len(column.cells)
        if agreeing >= 0.5 if said else agreeing >= 0.9 and rows > 3:
            draft.note(f"{column.title!r} is worked out from the others, and so is no assessor.")
            columns = [c for c in columns if c is not column]
        elif (
            said
            or agreeing > (0.6 if rows > 3 else 0.9 if rows == 3 else 1)
            or (column is parts[-1] and _is_weighted(column, others))
        ):
            alone = draft.answer("score" if draft.where == "scores" else "rank", [column])
            raise draft.table.error(
                f"the column {column.title!r} may sum up the others. To go by it alone, give"
                f" {alone}. To go by the others, give {draft.answer('ignore', [column])}."
            )
    return columns


def _agreement(column: Column, others: list[Column], said: bool) -> float:
    """The share of rows in which a column is the others' sum or mean, as far as it is rounded."""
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
    """Whether a column is a weighted sum of two or more of the others, but for rounding."""
    numbers = numbers_in([column, *others])
    own, *rest = numbers[:, ~np.isnan(numbers).any(axis=0)]
    digits = decimals([column])
    if len(others) < 2 or len(own) < len(others) + (2 if digits > decimals(others) else 10):
        return False
    weights = np.linalg.lstsq(np.array(rest).T, own)[0]
    errors = np.abs(own - weights @ np.array(rest))
    close = np.quantile(errors, 0.9) <= min(0.6 * 10.0**-digits, 0.1 * own.std())
    return bool(close and (weights > 0.05).sum() > 1 and weights.min() > -0.02)


def _the_one_score(draft: Draft, columns: list[Column]) -> list[Column]:
    """Beside a column headed just `Score`, others count only if their headings say so too."""
    plain = [c for c in columns if words.is_just_score(c.heading)]
    plain = [c for c in plain if key(c.heading) != "grade"] or plain  # That may be a school year.
    doubted = [c for c in columns if key(c.heading) == "grade" or not words.is_score(c.heading)]
    doubted = [c for c in doubted if c not in plain]
    if not (plain and doubted):
        return columns
    if not all(_stands_apart(own, numbers_in(plain)) for own in numbers_in(doubted)):
        rest = [c for c in columns if c not in plain]
        raise ask(draft, plain + rest, f"there are numbers under {titles(columns)}")
    draft.note(f"nothing shows that {titles(doubted)} is a score, so it does not count.")
    return [c for c in columns if c not in doubted]


def _refuse_strangers(draft: Draft, columns: list[Column]) -> None:
    """Assessors are a panel: their headings say so, or their marks are on one scale."""
    if len({words.stem(c.heading) for c in columns}) == 1 and columns[0].heading:
        return
    unknown = [c for c in columns if not words.is_score(c.heading)]
    numbers = dict(zip(columns, numbers_in(columns)))

    def is_odd(column: Column) -> bool:
        others = [c for c in columns if c is not column]
        own, theirs = numbers[column], np.array([numbers[c] for c in others])
        ranking = len(own) > 3 and _is_a_ranking(own) and _follows(column, others)
        return ranking or says(column, words.is_demerit) or _stands_apart(own, theirs)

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


def _stands_apart(own: Array, theirs: Array) -> bool:
    """Whether some numbers are on another scale. It takes more to be sure of that in few rows."""
    own, theirs = own[~np.isnan(own)], theirs[~np.isnan(theirs)]
    if len(own) < 2:
        return False
    if set(own.tolist()) == {0, 1} and len(own) > 2 and theirs.max() > 2:
        return True
    apart = own.max() < theirs.min() or own.min() > theirs.max()
    if apart and len(own) > 3 and not np.ptp(own):
        return True
    low, high = sorted(np.abs([np.median(own), np.median(theirs)]))
    if len(own) < 8:
        gap = max(theirs.min() - own.max(), own.min() - theirs.max())
        large = max(own.max(), theirs.max()) > 10
        return bool(
            large and gap >= max(1, np.ptp(own)) and high > (2 if len(own) > 2 else 4) * low
        )
    return bool(apart or 3 * np.ptp(own) < np.subtract(*np.percentile(theirs, [95, 5])))
