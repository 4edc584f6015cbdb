"""A schedule that names each unit's eaters and their speeds, as a timetable."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from .._support.frames import is_labelled, keyed
from .._support.numbers import (
    Array,
    add_up,
    common_denominator,
    fraction,
    ticket_type,
    tolerance,
)
from .._support.view import Lists, Timetable


def checked(lists: Lists, schedule: Any, exact: bool) -> list[dict[Any, Fraction | int]]:
    """A user's schedule in fractions, once it is known that nobody eats more than 1."""
    units: list[dict[Any, Fraction | int]] = []
    totals: Counter[Any] = Counter()
    if is_labelled(schedule) and schedule.ndim == 2:
        schedule = [row.dropna() for _, row in schedule.iterrows()]
    for t, given in enumerate(schedule, 1):
        given = keyed(given, f"unit {t} of the schedule") if is_labelled(given) else given
        if not isinstance(given, Mapping):
            raise ValueError(
                f"unit {t} of the schedule must map agents to speeds, not be {given!r}"
            )
        units.append({})
        for name, speed in given.items():
            agent = lists.agents[lists.agent(name)]
            if type(speed) not in (int, Fraction) or speed < 0:
                speed = fraction(speed, f"the speed of agent {name!r} in unit {t}")
            if speed:
                units[-1][agent] = speed
                totals[agent] += speed
    for agent in lists.agents:
        if totals[agent] - 1 > tolerance(exact):
            raise ValueError(f"the speeds of agent {agent!r} sum to {totals[agent]}, more than 1")
    return units


class Schedule(Timetable):
    """A timetable that lists only who is eating. Each of its steps is one unit of time.

    The units' lists stand end to end in `eaters` and `speeds`, and unit t is the part from
    `starts[t]` up to `starts[t + 1]`. A speed is a number of tickets, of which `scale` make 1.
    """

    def __init__(self, n: int, starts: Array, eaters: Array, speeds: Array, scale: int) -> None:
        self._n, self._starts, self._eaters = n, starts, eaters
        self._speeds = speeds.astype(ticket_type(scale, n))
        self._floats = np.asarray(self._speeds / scale, dtype=float)
        self.scale = scale
        self.slowest = Fraction(int(self._speeds.min(initial=scale)), scale)

    @classmethod
    def of(cls, lists: Lists, units: Sequence[Mapping[Any, Any]]) -> Schedule:
        """From a mapping for each unit, with speeds that are positive fractions."""
        eaters = np.array([lists.agent(agent) for unit in units for agent in unit], dtype=np.intp)
        speeds, scale = common_denominator(speed for unit in units for speed in unit.values())
        starts = np.cumsum([0, *map(len, units)])
        return cls(len(lists.agents), starts, eaters, np.array(speeds, dtype=object), scale)

    @classmethod
    def in_turns(cls, turns: Array, least: int = 0) -> Schedule:
        """Agent i eats at speed 1 in unit `turns[i]`. There are at least `least` units."""
        starts = np.append(0, np.bincount(turns, minlength=least).cumsum())
        return cls(len(turns), starts, np.argsort(turns), np.ones(len(turns), dtype=int), 1)

    @property
    def duration(self) -> int:
        return len(self._starts) - 1

    def tickets(self, start: int, stop: int) -> Array:
        part = slice(self._starts[start], self._starts[stop])
        return add_up(self._eaters[part], self._speeds[part], self._n)

    def load(self, start: int, stop: int, items: Array, length: int) -> Array:
        part = slice(self._starts[start], self._starts[stop])
        return np.bincount(items[self._eaters[part]], self._floats[part], length)
