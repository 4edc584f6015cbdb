"""Three ways to award grants, compared on the Swiss National Science Foundation's grades."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .. import snsf
from .._support.numbers import Array
from ..instance import Instance
from ..priority import RandomPriority, fit_panel
from ..rules import unit_time_eating

#: The number of grants in the published analysis, and some others to try.
GRANTS, BUDGETS = 106, (53, 80, 106, 140, 175)

#: No proposal's own chance of deserving a grant is stored. There are only means over this many
#: proposals, and this far to each side of the line.
BAND, BESIDE_THE_LINE = 5, 40

#: Each section had a funding line of its own, at about this share of its proposals.
SUCCESS_RATE = 0.3

#: A grade is changed for this many proposals on each side of the line.
NUDGED = 20

#: The sizes of a move in a chance, by their lower ends.
MOVES = {
    "under 1": 0,
    "1 to 20": 0.01,
    "20 to 40": 0.2,
    "40 to 60": 0.4,
    "60 to 80": 0.6,
    "80 to 100": 0.8,
}


def within(priority: RandomPriority) -> Array:
    """Entry (i, r): agent i's chance of being among the first r + 1."""
    ranks, n = priority.numbered, len(priority.agents)
    pairs = ranks.pool.repeat(n), np.tile(np.arange(1, n + 1), n)
    return ranks.comparison.roughly_within(*pairs).reshape(n, n)


def expected_ranks(top: Array) -> Array:
    return np.asarray(1 + (1 - top).sum(axis=1))


def awards(priority: RandomPriority, grants: int) -> dict[str, Array]:
    """Each agent's chance of a grant, under each rule."""
    top = within(priority)
    rank = expected_ranks(top)
    line = np.sort(rank)[grants - 1]
    low, high = (1 + (top < share).sum(axis=1) for share in (0.25, 0.75))
    close = (low <= line) & (line <= high) | (rank == line)

    def by_lot(sure: Array, drawn: Array) -> Array:
        return np.asarray(sure + drawn * (grants - sure.sum()) / drawn.sum())

    market = Instance({i: ["grant"] for i in priority.agents}, priority, {"grant": grants})
    return {
        "Hard line": by_lot(rank < line, rank == line),
        "Funder's rule": by_lot((high < line) & ~close, close),
        "UTE": unit_time_eating(market, exact=False).matrix[:, 0],
    }


def _flats(chances: Array) -> dict[str, Array]:
    """The runs of equal chances down the ranking: the places that bound them, and their levels."""
    starts = np.flatnonzero(np.diff(chances, prepend=np.inf))
    return {"edges": np.append(starts, len(chances)), "chances": chances[starts]}


def _outcome(priority: RandomPriority, order: Array, grants: int) -> dict[str, Any]:
    chances, owed = awards(priority, grants), within(priority)[:, grants - 1]
    near = order[grants - BESIDE_THE_LINE : grants + BESIDE_THE_LINE].reshape(-1, BAND)
    return {
        "edges": np.arange(grants - BESIDE_THE_LINE, grants + BESIDE_THE_LINE + 1, BAND),
        "flats": {rule: _flats(p[order]) for rule, p in chances.items() if rule != "UTE"},
        "rules": {
            rule: {
                "bands": p[near].mean(axis=1),
                "in doubt": ((0.05 < p) & (p < 0.95)).sum(),
                "shut out": ((p == 0) & (owed > 0.05)).sum(),
                "best shut out": owed[p == 0].max(initial=0),
                "deserved": p @ owed,
            }
            for rule, p in chances.items()
        },
    }


def _moves(
    grades: Mapping[str, Mapping[str, int]], priority: RandomPriority, order: Array
) -> dict[str, Any]:
    """Move one grade a step up or down, fit the model again, and follow that proposal's chance."""
    before = awards(priority, GRANTS)
    moves: dict[str, list[float]] = {rule: [] for rule in before}
    for i in order[GRANTS - NUDGED : GRANTS + NUDGED].tolist():
        own = grades[name := priority.agents[i]]
        for step in (1, -1):
            assessor = next(a for a, grade in own.items() if 1 <= grade + step <= 6)
            changed = {**grades, name: {**own, assessor: own[assessor] + step}}
            after = awards(fit_panel(changed, alike=True).priority(), GRANTS)
            for rule, sizes in moves.items():
                sizes.append(step * (after[rule][i] - before[rule][i]))
    return {
        rule: {
            "sizes": dict(zip(MOVES, np.histogram(np.abs(sizes), [*MOVES.values(), 2])[0])),
            "mean": np.abs(sizes).mean(),
            "largest": np.abs(sizes).max(),
            "whole": (np.abs(sizes) == 1).sum(),
            "backwards": (np.array(sizes) < -1e-6).sum(),
        }
        for rule, sizes in moves.items()
    }


def _sections(grades: Mapping[str, Mapping[str, int]], priority: RandomPriority) -> dict[str, Any]:
    """Each section's grants with a line of its own, and on average under UTE with one for all."""
    # An assessor's name starts with that of their section.
    section_of = np.array([next(iter(grades[str(i)])).split()[0] for i in priority.agents])
    chances = awards(priority, GRANTS)["UTE"]
    members = {name: section_of == name for name in section_of.tolist()}
    return {
        name: {
            "size": own.sum(),
            "own line": round(SUCCESS_RATE * own.sum()),
            "one line": chances[own].sum(),
        }
        for name, own in members.items()
    }


def figures() -> dict[str, Any]:
    grades = snsf.load()
    panel = fit_panel(grades, alike=True)
    priority = panel.priority()
    order = np.argsort(expected_ranks(within(priority)), kind="stable")
    return {
        "proposals": len(grades),
        "grades": sum(map(len, grades.values())),
        "assessors": len(panel.leniency),
        "spreads": panel.spreads._asdict(),
        "doubt": np.mean(list(panel.doubt.values())),
        "sections": _sections(grades, priority),
        "budgets": {grants: _outcome(priority, order, grants) for grants in BUDGETS},
        "moves": _moves(grades, priority, order),
    }
