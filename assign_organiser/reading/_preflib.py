"""PrefLib's files of orders (.soc, .soi, .toc and .toi) and of categories (.cat).

Lines that start with `#` name the alternatives and give counts. A line such as `2: 1,{3,4}` says
that two voters put alternative 1 first, and then 3 and 4 equally. The counts must agree with the
lines, which shows up a file that was cut short.
"""

import re
from dataclasses import dataclass
from pathlib import PurePath
from typing import NamedTuple

from ._errors import MOST_AGENTS_READ, MOST_ENTRIES, FileError, Problems, within_limit
from ._preferences import Wishes, tier_of
from ._reading import Reading
from ._roll import Roll, key
from ._text import clean

PREFLIB_TYPES = ("soc", "soi", "toc", "toi", "cat")

_ENTRY = r"(?:\d{1,9}|\{(?:\d{1,9}(?:,\d{1,9})*)?\})"
_ORDER = re.compile(rf"(\d{{1,18}}):((?:{_ENTRY}(?:,{_ENTRY})*)?),?")
_NAMING = re.compile(r"# ?(ALTERNATIVE|CATEGORY) NAME (\d{1,9}) ?: ?(.*)", re.IGNORECASE)
_COUNT = re.compile(
    r"# ?NUMBER (VOTERS|ALTERNATIVES|CATEGORIES|UNIQUE (?:ORDERS|PREFERENCES)) ?: ?(\d{1,18})",
    re.IGNORECASE,
)


class Order(NamedTuple):
    row: int
    voters: int
    tiers: list[list[int]]


@dataclass
class PrefLib:
    """If there are `categories`, each order has a tier for each of them, which may be empty."""

    file: str
    names: dict[int, str]
    categories: list[str]
    orders: list[Order]


def is_preflib(text: str, file: str) -> bool:
    return PurePath(file).suffix.lower()[1:] in PREFLIB_TYPES or bool(
        re.search(r"^#\s*(NUMBER ALTERNATIVES|ALTERNATIVE NAME 1)\s*:", text[:100_000], re.M | re.I)
    )


def read_preflib(text: str, file: str) -> PrefLib:
    named: dict[str, dict[int, str]] = {"alternative": {}, "category": {}}
    rows: dict[str, int] = {}
    stated: dict[str, tuple[int, int]] = {}
    problems, kind = Problems(file), ""
    orders, voters, size = [], 0, 0
    for row, line in enumerate(_in_todays_format(list(map(clean, re.split(r"\r\n?|\n", text)))), 1):
        if found := _NAMING.fullmatch(line):
            named[found[1].lower()][int(found[2])] = name = found[3] or found[2]
            if (first := rows.setdefault(key(f"{found[1]} {name}"), row)) != row:
                problems.add(row, f"the name {name!r} is also in row {first}.", "Rename one.")
        elif found := _COUNT.fullmatch(line):
            stated[found[1].lower()] = row, int(found[2])
        elif found := re.fullmatch(r"# ?DATA TYPE ?: ?(\w+)", line, re.IGNORECASE):
            if (kind := found[1].lower()) not in PREFLIB_TYPES:
                raise FileError(
                    file,
                    row,
                    f"PrefLib's type {kind!r} holds no lists. Use {', '.join(PREFLIB_TYPES)}.",
                )
        elif found := _ORDER.fullmatch(re.sub(r" ?([:,{}]) ?", r"\1", line)):
            entries = re.findall(r"\{.*?\}|\d+", found[2])
            tiers = [list(map(int, re.findall(r"\d+", entry))) for entry in entries]
            orders.append(Order(row, int(found[1]), tiers))
            within_limit(file, voters := voters + int(found[1]), MOST_AGENTS_READ, "voters", row)
            size += int(found[1]) * sum(map(len, tiers))
            within_limit(file, size, MOST_ENTRIES, "choices", row)
        elif line and not line.startswith("#"):
            problems.add(
                row, f"{line[:40]!r} is no PrefLib order.", "Write it as in '2: 1,{3,4},2'."
            )
    problems.report()
    if not voters:
        raise FileError(file, None, "there are no orders. Check that the file is complete.")
    names = named["alternative"]
    if not names:
        total = stated.get("alternatives", (0, 0))[1]
        within_limit(file, total, MOST_AGENTS_READ, "alternatives")
        used = range(1, total + 1) or {a for order in orders for t in order.tiers for a in t}
        names = {a: str(a) for a in used}
    categories = []
    if (
        kind == "cat"
        or named["category"]
        or "categories" in stated
        or file.lower().endswith(".cat")
    ):
        most = len(named["category"]) or max(len(order.tiers) for order in orders)
        categories = [named["category"].get(k, str(k)) for k in range(1, most + 1)]
    else:
        orders = [Order(row, n, list(filter(None, tiers))) for row, n, tiers in orders]
    source = PrefLib(file, names, categories, orders)
    _check_counts(source, stated, problems)
    _check_orders(source, kind, problems)
    problems.report()
    return source


