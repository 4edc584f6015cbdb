"""Frozen: the options that a record of format 1 holds."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

#: A kind of bias, and the two ends of its range.
Bias = tuple[str, float, float]

BIAS_KINDS = ("additive", "multiplicative")


@dataclass(frozen=True)
class Options:
    rule: str
    model_seed: int
    break_ties: bool
    bias: dict[str, Bias]
    noise: float | None
    samples: int
    values: str | None
    zero: str | None
    id_column: str | None
    ignore: list[str]
    encoding: str | None
    decimal: str | None

    @classmethod
    def checked(cls, given: Mapping[str, Any]) -> Options:
        """The options, if each has a value that 0.2.0 could have written."""
        for name, is_valid in _TESTS.items():
            if name not in given:
                raise ValueError(f"the option {name!r} is missing")
            if not is_valid(given[name]):
                raise ValueError(f"the option {name!r} cannot be {given[name]!r}")
        if unknown := given.keys() - _TESTS.keys():
            raise ValueError(f"format 1 has no option {min(unknown)!r}")
        options = dict(given)
        options["bias"] = {group: tuple(bias) for group, bias in given["bias"].items()}
        return cls(**options)


def _is_finite(value: Any) -> bool:
    return isinstance(value, int | float) and abs(value) <= sys.float_info.max


def _is_bias(value: Any) -> bool:
    match value:
        case [kind, low, high] if kind in BIAS_KINDS and _is_finite(low) and _is_finite(high):
            return bool(low <= high and (kind == "additive" or low > 0))
    return False


_TESTS = {
    "rule": lambda value: value in ("ute", "ce", "rsd", "ps"),
    "model_seed": lambda value: type(value) is int and value >= 0,
    "break_ties": lambda value: isinstance(value, bool),
    "bias": lambda value: isinstance(value, dict) and all(map(_is_bias, value.values())),
    "noise": lambda value: value is None or (_is_finite(value) and value >= 0),
    "samples": lambda value: type(value) is int and value >= 1,
    "values": lambda value: value in (None, "ranks", "ratings"),
    "zero": lambda value: value in (None, "unacceptable", "lowest"),
    "id_column": lambda value: isinstance(value, str | None),
    "ignore": lambda value: isinstance(value, list) and all(isinstance(h, str) for h in value),
    "encoding": lambda value: isinstance(value, str | None),
    "decimal": lambda value: value in (None, "point", "comma"),
}
