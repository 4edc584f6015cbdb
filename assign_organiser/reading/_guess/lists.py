"""A column of the preferences that holds a whole list in each cell.

`Art, Chess` is a list, but `Art, beginners` is one title. A mark divides a list if the pieces are
known items, or turn up in different places. The list may then be a ranking, or only ticked boxes.
"""

import re
from itertools import combinations

from .._cells import pieces
from .._errors import quoted
from .._roll import Roll, key
from .._table import Column
from . import words
from .draft import Draft, titles
from .evidence import MOST, is_personal, is_remark, says

#: If more than this proportion of the entries turn up in several places, the cells are lists.
MOVING = 0.2


def in_one_cell(draft: Draft, items: Roll | None, choice: list[Column]) -> bool:
    """Give the role to a column of lists, if there is one. `choice` has any that is headed so."""
    open_ = choice or [c for c in draft.free if not (is_personal(c) or is_remark(c))]
    open_ = [c for c in open_ if not words.is_no_wish(c.heading) or words.says_rank(c.heading)]
    marks = {c: mark for c in open_ if (mark := separator_in(c, items))}
    if not marks:
        _refuse_bars(draft, open_)
        return False
    ordered = [c for c in marks if _is_ordered(c, marks[c], items)]
    if len(ordered) == 1:
        draft.give("ranking", ordered)
        draft.reading.split = marks[ordered[0]]
        return True
    if len(marks) > 1:
        ways = " or ".join(draft.answer("ranking", [c]) for c in ordered or marks)
        raise draft.table.error(
            f"{titles(marks)} all hold lists. Choose the one with the best item first: {ways}."
        )
    raise _ask(draft, list(marks))


def _ask(draft: Draft, column: list[Column]) -> Exception:
    return draft.table.error(
        f"it is not clear whether the lists under {titles(column)} are in order. If the best comes"
        f" first, give {draft.answer('ranking', column)}. If they are all equally wanted, as ticked"
        f" boxes are, give {draft.answer('ticks', column)}."
    )


def stated_separator(draft: Draft, column: Column, items: Roll | None) -> str:
    """What divides the lists in a column that the user says has lists."""
    proportions = {mark: column.proportion(re.compile(re.escape(mark)).search) for mark in ";>,|"}
    commonest = max(proportions, key=proportions.__getitem__)
    found = separator_in(column, items)
    if found and (items or proportions.get(found, 1) > MOST):
        return found
    rivals = [
        mark for mark in proportions if 0 < proportions[mark] == proportions[commonest] <= MOST
    ]
    if len(rivals) > 1:
        raise draft.table.error(
            f"the lists under {column.title!r} are divided by {quoted(rivals)}. Use one of them."
        )
    return commonest


def _lists(column: Column, mark: str, items: Roll | None) -> dict[str, list[str]]:
    """The cells that a mark divides, with their entries."""
    ties = {c for c in column.sample if c[0] == "{" or (mark == " " and "|" in c)}
    found = {c: pieces(c, mark, items or ()) for c in column.sample if mark in c and c not in ties}
    return {cell: names for cell, names in found.items() if names != [cell]}


def separator_in(column: Column, items: Roll | None) -> str | None:
    """What divides the lists in a column, if it has any."""
    if column.kind != "text" and not says(column, words.is_choice, words.says_rank):
        return None
    for mark in ";>,/ ":
        lists = _lists(column, mark, items)
        if lists and (_are_known(column, lists, items) if items else _recur(column, lists, mark)):
            return mark
    return None


def _are_known(column: Column, lists: dict[str, list[str]], items: Roll) -> bool:
    known = {
        cell for cell, names in lists.items() if 2 * sum(a in items for a in names) > len(names)
    }
    return bool(known) and column.proportion(lambda cell: cell in known or cell in items) > MOST


def _recur(column: Column, lists: dict[str, list[str]], mark: str) -> bool:
    """Whether entries turn up in different places, as the halves of "Art, beginners" do not."""
    if mark in "/ " and not all(cell.replace(" ", "").isdigit() for cell in lists):
        return False
    if all(re.fullmatch(r"\d+(, \d+|(,\d\d?){2})[\d, ]*", cell) for cell in lists):
        return column.proportion(lists.__contains__) >= MOST
    places: dict[str, set[int]] = {}
    for cell in column.sample:
        for k, name in enumerate(lists.get(cell, [cell])):
            places.setdefault(key(name), set()).add(k)
    moving = sum(len(found) > 1 for found in places.values()) / len(places)
    if mark in ";>":
        alone = any(name in column.filled for names in lists.values() for name in names)
        # Under `Choice 1`, "Maths; Further" is one item unless its halves show otherwise.
        usual = (
            column.proportion(lists.__contains__) >= MOST
            and words.plain_choice(column.heading) != 1
        )
        return usual or moving > MOVING or alone
    return moving > MOVING and (len(lists) > 1 or not words.place(column.heading))


def _changes_places(column: Column, mark: str, items: Roll | None) -> bool:
    """Ticked boxes come in the order of the form, so no two items ever change places."""
    lists = [list(map(key, names[:20])) for names in _lists(column, mark, items).values()]
    pairs = {pair for names in lists for pair in combinations(names, 2)}
    return any(a != b and (b, a) in pairs for a, b in pairs)


def _is_ordered(column: Column, mark: str, items: Roll | None) -> bool:
    if mark == ">" or says(column, words.says_rank, words.says_order):
        return True
    lists = _lists(column, mark, items).values()
    complete = len({frozenset(map(key, names)) for names in lists}) == 1
    return _changes_places(column, mark, items) and (
        complete or not words.says_ticks(column.heading)
    )


def _refuse_bars(draft: Draft, columns: list[Column]) -> None:
    """A bar makes a tie, but some programs write a whole ranking with bars."""
    for column in columns:
        barred = column.proportion(lambda cell: "|" in cell) > MOST
        if barred and len(columns) == 1 and words.place(column.heading) is None:
            if _changes_places(column, "|", None) or says(
                column, words.says_rank, words.says_order
            ):
                raise _ask(draft, [column])
