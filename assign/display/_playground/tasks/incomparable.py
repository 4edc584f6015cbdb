"""Chapter 3: make two agents incomparable. The reader edits the market's own orders."""

from ....instance import Instance
from ..drawn import numbers
from ..judges import Judgement
from .task import Review, Task, market_of, staircases, tops

_PAIR = ("Eve", "Finn")


def _review(market: Instance, _answer: None) -> Review:
    priority = market.priority
    ranks = priority.rank_matrix()
    totals = {agent: ranks[market.agents.index(agent)].cumsum() for agent in _PAIR}
    stairs = staircases("Running totals of rank", tops(len(ranks)), totals)
    figures = {"ranks": numbers(ranks), "stairs": [stairs]}

    def lead(i: str, j: str) -> str:
        """The first place at which i's running total is above j's."""
        r = next(r for r in range(len(ranks)) if totals[i][r] > totals[j][r])
        place = f"in the top {r + 1}" if r else "first"
        return f"{i} is likelier to be {place} ({totals[i][r]} against {totals[j][r]})"

    eve, finn = _PAIR
    over = [(i, j) for i, j in (_PAIR, (finn, eve)) if priority.dominates(i, j)]
    if not over:
        words = f"{lead(eve, finn)}. But {lead(finn, eve)}. So neither dominates the other."
    elif len(over) == 2:
        words = f"{eve} and {finn} have the same running totals, so each dominates the other."
    else:
        i, j = over[0]
        words = f"{i} dominates {j}: {lead(i, j)}, and none of {j}'s totals is the higher."
    return Judgement(not over, words), figures


INCOMPARABLE = Task(
    title="Neither has the stronger claim",
    goal="Three judges have each ranked Eve, Finn and Gus, and we trust them equally. At the start "
    "Eve dominates Finn. Rearrange the orders so that neither of the two dominates the other.",
    hint="Their staircases must cross. Let one of the two be always in the middle, and the other "
    "sometimes first and sometimes last.",
    market=market_of("abc abc abc", "EFG EGF GEF"),
    shows=("orders",),
    blank=None,
    review=_review,
    solution={"orders": [[0, 1, 2], [0, 1, 2], [2, 1, 0]]},
    lesson="With one prize Eve has the better claim, and with two prizes Finn has.",
)
