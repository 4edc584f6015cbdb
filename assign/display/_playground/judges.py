"""The judges that the playground's challenges and the chapters' tasks share.

Each tests a property, and not one answer, and says in plain words who is affected and why.
"""

from collections.abc import Iterable
from fractions import Fraction
from itertools import accumulate
from typing import Any, NamedTuple

from ..._support.numbers import Name
from ...assignment import RandomAssignment
from ...axioms.checks import check
from ...axioms.likelihood import LikelyEnvy
from ...axioms.stochastic import Shortfall, StochasticEnvy, envy_pairs, proportional_baseline
from .outcomes import in_figures


class Judgement(NamedTuple):
    solved: bool
    words: str


def series(words: Iterable[Any], joint: str = "and") -> str:
    """Such as "a", "a and b" or "a, b and c"."""
    *others, last = map(str, words)
    return f"{', '.join(others)} {joint} {last}" if others else last


def any_of(items: Iterable[Name]) -> str:
    """Such as "item a or b". In a sentence, a bare "a" would not look like a name."""
    return f"item {series(items, 'or')}"


def running_totals(P: RandomAssignment, agent: Name, items: Iterable[Name]) -> list[Any]:
    """The agent's chance of the first of `items`, of one of the first two, and so on."""
    return list(accumulate(P[agent, item] for item in items))


def _changes(
    before: RandomAssignment, after: RandomAssignment, agent: Name
) -> list[tuple[Any, str]]:
    """For each k, the gain in the agent's chance of its top k items, and that change in words."""
    truth = before.instance.preferences[agent]
    old, new = (running_totals(P, agent, truth) for P in (before, after))
    return [
        (y - x, f"{agent}'s chance of {any_of(truth[:k])} goes from {x} to {y}")
        for k, (x, y) in enumerate(zip(old, new, strict=True), 1)
    ]


def _gain(change: tuple[Any, str]) -> Any:
    return change[0]


def improvement(before: RandomAssignment, after: RandomAssignment) -> Judgement:
    """Whether `after` dominates `before`: no agent's running total falls, and some total rises."""
    changes = {agent: _changes(before, after, agent) for agent in before.instance.agents}
    for agent, own in changes.items():
        gain, words = min(own, key=_gain)
        if gain < 0:
            return Judgement(False, f"{agent} loses, and would refuse: {words}.")
    best = (max(own, key=_gain) for own in changes.values())
    if gains := [words for gain, words in best if gain > 0]:
        return Judgement(True, f"Nobody loses, and someone gains: {'; '.join(gains)}.")
    return Judgement(False, "Nobody loses, but nobody gains: everyone keeps their own chances.")


def liars(truth: RandomAssignment, lie: RandomAssignment) -> list[Name]:
    told = lie.instance.preferences
    return [agent for agent, row in truth.instance.preferences.items() if told[agent] != row]


def paying_lie(truth: RandomAssignment, lie: RandomAssignment) -> Judgement:
    """Whether just one agent lies, and so raises a running total down its true list."""
    lying = liars(truth, lie)
    if not lying:
        return Judgement(False, "Nobody is lying yet.")
    if len(lying) > 1:
        return Judgement(False, f"Only one agent may lie, but {series(lying)} are lying.")
    changes = _changes(truth, lie, lying[0])
    (gain, gained), (loss, lost) = max(changes, key=_gain), min(changes, key=_gain)
    if gain > 0:
        price = f" It has a price: {lost}." if loss < 0 else ""
        return Judgement(True, f"The lie pays: {gained}.{price}")
    harm = f", and loses by it: {lost}" if loss < 0 else ""
    return Judgement(False, f"{lying[0]} gains nothing from this lie{harm}.")


class Complaint(NamedTuple):
    """What an `agent` says, in the first person, about a failure of an `axiom`."""

    agent: Name
    axiom: str
    words: str
    witness: Shortfall | StochasticEnvy


def complaints(P: RandomAssignment) -> list[Complaint]:
    """Every agent's complaints under PROP and SEF, where a verdict would give only the first.

    The lists must be strict. Each complaint is about the shortest top of the list that shows it.
    """
    found, baseline, envious = [], proportional_baseline(P.instance), envy_pairs(P)
    for agent, row in P.instance.preferences.items():
        own = running_totals(P, agent, row)
        owed = list(accumulate(baseline[agent][item] for item in row))
        if k := _first_gap(own, owed):
            words = (
                f"My chance of {any_of(row[:k])} is {own[k - 1]}, "
                f"but my ranks earn me {owed[k - 1]}."
            )
            witness = Shortfall(agent, k, own[k - 1], owed[k - 1])
            found.append(Complaint(agent, "PROP", words, witness))
        for other in (j for i, j in envious if i == agent):
            theirs = running_totals(P, other, row)
            k = _first_gap(own, theirs)
            words = (
                f"My ranks are at least as good as {other}'s. Yet {other}'s chance of "
                f"{any_of(row[:k])} is {theirs[k - 1]}, and mine is {own[k - 1]}."
            )
            envy = StochasticEnvy(agent, other, k, own[k - 1], theirs[k - 1])
            found.append(Complaint(agent, "SEF", words, envy))
    return found


def _first_gap(own: list[Fraction], wanted: list[Fraction]) -> int:
    """The first place, counting from 1, at which `own` is below `wanted`, or 0 if there is none."""
    return next((k for k, (x, y) in enumerate(zip(own, wanted, strict=True), 1) if x < y), 0)


def fair_table(P: RandomAssignment) -> Judgement:
    if found := complaints(P):
        agent, axiom, words, _ = found[0]
        return Judgement(False, f"{agent} complains, and {axiom} agrees: “{words}”")
    return Judgement(True, "Nobody complains: your table is both SEF and PROP.")


def let_down(P: RandomAssignment) -> LikelyEnvy:
    """For a table that fails 1-LEF: in one of its lotteries, who envies whom from surely ahead."""
    envy: LikelyEnvy = check(P.lottery(), "1-LEF").witness
    return envy


def overturned(P: RandomAssignment) -> Judgement:
    """Whether UTE's table `P` fails 1-LEF."""
    verdict = check(P, "1-LEF")
    if verdict.holds is None:
        return Judgement(False, verdict.explanation)
    if verdict.holds:
        words = "UTE's table has a lottery in which nobody envies anyone who is surely behind."
        return Judgement(False, words)
    envy = let_down(P)
    return Judgement(
        True,
        "Every lottery for UTE's table lets somebody down, so 1-LEF fails. In one of them, "
        f"{envy.agent} is surely ahead of {envy.other}, yet envies {envy.other} with chance "
        f"{in_figures(envy.envy)}.",
    )