def _in_todays_format(lines: list[str]) -> list[str]:
    """The old format has the number of alternatives, their names, three counts, and the orders."""
    if not re.fullmatch(r"\d{1,7}", lines[0]) or len(lines) < (n := int(lines[0])) + 2:
        return lines
    if not re.fullmatch(r"\d+, ?\d+, ?\d+", lines[n + 1]):
        return lines
    return [
        f"# NUMBER ALTERNATIVES: {n}",
        *("# ALTERNATIVE NAME " + line.replace(",", ":", 1) for line in lines[1 : n + 1]),
        f"# NUMBER VOTERS: {lines[n + 1].split(',')[1].strip()}",
        *(line.replace(",", ":", 1) for line in lines[n + 2 :]),
    ]


def _check_counts(source: PrefLib, stated: dict[str, tuple[int, int]], problems: Problems) -> None:
    distinct = len({str([sorted(tier) for tier in order.tiers]) for order in source.orders})
    actual = {
        "voters": [sum(order.voters for order in source.orders)],
        "alternatives": [len(source.names)],
        "categories": [len(source.categories)],
    }
    for what, (row, claim) in stated.items():
        found = actual.get(what, [len(source.orders), distinct])
        if claim not in found:
            problems.add(
                row,
                f"this says {claim} {what}, but the file has {found[0]}.",
                "Check that it is complete, or correct the number.",
            )


def _check_orders(source: PrefLib, kind: str, problems: Problems) -> None:
    """`kind` is the type that the file declares, if it does."""
    for row, _, tiers in source.orders:
        listed = [a for tier in tiers for a in tier]
        if len(set(listed)) < len(listed):
            problems.add(row, "an alternative is listed twice.", "Remove one of the two.")
        for a in set(listed) - source.names.keys():
            remedy = "Correct it, or add its '# ALTERNATIVE NAME' line."
            problems.add(row, f"there is no alternative {a}.", remedy)
        if kind in ("soc", "toc") and len(listed) < len(source.names):
            problems.add(
                row,
                f"the order has {len(listed)} of the {len(source.names)} alternatives, but a {kind}"
                " file holds complete orders.",
                f"The file may be cut short. If it is whole, make its DATA TYPE {kind[:2]}i.",
            )
        if kind in ("soc", "soi") and len(tiers) < len(listed):
            problems.add(
                row,
                f"the order has a tie, but a {kind} file holds none.",
                f"Correct it, or make the DATA TYPE t{kind[1:]}.",
            )
        if source.categories and len(tiers) != len(source.categories):
            problems.add(
                row,
                f"the line has {len(tiers)} of the {len(source.categories)} categories.",
                "Check that it is complete. Write an empty category as {}.",
            )


def lists_of(source: PrefLib, reading: Reading, items: Roll | None) -> tuple[Wishes, Roll]:
    """The agents are numbered from 1."""
    names = {a: str(a) for a in source.names} if reading.by_number else source.names
    items = items or Roll("item", source.file, names.values())
    barred = set(map(key, reading.unacceptable))
    value = {key(word): number for word, number in reading.scale.items()}
    levels = [-value.get(key(name), -k) for k, name in enumerate(source.categories)]
    lists: Wishes = {}
    unknown: dict[str, list[int]] = {}
    for row, voters, tiers in source.orders:
        if source.categories:
            merged: dict[float, list[int]] = {level: [] for level in sorted(levels)}
            for category, level, tier in zip(source.categories, levels, tiers):
                merged[level] += tier if key(category) not in barred else []
            tiers = list(filter(None, merged.values()))
        for name in (names[a] for tier in tiers for a in tier if names[a] not in items):
            unknown.setdefault(name, []).append(row)
        own = [tier_of([items.get(names[a]) or "" for a in tier]) for tier in tiers]
        lists |= {str(len(lists) + k + 1): own for k in range(voters)}
    problems = Problems(source.file)
    items.report(unknown, problems)
    problems.report()
    return lists, items
