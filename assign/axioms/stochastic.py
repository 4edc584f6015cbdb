"""SEF, stochastic envy-freeness: the fast version of `definitions.sef` (Definition 4.2).

If i dominates j, then for every k, i must have at least j's chance of i's own top k items. Those
are too many cases to add up one by one, so `_suspects` first clears most of them in floats. It
never clears a violation, and gives the rest in order, so the answer is that of the full search.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from .._support.numbers import Name, Number, text, tolerance
from ..assignment import RandomAssignment
from ._proportionality import Shortfall, owed_to, proportional, proportional_baseline
from ._suspects import Suspect, among_all_pairs, among_rival_holders
from ._top_sets import chance_of_top, top_items
from .verdict import Verdict

# PROP's names were released from this module too.
__all__ = [
    "Shortfall",
    "StochasticEnvy",
    "envy_pairs",
    "owed_to",
    "proportional",
    "proportional_baseline",
    "stochastic_envy_free",
    "top_items",
]

#: Up to this many agents, it is quickest to compare the ranks of all pairs first.
MOST_TABULATED = 1000

#: With floats, only while the agents times the entries of all the lists are this few. That is how
#: many chances all the pairs might have to add up, and the other search has a short cut for floats.
_MOST_ADDED = 2**24


def _violations(P: RandomAssignment) -> Iterator[tuple[int, int, int]]:
    """Each (i, j, k) such that i dominates j, yet j has more of i's top k items.

    A pair comes once, with the smallest such k.
    """
    chances, allowance, last_pair = P.numbered, tolerance(P.exact), None

    def has_less(i: int, j: int, k: int) -> bool:
        own, theirs = chance_of_top(chances, i, k, judge=i), chance_of_top(chances, j, k, judge=i)
        return theirs - own > allowance

    for i, j, k, beyond_doubt in _suspects(P):  # In each of these, i dominates j.
        if (i, j) != last_pair and (beyond_doubt or has_less(i, j, k)):
            last_pair = i, j
            yield i, j, k


def _suspects(P: RandomAssignment) -> Iterator[Suspect]:
    """The cases that floats cannot clear, found in the way that suits the market's size."""
    n, entries = len(P.instance.agents), len(P.instance.numbered.listed)
    if n <= MOST_TABULATED and (P.exact or n * entries <= _MOST_ADDED):
        return among_all_pairs(P)
    return among_rival_holders(P)


@dataclass(frozen=True)
class StochasticEnvy:
    """`agent` dominates `other`, yet has less of its own `top` items: `own` against `theirs`."""

    agent: Name
    other: Name
    top: int
    own: Number
    theirs: Number


def stochastic_envy_free(P: RandomAssignment) -> Verdict:
    """The verdict on SEF, with the first violation as its witness."""
    violation = next(_violations(P), None)
    if violation is None:
        return Verdict("SEF", True, "no agent envies the chances of an agent that it dominates")
    i, j, k = violation
    agent, other = P.instance.agents[i], P.instance.agents[j]
    own, theirs = (chance_of_top(P.numbered, holder, k, judge=i) for holder in (i, j))
    reason = (
        f"agent {agent} dominates agent {other}, yet has {text(own)} of its "
        f"{top_items(k)} against agent {other}'s {text(theirs)}"
    )
    return Verdict("SEF", False, reason, StochasticEnvy(agent, other, k, own, theirs))


def envy_pairs(P: RandomAssignment) -> list[tuple[Name, Name]]:
    """The pairs (i, j) where i's ranks dominate j's but, by i's list, its row does not.

    These are the pairs that break :func:`assign.definitions.sef`.

    Examples
    --------
    >>> from assign import examples
    >>> envy_pairs(examples.lef_without_sef())
    [(2, 1)]
    """
    agents = P.instance.agents
    return [(agents[i], agents[j]) for i, j, _ in _violations(P)]
