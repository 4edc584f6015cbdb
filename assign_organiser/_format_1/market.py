"""Frozen: how 0.2.0 put a market together from its files."""

import re
from collections.abc import Mapping
from pathlib import Path

from assign import Instance

from . import orders, preflib
from .capacities import read_capacities
from .limits import MOST_CELLS, MOST_ITEMS, refusal, within_limit
from .names import Roll
from .options import Options
from .preferences import Lists, lists_from_preflib, lists_from_sheet
from .scores import priority_from_scores
from .sheet import Sheet, from_text
from .text import decode, read_bytes
from .workbook import from_workbook

#: RSD ran every order of a uniform priority over up to this many agents.
_MOST_UNIFORM = 8


def read_market(
    files: Mapping[str, str], options: Options, account: list[str]
) -> tuple[Instance, bool]:
    """The market, and whether its priority has few enough orders for RSD to run them all.

    Sentences that say how each file was read are added to `account`.
    """
    if "preferences" not in files:
        raise ValueError("no file of preferences is named")
    if "priority" in files and "scores" in files:
        raise ValueError("both a priority and scores are named")
    if "scores" not in files and (options.noise is not None or options.bias):
        raise ValueError("there is a noise or a bias, but no file of scores is named")

    def load(role: str) -> Sheet | str:
        return _load(files[role], role, options, account)

    seats = items = None
    if "capacities" in files:
        source = load("capacities")
        assert isinstance(source, Sheet)
        seats = read_capacities(source, account)
        items = Roll("item", files["capacities"], seats)
    else:
        account.append("There were no capacities, so each item had one seat.")

    file, source = files["preferences"], load("preferences")
    if isinstance(source, Sheet):
        lists, items = lists_from_sheet(source, items, options, account)
    else:
        lists, items = lists_from_preflib(source, file, items, account)
    within_limit(items.source, len(items.names), MOST_ITEMS, "items")
    within_limit(file, len(lists) * len(items.names), MOST_CELLS, "agents times items")
    agents = Roll("agent", file, lists)
    account.append(_first_list(agents.names[0], lists))

    if "scores" in files:
        source = load("scores")
        assert isinstance(source, Sheet)
        priority, few_orders = priority_from_scores(source, agents, options, account)
    elif "priority" not in files:
        account.append("The priority was uniform.")
        priority, few_orders = None, len(agents.names) <= _MOST_UNIFORM
    elif isinstance(source := load("priority"), Sheet):
        priority, few_orders = orders.from_sheet(source, agents, options, account)
    else:
        priority, few_orders = orders.from_preflib(source, files["priority"], agents, account)

    preferences = {
        agent: [set(tier) if len(tier) > 1 else tier[0] for tier in lists[agent]]
        for agent in agents.names
    }
    capacities = {item: 1 if seats is None else seats[item] for item in items.names}
    try:
        return Instance(preferences, priority, capacities), few_orders
    except ValueError as error:
        raise refusal(file, None, str(error)) from None


def _load(file: str, role: str, options: Options, account: list[str]) -> Sheet | str:
    """A sheet, or the text of a PrefLib file. Only preferences and a priority can be PrefLib."""
    path, sheet = Path(file), None
    if (found := re.fullmatch(r"(.+\.xls[xm])#(.+)", file, re.IGNORECASE)) and not path.exists():
        path, sheet = Path(found[1]), found[2]
    mark = {"point": ".", "comma": ","}.get(options.decimal or "")
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04"):  # A workbook is a zip archive, which starts so.
        return from_workbook(data, str(path), sheet, role, mark)
    text = decode(data, str(path), options.encoding, account)
    if role in ("preferences", "priority") and preflib.is_preflib(path, text):
        return text
    return from_text(text, str(path), mark)


def _first_list(agent: str, lists: Lists) -> str:
    """One list in words, by which a person can tell whether the file was understood."""
    tiers = [" or ".join(map(repr, tier)) for tier in lists[agent]]
    shown = ", then ".join(tiers[:12]) + ", …" * (len(tiers) > 12)
    return f"So the first agent, {agent!r}, wanted {shown or 'nothing'}."
