"""Which columns of the preferences are the items of a grid.

A grid is `marked` if its headings are known items, or are parts of one question, as in
`Rank the clubs [Chess]`. Otherwise it is `unmarked`: the largest group of columns on one scale.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from assign._for_organiser import Array

from .._cells import is_number
from .._reading import Reading, plain_dashes
from .._roll import Roll, key
from .._table import Column
from . import scales, words
from .draft import Draft, titles
from .evidence import (
    DOZEN,
    MOST,
    NEARLY_ALL,
    is_personal,
    is_remark,
    label,
    numbers_in,
    overlap,
    proportion,
    proportion_of_items,
    whole_rankings,
)
from .facts import sounds_like_no_item


@dataclass
class Grid:
    """An item is a heading's part in `brackets`, or what lies between `prefix` and `suffix`."""

    columns: list[Column]
    brackets: bool = False
    prefix: str = ""
    suffix: str = ""
    moodle: bool = False

    @property
    def question(self) -> str:
        asked = (column.heading.partition("[")[0] for column in self.columns)
        return " ".join(dict.fromkeys(asked)) if self.brackets else self.prefix + self.suffix

    @property
    def asks_for_wishes(self) -> bool:
        return words.says_rank(self.question) or words.is_choice(self.question)

    def known(self, items: Roll) -> int:
        """How many of its columns are headed by known items."""
        reading = Reading(brackets=self.brackets, prefix=self.prefix, suffix=self.suffix)
        return sum(reading.label(column.heading) in items for column in self.columns)


def marked(draft: Draft, items: Roll | None) -> Grid | None:
    """A grid that the headings mark out: by known items, or as the parts of one question."""
    free = [column for column in draft.free if column.heading]
    if found := _moodle(free):
        return Grid(found, moodle=True)
    if items is None:
        asked = [grid for grid in _questions(free, None) if _is_a_question(draft, grid)]
        return _one_question(draft, asked, None) if asked else None
    named = [c for c in free if c.heading in items and not _has_items(c, items)]
    asked = [grid for grid in _questions(free, items) if grid.known(items)]
    most = max((grid.known(items) for grid in asked), default=0)
    if len(named) >= most:
        return Grid(_on_one_scale(draft, items, named)) if named else None
    asked = [grid for grid in asked if grid.brackets or grid.known(items) == most]
    return _one_question(draft, asked, items)


def refuse_leftovers(draft: Draft, grid: Grid) -> None:
    """A slip in one heading must not drop an item from a question."""
    start = words.folded(grid.question)[:12]
    others = {
        column
        for found in _questions(draft.free, None)
        for column in found.columns
        if len(found.columns) > 1
    }
    for column in draft.free if grid.question.strip() else ():
        if column in grid.columns or column in others or overlap(column, grid.columns) < MOST:
            continue
        between = grid.columns[0].number < column.number < grid.columns[-1].number
        if between or (len(start) > 5 and words.folded(column.heading).startswith(start)):
            raise draft.table.error(
                f"{column.title!r} has answers like those of {grid.columns[0].title!r}. If it is an"
                f" item, head it in the same way. If not, give {draft.answer('ignore', [column])}."
            )


def unmarked(draft: Draft, items: Roll | None) -> Grid | None:
    """A grid that only its cells show."""
    columns = _on_one_scale(draft, items, [])
    texts = [c for c in draft.free if c.kind == "text" and not (is_personal(c) or is_remark(c))]
    if len(columns) == 1 and set(texts) - set(columns):
        return None  # The items are more likely to be among those.
    return Grid(columns) if any(column.filled for column in columns) else None


def labelled(columns: list[Column], items: Roll | None) -> Grid:
    """The grid in columns that the user has stated."""
    grids = [Grid(columns), *(g for g in _questions(columns, items) if g.columns == columns)]
    if all(column.heading.endswith("]") for column in columns):
        grids.append(Grid(columns, brackets=True))
    return max(grids, key=lambda grid: grid.known(items)) if items else grids[-1]


def _has_items(column: Column, items: Roll) -> bool:
    return column.kind != "number" and proportion_of_items(column, items) > MOST


def _moodle(columns: list[Column]) -> list[Column]:
    """Moodle's Fair Allocation follows each item `X` with `X - Text` and `X - Allocation`.

    The endings are translated, but the text always puts the number into words.
    """
    headed = {column.heading: column for column in columns}
    endings: dict[str, list[tuple[Column, Column]]] = {}
    for column in columns:
        found = re.fullmatch(r"(.*[^\s_–-])[\s_–-]+(\w+)", column.heading)
        if found and found[1] in headed and words.place(found[1]) is None:
            endings.setdefault(key(found[2]), []).append((headed[found[1]], column))
    rated = {item for pairs in endings.values() for item, _ in pairs}
    for ending, pairs in endings.items():
        worded = {(a, b) for item, text in pairs for a, b in zip(item.cells, text.cells) if a}
        agree = all(b for _, b in worded) and len(worded) <= len(dict(worded)) + 1
        if agree and (len(endings) > 1 or ending.startswith("tex")):
            return (
                [c for c in columns if c in rated]
                if proportion(list(rated), is_number) >= MOST
                else []
            )
    return []


