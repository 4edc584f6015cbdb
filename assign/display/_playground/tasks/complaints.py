"""Chapter 4: fill in a table that is SEF and PROP. The answer counts each entry's quarters."""

from fractions import Fraction

import numpy as np

from ....assignment import RandomAssignment
from ....instance import Instance
from ..drawn import Reply, evidence, number, numbers
from ..judges import Judgement, complaints, fair_table, series
from .task import Review, Sheet, Task, market_of, sheet, tops

_PARTS = 4


def _review(market: Instance, quarters: list[list[int]]) -> Review:
    chances = np.array([[Fraction(count, _PARTS) for count in row] for row in quarters])
    rows, columns = chances.sum(axis=1), chances.sum(axis=0)
    figures: Reply = {
        "totals": numbers(market.priority.rank_matrix().cumsum(axis=1)),
        "sums": numbers([rows, columns]),
    }
    for agent, total in zip(market.agents, rows, strict=True):
        if total > 1:
            words = f"{agent}'s chances add up to {total}, but nobody can have more than one seat."
            return Judgement(False, words), figures
    for item, total in zip(market.items, columns, strict=True):
        if total > 1:
            words = f"The chances of item {item} add up to {total}, but it has only one seat."
            return Judgement(False, words), figures
    P = RandomAssignment(market, chances)
    found = complaints(P)
    unhappy = dict.fromkeys(complaint.agent for complaint in found)
    voices = [{"who": c.agent, "axiom": c.axiom, "words": c.words} for c in found]
    voices += [
        {"who": agent, "holds": True, "words": "I have no complaint."}
        for agent in market.agents
        if agent not in unhappy
    ]
    figures["voices"] = sorted(voices, key=lambda voice: market.agents.index(voice["who"]))
    if not found:
        return fair_table(P), figures
    verb = "complains" if len(unhappy) == 1 else "complain"
    if chances.any():  # An empty table has nothing to point at.
        figures |= evidence(P, found[0].witness)
    return Judgement(False, f"{series(unhappy)} {verb}."), figures


def _sheets(market: Instance) -> list[Sheet]:
    agents, totals = market.agents, market.priority.rank_matrix().cumsum(axis=1)
    return [
        sheet("Running totals of rank", tops(len(agents)), agents, totals),
        sheet("Your table", market.items, agents, [["…"] * len(market.items)] * len(agents)),
    ]


COMPLAINTS = Task(
    title="No complaints",
    goal="Share three single seats among Eve, Finn and Gus, in quarters, so that nobody "
    "complains. Each insists on what their ranks earn (PROP). Each also objects if someone whom "
    "they dominate gets chances that look better by their own list (SEF).",
    hint="All three like item a best, and each is owed as much of it as their chance of being first. "
    "That fills column a. Next, give each as much of their top two items as their chance of the "
    "top two ranks.",
    market=market_of("abc abc acb", "EGF FEG GFE", [2, 1, 1]),
    shows=("lists", "orders"),
    blank=[[0] * 3] * 3,
    review=_review,
    solution={"answer": [[2, 2, 0], [1, 1, 2], [1, 1, 2]]},
    lesson="PROP fixes column a, and leaves some freedom in the other two. SEF then stops Finn, "
    "whom both others dominate, from getting too much of item b.",
    sheets=_sheets,
    given={"chances": [number(Fraction(count, _PARTS)) for count in range(_PARTS + 1)]},
)
