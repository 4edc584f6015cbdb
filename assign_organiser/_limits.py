"""Minimum sizes and supervisors' limits. No rule enforces them, so a draw may miss them."""

from collections import Counter
from collections.abc import Mapping
from typing import Any


def missed(reading: Mapping[str, Any], matching: Mapping[Any, Any]) -> list[str]:
    """A sentence for each one that a matching misses. `reading` is from `read_instance`."""
    limits = reading.get("limits", {})
    sizes, sentences = Counter(matching.values()), []
    for item, least in limits.get("minimum", {}).items():
        if sizes[item] < least:
            sentences.append(
                f"{item} gets {sizes[item] or 'nobody'}, below its minimum of {least}."
            )
    for name, (most, *items) in limits.get("supervisors", {}).items():
        if (load := sum(sizes[item] for item in items)) > most:
            sentences.append(f"{name} gets {load}, above their limit of {most}.")
    return sentences