def _questions(columns: list[Column], items: Roll | None) -> list[Grid]:
    """The groups of columns whose headings share a question."""
    bracketed: dict[str, list[Column]] = {}
    frames: Counter[tuple[str, ...]] = Counter()
    for column in columns:
        if re.search(r"\[.+\]$", column.heading):
            bracketed.setdefault(column.heading.partition("[")[0], []).append(column)
        elif not (items and (column.heading in items or _has_items(column, items))):
            frames.update(
                tuple(map(plain_dashes, frame)) for frame in _frames(column.heading, items)
            )
    grids = [Grid(some, brackets=True) for some in bracketed.values()]
    for (prefix, suffix), times in frames.items():
        if times > 1:
            some = [
                c
                for c in columns
                if re.fullmatch(
                    f"{re.escape(prefix)}.*{re.escape(suffix)}", plain_dashes(c.heading)
                )
            ]
            grids.append(Grid(some, prefix=prefix, suffix=suffix))
    return grids


def _frames(heading: str, items: Roll | None) -> Iterator[tuple[str, str]]:
    """What may stand before and after an item in a heading."""
    if items is None:
        if found := re.match(r".+? [-–—] ", heading):
            yield found[0], ""
        return
    for cut in (found.start() for found in re.finditer(r"(?<=\W)\w|(?<=_)|(?<=\D)\d", heading)):
        if heading[cut:] in items:
            yield heading[:cut], ""
        elif heading[cut:].removesuffix(")") in items:
            yield heading[:cut], ")"
    for cut in (found.start() for found in re.finditer(r"(?<=\w)[\W_]", heading)):
        if heading[:cut] in items:
            yield "", heading[cut:]


def _is_a_question(draft: Draft, grid: Grid) -> bool:
    """With no items known, whether a group is a grid, and not the likes of `Contact [Email]`."""
    graded = proportion(grid.columns, lambda cell: scales.is_graded(cell, draft.options)) >= MOST
    if not (graded or any(overlap(c, grid.columns) or not c.filled for c in grid.columns)):
        return False
    qualtrics = draft.reading.first > max(draft.reading.header) + 1
    worded = words.says_rank(grid.prefix) or words.says_rating(grid.prefix)
    return grid.brackets or qualtrics or (worded and not draft.options.values)


def _one_question(draft: Draft, grids: list[Grid], items: Roll | None) -> Grid:
    """Of several questions, the one about the items. A long list may be spread over a few."""
    if len(grids) == 1:
        return grids[0]
    columns = sorted((c for grid in grids for c in grid.columns), key=lambda c: c.number)
    distinct = len({key(label(column)) for column in columns}) == len(columns)
    same = len({re.sub(r"\(.*\)|\d+|\b\w\b|\W", "", key(grid.question)) for grid in grids}) == 1
    if all(grid.brackets for grid in grids) and distinct and (items or same):
        return Grid(columns, brackets=True)
    if len(wishes := [grid for grid in grids if grid.asks_for_wishes]) == 1:
        others = [grid for grid in grids if grid is not wishes[0]]
        if not any(words.says_rating(grid.question) and items is None for grid in others):
            return wishes[0]
    ways = []
    for grid in grids:
        ignoring = [draft.answer("ignore", other.columns) for other in grids if other is not grid]
        ways.append(f"For {grid.question.strip(' -')!r}, give {' '.join(ignoring)}.")
    if distinct and all(grid.brackets for grid in grids):
        ways.append(
            f"For all of them, give {draft.answer('rank', columns)} for ranks (1 is best), or"
            f" {draft.answer('rating', columns)} for ratings."
        )
    raise draft.table.error(
        f"{len(grids)} questions have a column for each of several things, and it is not clear which"
        f" is about the items. {' '.join(ways)}"
    )


