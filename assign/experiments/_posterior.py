"""Sampling from a distribution on the line that is known only up to a constant factor.

Idea: cut the line into cells, weigh each by the density at its middle, and split the heavy ones until
none holds much. The running total of the weights is then the distribution function, and reading it
backwards turns a *level* from 0 to 1 into a quantile. The first cuts, the *knots*, are quantiles of
the distributions that went into the density, so they lie close together wherever those have mass.

Invariant: weights are held as logarithms until the largest is known, so that a score far out in a
tail does not make them all 0.

Source: this book, for Proposition 10.1.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._support.numbers import Array

#: The levels of a distribution's knots: 256 equal steps, and ever finer ones into both tails.
_TAIL = np.geomspace(1e-15, 1e-2, 80)
_LEVELS = np.unique(np.concatenate([np.linspace(0, 1, 257), _TAIL, 1 - _TAIL]))

#: Every value of a discrete distribution is a knot, so it may not span more than this.
_MOST_ATOMS = 1_000_000

#: A cell is heavy if it holds more than this share of the mass.
_HEAVY = 0.01

#: A heavy cell is split into so many pieces, and those again if need be, at most so many times.
_PIECES, _MOST_SPLITS = 8, 8


class Distribution:
    """A SciPy distribution, continuous or discrete, in the frozen or the newer interface."""

    def __init__(self, distribution: Any, what: str) -> None:
        quantile = getattr(distribution, "ppf", None) or getattr(distribution, "icdf", None)
        if quantile is None:
            raise ValueError(f"{what} must be a SciPy distribution, not {distribution!r}")
        # In the newer interface a discrete one has a `logpdf` too, and only its class tells.
        classes = [base.__name__ for base in type(distribution).__mro__]
        self.discrete = not hasattr(distribution, "logpdf") or "DiscreteDistribution" in classes
        self.quantile: Callable[[Array], Array] = quantile
        self._distribution = distribution
        # SciPy puts a discrete distribution's quantile at level 0 below all its values.
        knots = quantile(_LEVELS[1:-1] if self.discrete else _LEVELS)
        self.knots: Array = np.unique(knots[np.isfinite(knots)])
        if not self.knots.size:
            raise ValueError(f"{what} has invalid parameters: its quantiles are not numbers")
        if self.discrete:
            low, high = self.knots[[0, -1]]
            if high - low > _MOST_ATOMS:
                raise ValueError(f"{what} spans too many values; use a continuous distribution")
            # One made from a list of values keeps them, unshifted, in `xk`. Others go up by ones.
            listed = getattr(getattr(distribution, "dist", distribution), "xk", None)
            values = np.arange(low, high + 1) if listed is None else listed + (low - listed[0])
            self.knots = np.union1d(self.knots, values)

    def log_density(self, values: Array) -> Array:
        """The logarithm of the density, or if discrete of the chance, at each value."""
        if not self.discrete:
            return np.asarray(self._distribution.logpdf(values))
        # A value that was worked out in floats may just miss the atom that it stands for.
        nearest = self.knots[np.searchsorted((self.knots[1:] + self.knots[:-1]) / 2, values)]
        return np.where(np.isclose(values, nearest), self._distribution.logpmf(nearest), -np.inf)


def quantiles_of_atoms(atoms: Array, log_weights: Array, levels: Array) -> Array | None:
    """The quantiles of a distribution on some single values, or None if it has no mass."""
    if (mass := _shares(log_weights)) is None:
        return None
    atoms, mass = atoms[mass > 0], mass[mass > 0]
    return np.asarray(atoms[np.searchsorted(mass.cumsum()[:-1], levels, side="right")])


def quantiles_of_density(
    knots: Array, log_density: Callable[[Array], Array], levels: Array
) -> Array | None:
    """The quantiles of a density on any scale, or None if it has no mass."""
    edges, splits = np.unique(knots[np.isfinite(knots)]), 0
    while True:
        widths = np.diff(edges)
        if (mass := _shares(log_density(edges[:-1] + widths / 2) + np.log(widths))) is None:
            return None
        # Split a heavy cell's two neighbours as well. They may hold mass that their middles missed.
        split = np.convolve(mass > _HEAVY, [1, 1, 1])[1:-1] > 0
        if splits == _MOST_SPLITS or not split.any():
            return np.asarray(np.interp(levels, np.append(0, mass.cumsum()), edges))
        cuts = edges[:-1][split, None] + np.outer(widths[split], np.arange(_PIECES) / _PIECES)
        edges, splits = np.union1d(edges, cuts), splits + 1


def _shares(log_weights: Array) -> Array | None:
    """Weights that add up to 1, from their logarithms on any scale. None if all are 0."""
    usable = np.isfinite(log_weights)
    if not usable.any():
        return None
    weights = np.exp(np.where(usable, log_weights - log_weights[usable].max(), -np.inf))
    return np.asarray(weights / weights.sum())
