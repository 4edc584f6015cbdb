"""The eating process that probabilistic serial, CE and UTE share."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from typing import Any

from ._numbers import fraction, tolerance, zeros
from .assignment import RandomAssignment
from .instance import Instance
from .trace import Bite, Trace

#: Rules work in fractions by default for up to this many agents.
MOST_EXACT = 100

# A float result is worked out to 60 digits and rounded once. Supply or time below DUST is rounding
# error, which is how items that run out together are seen to. A speed below SLOWEST could leave a
# real amount near that size, so such a schedule is run in fractions.
DIGITS, DUST, SLOWEST = 60, Decimal("1e-40"), Fraction(1, 10**12)


def wants_exact(instance: Instance, exact: bool | None) -> bool:
    return len(instance.agents) <= MOST_EXACT if exact is None else exact


def eat(
    instance: Instance, schedule: Iterable[Mapping[Any, Any]], exact: bool | None = None
) -> RandomAssignment:
    """Let each agent eat its best item that has supply left, at the speeds of a schedule.

    Parameters
    ----------
    instance : Instance
    schedule : iterable of mappings
        For each unit of time, the speed of each agent that eats in it. An agent's speeds sum to
        at most 1.
    exact : bool, optional
        Fractions or floats. The default is fractions for up to 100 agents.

    Examples
    --------
    >>> instance = Instance({"ann": ["a", "b"], "bo": ["a", "b"]})
    >>> eat(instance, [{"ann": 1, "bo": "1/2"}, {"bo": "1/2"}])
    Random assignment
    agent  a    b
    ann    2/3  1/3
    bo     1/3  2/3
    """
    exact = wants_exact(instance, exact)
    units = _read(instance, schedule, exact)
    supply: list[Any] = [Fraction(seats) for seats in instance._seats]
    result = Fraction if exact else float
    matrix = zeros((len(instance.agents), len(instance.items)), exact)
    finished: dict[int, Any] = {a: 0 for a, seats in enumerate(supply) if not seats}
    bites = []
    with localcontext(Context(prec=DIGITS)):
        dust: Any = 0
        if not exact and all(speed >= SLOWEST for unit in units for speed in unit.values()):
            dust, supply = DUST, [Decimal(seats) for seats in instance._seats]
            units = [{i: Decimal(s.numerator) / s.denominator for i, s in u.items()} for u in units]
        for i, a, start, end, speed in _bites(instance._lists, supply, units, dust, finished):
            matrix[i, a] += result((end - start) * speed)
            times = result(start), result(end), result(speed)
            bites.append(Bite(instance.agents[i], instance.items[a], *times))
    assignment = RandomAssignment(instance, matrix)
    assignment.trace = Trace(
        instance,
        tuple(sorted(bites, key=lambda bite: (bite.start, instance._agent(bite.agent)))),
        len(units),
        {instance.items[a]: result(time) for a, time in finished.items()},
        exact,
    )
    return assignment


def _bites(
    lists: list[list[int]],
    supply: list[Any],
    units: list[dict[int, Any]],
    dust: Any,
    finished: dict[int, Any],
) -> Iterator[tuple[int, int, Any, Any, Any]]:
    """Yield (agent, item, start, end, speed), and note in `finished` when each item runs out."""
    menus = [row[::-1] for row in lists]
    for unit, speeds in enumerate(units):
        now, end, moving = unit, unit + 1, list(speeds)
        diners: dict[int, dict[int, Any]] = defaultdict(dict)  # item -> agent -> since when
        rate: dict[int, Any] = defaultdict(int)
        while now < end:
            for i in moving:
                while menus[i] and menus[i][-1] in finished:
                    menus[i].pop()
                if menus[i]:
                    diners[menus[i][-1]][i] = now
                    rate[menus[i][-1]] += speeds[i]
            step = min([end - now, *(supply[a] / rate[a] for a in diners)])
            now = end if end - now - step <= dust else now + step
            moving = []
            for a in list(diners):
                supply[a] -= step * rate[a]
                if supply[a] <= dust:
                    finished[a] = now
                if a in finished or now == end:
                    for i, since in diners.pop(a).items():
                        moving.append(i)
                        yield i, a, since, now, speeds[i]


def _read(
    instance: Instance, schedule: Iterable[Mapping[Any, Any]], exact: bool
) -> list[dict[int, Any]]:
    """The positive speeds of each unit of time, by agent number."""
    units = []
    totals = [Fraction(0)] * len(instance.agents)
    for t, given in enumerate(schedule, 1):
        if not isinstance(given, Mapping):
            raise ValueError(
                f"unit {t} of the schedule must map agents to speeds, not be {given!r}"
            )
        speeds = {}
        for agent, value in given.items():
            i = instance._agent(agent)
            if speed := fraction(value, f"the speed of agent {agent!r} in unit {t}"):
                speeds[i] = speed
                totals[i] += speed
        units.append(speeds)
    for agent, total in zip(instance.agents, totals, strict=True):
        if total - 1 > tolerance(exact):
            raise ValueError(f"the speeds of agent {agent!r} sum to {total}, more than 1")
    return units
