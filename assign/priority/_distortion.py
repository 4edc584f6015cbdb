"""The two ways in which a bias can distort a true score, and what Bayes' rule makes of each.

Idea: once the mark is seen, each possible bias b implies a true score x. Bayes' rule gives b the
weight

    density of b  *  density of x  /  stretch(b),

where the *stretch* is how far the mark moves when x moves by 1. A bias that stretches the true
scores spreads them thinly over the marks, and so makes any one mark less likely. An additive bias
has the stretch 1, and a multiplicative one has the stretch b.

Both models of bias take that rule from here. `experiments.bias` tabulates it, for any two
densities. In `_model` both densities are flat, so that only 1 / stretch is left, and the posterior
has the closed forms below.

Invariant: `mark`, `true` and `bias` solve one equation for each of its three unknowns. They take
floats, arrays or fractions.

Source: Definition 10.1 and Proposition 10.1.
"""

import math
from abc import ABC, abstractmethod
from fractions import Fraction
from typing import Any

import numpy as np

from .._support.coins import Coins


class Distortion(ABC):
    """How a true score and a bias make a mark."""

    #: What stands for this distortion in a table of laws. There 0 stands for no bias.
    code: int

    @abstractmethod
    def mark(self, true: Any, bias: Any) -> Any: ...

    @abstractmethod
    def true(self, mark: Any, bias: Any) -> Any: ...

    @abstractmethod
    def bias(self, mark: Any, true: Any) -> Any: ...

    @abstractmethod
    def raises(self, score: Any) -> Any:
        """Whether, for a fixed mark near this score, a greater bias means a greater true score."""

    # Bayes' rule

    @abstractmethod
    def stretch(self, bias: Any) -> Any:
        """How far the mark moves when the true score moves by 1."""

    @abstractmethod
    def leverage(self, true: Any) -> Any:
        """How far the mark moves when the bias moves by 1.

        It takes the place of the stretch when Bayes' rule weighs true scores, and not biases.
        """

    # The posterior of a bias that is uniform from `low` to `high`, if every true score is equally
    # plausible beforehand

    @abstractmethod
    def mass(self, low: Any, high: Any) -> Any:
        """The weight that Bayes' rule gives to a range of biases: the integral of 1 / stretch."""

    def level(self, low: Any, high: Any, bias: Any) -> Any:
        """The chance that the bias is below `bias`."""
        return self.mass(low, bias) / self.mass(low, high)

    @abstractmethod
    def quantile(self, low: Any, high: Any, level: Any) -> Any:
        """The bias at a level: the inverse of `level`."""

    def density(self, low: Any, high: Any, true: Any) -> Any:
        """The density of the true score, within the range that the mark allows."""
        return 1 / (self.leverage(true) * self.mass(low, high))

    @abstractmethod
    def draw(self, low: Fraction, high: Fraction, coins: Coins) -> Fraction:
        """A bias for a public draw, with no floats. The page "Draws and records" fixes each step."""


class Additive(Distortion):
    """The mark is the true score less the bias, or plus it if `lowers` is False."""

    code = 1

    def __init__(self, lowers: bool = True) -> None:
        self._sign = -1 if lowers else 1

    def mark(self, true: Any, bias: Any) -> Any:
        return true + self._sign * bias

    def true(self, mark: Any, bias: Any) -> Any:
        return mark - self._sign * bias

    def bias(self, mark: Any, true: Any) -> Any:
        return self._sign * (mark - true)

    def raises(self, score: Any) -> Any:
        return self._sign < 0

    def stretch(self, bias: Any) -> Any:
        return 1.0

    def leverage(self, true: Any) -> Any:
        return 1.0

    def mass(self, low: Any, high: Any) -> Any:
        return high - low

    def quantile(self, low: Any, high: Any, level: Any) -> Any:
        return low + (high - low) * level

    def draw(self, low: Fraction, high: Fraction, coins: Coins) -> Fraction:
        return Fraction(self.quantile(low, high, coins.uniform()))


class Multiplicative(Distortion):
    """The mark is the true score times the bias, which is positive."""

    code = 2

    def mark(self, true: Any, bias: Any) -> Any:
        return true * bias

    def true(self, mark: Any, bias: Any) -> Any:
        return mark / bias

    def bias(self, mark: Any, true: Any) -> Any:
        return mark / true

    def raises(self, score: Any) -> Any:
        return score < 0

    def stretch(self, bias: Any) -> Any:
        return bias

    def leverage(self, true: Any) -> Any:
        return abs(true)

    def mass(self, low: Any, high: Any) -> Any:
        return np.log(high / low)

    def quantile(self, low: Any, high: Any, level: Any) -> Any:
        return low * (high / low) ** level

    def draw(self, low: Fraction, high: Fraction, coins: Coins) -> Fraction:
        # `quantile` would need an irrational power. But the ranges from low to 2 * low, from there
        # to 4 * low, and so on, all have the same mass. So pick one of them, and a uniform b within
        # it. Keep b with the chance start / b, which gives it the weight 1 / b, or else try again.
        ratio, ranges = min(high / low, Fraction(2)), (math.ceil(high / low) - 1).bit_length()
        while True:
            start = low * 2 ** coins.below(max(1, ranges))
            bias = start * (1 + (ratio - 1) * coins.uniform())
            if coins.uniform() * bias <= start and bias <= high:
                return Fraction(bias)


DISTORTIONS: dict[str, Distortion] = {"additive": Additive(), "multiplicative": Multiplicative()}
