"""Marks, and what is believed about their errors.

A mark is the true score, distorted by a uniform bias if its agent has one, plus normal noise. All
errors are independent, and all true scores are equally plausible beforehand. With several
assessors, one of them is believed at random.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from .._support.coins import Coins, labels
from .._support.frames import keyed
from .._support.names import index_of, lookup, names
from .._support.numbers import Array, Name, plain
from .._support.progress import tracked
from ._distortion import DISTORTIONS
from ._orders import Orders, by_score

#: A kind of distortion, and the two ends of the bias.
Bias: TypeAlias = tuple[str, float, float]


def check_model(noise: float | None, bias: Mapping[Any, Bias], whose: str = "group") -> None:
    """Refuse a noise, or a bias, that makes no sense."""
    if noise is not None and not 0 <= noise < math.inf:
        raise ValueError(f"the noise is {noise}; give a standard deviation, 0 or more")
    for name, given in bias.items():
        what = f"the bias of {whose} {name!r}"
        try:
            kind, low, high = given
            known, low, high = kind in DISTORTIONS, low + 0, high + 0
        except (TypeError, ValueError):
            raise ValueError(f"{what} is {given!r}; give a kind and two numbers") from None
        if not known:
            raise ValueError(f"{what} is {kind!r}; choose {' or '.join(DISTORTIONS)}")
        if not (0 if kind == "multiplicative" else -math.inf) < low <= high < math.inf:
            raise ValueError(
                f"{what} runs from {low} to {high}; give the lower end first, and keep a "
                "multiplicative bias above 0"
            )


@dataclass(frozen=True, eq=False)
class Marks:
    """`scores` has a row for each assessor. `biases` lists the agents under each, by number."""

    agents: tuple[Name, ...]
    scores: Array
    noise: Array
    biases: Mapping[Bias, list[int]] = field(default_factory=dict)

    @property
    def certain(self) -> bool:
        return not (self.noise.any() or self.biases)

    @property
    def laws(self) -> Array:
        """A column for each agent: its noise, its kind of bias from 1 or else 0, and the ends."""
        laws = np.zeros((4, len(self.agents)))
        laws[0] = self.noise
        for (kind, low, high), members in self.biases.items():
            laws[1:, members] = np.array([[1 + list(DISTORTIONS).index(kind)], [low], [high]])
        return laws

    @property
    def pools(self) -> Array:
        """The same number for agents that the marks and the model cannot tell apart."""
        return distinct(np.vstack([self.scores, self.laws]))[1]

    def rows(self) -> Iterator[list[Any]]:
        """A table of the model, with its header."""
        biases = {
            i: "{} {:g} to {:g}".format(*law) for law, some in self.biases.items() for i in some
        }
        yield ["agent", "mark", "noise", "bias"][: 3 + bool(biases)]
        for i, agent in enumerate(self.agents):
            marks = ", ".join(f"{mark:.10g}" for mark in self.scores[:, i])
            yield [agent, marks, f"{self.noise[i]:g}", biases.get(i, "")][: 3 + bool(biases)]

    def true_scores(self, assessors: list[int], rng: np.random.Generator) -> tuple[Array, Array]:
        """A row of true scores for each assessor's turn, and a row of lots to break their ties."""
        n, biased = len(self.agents), sum(map(len, self.biases.values()))
        errors, levels = np.empty((len(assessors), n)), np.empty((len(assessors), biased + n))
        for error, level in zip(errors, levels, strict=True):  # Stored seeds rely on this order.
            rng.standard_normal(out=error)
            rng.random(out=level)
        true = self.scores[assessors] - self.noise * errors
        for (kind, low, high), members in self.biases.items():
            theirs, levels = np.hsplit(levels, [len(members)])
            bias = DISTORTIONS[kind].quantile(low, high, theirs)
            true[:, members] = DISTORTIONS[kind].true(true[:, members], bias)
        return true, levels

    def sampled(self, count: int, seed: int | None, pooled: bool) -> Orders:
        """Orders from the model. The assessors take turns, and any turns left over go by lot."""
        rng, (q, n) = np.random.default_rng(seed), self.scores.shape
        spare = rng.permutation(q)[: count % q].tolist() if count % q else []
        turns, step = [*range(q)] * (count // q) + spare, 1 + 2**14 // (n + 1)
        orders = np.empty((count, n), dtype=np.int32)
        for start in tracked(range(0, count, step), "Sampling", -(-count // step)):
            block = slice(start, start + step)
            orders[block] = by_score(*self.true_scores(turns[block], rng))
        return Orders(self.agents, orders, pools=self.pools if pooled else None, samples=count)

    def draw_order(self, coins: Coins) -> list[int]:
        """One order from the model, in exact arithmetic. Equal true scores stay as shuffled."""
        scores, noise = self.scores[coins.below(len(self.scores))].tolist(), self.noise.tolist()
        biases = {i: bias for bias, members in self.biases.items() for i in members}
        true = {}
        for i in coins.shuffled("agent", labels(self.agents)):
            score = _typed(scores[i]) - (_typed(noise[i]) * coins.normal() if noise[i] else 0)
            if i in biases:
                kind, low, high = biases[i]
                bias = DISTORTIONS[kind].draw(_typed(low), _typed(high), coins)
                score = DISTORTIONS[kind].true(score, bias)
            true[i] = -score
        return sorted(true, key=lambda i: (true[i] * 2**64 // 1, true[i]))


def _typed(number: float) -> Fraction:
    return Fraction(str(number))


def distinct(columns: Array) -> tuple[Array, Array]:
    """A table's distinct columns in dictionary order, and the place of each column among them."""
    order = np.lexsort(columns[::-1])
    ranked = columns[:, order] + 0.0
    new = np.append(True, (ranked[:, 1:] != ranked[:, :-1]).any(axis=0))[: len(order)]
    places = np.empty(len(order), dtype=np.intp)
    places[order] = new.cumsum() - 1
    return ranked[:, new], places


def read_marks(marks: Any, noise: Any, bias: Any) -> Marks:
    """The arguments of `RandomPriority.from_marks`, checked."""
    given = keyed(marks, "the marks")
    agents = names(given, "the list of agents")
    rows = [_numbers(value, "mark", agent) for agent, value in zip(agents, given.values())]
    for agent, row in zip(agents, rows):
        if len(row) != len(rows[0]) or not row:
            raise ValueError(
                f"agent {agent!r} has {len(row)} marks; each needs one from every assessor"
            )
    index = index_of(agents)
    if np.isscalar(noise) or not hasattr(noise, "__iter__"):
        spreads = np.full(len(agents), _numbers(noise, "noise")[0])
    else:
        spreads = np.full(len(agents), np.nan)
        for agent, value in keyed(noise, "the noise").items():
            spreads[lookup(index, agent, "agent")] = _numbers([value], "noise", agent)[0]
    if not (spreads >= 0).all():
        i = (spreads >= 0).argmin()
        problem = "is missing" if np.isnan(spreads[i]) else f"is {spreads[i]}"
        raise ValueError(
            f"the noise of agent {agents[i]!r} {problem}; give a standard deviation, 0 or more"
        )
    by_agent = {} if bias is None else keyed(bias, "the bias")
    by_agent = {agent: law for agent, law in by_agent.items() if law is not None}
    check_model(None, by_agent, "agent")
    biases: dict[Bias, list[int]] = {}
    for agent, (kind, low, high) in by_agent.items():
        biases.setdefault((kind, float(low), float(high)), []).append(lookup(index, agent, "agent"))
    scores = np.array(rows, dtype=float).T if rows else np.zeros((1, 0))
    return Marks(agents, scores, spreads, {law: sorted(biases[law]) for law in sorted(biases)})


def _numbers(value: Any, what: str, agent: Name = None) -> list[float]:
    """One finite number or several, as a list."""
    try:
        if isinstance(value, Mapping | set):
            raise TypeError
        several = hasattr(value, "__iter__") and not isinstance(value, str)
        numbers = list(map(float, value)) if several else [float(value)]
    except (TypeError, ValueError, OverflowError):
        numbers = [math.nan]
    if not all(abs(number) < 1e300 for number in numbers):
        whose = "" if agent is None else f" of agent {agent!r}"
        raise ValueError(f"the {what}{whose} is {plain(value)!r}, which is not a finite number")
    return numbers
