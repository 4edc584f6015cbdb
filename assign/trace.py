"""The record of an eating process: who ate what, and when."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, NamedTuple

from ._numbers import Name, Number, fraction, text, zeros
from ._tables import Tabular, count
from .assignment import RandomAssignment
from .instance import Instance


class Bite(NamedTuple):
    """An agent eating one item at a steady speed, within one unit of time."""

    agent: Name
    item: Name
    start: Any
    end: Any
    speed: Any

    @property
    def amount(self) -> Any:
        """The probability eaten."""
        return (self.end - self.start) * self.speed


@dataclass(frozen=True, repr=False)
class Trace(Tabular):
    """An eating process from start to end, in fractions or floats like its assignment.

    Attributes
    ----------
    bites : tuple of Bite
        In order of their start.
    duration : int
        The number of units of time in the schedule.
    finished : dict
        The time at which each item ran out. An item with supply left over is absent.
    """

    instance: Instance
    bites: tuple[Bite, ...]
    duration: int
    finished: dict[Name, Number]
    exact: bool

    def _time(self, time: Any) -> Number:
        moment = fraction(time, "the time")
        return moment if self.exact else float(moment)

    @property
    def times(self) -> list[Number]:
        """Every moment at which a unit of time starts or ends, or an item runs out."""
        return sorted({*map(self._time, range(self.duration + 1)), *self.finished.values()})

    def until(self, time: Any) -> RandomAssignment:
        """What has been eaten by a given time."""
        instance, now = self.instance, self._time(time)
        eaten = zeros((len(instance.agents), len(instance.items)), self.exact)
        for agent, item, start, end, speed in self.bites:
            if start < now:
                eaten[instance._agent(agent), instance._item(item)] += (
                    min(end, now) - start
                ) * speed
        return RandomAssignment(instance, eaten)

    def _table(self) -> tuple[str, Iterable[Sequence[object]]]:
        rows = ([*bite[:2], *map(text, [*bite[2:], bite.amount])] for bite in self.bites)
        title = f"Eating for {count(self.duration, 'unit')} of time"
        return title, chain([[*Bite._fields, "amount"]], rows)
