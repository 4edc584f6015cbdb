"""Five rules, and the cost of breaking ties, on the students and project centres of WPI."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .. import rules, wpi
from .._support.numbers import Array
from ..assignment import Lottery, RandomAssignment
from ..axioms.stochastic import envy_pairs, proportional_baseline
from ..instance import Instance

#: Students are compared with those this many places further down, by mean rank.
LEADS = (10, 25, 50, 100, 200, 400)

#: For each share of the students, in per cent, ties are broken this many times.
BROKEN_SHARES, TIE_BREAKS = range(0, 101, 20), 8


def _ranks(market: Instance) -> Array:
    """A row for each director, with its rank of each student."""
    number = {agent: i for i, agent in enumerate(market.agents)}
    return 1 + np.argsort([[number[i] for i in order] for order in market.priority.orders], axis=1)


def _by_mean_rank(market: Instance) -> Array:
    return np.argsort(_ranks(market).sum(axis=0), kind="stable")


def _mean_rank(market: Instance) -> RandomAssignment:
    queue = [market.agents[i] for i in _by_mean_rank(market)]
    return Lottery(market, [(rules.serial_dictatorship(market, queue), 1.0)]).assignment()


COMPARED: dict[str, Callable[[Instance], RandomAssignment]] = {
    "PS": rules.probabilistic_serial,
    "Mean rank": _mean_rank,
    "RSD": rules.random_serial_dictatorship,
    "CE": rules.cycle_elimination,
    "UTE": rules.unit_time_eating,
}


def _first_tier(P: RandomAssignment, truth: Instance) -> Array:
    """Each student's chance of a centre in their true first tier."""
    return np.array([sum(P[i, a] for a in tiers[0]) for i, tiers in truth.tiers.items()], float)


def _means(values: Any, groups: int) -> list[float]:
    return [part.mean() for part in np.array_split(np.asarray(values, dtype=float), groups)]


def _opinions(market: Instance) -> dict[str, Any]:
    """How far the directors differ, and what a lead in mean rank is worth."""
    order, n = _by_mean_rank(market), len(market.agents)
    ranks, names = _ranks(market)[:, order], [market.agents[i] for i in order]
    kind, harsh = np.quantile(ranks, [0.1, 0.9], axis=0)
    return {
        "positions": _means(range(1, n + 1), 20),
        "kind": _means(kind, 20),
        "harsh": _means(harsh, 20),
        "leads": {
            lead: {
                "ahead": (ranks[:, :-lead] < ranks[:, lead:]).mean(),
                "dominates": np.mean(list(map(market.priority.dominates, names, names[lead:]))),
            }
            for lead in LEADS
        },
    }


def _outcome(P: RandomAssignment, market: Instance, owed: Any) -> dict[str, Any]:
    missed = 1 - _first_tier(P, market)[_by_mean_rank(market)]
    shortfalls = (
        np.cumsum([sum(owed[i][a] - P[i, a] for a in tier) for tier in tiers], dtype=float)
        for i, tiers in market.tiers.items()
    )
    return {
        "first tier": (1 - missed).sum(),
        "no seat": float(sum(P[i, None] for i in market.agents)),
        "envy pairs": len(envy_pairs(P)),
        "below PROP": sum((shortfall > 1e-9).any() for shortfall in shortfalls),
        "in doubt": ((1e-9 < missed) & (missed < 1 - 1e-9)).sum(),
        "missed by fifth": _means(missed, 5),
    }


def _scores(year: str) -> dict[str, Any]:
    """How much independent information there is in the table of scores, a column a director."""
    folder = wpi.folder()
    assert folder is not None  # The year has been loaded, which also checked this file's digest.
    file = folder / f"IQP{year}" / "project_preference.csv"
    table = np.loadtxt(file, delimiter=",", skiprows=1)[:, 1:]
    return {
        "different columns": len(np.unique(table.T, axis=0)),
        "independent columns": np.linalg.matrix_rank(table),
    }


def _with_ties_broken(market: Instance, share: int, seed: int) -> Array:
    """Each student's chance of their first tier under UTE, if `share` per cent lose their ties."""
    strict = market.break_ties(seed).preferences
    shuffled = np.random.default_rng(seed).permutation(np.array(market.agents)).tolist()
    lists = market.preferences | {i: strict[i] for i in shuffled[: len(shuffled) * share // 100]}
    P = rules.unit_time_eating(Instance(lists, market.priority, market.capacities))
    return _first_tier(P, market)


def _year(year: str, market: Instance) -> dict[str, Any]:
    owed = proportional_baseline(market)
    return {
        "students": len(market.agents),
        "centres": len(market.items),
        "seats": sum(market.capacities.values()),
        "first tier": np.mean([len(tiers[0]) for tiers in market.tiers.values()]),
        "layers": len(market.priority.layers()),
        "opinions": _opinions(market),
        "scores": _scores(year),
        "rules": {name: _outcome(rule(market), market, owed) for name, rule in COMPARED.items()},
        "ties broken": _with_ties_broken(market, 100, 0).sum(),
    }


def figures() -> dict[str, Any]:
    """Each year's figures. The entries beside ``"years"`` are all of the last year."""
    markets = {year: wpi.load(year) for year in wpi.YEARS}
    years = {year: _year(year, market) for year, market in markets.items()}
    last = markets[wpi.YEARS[-1]]
    # For each share, a row for each tie-break and a column for each student, best first.
    order = _by_mean_rank(last)
    runs = {
        share: np.array([_with_ties_broken(last, share, seed)[order] for seed in range(TIE_BREAKS)])
        for share in BROKEN_SHARES
    }
    return {
        "years": years,
        "opinions": years[wpi.YEARS[-1]]["opinions"],
        "tie-breaks": {share: chances.sum(axis=1) for share, chances in runs.items()},
        "missed after tie-breaks": {
            share: _means(1 - chances.mean(axis=0), 5) for share, chances in runs.items()
        },
    }
