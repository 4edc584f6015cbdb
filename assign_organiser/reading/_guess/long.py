"""Preferences in the long form, with a row for each agent and item.

Its sign is that names recur while one column, the item, varies among each agent's rows. Forms that
were sent twice look the same, so it takes many such rows, or ranks that count from 1 for each
agent.
"""

from collections import defaultdict

from .._agents import repeated
from .._messages import answer, any_column, option
from .._roll import Roll, key
from .._table import Column, joined
from . import scales, words
from .draft import Draft, titles
from .evidence import MOST, has_classes, is_personal, is_remark, proportion_of_items, says


def may_be_long(draft: Draft) -> bool:
    """Whether names recur, or the headings are the likes of `project,rank`, with numbered items."""
    named = [c for c in draft.free if words.is_just_item(c.heading) and not is_personal(c)]
    if any(c.kind == "number" for c in named) and any(map(_says_value, draft.free)):
        return True
    return bool(repeated(joined(draft.roles["agent"])))


def is_long(draft: Draft, items: Roll | None) -> bool:
    """If the table has the long form, give its column of items the role."""
    names = joined(draft.roles["agent"])
    groups = repeated(names)

    def varies(column: Column) -> bool:
        return 2 * sum(len({column.cells[k] for k in g}) > 1 for g in groups) >= len(groups)

    open_ = [c for c in draft.free if c.filled and not (is_personal(c) or is_remark(c))]
    found = _item_columns(draft, list(filter(varies, open_)), items)
    if not found and 2 * sum(map(len, groups)) > len(names):  # The items may be numbered.
        numeric = [c for c in open_ if c.kind == "number" and varies(c)]
        if any(_counts_from_one(draft, column) for column in numeric):
            found = [c for c in numeric if not _counts_from_one(draft, c)]
    stated = draft.roles.get("rank") or draft.roles.get("rating")
    values = stated or [c for c in open_ if c not in found and _is_graded(draft, c)]
    if len(found) != 1 or not values:
        return False
    said = bool(stated or draft.options.values) or any(map(_says_value, values))
    if not (groups or stated):  # Each agent has one row, so the item might be a column of a grid.
        plain = words.is_just_item(found[0].heading) and any(map(_says_value, values))
        if plain and found[0].kind == "number":
            draft.give("item", found)
        return "item" in draft.roles
    # With few repeated names they may be forms sent twice, unless each agent's rows count from 1.
    often = 2 * sum(map(len, groups)) > len(names) and any(map(varies, values))
    counted = any(_counts_from_one(draft, column) for column in values)

    if (often and (said or counted or len(groups) > 1)) or (said and counted):
        draft.give("item", found)
    return "item" in draft.roles


def _item_columns(draft: Draft, columns: list[Column], items: Roll | None) -> list[Column]:
    named = [c for c in columns if words.is_item(c.heading) and not _says_value(c)]
    if items:
        known = [c for c in columns if proportion_of_items(c, items) > MOST]
        return [c for c in known if c.kind != "number"] or [c for c in known if c in named]
    pairs = set(zip(*(column.cells for column in named)))
    if len(named) == 2 and len(pairs) == len(named[0].filled) == len(named[1].filled):
        coded = [c for c in named if words.is_id(c.heading)]
        return [c for c in named if c not in coded]  # A code and a title.
    texts = [c for c in columns if c.kind == "text" and not _is_graded(draft, c)]
    return named or [c for c in texts if not (says(c, words.is_class) or has_classes(c))]


def _is_graded(draft: Draft, column: Column) -> bool:
    graded = column.proportion(lambda cell: scales.is_graded(cell, draft.options)) > MOST
    return graded and not says(column, words.is_class, words.is_attribute)


def _says_value(column: Column) -> bool:
    if not says(column, words.says_rank, words.says_order, words.says_rating, words.is_choice):
        return False
    worded = column.proportion(lambda cell: words.place(cell) or scales.is_level(cell)) > MOST
    return worded or column.kind == "number"


def _counts_from_one(draft: Draft, column: Column) -> bool:
    """Whether most agents' rows are numbered 1, 2, 3."""
    own = defaultdict(list)
    for name, cell in zip(joined(draft.roles["agent"]), column.cells):
        own[key(name)].append(key(cell))
    whole = sum(set(cells) == {str(k + 1) for k in range(len(cells))} for cells in own.values())
    return 2 * whole > len(own)


def settle_long(draft: Draft) -> None:
    """Find the column that says how much each item is wanted, and which way it runs."""
    if draft.options.keep:
        raise draft.table.error(
            f"{option('keep')} is for a row to each form, and here each choice has a row. Delete"
            f" the rows that no longer count, and leave out {answer('keep', None)}."
        )
    values = draft.roles.get("rank") or draft.roles.get("rating")
    if values is None:
        values = [c for c in draft.free if not is_personal(c) and _is_graded(draft, c)]
        values = list(filter(_says_value, values)) or [
            c for c in values if not says(c, words.is_id)
        ]
    if len(values) > 1:
        raise draft.table.error(
            f"each row has an agent and an item, but {titles(values)} could all say how much it is"
            f" wanted. Choose one with {any_column('rank')} (1 is best) or {any_column('rating')}."
        )
    if not values:
        draft.note("no column ranks the items, so each agent's first row is their first choice.")
        return
    column, question = values[0], values[0].heading
    if not (words.says_rank(question) or any(map(str.isdigit, question))):
        if words.says_rating(question):
            question = "rating"
        elif says(column, words.says_order, words.is_choice) and _counts_from_one(draft, column):
            question = "rank"
    scales.settle_values(draft, values, question)
