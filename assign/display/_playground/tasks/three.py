"""Chapter 8: weigh four demands into a certificate. The answer has a weight for each."""

from fractions import Fraction
from itertools import permutations

import numpy as np

from ....instance import Instance
from ....possibility.certificate import Clash, refutes
from ....possibility.constraints import Constraint, linear
from ..drawn import Reply
from ..judges import Judgement, any_of, series
from .task import Review, Sheet, Task, market_of, sheet

_ROTA = market_of("bac abc acb", "FEG EGF GFE")
#: All the ways to give the three agents a seat each.
_SIX = np.array(list(permutations(range(3))))
_WEIGHED = [
    Constraint("SEF", "Eve", "Finn", 2),
    Constraint("SEF", "Finn", "Gus", 1),
    Constraint("LEF", "Finn", "Eve"),
    Constraint("LEF", "Gus", "Finn"),
]


def _signed(value: object) -> str:
    return str(value).replace("-", "−")


def _name(matching: np.ndarray) -> str:
    return "".join(str(_ROTA.items[a]) for a in matching)


def _demand(demand: Constraint) -> Reply:
    """A demand in words, its score for each matching, and the average score that it needs."""
    axiom, agent, other, top = demand
    scores, least = linear(_ROTA, demand, _SIX)
    if top is None:
        words = f"{agent} envies {other} at most {-least} of the time."
        scoring = f"Score −1 if {agent} envies {other}."
    else:
        items = any_of(_ROTA.preferences[agent][:top])
        words = f"{agent} gets {items} at least as often as {other}."
        scoring = f"Score 1 if only {agent} does, −1 if only {other}."
    texts = [_signed(value) for value in (*scores, least)]
    return {"axiom": axiom, "words": words, "scoring": scoring, "scores": texts}


def _review(market: Instance, weights: list[int]) -> Review:
    terms = tuple(zip(weights, _WEIGHED, strict=True))
    parts = [(weight, *linear(market, demand, _SIX)) for weight, demand in terms]
    totals = np.sum([weight * scores for weight, scores, _ in parts], axis=0)
    needed = sum((weight * least for weight, _, least in parts), Fraction(0))
    escaping = [k for k, total in enumerate(totals.tolist()) if total >= needed]
    figures = {
        "matchings": _SIX.tolist(),
        "demands": list(map(_demand, _WEIGHED)),
        "totals": [_signed(value) for value in (*totals, needed)],
        "escaping": escaping,
    }
    if refutes(market, Clash(terms), _SIX):
        words = (
            f"The demands need an average total of {_signed(needed)}, but no matching scores more "
            f"than {_signed(totals.max())}. So no lottery meets them all, and none is both SEF "
            "and LEF."
        )
        return Judgement(True, words), figures
    best = _SIX[totals.argmax()]
    seats = ", ".join(f"{i} {market.items[a]}" for i, a in zip(market.agents, best, strict=True))
    words = (
        f"The matching ({seats}) scores {_signed(totals.max())}, which is not below the "
        f"{_signed(needed)} needed. Give more weight to a demand on which it scores badly."
    )
    return Judgement(False, words), figures


def _sheets(market: Instance) -> list[Sheet]:
    demands = list(map(_demand, _WEIGHED))
    title = f"Scores of each matching, named by the seats of {series(market.agents)}"
    names = [f"{demand['axiom']}: {demand['words']}" for demand in demands]
    heads = [*map(_name, _SIX), "Needs"]
    return [sheet(title, heads, names, [demand["scores"] for demand in demands])]


THREE = Task(
    title="Weigh the demands",
    goal="Here are four of the demands that SEF and LEF make for Eve, Finn and Gus. Each gives "
    "every matching a score, and needs the lottery's average score to be high enough. Choose a "
    "weight for each demand, so that all six matchings fall short of the weighted total needed. "
    "That proves that no lottery meets all four.",
    hint="Leave both demands of SEF at weight 1. Those of LEF need more, and not the same amount. "
    "No weight need be above 3.",
    market=_ROTA,
    shows=("lists", "orders"),
    blank=[1, 1, 1, 1],
    review=_review,
    solution={"answer": [1, 1, 2, 3]},
    lesson="An average is never above the largest of the numbers averaged. So once every single "
    "matching falls short, every lottery does.",
    sheets=_sheets,
    given={"most": 6},
)
