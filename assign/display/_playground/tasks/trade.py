"""Chapter 2: find the trade that improves the four students' table.

The answer has up to two `entries`, each an agent and the item that it gives up, and an `amount`.
"""

from fractions import Fraction
from typing import Any

from ....assignment import RandomAssignment
from ....examples import four_students
from ....instance import Instance
from ....rules import random_serial_dictatorship
from ..drawn import Reply, table
from ..judges import Judgement, improvement
from .task import Review, Sheet, Task, compared, sheet


def _review(market: Instance, answer: dict[str, Any]) -> Review:
    before, amount = random_serial_dictatorship(market), Fraction(answer["amount"])
    figures: Reply = {"before": table(before), "stairs": []}
    if not answer["entries"]:
        return Judgement(False, "Pick a chance that somebody might give up."), figures
    i, a = answer["entries"][0]
    offer = f"{market.agents[i]} offers a {amount} chance of item {market.items[a]}"
    if len(answer["entries"]) == 1:
        return Judgement(False, f"{offer}. Pick what another student gives in return."), figures
    j, b = answer["entries"][1]
    traded = before.matrix.copy()
    for agent, gives, gets in ((i, a, b), (j, b, a)):
        traded[agent, gives] -= amount
        traded[agent, gets] += amount
    after = RandomAssignment(market, traded)
    tables = {"before": before, "after": after}
    figures["stairs"] = [compared(market.agents[k], tables) for k in sorted((i, j))]
    solved, words = improvement(before, after)
    deal = f"{offer} to {market.agents[j]}, for as much of item {market.items[b]}."
    return Judgement(solved, f"{deal} {words}"), figures


def _sheets(market: Instance) -> list[Sheet]:
    chances = random_serial_dictatorship(market).matrix
    return [sheet("The coin's table", market.items, market.agents, chances)]


TRADE = Task(
    title="Find the trade",
    goal="A coin picks one of two queues, and the four students choose in turn. The table shows "
    "their chances before the toss. Find two students who can swap equal amounts of chance, so "
    "that somebody gains and nobody loses.",
    hint="A student will give up a chance only for an item that is higher on their own list. "
    "Which two students disagree about items a and b, and each have a chance of the wrong one?",
    market=four_students(),
    shows=("lists", "orders"),
    blank={"entries": [], "amount": "1/4"},
    review=_review,
    solution={"answer": {"entries": [[0, 1], [1, 0]], "amount": "1/2"}},
    lesson="Ann has a chance of Bo's favourite, and Bo has a chance of Ann's. Swapping some or all "
    "of these helps both, and does not touch Cy or Di.",
    sheets=_sheets,
    given={"amounts": ["1/8", "1/4", "1/2"]},
)
