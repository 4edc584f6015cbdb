"""Frozen: how 0.2.0 read PrefLib's files of orders."""

import re
from pathlib import Path
from typing import NamedTuple

from .limits import MOST_AGENTS, MOST_ENTRIES, refusal, within_limit
from .names import key
from .text import clean

_ENTRY = r"(?:\d{1,9}|\{(?:\d{1,9}(?:,\d{1,9})*)?\})"
_ORDER = re.compile(rf"(\d{{1,18}}):((?:{_ENTRY}(?:,{_ENTRY})*)?),?")


class Order(NamedTuple):
    row: int
    voters: int
    tiers: list[list[int]]


def is_preflib(path: Path, text: str) -> bool:
    return path.suffix.lower() in (".soc", ".soi", ".toc", ".toi") or bool(
        re.search(r"^#\s*(NUMBER ALTERNATIVES|ALTERNATIVE NAME 1)\s*:", text[:100_000], re.M | re.I)
    )


def read_orders(text: str, file: str) -> tuple[dict[int, str], list[Order]]:
    """The name of each alternative by its number, and the orders."""
    names: dict[int, str] = {}
    rows: dict[str, int] = {}
    alternatives = 0
    orders, voters, size = [], 0, 0
    for row, line in enumerate(map(clean, re.split(r"\r\n?|\n", text)), 1):
        if found := re.fullmatch(r"# ?ALTERNATIVE NAME (\d{1,9}) ?: ?(.*)", line, re.I):
            names[int(found[1])] = name = found[2] or found[1]
            if rows.setdefault(key(name), row) != row:
                raise refusal(file, row, f"the name {name!r} is also in row {rows[key(name)]}")
        elif found := re.fullmatch(r"# ?NUMBER ALTERNATIVES ?: ?(\d{1,18})", line, re.I):
            alternatives = int(found[1])
        elif line and not line.startswith("#"):
            if not (found := _ORDER.fullmatch(re.sub(r" ?([:,{}]) ?", r"\1", line))):
                raise refusal(file, row, f"{line[:40]!r} is no PrefLib order")
            tiers = [
                list(map(int, re.findall(r"\d+", entry)))
                for entry in re.findall(r"\{.+?\}|\d+", found[2].replace("{}", ""))
            ]
            orders.append(Order(row, int(found[1]), tiers))
            voters += int(found[1])
            size += int(found[1]) * sum(map(len, tiers))
            within_limit(file, voters, MOST_AGENTS, "voters", row)
            within_limit(file, size, MOST_ENTRIES, "choices", row)
    if not voters:
        raise refusal(file, None, "there are no orders")
    listed = {a for order in orders for tier in order.tiers for a in tier}
    if not names:
        within_limit(file, alternatives, MOST_AGENTS, "alternatives")
        names = {a: str(a) for a in range(1, alternatives + 1) or listed}
    if unknown := listed - names.keys():
        raise refusal(file, None, f"there is no alternative {min(unknown)}")
    return names, orders
