"""How far off the chances of `_approximated` may be.

Idea: the approximation leaves out three things, and the effect of each can be measured.

1. The number of agents above a threshold is not its mean, but has a spread. So the true chance is
   an average over nearby thresholds, which differs from the middle one where the chance bends.
2. An agent does not compete with itself, which moves its rank by up to a half.
3. Between two steps, a chance does not quite run straight.

Add up the three for every kind of agent, at some twenty ranks, and report the largest sum. That is an
estimate and no bound. `tests/priority/test_marks.py` holds it against integration.

Source: this book.
"""

import math

import numpy as np

from .._support.numbers import Array
from ._true_scores import EVERY_KIND, TrueScores

#: The error is measured at these ranks and these shares of the market, counted from either end.
PROBED_RANKS = [1, 2, 5]
PROBED_SHARES = [0.01, 0.03, 0.1, 0.2, 0.3, 0.4, 0.5]

#: The middle 98% of the ranks, and a little more, so that the probes at 1% from the ends count.
INNER_SHARES = 0.008, 0.992


def estimated_errors(scores: TrueScores, thresholds: Array) -> tuple[float, float]:
    """About the worst error in a chance of the top t: for any t, and for t in the middle 98%."""
    n, worst, inner = int(scores.size.sum()), 0.0, 0.0
    for step in _probed_steps(scores, thresholds):
        t, error = _error_between(scores, thresholds[step], thresholds[step - 1])
        worst = max(worst, error)
        if INNER_SHARES[0] * n <= t <= INNER_SHARES[1] * n:
            inner = max(inner, error)
    return worst, inner


def _probed_steps(scores: TrueScores, thresholds: Array) -> Array:
    """The steps that pass the agents at the probed ranks, if each has the middle of its range."""
    n, centres = int(scores.size.sum()), (scores.least + scores.most) / 2
    from_top = (
        np.unique(np.append(PROBED_RANKS, n * np.array(PROBED_SHARES))).clip(1, n).astype(int)
    )
    ranks, best_first = np.append(from_top, n + 1 - from_top), np.argsort(-centres)
    probes = centres[best_first[scores.size[best_first].cumsum().searchsorted(ranks)]]
    return np.unique((-thresholds).searchsorted(-probes).clip(1, len(thresholds) - 1))


def _error_between(scores: TrueScores, low: float, high: float) -> tuple[float, float]:
    """Half way between two thresholds: the expected number of agents above, and the worst error."""
    half_way = (low + high) / 2
    at_high, middle, at_low = (scores.above(EVERY_KIND, x) for x in (high, half_way, low))
    passed, t = float((at_low - at_high) @ scores.size), float(middle @ scores.size)
    if not passed:
        return t, 0.0
    # The standard deviation of the number above, and how far a threshold must move to pass so many.
    spread = math.sqrt((middle * (1 - middle)) @ scores.size)
    shift = min((high - low) * max(spread, 1) / passed, scores.most.max() - scores.least.min())
    up, down = (scores.above(EVERY_KIND, x) for x in (half_way + shift, half_way - shift))
    from_spread = abs((up + down) / 2 - middle)
    per_rank = (down - up) / 2 / max(spread, 1) * min(1, spread)
    from_itself = per_rank * abs(middle - 0.5)
    straight = at_high + (at_low - at_high) * (t - at_high @ scores.size) / passed
    return t, float((from_spread + from_itself + abs(straight - middle)).max())
