"""Chapter 7: make UTE fail 1-LEF. The reader edits the market's own lists and orders."""

from ....instance import Instance
from ....rules import unit_time_eating
from ..drawn import evidence, meal, table
from ..judges import Judgement, let_down, overturned, series
from .task import Review, Task, market_of


def _review(market: Instance, _answer: None) -> Review:
    P = unit_time_eating(market)
    figures = {"table": table(P), "meal": meal(P)}
    solved, words = overturned(P)
    if solved:
        return Judgement(True, words), figures | evidence(P, let_down(P))
    leads = []
    for i in market.agents:
        if behind := [j for j in market.agents if j != i and market.priority.precedence(i, j) == 1]:
            leads.append(f"{i} is surely ahead of {series(behind)}.")
    if not leads:
        words = "Nobody is surely ahead of anybody, so there is no sure lead to overturn."
        return Judgement(False, words), figures
    return Judgement(False, f"{' '.join(leads)} But {words}"), figures


OVERTURN = Task(
    title="Overturn a sure lead",
    goal="Eve, Finn and Gus want three single seats. Change their lists and the two orders until "
    "UTE lets someone down: one of them is surely ahead of another, which means ahead in both "
    "orders, and must still risk envying that other.",
    hint="Keep Eve just ahead of Finn, with Gus first in one order and last in the other. Eve "
    "then eats only half of item a in the first unit of time. Who must not eat the other half, if "
    "Finn is to have some?",
    market=market_of("abc abc abc", "EFG EGF"),
    shows=("lists", "orders"),
    blank=None,
    review=_review,
    solution={
        "lists": [[[0], [1], [2]], [[0], [1], [2]], [[1], [0], [2]]],
        "orders": [[0, 1, 2], [2, 0, 1]],
    },
    lesson="Gus eats item b, so half of item a is left after the first unit of time. In the second, Eve and "
    "Finn eat it side by side. Whenever Finn then gets it, Eve envies him.",
)
