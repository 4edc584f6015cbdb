"""Fairness that can be read off the matrix: SEF and PROP."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from typing import TypeAlias

import numpy as np

from .._support.numbers import TOLERANCE, Array, Name, Number, text, tolerance, total
from .._support.progress import tracked
from .._support.view import BLOCK_CELLS, Chances
from ..assignment import RandomAssignment
from ..instance import Instance
from ._closing import vouched
from .verdict import Verdict

#: Up to this many agents, it is quickest to compare all pairs' ranks first.
MOST_TABULATED = 1000

#: (i, j, k, clear): i dominates j and may have less of its top k, or clearly has.
Suspect: TypeAlias = tuple[int, int, int, bool]


@dataclass(frozen=True)
class StochasticEnvy:
    """`agent` dominates `other`, yet has less of its own `top` items: `own` against `theirs`."""

    agent: Name
    other: Name
    top: int
    own: Number
    theirs: Number


@dataclass(frozen=True)
class Shortfall:
    """`agent` gets one of its `top` items with chance `own`, and is `owed` more."""

    agent: Name
    top: int
    own: Number
    owed: Number


def top_items(k: int) -> str:
    return "first choice" if k == 1 else f"top {k} items"


def _margin(chances: Chances) -> float:
    """A gap in floats beyond this needs a closer look. Fractions have no allowance at all."""
    return -TOLERANCE if chances.exact else TOLERANCE / 2


def _open_tops(chances: Chances) -> tuple[Array, Array]:
    """For each entry, its agent's chance of it or better, and if it ends an unsure top set."""
    lists = chances.lists
    own = lists.running(chances.floats)
    if not chances.exact:
        return own, lists.ends_tier & (own < 1 - TOLERANCE)
    held = lists.running((chances.amounts != 0).astype(int))
    more = held < held[lists.starts[lists.owners + 1] - 1]
    return own, lists.ends_tier & (more | (chances.nothing != 0)[lists.owners])


def _share(chances: Chances, j: int, i: int, k: int) -> Number:
    """Agent j's chance of agent i's top k items, in the chances' own kind of number."""
    row = chances.row(j)
    parts = [row[a] for a in chances.lists.rows[i][:k] if a in row]
    return total(parts) if chances.exact else list(accumulate(parts, initial=0.0))[-1]


def _suspects_by_table(P: RandomAssignment) -> Iterator[Suspect]:
    """The suspects, in order."""
    chances, lists, n = P.numbered, P.instance.numbered, len(P.instance.agents)
    own, unsure = _open_tops(chances)
    # A row for each agent: its list, and the most that another may have of each top set.
    cells = lists.owners, np.arange(len(own)) - lists.starts[lists.owners]
    longest = int(cells[1][unsure].max(initial=-1)) + 1
    rows = np.zeros((n, np.diff(lists.starts).max(initial=0)), dtype=np.intp)
    bounds, matrix = np.full(rows.shape, np.inf), np.zeros((n, len(lists.items)))
    rows[cells], bounds[cells] = (
        lists.listed,
        np.where(unsure, (own + _margin(chances)).clip(0), np.inf),
    )
    matrix[chances.cells] = chances.floats[chances.held]
    pairs = np.argwhere(P.instance.priority.numbered.dominance & ~np.eye(n, dtype=bool))
    step = 1 + BLOCK_CELLS // (longest + 1)
    for start in range(0, len(pairs), step):
        i, j = pairs[start : start + step].T
        theirs = matrix.take(j[:, None] * matrix.shape[1] + rows[i, :longest]).cumsum(axis=1)
        pair, k = np.nonzero(theirs > bounds[i, :longest])
        clear = theirs[pair, k] > bounds[i[pair], k] + 2 * TOLERANCE
        yield from zip(*(x.tolist() for x in (i[pair], j[pair], k + 1, clear)), strict=True)


def _suspects_by_search(P: RandomAssignment) -> Iterator[Suspect]:
    """The same with no table of pairs. Only a holder with no better mean rank can be envied."""
    chances, lists, ranks = P.numbered, P.instance.numbered, P.instance.priority.numbered
    own, unsure = _open_tops(chances)
    if not chances.exact:
        unsure &= ~vouched(chances, own, ranks)
    if not unsure.any():
        return
    (agents, items), n = chances.cells, len(lists.agents)
    means = ranks.comparison.mean[ranks.pool]
    order = np.argsort(keys := items.astype(np.int64) * n + means[agents])
    agents, amounts, keys = agents[order], chances.floats[chances.held[order]], keys[order]
    # For each entry, the holders of its item who might be envied are a run of `agents`.
    firsts = keys.searchsorted(lists.listed.astype(np.int64) * n + means[lists.owners])
    sizes = keys.searchsorted((np.arange(len(lists.items)) + 1) * n)[lists.listed] - firsts
    unsure &= lists.running(sizes - (chances.amounts != 0)) > 0
    doubtful = np.unique(lists.owners[unsure]).tolist()
    for i in tracked(doubtful, "Checking SEF", len(doubtful)):
        tops = np.flatnonzero(unsure[lists.span(i)])
        entries = lists.starts[i] + np.arange(tops[-1] + 1)
        counts, dominated = sizes[entries], np.ones(n, dtype=bool)
        if counts.sum() > 20 * n:  # With so many holdings to add up, compare the ranks first.
            dominated = ranks.comparison.dominates(ranks.pool[i], np.arange(len(ranks.sizes)))[
                ranks.pool
            ]
            if np.count_nonzero(dominated) == 1:
                continue
        runs = np.arange(counts.sum()) + (firsts[entries] - counts.cumsum() + counts).repeat(counts)
        tiers = tops.searchsorted(np.arange(len(entries))).repeat(counts)
        runs, tiers = runs[kept := dominated[agents[runs]]], tiers[kept]
        others, rows = np.unique(agents[runs], return_inverse=True)
        cells = rows * len(tops) + tiers
        theirs = np.bincount(cells, amounts[runs], len(others) * len(tops))
        short = theirs.reshape(-1, len(tops)).cumsum(axis=1) > own[entries[tops]] + _margin(chances)
        envied = np.flatnonzero(short.any(axis=1))
        for j in envied[ranks.comparison.dominates(ranks.pool[i], ranks.pool[others[envied]])]:
            yield from ((i, int(others[j]), k + 1, False) for k in tops[short[j]].tolist())


