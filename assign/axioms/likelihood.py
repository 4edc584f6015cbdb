"""Fairness that depends on the matchings themselves: envy-freeness, LEF and 1-LEF."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from .._numbers import Array, Name, Number, plain, text, tolerance
from ..assignment import Lottery, RandomAssignment
from ..instance import Instance
from ..priority import RandomPriority
from .search import find_lottery
from .verdict import Verdict

_GOAL = {
    "LEF": "keeps each chance of envy within the chance of standing behind",
    "1-LEF": "keeps agents from envying those surely behind them",
}


@dataclass(frozen=True)
class LikelyEnvy:
    """`agent` envies `other` with chance `envy`, and only `allowed` is justified.

    For a matrix, `envy` is the least that any lottery for it can give this pair.
    """

    agent: Name
    other: Name
    envy: Number
    allowed: Number


def _at_risk(instance: Instance, held: Array, axiom: str) -> Iterator[tuple[int, int, Fraction]]:
    """(i, j, the envy allowed) wherever the axiom limits an envy that the support permits."""
    for i, places in enumerate(instance._positions):
        tickets, total = instance.priority._ahead_of(i)
        limited = tickets < total if axiom == "LEF" else tickets == 0
        limited &= held[:, places < places[held[i]].max()].any(axis=1)
        limited[i] = False
        for j in np.flatnonzero(limited).tolist():
            yield i, j, Fraction(int(tickets[j]), total)


def _excess(
    instance: Instance, axiom: str, i: int, j: int, envy: Any, allowed: Fraction, least: str = ""
) -> Verdict:
    agent, other = instance.agents[i], instance.agents[j]
    reason = (
        f"agent {agent} envies agent {other} with chance {least}{text(envy)}, "
        f"but stands behind it with chance {text(allowed)}"
    )
    return Verdict(axiom, False, reason, LikelyEnvy(agent, other, plain(envy), allowed))


def _too_much(envy: Any, allowed: Fraction, exact: bool) -> bool:
    """Where no envy is allowed the support decides, in floats too."""
    return bool(envy - allowed > (tolerance(exact) if allowed else 0))


def of_lottery(lottery: Lottery, axiom: str) -> Verdict:
    instance = lottery.instance
    held = np.zeros(instance._positions.shape, dtype=bool)
    held[np.arange(len(held)), lottery._matchings] = True
    for i, j, allowed in _at_risk(instance, held, axiom):
        envy = lottery.envy_probability(instance.agents[i], instance.agents[j])
        if _too_much(envy, allowed, lottery.exact):
            return _excess(instance, axiom, i, j, envy, allowed)
    return Verdict(axiom, True, f"the lottery {_GOAL[axiom]}", lottery)


def of_matrix(P: RandomAssignment, axiom: str) -> Verdict:
    instance, places = P.instance, P.instance._positions
    pairs = []
    for i, j, allowed in _at_risk(instance, P._with_nothing > 0, axiom):
        # When j has one of i's top k items and i has not, i envies j: in any lottery.
        row = instance._lists[i]
        forced = (P.matrix[j, row] - P.matrix[i, row]).cumsum().max()
        if forced - allowed > tolerance(P.exact):
            return _excess(instance, axiom, i, j, forced, allowed, "at least ")
        pairs.append((i, j, allowed))
    if of_lottery(P.lottery(), axiom):
        return Verdict(axiom, True, f"a lottery for this matrix {_GOAL[axiom]}", P.lottery())

    def costs(matchings: Array) -> Array:
        return np.array(
            [places[i, matchings[:, j]] < places[i, matchings[:, i]] for i, j, _ in pairs]
        )

    return find_lottery(P, axiom, _GOAL[axiom], costs, [allowed for *_, allowed in pairs])


def is_envy_free(instance: Instance, matching: Mapping[Any, Any], order: Iterable[Name]) -> Verdict:
    """Whether no agent envies one that is later in the order (Shen et al., Definition 4).

    The witness of a failure is a :class:`LikelyEnvy` whose `envy` is 1.

    Examples
    --------
    >>> is_envy_free(Instance({"ann": ["a"], "bo": ["a"]}), {"bo": "a"}, ["ann", "bo"])
    Envy-freeness fails: agent ann is ahead of agent bo, yet prefers its item a.
    """
    certain = instance.with_priority(RandomPriority([order]))
    verdict = of_lottery(Lottery(certain, [(matching, 1)]), "1-LEF")
    if verdict:
        return Verdict("Envy-freeness", True, "no agent envies one that is behind it")
    envy = verdict.witness
    reason = (
        f"agent {envy.agent} is ahead of agent {envy.other}, "
        f"yet prefers its item {matching[envy.other]}"
    )
    return Verdict("Envy-freeness", False, reason, envy)
