"""Fairness that depends on the matchings themselves: envy-freeness, LEF and 1-LEF."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from .._support.numbers import TOLERANCE, Array, Name, Number, common_denominator, text, tolerance
from .._support.view import NOTHING, Chances
from ..assignment import MOST_KEPT, Lottery, RandomAssignment
from ..draws._decomposition import lottery_for
from ..instance import Instance
from ..priority import RandomPriority
from ._budget import Budget, OutOfWork, effort
from ._pairs import AtRisk, Support, at_risk, envy_range, rough_envy_ranges
from .search import MOST_COSTS, find_lottery
from .verdict import Verdict

#: Past this many agents there are too many pairs, and only about SPOT_CHECKS agents are examined.
MOST_AGENTS, SPOT_CHECKS = 10_000, 8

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


def of_lottery(lottery: Lottery, axiom: str) -> Verdict:
    n, m = len(lottery.instance.agents), len(lottery.instance.items)
    held = np.zeros((n, m + 1), dtype=bool)
    for matching in lottery.numbered.rows:
        held[np.arange(n), matching] = True
    agents, items = np.nonzero(held[:, :NOTHING])
    support = Support(agents, items, held[:, NOTHING])
    try:
        return _of_lottery(lottery, axiom, support, Budget())
    except OutOfWork:
        return _gave_up(axiom)


def of_matrix(P: RandomAssignment, axiom: str, drawn: bool = False) -> Verdict:
    """Whether some lottery for the matrix passes or, if `drawn`, the one that `hold_draw` uses."""
    support = Support(P.numbered.cells[0], P.numbered.cells[1], P.numbered.nothing != 0)
    try:
        if drawn and P.numbered.source is not None:
            return _of_lottery(P.lottery(), axiom, support, Budget())
        return _of_matrix(P, axiom, support, drawn, Budget())
    except OutOfWork:
        return _gave_up(axiom)


def _gave_up(axiom: str) -> Verdict:
    return Verdict(axiom, None, "the check reached its limit of work, and had found no violation")


def _risks(instance: Instance, support: Support, axiom: str, budget: Budget) -> Iterator[AtRisk]:
    """Every pair at risk. In a very large market, those of a few agents, and then OutOfWork."""
    n = len(instance.agents)
    if axiom == "1-LEF" and not instance.priority.numbered.can_be_sure:
        return
    agents = range(0, n, 1 if n <= MOST_AGENTS else n // SPOT_CHECKS)
    yield from at_risk(instance, support, axiom, agents, budget)
    if n > MOST_AGENTS:
        raise OutOfWork


def _excess(
    instance: Instance, axiom: str, risk: AtRisk, k: int, envy: Any, bound: bool = False
) -> Verdict:
    agent, other, allowed = (
        instance.agents[risk.agent],
        instance.agents[risk.others[k]],
        risk.limit(k),
    )
    least = "at least " if bound and text(envy) != "1" else ""
    reason = (
        f"agent {agent} envies agent {other} with chance {least}{text(envy)}, "
        f"but stands behind it with chance {text(allowed)}"
    )
    return Verdict(axiom, False, reason, LikelyEnvy(agent, other, envy, allowed))


def _of_lottery(lottery: Lottery, axiom: str, support: Support, budget: Budget) -> Verdict:
    return _judged(lottery, axiom, _risks(lottery.instance, support, axiom, budget), budget)


def _judged(lottery: Lottery, axiom: str, risks: Iterable[AtRisk], budget: Budget) -> Verdict:
    instance, matchings, chances = lottery.instance, lottery.numbered.rows, lottery.numbered.chances
    scale, each, step = 1, 6, 1 + 2**22 // len(matchings)
    if lottery.exact:
        numerators, scale = common_denominator(chances)
        chances = np.array(numerators, dtype=np.int64 if scale < 2**62 else object)
        each = 8 if scale < 2**62 else 60 + scale.bit_length() // 16
    held = cache(matchings.T.copy)  # An agent's items in a row are quicker to take.
    for risk in risks:
        i, others, tickets, totals = risk
        budget.spend(40_000 + each * len(matchings) * len(others))
        places = instance.numbered.positions_of(i)
        own, blocks = places.take(held()[i]), np.split(others, range(step, len(others), step))
        envy = np.concatenate([(places.take(held()[some]) < own) @ chances for some in blocks])
        if lottery.exact:
            over = envy.astype(object) * totals.astype(object) > tickets.astype(object) * scale
        else:  # Where no envy is allowed the support decides, in floats too.
            over = envy - risk.limits > TOLERANCE * (tickets > 0)
        if over.any():
            k = int(over.argmax())
            chance = lottery.envy_probability(instance.agents[i], instance.agents[others[k]])
            return _excess(instance, axiom, risk, k, chance)
    return Verdict(axiom, True, f"the lottery {_GOAL[axiom]}", lottery)


def _of_matrix(
    P: RandomAssignment, axiom: str, support: Support, drawn: bool, budget: Budget
) -> Verdict:
    chances, slack, risks, always = P.numbered, tolerance(P.exact), [], True
    each = 30_000 + 4 * effort(chances.amounts[chances.held]) * len(chances.held) // max(
        1, len(P.instance.agents)
    )
    for risk in _risks(P.instance, support, axiom, budget):
        risks.append(risk)
        i, (least, most) = risk.agent, rough_envy_ranges(chances, risk, budget)
        for k in np.flatnonzero(
            least - risk.limits > (-TOLERANCE if P.exact else TOLERANCE / 2)
        ).tolist():
            budget.spend(each)
            if (forced := envy_range(chances, i, risk.others[k])[0]) - risk.limit(k) > slack:
                return _excess(P.instance, axiom, risk, k, forced, bound=True)
        if drawn and always:
            close = np.flatnonzero(most - risk.limits > -TOLERANCE).tolist()
            always = all(_safe(chances, risk, k, budget, each) for k in close)
    if drawn and always:
        return Verdict(axiom, True, f"the draw {_GOAL[axiom]}")
    verdict = _some_lottery(P, axiom, risks, budget)
    if drawn and verdict.holds:
        reason = "some lottery with these chances has it, but the one that is drawn from need not"
        return Verdict(axiom, None, reason)
    return verdict


def _safe(chances: Chances, risk: AtRisk, k: int, budget: Budget, each: int) -> bool:
    """Whether a pair's envy is sure to be within its limit in a well-mixed draw."""
    i, j, limit = risk.agent, risk.others[k], risk.limit(k)
    budget.spend(each)
    # Such a draw treats agents with the same chances alike, so each is as likely to do better.
    if limit >= Fraction(1, 2) and chances.row(i) == chances.row(j):
        return True
    return bool(limit and envy_range(chances, i, j)[1] - limit <= tolerance(chances.exact))


