"""The layout of a file of priorities, and the role of each of its columns.

Either the cells are agents, in an order along each row or down each column, or each agent has a row
of ranks. The second is read like scores. The first is told by which lines have every agent once.
"""

import re

from .._cells import is_number
from .._reading import Reading
from .._roll import Roll, key
from .._sheet import TOP_ROWS, Row, Sheet
from .._table import Column
from . import printed, words
from .draft import Draft
from .evidence import MOST, ROWS_SCANNED, counts_rows
from .scores import guess_scores

_WEIGHT = re.compile(r"weights?|chance|probability|prob|p|count|gewicht|poids|peso")


def _is_weight(cell: str, agents: Roll) -> bool:
    return bool(_WEIGHT.fullmatch(key(cell))) and cell not in agents


def _is_heading(cell: str, agents: Roll) -> bool:
    return _is_weight(cell, agents) or (bool(words.place(cell)) and cell not in agents)


def has_orders(sheet: Sheet, agents: Roll) -> bool:
    """Whether the cells are agents in order. If not, each row has an agent and its ranks."""
    if printed.orders(sheet, agents):
        return True
    for first, *rest in (row.cells for row in sheet.rows[:5]):
        if words.agent_rank(first) is not None and first not in agents and any(rest):
            return False
    if len(agents.names) == 1 and sheet.rows[-1].cells[-1] in agents:
        return True
    named = [
        sum(c in agents and not is_number(c) for c in row.cells)
        for row in sheet.rows[:ROWS_SCANNED]
    ]
    return len(sheet.columns) == 1 or max(named) != 1 or sum(named) == 1


def find_header_of_orders(sheet: Sheet, reading: Reading, agents: Roll) -> None:
    rows, width = sheet.rows, len(sheet.columns)

    def has_agents(row: Row) -> bool:
        return any(cell in agents for cell in row.cells)

    def is_header(row: Row) -> bool:
        return any(_is_heading(cell, agents) for cell in row.cells)

    full = (k for k, row in enumerate(rows[:TOP_ROWS]) if width == 1 or any(row.cells[1:]))
    start = next((k for k in full if has_agents(rows[k]) or is_header(rows[k])), 0)
    # An assessor may have an agent's name.
    above_orders = not all(cell in agents for cell in rows[start].cells) and (
        len(rows) == start + len(agents.names) + 1
        and printed.are_orders(zip(*(row.cells for row in rows[start + 1 :])), agents)
    )
    if is_header(rows[start]) or above_orders or not has_agents(rows[start]):
        reading.header = [rows[start].number]
    elif start and sum(map(bool, rows[start - 1].cells)) >= max(min(2, width), width - 1):
        reading.header = [rows[start - 1].number]
    reading.first = reading.header[0] + 1 if reading.header else rows[start].number


def guess_orders(draft: Draft, agents: Roll, ordered: bool) -> None:
    """`ordered` is what `has_orders` found."""
    if {"agent", "rank"} & draft.stated or not (ordered or "order" in draft.stated):
        guess_scores(draft, agents, ())
        return
    table, n = draft.table, len(agents.names)
    columns = draft.roles.get("order") or [c for c in draft.free if c.filled or c.heading]
    headed = "weight" in draft.roles or any(_is_heading(c.heading, agents) for c in table.columns)
    across = len({key(c.cells[0]) for c in columns if c.cells[0] in agents})
    down = not headed and (len(table.columns) == 1 or (across < n and len(table.rows) == n))
    if printed.are_orders((c.cells for c in columns), agents) and "weight" not in draft.roles:
        # Then even `Chance` heads an assessor. If the rows are orders too, it takes names on top.
        rows = zip(*(c.cells for c in columns))
        names = not headed and all(c.heading and "#" not in words.stem(c.heading) for c in columns)
        down = down or names or not printed.are_orders(rows, agents)
    if down and not n == 1 < len(table.rows):  # With one agent, each row is a whole order.
        places = [c for c in columns if counts_rows(c) and not c.proportion(agents.get)]
        draft.give("order", [c for c in columns if c not in places] or columns)
        draft.finish("columns")
        return
    if "weight" not in draft.roles:
        weights = [c for c in draft.free if _is_weight(c.heading, agents)]
        if not draft.reading.header and len(columns) > n and columns[0].kind == "number":
            weights = columns[:1]
        draft.give("weight", weights[:1])
    if "order" not in draft.roles:
        draft.give("order", _places(draft, [c for c in columns if c in draft.free], agents))
    draft.finish("rows")


def _places(draft: Draft, columns: list[Column], agents: Roll) -> list[Column]:
    """The columns of the first agent, the second, and so on."""
    places = {c: place for c in columns if (place := words.place(c.heading))}
    if not places and len(columns) > len(agents.names):
        places = {c: c.number for c in columns if c.proportion(agents.get) > MOST}
    numeric = [c for c in columns if places and c not in places and c.kind == "number"][:1]
    if numeric and "weight" not in draft.roles:
        raise draft.table.error(
            f"the column {numeric[0].title!r} could hold weights. If it does, give"
            f" {draft.answer('weight', numeric)}. If not, give {draft.answer('ignore', numeric)}."
        )
    if not columns:
        raise draft.table.error("no column holds agents. Give each order a row, first agent first.")
    return sorted(places, key=places.__getitem__) or columns
