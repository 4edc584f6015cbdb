"""Frozen: how 0.2.0 read preferences: choices in order, a grid of numbers, or PrefLib."""

import re
from collections import defaultdict
from fractions import Fraction
from typing import TypeAlias

from .names import Roll, agent_column, is_aside, key, names_agents, names_in, place, without_totals
from .options import Options
from .preflib import read_orders
from .sheet import Row, Sheet, headed, left_out

#: Each agent's tiers, best first.
Lists: TypeAlias = dict[str, list[list[str]]]

_BLANK = {"", "-", "–", "—", "n/a", "na", "#n/a", "none", "nan", "null"}


def lists_from_preflib(
    text: str, file: str, items: Roll | None, account: list[str]
) -> tuple[Lists, Roll]:
    """The agents are numbered from 1. Capacities may call the items by name or by number."""
    names, orders = read_orders(text, file)
    if (
        items
        and not all(name in items for name in names.values())
        and all(str(a) in items for a in names)
    ):
        names = {a: str(a) for a in names}
    items = items or Roll("item", file, names.values())
    lists: Lists = {}
    for order in orders:
        tiers = [[items.find(names[a], file, order.row) for a in tier] for tier in order.tiers]
        lists |= {str(len(lists) + k + 1): tiers for k in range(order.voters)}
    account.append(f"{file} was read as PrefLib, with its voters as agents, numbered from 1.")
    return lists, items


def lists_from_sheet(
    sheet: Sheet, items: Roll | None, options: Options, account: list[str]
) -> tuple[Lists, Roll]:
    """The lists, and the items: those given, or else those that the sheet names."""

    def is_header(cells: list[str]) -> bool:
        asked = options.id_column is not None and key(options.id_column) in map(key, cells)
        return asked or any(map(names_agents, cells))

    header, body = sheet.split(is_header)
    sheet.require_rows(header, body)
    who, ignored = agent_column(header.cells, options.id_column), set(map(key, options.ignore))
    columns = [
        c
        for c, heading in enumerate(header.cells)
        if heading and c != who and key(heading) not in ignored
    ]
    columns = [
        c for c in columns if not is_aside(header.cells[c]) or (items and header.cells[c] in items)
    ]
    # A form heads a grid's columns 'The question [the item]'.
    asked = [c for c in columns if re.search(r"\[.+\]$", header.cells[c])]
    columns = asked or columns
    labels = {c: re.sub(r"^.*?\[(.+)\]$", r"\1", header.cells[c]).strip() for c in columns}
    choices = _choice_columns(sheet, body, labels, items, options)
    if not columns:
        raise sheet.error(header, "no column holds preferences")
    account.append(
        f"{sheet.file}: the header was row {header.number}, and the agents were under"
        f" {headed(header, [who])}."
    )
    body = without_totals(sheet, body, who, account)
    agents = names_in(sheet, body, who, "agent")
    if choices:
        account.append(f"{sheet.file}: choices, best first, were under {headed(header, choices)}.")
        rows, items = _from_choices(sheet, body, choices, items)
    else:
        rows, items = _from_grid(sheet, header, body, labels, items, options, account)
    account += left_out(sheet, header, [who, *(choices or columns)])
    return dict(zip(agents, rows, strict=True)), items


def _choice_columns(
    sheet: Sheet, body: list[Row], labels: dict[int, str], items: Roll | None, options: Options
) -> list[int]:
    """The columns of first, second and later choices. There are none in a grid."""
    values = {row.cells[c] for row in body[:200] for c in labels if key(row.cells[c]) not in _BLANK}
    if (
        values
        and all(place(cell) for cell in values)
        and not (items and all(cell in items for cell in values))
    ):
        if not all(map(place, labels.values())) or all(place(c.split()[0]) for c in values):
            return []
    named = {
        c: n
        for c, label in labels.items()
        if (n := place(label)) and not (items and label in items)
    }
    if not named and not all(map(sheet.is_number, values)):
        # In any language, headings that differ only by a number are choices if they hold names.
        stems = {re.sub(r"\d+", "#", key(label)) for label in labels.values()}
        if (
            len(stems) == 1
            and not any(map(sheet.is_number, values))
            and not (items and all(label in items for label in labels.values()))
        ):
            named = {
                c: int(digits[0]) if (digits := re.search(r"\d{1,6}", label)) else 1
                for c, label in labels.items()
            }
    if options.values and all(map(sheet.is_number, values)):
        return []
    return sorted(named, key=named.__getitem__)


