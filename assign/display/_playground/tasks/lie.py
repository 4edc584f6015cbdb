"""Chapter 9: find a lie that pays under UTE. The answer has the reported lists, as in a state."""

from ....instance import Instance
from ....rules import unit_time_eating
from ..drawn import meal
from ..judges import liars, paying_lie
from ..state import named, state_of
from .task import Review, Task, compared, market_of

_HONEST = market_of("abc acb bac")
_TRUE_LISTS = state_of(_HONEST)["lists"]


def _review(market: Instance, reports: list[list[list[int]]]) -> Review:
    lists = (named(row, list(map(str, market.items))) for row in reports)
    told = Instance(dict(zip(market.agents, lists, strict=True)), market.priority)
    truth, lie = unit_time_eating(market), unit_time_eating(told)
    lying = liars(truth, lie)
    stairs = [compared(lying[0], {"truth": truth, "lie": lie})] if len(lying) == 1 else []
    return paying_lie(truth, lie), {"meal": meal(lie), "stairs": stairs}


LIE = Task(
    title="Find the lie that pays",
    goal="Eve, Finn and Gus have equal claims to three single seats, and UTE gives out the "
    "chances. Change the list that one of them reports, so that the liar gets a better chance of "
    "their true first choice, or of their true top two.",
    hint="Whose first choice does nobody else start on? That item can wait while the liar eats "
    "something scarcer.",
    market=_HONEST,
    shows=("lists", "orders"),
    blank=_TRUE_LISTS,
    review=_review,
    solution={"answer": [*_TRUE_LISTS[:2], [[0], [1], [2]]]},
    lesson="Nobody else starts on item b, so it can wait. Gus takes a share of item a first, and has less "
    "room left for item c.",
)
