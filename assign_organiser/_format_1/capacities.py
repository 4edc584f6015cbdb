"""Frozen: how 0.2.0 read capacities, an item and its seats in each row."""

import re

from .names import key, names_in, without_totals
from .sheet import Sheet, headed, left_out

_SEATS = re.compile(r"\b(capacity|capacities|seats|places|spots|slots|quota|size)\b")
_ITEM = re.compile(
    r"(item|project|school|course|cent(re|er)|room|option|programme|program)s?[ _]?(id|name)?|name"
)


def read_capacities(sheet: Sheet, account: list[str]) -> dict[str, int]:
    header, body = sheet.split(
        lambda cells: (
            any(_SEATS.search(key(c)) for c in cells[1:]) and not any(map(sheet.is_number, cells))
        )
    )
    headings = [key(cell).replace("_", " ") for cell in header.cells]
    filled = [c for c, heading in enumerate(headings) if heading or not c]
    headless = len(filled) == 2 and sheet.is_number(headings[filled[1]])
    if headless:
        body = [header, *body]
    sheet.require_rows(header, body)
    seats = [c for c in filled if _SEATS.search(headings[c])]
    if len(filled) == 2 and len(seats) != 1:
        seats = filled[1:]
    if len(seats) != 1 or len(filled) < 2:
        raise sheet.error(header, "it is not clear which column has the seats")
    rest = [c for c in filled if c != seats[0]]
    item = next((c for c in rest if _ITEM.fullmatch(headings[c])), rest[0])
    if headless:
        account.append(f"{sheet.file}: there is no header, and each row gave an item its seats.")
    else:
        account.append(
            f"{sheet.file}: the items were under {headed(header, [item])}, and their seats under"
            f" {headed(header, seats)}."
        )
        account += left_out(sheet, header, [item, *seats])
    body = without_totals(sheet, body, item, account)
    capacities = {}
    for name, row in zip(names_in(sheet, body, item, "item"), body, strict=True):
        value = sheet.number(row, seats[0], f"the capacity of {name!r}")
        if value < 0 or value.denominator != 1:
            raise sheet.error(row, f"the capacity of {name!r} is no whole number, 0 or more")
        capacities[name] = int(value)
    return capacities
