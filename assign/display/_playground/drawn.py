"""The package's results as the plain data that the front end draws.

Agents and items are named by their positions, and a number travels with its text.
"""

from collections.abc import Iterable
from typing import Any

from ...assignment import RandomAssignment
from ...axioms.efficiency import TradingCycle, Waste
from ...axioms.likelihood import LikelyEnvy
from ...axioms.stochastic import Shortfall, StochasticEnvy
from ...instance import Instance
from ...priority import RandomPriority
from .outcomes import in_figures

Reply = dict[str, Any]


def number(value: Any) -> list[Any]:
    """A number to draw with, and its text."""
    return [float(value), in_figures(value)]


def numbers(rows: Iterable[Iterable[Any]]) -> list[list[Any]]:
    return [list(map(number, row)) for row in rows]


def table(P: RandomAssignment) -> list[list[Any]]:
    """The last column is the chance of nothing."""
    return [
        [*map(number, row), number(P[agent, None])]
        for agent, row in zip(P.instance.agents, P.matrix.tolist(), strict=True)
    ]


def meal(P: RandomAssignment) -> Reply:
    assert P.trace is not None
    agents, items, trace = P.instance.agents, P.instance.items, P.trace
    bites = [
        {
            "agent": agents.index(bite.agent),
            "item": items.index(bite.item),
            "start": float(bite.start),
            "end": float(bite.end),
            "speed": float(bite.speed),
            "amount": in_figures(bite.amount),
        }
        for bite in trace.bites
    ]
    stops = [
        {
            "time": number(time),
            "gone": [items.index(item) for item, end in trace.finished.items() if end == time],
        }
        for time in trace.times
    ]
    return {"duration": trace.duration, "bites": bites, "stops": stops}


def dominance(priority: RandomPriority) -> Reply:
    """Layers of groups of equals, and the arrows between groups that no others imply."""
    agents, groups, layers = priority.agents, list[list[int]](), []
    for layer in priority.layers():
        first = len(groups)
        for agent in layer:  # Within a layer, only equals dominate one another.
            equals = (g for g in groups[first:] if priority.dominates(agents[g[0]], agent))
            if (group := next(equals, None)) is None:
                groups.append(group := [])
            group.append(agents.index(agent))
        layers.append(list(range(first, len(groups))))
    below: dict[int, set[int]] = {}
    arrows = []
    for layer_groups in reversed(layers):
        for g in layer_groups:
            below[g] = set()
            for h in range(layer_groups[-1] + 1, len(groups)):
                if h not in below[g] and priority.dominates(
                    *(agents[groups[k][0]] for k in (g, h))
                ):
                    arrows.append([g, h])
                    below[g] |= {h, *below[h]}
    return {"groups": groups, "layers": layers, "arrows": arrows}


def evidence(P: RandomAssignment, witness: Any) -> Reply:
    """What to outline for a failed verdict: some `cells` of the table, and a `pair` of agents."""
    agents, columns = P.instance.agents, [*P.instance.items, None]
    cells, pair = _evidence(P, witness)
    return {
        "cells": [[agents.index(agent), columns.index(item)] for agent, item in cells],
        "pair": [agents.index(agent) for agent in pair],
    }


def _evidence(P: RandomAssignment, witness: Any) -> tuple[list[Any], list[Any]]:
    """The entries that a witness speaks of, and its two agents if it compares two."""
    market = P.instance
    if isinstance(witness, Waste | TradingCycle):
        return [(t.agent, item) for t in witness.trades for item in (t.gives, t.gets)], []
    if isinstance(witness, Shortfall):
        return [(witness.agent, item) for item in _top(market, witness.agent, witness.top)], []
    if isinstance(witness, StochasticEnvy):
        pair = [witness.agent, witness.other]
        return [(i, item) for i in pair for item in _top(market, witness.agent, witness.top)], pair
    if isinstance(witness, LikelyEnvy):
        i, j = witness.agent, witness.other
        own, theirs = ([a for a in (*market.items, None) if P[k, a]] for k in (i, j))
        envied = [
            (a, b) for a in own for b in theirs if market.position(i, b) < market.position(i, a)
        ]
        return list(dict.fromkeys(c for a, b in envied for c in ((i, a), (j, b)))), [i, j]
    return [], []


def _top(market: Instance, agent: Any, count: int) -> list[Any]:
    return [item for tier in market.tiers[agent] for item in tier][:count]
