"""Frozen: how 0.2.0 read a priority from a file of orders or ranks."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction

from assign import RandomPriority

from .limits import refusal
from .names import Roll, key, names_agents, place
from .options import Options
from .preflib import read_orders
from .scores import Priority, assessed, numbers, rows_by_agent
from .sheet import Row, Sheet, headed, left_out

_WEIGHT = re.compile(r"weights?|chance|probability|prob|p|count")


def from_sheet(sheet: Sheet, agents: Roll, options: Options, account: list[str]) -> Priority:
    """An order in each row, an order in each column, or each agent's rank from each assessor."""

    def is_weight(cell: str) -> bool:
        return bool(_WEIGHT.fullmatch(key(cell))) and cell not in agents

    def is_heading(cell: str) -> bool:
        return is_weight(cell) or (bool(place(cell)) and cell not in agents)

    header, body = sheet.split(
        lambda cells: names_agents(cells[0]) or any(is_heading(c) or c in agents for c in cells)
    )
    headings, n = header.cells, len(agents.names)
    if names_agents(headings[0]) and headings[0] not in agents and any(headings[1:]):
        columns = [c for c, heading in enumerate(headings) if c and heading]
        account.append(
            f"{sheet.file}: the agents were under {headed(header, [0])}. Each of these columns was"
            f" one assessor's ranks, the lowest first: {headed(header, columns)}."
        )
        ranks = numbers(sheet, header, rows_by_agent(sheet, header, body, 0, agents), columns)
        return assessed(sheet.file, -ranks, agents, options)

    named = {key(cell) for cell in headings if cell in agents}
    has_headings = any(map(is_heading, headings))
    headless = bool(named) and not has_headings
    rows = sheet.rows[sheet.rows.index(header) :] if headless else body
    sheet.require_rows(header, rows)
    columns = list(range(len(headings)))
    if not has_headings and len(named) < n and (len(rows) == n or len(headings) == 1):
        account.append(f"{sheet.file}: each column, from row {rows[0].number} down, was an order.")
        orders = [
            _order([(row.number, row.cells[c]) for row in rows], agents, sheet.file, None)
            for c in columns
        ]
        return RandomPriority(orders), True

    account.append(f"{sheet.file}: each row, from row {rows[0].number} down, was an order.")
    if headless:  # A number before the agents is a weight.
        weight = 0 if len(columns) > n and sheet.is_number(headings[0]) else None
        columns = [c for c in columns if c != weight]
    else:
        weight = next((c for c in columns if is_weight(headings[c])), None)
        columns = [c for c in columns if c != weight]
        places = {c: rank for c in columns if (rank := place(headings[c]))}
        columns = sorted(places, key=places.__getitem__) or columns
        account += left_out(sheet, header, columns if weight is None else [weight, *columns])
    orders = [
        _order([(row.number, row.cells[c]) for c in columns], agents, sheet.file, row.number)
        for row in rows
    ]
    if weight is None:
        return RandomPriority(orders), True
    where = "first in each row" if headless else f"under {headed(header, [weight])}"
    account.append(f"{sheet.file}: the orders' weights were {where}.")
    return RandomPriority(orders, _weights(sheet, rows, weight)), True


def from_preflib(text: str, file: str, agents: Roll, account: list[str]) -> Priority:
    """Each line is an order of the agents, and its count is its weight."""
    names, lines = read_orders(text, file)
    if not any(name in agents for name in names.values()):
        names = {number: str(number) for number in names}
    orders = []
    for line in lines:
        if any(len(tier) > 1 for tier in line.tiers):
            raise refusal(file, line.row, "the order has a tie")
        cells = [(line.row, names[tier[0]]) for tier in line.tiers]
        orders.append(_order(cells, agents, file, line.row))
    account.append(f"{file} was read as PrefLib: each line an order, and its count the weight.")
    return RandomPriority(orders, [line.voters for line in lines]), True


def _order(cells: Iterable[tuple[int, str]], agents: Roll, file: str, row: int | None) -> list[str]:
    """The agents named in some (row, cell) pairs, which must be all of them, once each."""
    order = [agents.find(cell, file, number) for number, cell in cells if cell]
    if not len(order) == len(set(order)) == len(agents.names):
        raise refusal(file, row, "an order does not hold every agent once")
    return order


def _weights(sheet: Sheet, rows: Sequence[Row], column: int) -> list[Fraction]:
    weights = [sheet.number(row, column, "the weight") for row in rows]
    if min(weights) < 0 or not any(weights):
        raise sheet.error(None, "a weight is negative, or all are zero")
    return weights