def _stochastic_envy(P: RandomAssignment) -> Iterator[tuple[int, int, int]]:
    """Each envious pair, with the smallest top set that shows it."""
    chances, lists, n = P.numbered, P.instance.numbered, len(P.instance.agents)
    small = n <= MOST_TABULATED and (P.exact or n * len(lists.listed) <= 64 * BLOCK_CELLS)
    last, allowed = None, tolerance(P.exact)
    for i, j, k, clear in (_suspects_by_table if small else _suspects_by_search)(P):
        if (i, j) == last:
            continue
        if clear or _share(chances, j, i, k) - _share(chances, i, i, k) > allowed:
            last = i, j
            yield i, j, k


def envy_pairs(P: RandomAssignment) -> list[tuple[Name, Name]]:
    """The pairs (i, j) where i's ranks dominate j's but, by i's list, its row does not.

    Examples
    --------
    >>> from assign import examples
    >>> envy_pairs(examples.lef_without_sef())
    [(2, 1)]
    """
    agents = P.instance.agents
    return [(agents[i], agents[j]) for i, j, _ in _stochastic_envy(P)]


def stochastic_envy_free(P: RandomAssignment) -> Verdict:
    if found := next(_stochastic_envy(P), None):
        (i, j, k), agents = found, P.instance.agents
        own, theirs = (_share(P.numbered, holder, i, k) for holder in (i, j))
        envy = StochasticEnvy(agents[i], agents[j], k, own, theirs)
        reason = (
            f"agent {envy.agent} dominates agent {envy.other}, yet has {text(envy.own)} of its "
            f"{top_items(envy.top)} against agent {envy.other}'s {text(envy.theirs)}"
        )
        return Verdict("SEF", False, reason, envy)
    return Verdict("SEF", True, "no agent envies the chances of an agent that it dominates")


def owed_to(instance: Instance, i: int) -> list[Fraction]:
    """For each k, agent i's chance of ranking within the seats of its top k items."""
    priority, n = instance.priority, len(instance.agents)
    seats = [
        min(total, n)
        for total in accumulate(instance.numbered.seats[a] for a in instance.numbered.rows[i])
    ]
    return priority.numbered.comparison.within(priority.numbered.pool[i], seats)


def proportional_baseline(instance: Instance) -> dict[Name, dict[Name, Fraction]]:
    """What PROP measures each agent against: its r-th best seat whenever it has rank r.

    The seats of a tie count in the order of ``instance.items``; PROP looks only at their total.

    Examples
    --------
    >>> proportional_baseline(Instance({"ann": ["a"], "bo": ["a"]}))["ann"]
    {'a': Fraction(1, 2)}
    """
    baseline = {}
    for i, (agent, row) in enumerate(zip(instance.agents, instance.numbered.rows, strict=True)):
        owed = [Fraction(0), *owed_to(instance, i)]
        baseline[agent] = {instance.items[a]: owed[k + 1] - owed[k] for k, a in enumerate(row)}
    return baseline


def proportional(P: RandomAssignment) -> Verdict:
    chances, lists, ranks = P.numbered, P.instance.numbered, P.instance.priority.numbered
    n, (floats, unsure) = len(lists.agents), _open_tops(chances)
    seats = np.array([min(seats, n) for seats in lists.seats], dtype=np.int64)
    entries = np.flatnonzero(unsure)
    agents, reach = lists.owners[entries], lists.running(seats[lists.listed])[entries].clip(0, n)
    if len(entries):
        claims = ranks.comparison.roughly_within(ranks.pool[agents], reach)
        close = claims - floats[entries] > _margin(chances)
        entries, agents, reach = entries[close], agents[close], reach[close]
    for entry, i, r in zip(entries.tolist(), agents.tolist(), reach.tolist(), strict=True):
        (owed,), k = ranks.comparison.within(ranks.pool[i], [r]), entry + 1 - lists.starts.item(i)
        if owed and owed - (own := _share(chances, i, i, k)) > tolerance(P.exact):
            agent = lists.agents[i]
            reason = f"agent {agent} has {text(own)} of its {top_items(k)} and is owed {text(owed)}"
            return Verdict("PROP", False, reason, Shortfall(agent, k, own, owed))
    return Verdict("PROP", True, "every agent does at least as well as its baseline")