def _own_lottery(P: RandomAssignment, budget: Budget) -> Lottery:
    """`P.lottery()`, paid for."""
    chances, n = P.numbered, len(P.instance.agents)
    if chances.source is not None:
        return P.lottery()
    if chances.lottery_size > MOST_KEPT:
        raise OutOfWork
    each = effort(chances.amounts[chances.held])
    budget.spend(n * len(P.instance.items) * (each if P.exact else 10) + 1000 * len(chances.held))
    step = max(100, each // 15)  # Longer fractions make every step dearer.
    return Lottery(P.instance, lottery_for(chances, lambda looked: budget.spend(step * looked)))


def _some_lottery(P: RandomAssignment, axiom: str, risks: list[AtRisk], budget: Budget) -> Verdict:
    reason = f"a lottery for this matrix {_GOAL[axiom]}"
    if not risks:
        try:  # The lottery would only be a witness, which is not worth much work.
            return Verdict(axiom, True, reason, _own_lottery(P, Budget(share=0.1)))
        except OutOfWork:
            return Verdict(axiom, True, f"every lottery for this matrix {_GOAL[axiom]}")
    if _judged(own := _own_lottery(P, budget), axiom, risks, budget):
        return Verdict(axiom, True, reason, own)
    if sum(len(risk.others) for risk in risks) > MOST_COSTS // 100:
        return Verdict(axiom, None, "the matrix allows too many matchings to search")
    pairs = [(risk, k) for risk in risks for k in range(len(risk.others))]
    budget.spend(2000 * len(pairs))

    def costs(matchings: Array) -> Array:
        places = P.instance.numbered.positions
        rows = ((risk.agent, risk.others[k]) for risk, k in pairs)
        return np.array([places[i, matchings[:, j]] < places[i, matchings[:, i]] for i, j in rows])

    return find_lottery(P, axiom, _GOAL[axiom], costs, [risk.limit(k) for risk, k in pairs])


def is_envy_free(instance: Instance, matching: Mapping[Any, Any], order: Iterable[Name]) -> Verdict:
    """Whether no agent envies one that is later in the order (Shen et al., Definition 4).

    The witness of a failure is a :class:`LikelyEnvy` whose `envy` is 1.

    Examples
    --------
    >>> is_envy_free(Instance({"ann": ["a"], "bo": ["a"]}), {"bo": "a"}, ["ann", "bo"])
    Envy-freeness fails: agent ann is ahead of agent bo, yet prefers its item a.
    """
    lists, ranks = instance.numbered, RandomPriority([order]).numbered.over(instance.agents)
    held, turn = np.array(lists.in_numbers(matching), dtype=int), ranks.as_orders().ranks[:, 0]
    last = np.full(len(lists.items) + 1, -1)  # The turn of each item's last holder.
    np.maximum.at(last, held, turn)
    for i, row in enumerate(lists.rows):
        places = lists.positions_of(i)
        if (last[row[: places[held[i]]]] > turn[i]).any():
            j = ((places[held] < places[held[i]]) & (turn > turn[i])).argmax()
            envy = LikelyEnvy(lists.agents[i], lists.agents[j], Fraction(1), Fraction(0))
            reason = (
                f"agent {envy.agent} is ahead of agent {envy.other}, "
                f"yet prefers its item {matching[envy.other]}"
            )
            return Verdict("Envy-freeness", False, reason, envy)
    return Verdict("Envy-freeness", True, "no agent envies one that is behind it")
