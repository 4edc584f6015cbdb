"""The rank distributions of independent true scores, by integration.

Idea: suppose that an agent's true score is x. Each other agent is then ahead of it or not, like a
coin whose chance of heads is its chance of exceeding x. The number ahead is the number of heads.
Averaging its distribution over x, by the agent's own density, gives the agent's rank distribution.

Adding up n - 1 coins afresh for each agent would be slow. But the Fourier transform of a sum of
independent coins is a product, with a factor for each coin. So at each x multiply all n factors
once, and let each agent divide out its own.

Invariant: each agent's chances must add up to 1, and so must each rank's. Nothing in the method
forces that, so it serves as the test of whether the quadrature was fine enough.

Source: Definition 3.2, for the model of `_model`. The method is this book's.
"""

import math
from collections.abc import Iterator

import numpy as np

from .._support.numbers import Array
from .._support.progress import tracked
from ._true_scores import REACH, TrueScores, gauss

#: The quadrature is made finer, at most twice, until the chances add up to within this.
PRECISION = 2e-9

#: A chance below exp(-NEGLIGIBLE), which is about 1e-13, is left out.
NEGLIGIBLE = 30

#: Within one stretch of x, the number ahead moves by at most this many of its standard deviations.
MOST_DRIFT = 7

#: The greatest variance that one coin can have.
COIN_VARIANCE = 0.25

#: A density that goes as 1 / x is given as many nodes as a bell curve of width x over this.
BELLS_PER_SCORE = 6


def chances_within(scores: TrueScores) -> Array:
    """Entry (r, kind): the chance of being among the first r, for r from 0 to n."""
    n = int(scores.size.sum())
    for fineness in (1, 2, 4):
        table = np.zeros((n + 1, len(scores.size)))
        table[1:] = _rank_chances(scores, fineness).cumsum(axis=1).T
        agents_error = abs(table[-1] - 1).max()
        table /= table[-1]
        # This one adds up the errors of n agents, and so is allowed to be sqrt(n) times as large.
        ranks_error = abs(table @ scores.size - np.arange(n + 1)).max()
        if max(agents_error, ranks_error / math.sqrt(n)) < PRECISION:
            break
    return table.clip(0, 1)


def _rank_chances(scores: TrueScores, fineness: int) -> Array:
    """Entry (kind, r): the chance that exactly r agents are ahead."""
    n, cuts = int(scores.size.sum()), scores.cuts
    table = np.zeros((len(scores.size), n))
    for start, stop in tracked(zip(cuts, cuts[1:]), "Ranks", len(cuts)):
        # Only kinds that can fall between these cuts need coins. The rest are above them or below.
        kinds = np.flatnonzero((scores.least < stop) & (scores.most > start) & ~scores.sure)
        surely_ahead = int(scores.size[scores.least >= stop].sum())
        for x, weights in _stretches(scores, kinds, start, stop, fineness):
            coins, density = scores.above(kinds[:, None], x), scores.density(kinds[:, None], x)
            fewest, chances = _heads_of_others(coins, scores.size[kinds], density * weights)
            fewest += surely_ahead
            chances = chances[:, : n - fewest]
            table[kinds, fewest : fewest + chances.shape[1]] += chances
    # A sure score has no density to average over: there is just one x.
    for kind in np.flatnonzero(scores.sure):
        x, size = scores.mark[kind], int(scores.size[kind])
        kinds = np.append(kind, np.flatnonzero((scores.least <= x) & (x < scores.most)))
        coins = scores.above(kinds[:, None], x)
        fewest, chances = _heads_of_others(coins, scores.size[kinds], np.ones((1, 1)))
        fewest += int(scores.size[scores.least > x].sum())
        # Agents of this kind tie. From 0 to size - 1 of the others are ahead, with equal chances.
        shared = np.convolve(chances[0], np.ones(size) / size)[: n - fewest]
        table[kind, fewest : fewest + len(shared)] = shared
    return table


