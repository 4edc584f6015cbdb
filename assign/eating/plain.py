"""The eating process just as Algorithm 2.1 states it, in fractions and with strict lists.

This is what runs on a small market. `fast` gives the same answers for a large one.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from ..assignment import RandomAssignment
from ..instance import Instance
from ..priority import RandomPriority
from ._results import from_names


def eat_plainly(instance: Instance, schedule: Sequence[Mapping[Any, Any]]) -> RandomAssignment:
    """In each unit of time, each agent eats its best item that is left, at the schedule's speed."""
    lists = instance.preferences
    left = {item: Fraction(seats) for item, seats in instance.capacities.items()}
    eaten: Counter[Any] = Counter()
    gone_at = {item: Fraction(0) for item in left if not left[item]}
    for unit, speed in enumerate(schedule):
        now = Fraction(unit)
        while now < unit + 1:
            menu = {i: [a for a in lists[i] if a not in gone_at] for i in speed}
            dish = {i: menu[i][0] for i in speed if speed[i] and menu[i]}
            rate: Counter[Any] = Counter()
            for i, a in dish.items():
                rate[a] += speed[i]
            # Nothing changes until the unit ends or an item runs out.
            stretch = min([unit + 1 - now, *(left[a] / rate[a] for a in rate)])
            now += stretch
            for i, a in dish.items():
                eaten[i, a] += speed[i] * stretch
            for a in rate:
                left[a] -= rate[a] * stretch
                if not left[a]:
                    gone_at[a] = now
    return from_names(instance, schedule, eaten, gone_at)


def peel(priority: RandomPriority) -> Iterator[list[Any]]:
    """Definition 6.1: the agents that nobody strictly dominates, then the same among the rest."""
    agents = priority.agents
    dominates = {(i, j): priority.dominates(i, j) for i in agents for j in agents}
    strictly = {(i, j) for i, j in dominates if dominates[i, j] and not dominates[j, i]}
    waiting = list(agents)
    while waiting:
        layer = [j for j in waiting if not any((i, j) in strictly for i in waiting)]
        yield layer
        waiting = [j for j in waiting if j not in layer]
