"""Fairness that can be read off the matrix: SEF and PROP."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate

import numpy as np

from .._numbers import Name, Number, plain, text, tolerance
from ..assignment import RandomAssignment
from ..instance import Instance
from .verdict import Verdict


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


def _stochastic_envy(P: RandomAssignment) -> Iterator[StochasticEnvy]:
    instance = P.instance
    for i, row in enumerate(instance._lists):
        others = np.flatnonzero(instance.priority._dominance[i])
        own = P.matrix[i, row].cumsum()
        theirs = P.matrix[np.ix_(others, np.array(row, dtype=int))].cumsum(axis=1)
        short = theirs - own > tolerance(P.exact)
        for j in np.flatnonzero(short.any(axis=1)):
            k = int(short[j].argmax())
            pair = instance.agents[i], instance.agents[others[j]]
            yield StochasticEnvy(*pair, k + 1, plain(own[k]), plain(theirs[j, k]))


def envy_pairs(P: RandomAssignment) -> list[tuple[Name, Name]]:
    """The pairs (i, j) where i's ranks dominate j's but, by i's list, its row does not.

    Examples
    --------
    >>> from assign import examples
    >>> envy_pairs(examples.lef_without_sef())
    [(2, 1)]
    """
    return [(envy.agent, envy.other) for envy in _stochastic_envy(P)]


def stochastic_envy_free(P: RandomAssignment) -> Verdict:
    for envy in _stochastic_envy(P):
        reason = (
            f"agent {envy.agent} dominates agent {envy.other}, yet has {text(envy.own)} of its "
            f"{top_items(envy.top)} against agent {envy.other}'s {text(envy.theirs)}"
        )
        return Verdict("SEF", False, reason, envy)
    return Verdict("SEF", True, "no agent envies the chances of an agent that it dominates")


def owed_to(instance: Instance, i: int) -> list[Fraction]:
    """For each k, agent i's chance of ranking within the seats of its top k items."""
    priority, n = instance.priority, len(instance.agents)
    seats = [min(total, n) for total in accumulate(instance._seats[a] for a in instance._lists[i])]
    tickets = priority._tally(priority._ranks[:, i]).cumsum()
    return [Fraction(int(tickets[r - 1]) if r else 0, priority._total) for r in seats]


def proportional_baseline(instance: Instance) -> dict[Name, dict[Name, Fraction]]:
    """What PROP measures each agent against: its r-th best seat whenever it has rank r.

    Examples
    --------
    >>> proportional_baseline(Instance({"ann": ["a"], "bo": ["a"]}))["ann"]
    {'a': Fraction(1, 2)}
    """
    baseline = {}
    for i, (agent, row) in enumerate(instance.preferences.items()):
        owed = [Fraction(0), *owed_to(instance, i)]
        baseline[agent] = {item: owed[k + 1] - owed[k] for k, item in enumerate(row)}
    return baseline


def proportional(P: RandomAssignment) -> Verdict:
    instance = P.instance
    for i, agent in enumerate(instance.agents):
        totals = P.matrix[i, instance._lists[i]].cumsum().tolist()
        for k, (own, owed) in enumerate(zip(totals, owed_to(instance, i), strict=True), 1):
            if owed - own > tolerance(P.exact):
                reason = (
                    f"agent {agent} has {text(own)} of its {top_items(k)} and is owed {text(owed)}"
                )
                return Verdict("PROP", False, reason, Shortfall(agent, k, own, owed))
    return Verdict("PROP", True, "every agent does at least as well as its baseline")