def _stretches(
    scores: TrueScores, kinds: Array, start: float, stop: float, fineness: int
) -> Iterator[tuple[Array, Array]]:
    """Nodes and weights from one cut to the next, in stretches over which the ranks move little.

    Two things vary with x, each much like a bell curve: an agent's density, and the chance that a
    given number are ahead. A stretch needs more nodes the more standard deviations it spans of each.
    """
    if not len(kinds):
        return
    sizes, (places, widths) = scores.size[kinds], (table[:, kinds] for table in scores.edges)
    near = (places - REACH * widths < stop) & (places + REACH * widths > start) & (widths > 0)
    narrowest = widths[near].min(initial=np.inf)
    if scores.multiplied[kinds].any():
        narrowest = min(narrowest, max(abs(start), abs(stop)) / BELLS_PER_SCORE)
    waiting = [(start, stop)]
    while waiting:
        start, stop = waiting.pop()
        coins = scores.above(kinds[:, None], np.array([start, stop]))
        means, variances = sizes @ coins, sizes @ (coins * (1 - coins))
        # One more coin's variance keeps the divisor above 0.
        drift = (means[0] - means[1]) / math.sqrt(variances.min() + COIN_VARIANCE)
        if drift > MOST_DRIFT and start < (middle := (start + stop) / 2) < stop:
            waiting += [(start, middle), (middle, stop)]
        else:
            yield _nodes(fineness * math.hypot(drift, (stop - start) / narrowest), start, stop)


def _nodes(deviations: float, start: float, stop: float) -> tuple[Array, Array]:
    """Nodes and weights for a stretch that spans so many standard deviations of a bell curve.

    Their number is a rule of thumb. If it is too low, `chances_within` notices and asks again.
    """
    nodes, weights = gauss(math.ceil(2.5 + 3 * math.sqrt(deviations) + 1.5 * deviations))
    return start + (stop - start) * nodes, (stop - start) * weights


def _heads_of_others(coins: Array, sizes: Array, weights: Array) -> tuple[int, Array]:
    """The distribution of the number of heads among all the coins but one's own, averaged over x.

    `coins` has a row for each kind and a column for each x, and a kind has `sizes` such coins.
    `weights` is laid out alike, but may stop after the first few kinds, whose answers are wanted.
    Return the fewest heads that are not negligible, and each such kind's chances from there on.
    """
    means, variances = sizes @ coins, (sizes @ (coins * (1 - coins))).clip(0)
    # By Bernstein's inequality, the chance of being further than this from the mean is negligible.
    tails = NEGLIGIBLE / 3 + np.sqrt(NEGLIGIBLE**2 / 9 + 2 * NEGLIGIBLE * variances)
    fewest = max(0, math.floor((means - 1 - tails).min()))
    most = min(int(sizes.sum()) - 1, math.ceil((means + tails).max()))
    # A fair coin's factor is 0 at the angle pi, and could not be divided out. An odd length avoids it.
    length = (most - fewest + 1) | 1
    angles = 2 * np.pi * np.arange(length // 2 + 1) / length
    # The transform is at most exp(-variance * (1 - cos(angle))), so wide angles may be negligible.
    angles = angles[(variances.min() - COIN_VARIANCE) * (1 - np.cos(angles)) < NEGLIGIBLE]
    factors = 1 + coins[:, :, None] * (np.exp(-1j * angles) - 1)  # By kind, x and angle.
    # Multiply one factor of each kind, shift the count to start at `fewest`, and bring in the rest.
    product = factors.prod(axis=0) * np.exp(1j * angles * fewest)
    several = sizes > 1
    product *= (factors[several] ** (sizes[several, None, None] - 1)).prod(axis=0)
    transforms = weights[:, None] @ (product / factors[: len(weights)])
    return fewest, np.fft.irfft(transforms[:, 0], length)[:, : most - fewest + 1]
