"""Minimum sizes and supervisors' limits. No rule enforces them, so a draw may miss them."""

from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple


class Missed(NamedTuple):
    """An item whose `size` is below its `limit`, or a supervisor whose load is above it."""

    name: str
    size: int
    limit: int


def missed(reading: Mapping[str, Any], matching: Mapping[Any, Any]) -> list[Missed]:
    """The limits of a stored reading that a matching misses."""
    limits = reading.get("limits", {})
    sizes, found = Counter(matching.values()), []
    for item, least in limits.get("minimum", {}).items():
        if sizes[item] < least:
            found.append(Missed(item, sizes[item], least))
    for name, (most, *items) in limits.get("supervisors", {}).items():
        if (load := sum(sizes[item] for item in items)) > most:
            found.append(Missed(name, load, most))
    return found
