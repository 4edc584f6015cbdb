"""Chapter 1: take a table of chances apart into matchings.

The answer has the `moves` so far, and the `next` one, which is still being chosen. A move has the
position of an item for each agent, and an amount.
"""

from fractions import Fraction
from typing import Any

from ....assignment import RandomAssignment
from ....instance import Instance
from ..drawn import numbers
from ..judges import Judgement, series
from .task import Review, Task, market_of, sheet

_TABLE = [["1/6", "2/3", "1/6"], ["1/2", "1/6", "1/3"], ["1/3", "1/6", "1/2"]]


def _obstacle(market: Instance, left: Any, move: dict[str, Any]) -> tuple[str, list[list[int]]]:
    """Why a move cannot be made, and the entries at fault. Both are empty if it can."""
    picked = [(i, a) for i, a in enumerate(move["items"]) if a is not None]
    for a, item in enumerate(market.items):
        if len(rivals := [i for i, b in picked if b == a]) > 1:
            names = series(market.agents[i] for i in rivals)
            return f"{names} cannot share room {item}, which has one seat.", [
                [i, a] for i in rivals
            ]
    for i, a in sorted(picked, key=lambda cell: left[cell]):
        chance = f"{market.agents[i]}'s chance of room {market.items[a]}"
        if not left[i, a]:
            return f"Nothing is left of {chance}.", [[i, a]]
        if left[i, a] < Fraction(move["amount"]):
            return f"Only {left[i, a]} is left of {chance}, so take less.", [[i, a]]
    if waiting := [i for i, a in zip(market.agents, move["items"], strict=True) if a is None]:
        return f"Pick an entry for {series(waiting)}.", []
    return "", []


def _review(market: Instance, answer: dict[str, Any]) -> Review:
    left = RandomAssignment(market, _TABLE).matrix.copy()
    refused = {}  # A move that was made while Python was loading may be impossible.
    for k, move in enumerate(answer["moves"]):
        if words := _obstacle(market, left, move)[0]:
            refused[k] = words
        else:
            for i, a in enumerate(move["items"]):
                left[i, a] -= Fraction(move["amount"])
    obstacle, cells = _obstacle(market, left, answer["next"])
    figures = {"left": numbers(left), "cells": cells, "refused": [*refused], "ready": not obstacle}
    if refused:
        k = min(refused)
        return Judgement(False, f"Put matching {k + 1} back. {refused[k]}"), figures
    if not left.any():
        words = "Nothing is left. The lottery gives everyone just the chances that were promised."
        return Judgement(True, words), figures
    advice = obstacle or f"That is a matching, and you can peel off {answer['next']['amount']}."
    if not cells:
        advice = f"Every row and column has {left[0].sum()} left. {advice}"
    return Judgement(False, advice), figures


_NEXT = {"items": [None] * 3, "amount": "1/6"}
_PEELED = [([1, 0, 2], "1/2"), ([1, 2, 0], "1/6"), ([0, 2, 1], "1/6"), ([2, 1, 0], "1/6")]

PEEL = Task(
    title="Peel the table",
    goal="Eve, Finn and Gus have been promised these chances of three single rooms. Keep the "
    "promise. Pick a matching, give it a probability, and take that amount off each of its three "
    "entries. Go on until nothing is left.",
    hint="Pick one entry in each row, no two in the same column and none of them 0. Take as much "
    "as the smallest of the three holds, and that entry is then finished with.",
    market=market_of("bac acb cab"),
    shows=("lists",),
    blank={"moves": [], "next": _NEXT},
    review=_review,
    solution={"answer": {"moves": [{"items": f, "amount": p} for f, p in _PEELED], "next": _NEXT}},
    lesson="Each step takes as much as its smallest entry holds, and so makes a new 0. Other "
    "choices give other lotteries with the same table.",
    sheets=lambda market: [sheet("The promised chances", market.items, market.agents, _TABLE)],
    given={"amounts": ["1/6", "1/3", "1/2"]},
)