def _on_one_scale(draft: Draft, items: Roll | None, named: list[Column]) -> list[Column]:
    """The columns whose cells are alike. Those that are `named` as items are certain."""
    unheaded = draft.unheaded
    open_ = [c for c in draft.free if c in named or not (is_personal(c) or c in unheaded)]
    open_ = [c for c in open_ if c.heading or not draft.reading.header]
    core = named or _core(draft, [c for c in open_ if c.filled and not sounds_like_no_item(c)])
    if not core:
        return []
    numeric = 2 * sum(c.kind == "number" for c in core) >= sum(bool(c.filled) for c in core)

    def belongs(column: Column) -> bool:
        if column in core:
            return True
        if not named and core[0].number < column.number < core[-1].number:
            return not is_remark(column) or overlap(column, core) >= MOST
        if not column.filled:  # An item that nobody wants, or a question that nobody answered.
            asked = column.heading.endswith("?") or is_remark(column) or sounds_like_no_item(column)
            return not (items or asked)
        if sounds_like_no_item(column):
            return numeric and column.proportion(is_number) >= MOST and _completes(column, core)
        return overlap(column, core) >= MOST or (numeric and column.kind in ("number", "time"))

    columns = [column for column in open_ if column in named or belongs(column)]
    if numeric:
        columns = _without_strangers(draft, columns, named)
    facts = [c for c in open_ if c not in columns and c.kind == "number"]
    if facts and not items:
        draft.note(f"by its heading, {titles(facts)} is taken for no item.")
    return columns


def _core(draft: Draft, columns: list[Column]) -> list[Column]:
    """The largest group of columns with numbers, or with words on a scale, or with shared words."""
    graded = [
        c for c in columns if c.proportion(lambda x: scales.is_graded(x, draft.options)) >= MOST
    ]
    ranked = [
        c
        for c in graded
        if c.kind == "number" or c.proportion(lambda x: x[0].isdigit() or words.place(x))
    ]
    if 2 * len(ranked) >= len(graded) > 0:
        return ranked
    times = Counter(word for column in columns for word in set(map(key, column.sample)))
    wordy = [c for c in columns if c.proportion(lambda cell: times[key(cell)] > 1) >= MOST]
    return max([c for c in graded if c not in ranked], wordy, key=len)


def _completes(column: Column, others: list[Column]) -> bool:
    """Whether more rows are whole rankings with a column than without it."""
    numbers = numbers_in([column, *others])
    return bool(whole_rankings(numbers).sum() > whole_rankings(numbers[1:]).sum())


def _without_strangers(draft: Draft, columns: list[Column], named: list[Column]) -> list[Column]:
    """A column that does not fit is left out if it is no known item either. Otherwise, ask."""
    doubted = [c for c in columns if c not in named and (named or c in columns[:3] + columns[-2:])]
    if not doubted:
        return columns
    numbers = dict(zip(columns, numbers_in(columns)))
    for column in doubted:
        others = [numbers[c] for c in named or columns if c is not column]
        if len(others) < 2 - bool(named) or not _is_odd(
            numbers[column], np.array(others), bool(named)
        ):
            continue
        if not named:
            raise _ask_about(draft, column, columns)
        columns = [c for c in columns if c is not column]
    return columns


def refuse_strangers(draft: Draft, columns: list[Column]) -> None:
    """In a printed grid every column is an item, so it takes strong evidence to ask about one.

    Such is a column at either end whose numbers all lie far beyond the rest, as ages do. So is one
    that keeps tying with rankings of three or more that are complete without it, as a year does.
    """
    if len(columns) < 3 or len(draft.table.rows) < 3:
        return
    numbers = numbers_in(columns)
    for k in sorted({0, 1, 2, len(columns) - 2, len(columns) - 1}):
        own, others = numbers[k], np.delete(numbers, k, axis=0)
        if not _is_odd(own, others, False):
            continue
        complete = whole_rankings(others) & ~np.isnan(others).any(axis=0)
        far = np.nanmin(own) > max(np.nanmax(others), len(others)) + 1
        if far or (draft.options.values != "ratings" and complete.mean() >= NEARLY_ALL):
            raise _ask_about(draft, columns[k], columns)
        if len(own) > DOZEN:  # In so many rows the usual signs are no accident either.
            raise _ask_about(draft, columns[k], columns)


def _ask_about(draft: Draft, column: Column, columns: list[Column]) -> Exception:
    return draft.table.error(
        f"the numbers under {column.title!r} do not fit with the others. If it is no item,"
        f" give {draft.answer('ignore', [column])}. If it is one, give"
        f" {draft.answer('rank', columns)} for ranks, or"
        f" {draft.answer('rating', columns)} for ratings."
    )


def _is_odd(own: Array, others: Array, unknown: bool) -> bool:
    """Whether some numbers lie beyond the others, or spoil rankings that are whole without them.

    Beside the ranks 2,1,3, an age of 15 lies beyond, and a year of 1 spoils. It takes less evidence
    if the column is `unknown`, which means that the capacities name the others and not this one.
    """
    given = ~np.isnan(own)
    if not given.any() or np.isnan(others).all():
        return False
    top = max(np.nanmax(others), len(others)) + 1
    if (own[given] > 1.5 * top).mean() > MOST or (given.sum() > 2 and own[given].min() > top):
        return True
    if given.mean() <= MOST or not (unknown or (given.sum() > 1 and len(others) > 2)):
        return False
    together = whole_rankings(np.vstack([own, others]))[given].mean()
    return bool(whole_rankings(others).mean() >= 0.65 and together <= 0.4)
