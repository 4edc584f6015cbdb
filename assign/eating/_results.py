"""From what was eaten to a random assignment, and to its trace when someone asks for that."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

from .._support.numbers import Array, zeros
from .._support.view import Chances, Meal, Timetable
from ..assignment import RandomAssignment
from ..instance import Instance
from ..trace import replay
from ._schedule import Schedule


def from_names(
    instance: Instance,
    schedule: Sequence[Mapping[Any, Any]],
    eaten: Mapping[tuple[Any, Any], Any],
    gone_at: Mapping[Any, Fraction],
) -> RandomAssignment:
    """The result of the plain process, which works with the names of agents and items."""
    lists = instance.numbered
    amounts = zeros(len(lists.listed), exact=True)
    for (agent, item), amount in eaten.items():
        i = lists.agent(agent)
        amounts[lists.starts[i] + lists.rows[i].index(lists.item(item))] = amount
    in_order = sorted((time, lists.item(item)) for item, time in gone_at.items())
    closed = {a: time for time, a in in_order}
    return from_numbers(instance, Schedule.of(lists, schedule), amounts, closed)


def from_numbers(
    instance: Instance,
    timetable: Timetable,
    amounts: Array,
    closed: dict[int, Fraction],
    respects: object = None,
) -> RandomAssignment:
    """The result of a process that gives a chance for each entry, and each item's closing time."""
    meal = Meal(timetable, closed, partial(replay, timetable, closed), respects)
    return RandomAssignment(instance, Chances(instance.numbered, amounts, meal=meal))