def _from_choices(
    sheet: Sheet, body: list[Row], columns: list[int], items: Roll | None
) -> tuple[list[list[list[str]]], Roll]:
    def parts(cell: str) -> list[str]:
        if items and cell in items:
            return [cell]
        if key(cell) in _BLANK:
            return []
        tied = cell[1:-1].split(",") if cell[0] + cell[-1] == "{}" else cell.split("|")
        return [name.strip() for name in tied if name.strip()]

    split = {cell: parts(cell) for cell in {row.cells[c] for row in body for c in columns}}
    known = items or Roll(
        "item", sheet.file, (a for row in body for c in columns for a in split[row.cells[c]])
    )
    tiers: dict[str, list[str]] = {}
    rows = []
    for row in body:
        cells = [cell for c in columns if split[cell := row.cells[c]]]
        for cell in (cell for cell in cells if cell not in tiers):
            tiers[cell] = [known.find(name, sheet.file, row.number) for name in split[cell]]
        rows.append([tiers[cell] for cell in cells])
    return rows, known


def _from_grid(
    sheet: Sheet,
    header: Row,
    body: list[Row],
    labels: dict[int, str],
    items: Roll | None,
    options: Options,
    account: list[str],
) -> tuple[list[list[list[str]]], Roll]:
    values: dict[str, Fraction] = {}
    ordinals = False
    for row in body:
        for c in labels:
            if (cell := row.cells[c]) in values or key(cell) in _BLANK:
                continue
            if rank := place(cell):
                values[cell] = Fraction(rank)
                ordinals = True
            else:
                values[cell] = sheet.number(row, c, f"the entry for {labels[c]!r}")
    items = items or Roll("item", sheet.file, labels.values())
    names = {c: items.find(label, sheet.file, header.number) for c, label in labels.items()}
    questions = [header.cells[c].partition("[")[0] for c in labels if "[" in header.cells[c]]
    kind = options.values or ("ranks" if ordinals else _kind(questions, set(values.values())))
    if kind is None:
        raise sheet.error(body[0], "the numbers could be ranks or ratings")
    best = "the lowest" if kind == "ranks" else "the highest"
    account.append(f"{sheet.file}: {kind}, {best} best, were under {headed(header, labels)}.")
    # Unless the options say otherwise, a 0 refuses an item where no entry is lower.
    zeros = {cell for cell, value in values.items() if value == 0}
    by_default = bool(zeros) and options.zero is None and min(values.values()) == 0
    if not (by_default or options.zero == "unacceptable"):
        if kind == "ranks":
            values |= dict.fromkeys(zeros, max(values.values(), default=Fraction(0)) + 1)
        zeros = set()
    if zeros:
        account.append(f"{sheet.file}: a 0 made an item unacceptable.")
    best_first = sorted(set(values.values()), reverse=kind == "ratings")
    levels = {value: k for k, value in enumerate(best_first)}
    level = {cell: levels[value] for cell, value in values.items() if cell not in zeros}
    rows = []
    for row in body:
        tiers = defaultdict(list)
        for c, name in names.items():
            if row.cells[c] in level:
                tiers[level[row.cells[c]]].append(name)
        rows.append([tiers[k] for k in sorted(tiers)])
    return rows, items


def _kind(questions: list[str], values: set[Fraction]) -> str | None:
    """Whether a grid of numbers holds ranks or ratings, if anything in it says so."""
    if any(value < 1 and value for value in values):
        return "ratings"
    said = {
        kind
        for kind, words in (("ranks", r"\brank"), ("ratings", r"\brat(e|ing)"))
        if re.search(words, " ".join(questions), re.IGNORECASE)
    }
    # "Rate these, 1 = best" and the like set a scale of their own.
    return said.pop() if len(said) == 1 and not re.search(r"\d", " ".join(questions)) else None
