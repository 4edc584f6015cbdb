"""What a task is made of."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from ...._support.numbers import Name
from ....assignment import RandomAssignment
from ....instance import Instance
from ....priority import RandomPriority
from ..drawn import Reply, number
from ..judges import Judgement, running_totals, series
from ..state import CAST

#: A judgement, and the figures that go with it.
Review: TypeAlias = tuple[Judgement, Reply]


class Sheet(NamedTuple):
    """Rows of text under a title, for a reader on paper or without scripts. The first is the head."""

    title: str
    rows: list[list[str]]


@dataclass(frozen=True)
class Task:
    """One thing to do by hand. Its controls are the board of the same name in front/boards.js."""

    title: str
    #: What to achieve. It must make sense on paper too, so it names no control.
    goal: str
    hint: str
    market: Instance
    #: The parts of the market that the task depends on, of "lists" and "orders".
    shows: tuple[str, ...]
    #: The answer before the reader has done anything.
    blank: Any
    review: Callable[[Instance, Any], Review]
    #: The fields of the state that "Show a solution" replaces, and what it then explains.
    solution: dict[str, Any]
    lesson: str
    #: What a still shows beside the market.
    sheets: Callable[[Instance], list[Sheet]] = lambda market: []
    #: Fixed data for the board, such as the amounts that the reader can choose from.
    given: dict[str, Any] = field(default_factory=dict)


def market_of(lists: str, orders: str = "", weights: Sequence[int] | None = None) -> Instance:
    """A made-up market for Eve, Finn and so on, such as ``market_of("ab ba", "EF FE")``.

    With no orders the priority is uniform.
    """
    named = dict(zip(CAST, map(list, lists.split()), strict=False))
    names = {name[0]: name for name in CAST}
    queues = [[names[initial] for initial in order] for order in orders.split()]
    return Instance(named, RandomPriority(queues, weights) if queues else None)


def sheet(title: str, heads: Iterable[Any], names: Iterable[Any], rows: Iterable[Any]) -> Sheet:
    body = ([str(name), *map(str, row)] for name, row in zip(names, rows, strict=True))
    return Sheet(title, [["", *map(str, heads)], *body])


def tops(count: int) -> list[str]:
    return [f"Top {r}" for r in range(1, count + 1)]


def staircases(title: str, ticks: Iterable[str], lines: Mapping[Any, Iterable[Any]]) -> Reply:
    """Two rows of running totals to compare, by label."""
    drawn = [{"label": label, "totals": list(map(number, row))} for label, row in lines.items()]
    return {"title": title, "ticks": list(ticks), "lines": drawn}


def compared(agent: Name, tables: Mapping[str, RandomAssignment]) -> Reply:
    """An agent's running totals in each of two tables, down its list in the first."""
    row = next(iter(tables.values())).instance.preferences[agent]
    ticks = [series(row[:k], "or") for k in range(1, len(row))]
    lines = {label: running_totals(P, agent, row) for label, P in tables.items()}
    return staircases(f"{agent}'s running totals", [*ticks, "any"], lines)
