"""The paper's models of bias, for any distributions of ability and bias.

Idea: a student's perceived score is known, so each possible bias implies a true score. Weigh every
bias by Bayes' rule, tabulate those weights, and sample from the table.

`RandomPriority.from_marks` has a second model of bias, and both stay because only this one takes any
distribution, while only that one has the closed forms that computed ranks and public draws need.
They share the two distortions, and Bayes' rule for them, in `priority/_distortion.py`.

Invariant: each draw of a score uses one uniform number, its *level*, and is the quantile at that
level. So two models with the same seed are compared on the same luck.

Source: Definition 10.1 and Proposition 10.1, after Section 6.1 of Shen et al. (2023).
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from .._support.numbers import Array, Name, whole
from ..priority import RandomPriority
from ..priority._distortion import Additive, Distortion, Multiplicative
from ._posterior import Distribution, quantiles_of_atoms, quantiles_of_density

__all__ = ["AdditiveBias", "MeasurementNoise", "MultiplicativeBias"]

#: Under a discrete bias, true scores are rounded to this many decimal places. Those that are equal
#: but for the last digits of a float then tie, and the tie is broken by lot.
_TIED_DECIMALS = 9


class _BiasModel:
    """True scores from a known distribution, each seen through an independent distortion."""

    def __init__(self, distortion: Distortion, ability: Any, bias: Any, jacobian: bool) -> None:
        self._distortion, self._jacobian = distortion, jacobian
        self._ability = None if ability is None else Distribution(ability, "the ability")
        self._shared = not isinstance(bias, Sequence | np.ndarray)
        given = [bias] if self._shared else list(bias)
        # Many students are often given the very same object, which need be tabulated only once.
        tabulated: dict[int, Distribution] = {}
        for k, each in enumerate(given):
            if each is not None and id(each) not in tabulated:
                what = "the bias" if self._shared else f"the bias of student {k}"
                tabulated[id(each)] = Distribution(each, what)
        self._biases = [tabulated.get(id(each)) for each in given]

    def _students(self, scores: Any) -> list[tuple[float, Distribution | None]]:
        """Each student's score, checked, with the distribution of its bias if it has one."""
        values = np.asarray(scores, dtype=float)
        if values.ndim != 1:
            raise ValueError("scores must be a list with one number for each student")
        if not np.isfinite(values).all():
            k = np.isfinite(values).argmin()
            raise ValueError(f"the score of student {k} is {values[k]}, which is not finite")
        biases = self._biases * len(values) if self._shared else self._biases
        if len(biases) != len(values):
            raise ValueError(f"got {len(values)} scores but {len(biases)} bias distributions")
        return list(zip(values.tolist(), biases, strict=True))

    def perceive(self, true: Any, seed: Any = 0) -> Array:
        """Distort each student's true score with a fresh draw of its bias."""
        students = self._students(true)
        levels = np.random.default_rng(seed).random(len(students))
        # A call of SciPy is slow to start, so take together all the students with one distribution.
        sharing: dict[Distribution, list[int]] = {}
        for k, (_, bias) in enumerate(students):
            if bias is not None:
                sharing.setdefault(bias, []).append(k)
        scores = np.array([score for score, _ in students])
        for bias, some in sharing.items():
            scores[some] = self._distortion.mark(scores[some], bias.quantile(levels[some]))
        return scores

    def sample(self, perceived: Any, samples: int = 1000, seed: Any = 0) -> Array:
        """Draws of the true scores from their posterior: a row a draw, a column a student."""
        students = self._students(perceived)
        count = whole(samples, "the number of samples", least=1)
        draws = np.random.default_rng(seed).random((count, len(students)))
        # Each column starts as a student's levels, and is replaced by the true scores at them.
        for k, (score, bias) in enumerate(students):
            with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
                true = score if bias is None else self._posterior(score, bias, draws[:, k])
            if true is None:
                raise ValueError(f"the model cannot produce student {k}'s perceived score {score}")
            draws[:, k] = true
        return draws

    def priority(
        self,
        perceived: Any,
        samples: int = 1000,
        seed: int = 0,
        agents: Iterable[Name] | None = None,
    ) -> RandomPriority:
        """The random priority that ranks the students by each draw of :meth:`sample`."""
        # The lots that break ties come from `seed`, so the scores need a stream of their own.
        return RandomPriority.from_scores(self.sample(perceived, samples, [seed, 1]), agents, seed)

    def _posterior(self, score: float, bias: Distribution, levels: Array) -> Array | None:
        """The true score's quantiles at some levels, or None if nothing could give this score."""
        ability, distortion = self._ability, self._distortion

        def log_weight(values: Array) -> Array:
            """Bayes' rule, for some values of the bias."""
            true = distortion.true(score, values)
            prior = 0 if ability is None else ability.log_density(true)
            return np.asarray(
                bias.log_density(values) + prior + self._log_factor(bias, values, true)
            )

        # The posterior can change quickly at the bias's own knots, and at those of the ability.
        implied = np.empty(0) if ability is None else distortion.bias(score, ability.knots)
        if bias.discrete:
            drawn = quantiles_of_atoms(bias.knots, log_weight(bias.knots), levels)
        elif ability is not None and ability.discrete:
            return quantiles_of_atoms(ability.knots, log_weight(implied), levels)
        else:
            drawn = quantiles_of_density(np.append(bias.knots, implied), log_weight, levels)
        if drawn is None:
            return None
        true = np.asarray(distortion.true(score, drawn))
        return true.round(_TIED_DECIMALS) if bias.discrete else true

    def _log_factor(self, bias: Distribution, values: Array, true: Array) -> Any:
        """The logarithm of the last factor in Bayes' rule, which turns a density into the mark's."""
        distortion = self._distortion
        if self._ability is None or not self._ability.discrete:
            divisor = distortion.stretch(values)
        elif not bias.discrete:
            divisor = distortion.leverage(true)
        else:  # Both have chances, and there is no density to turn.
            divisor = 1.0
        # The formula that the paper prints is Bayes' rule times the stretch.
        printed = 0 if self._jacobian else np.log(distortion.stretch(values))
        return printed - np.log(divisor)


class MultiplicativeBias(_BiasModel):
    """A perceived score is the true score times a positive bias.

    Parameters
    ----------
    ability : SciPy distribution
        The distribution of true scores.
    bias : SciPy distribution, or a sequence with one for each student
        None in the sequence marks a student whose score is seen as it is.
    jacobian : bool
        True gives the posterior of Bayes' rule, ``f_B(b) f_D(x / b) / b``. False gives the one
        printed in Section 6.1 of Shen et al. (2023), which lacks the last factor.

    Examples
    --------
    >>> from scipy import stats
    >>> model = MultiplicativeBias(stats.expon(), [stats.uniform(0.25, 0.25), None])
    >>> model.priority([1.0, 1.5]).precedence(0, 1)
    Fraction(1, 1)
    """

    def __init__(self, ability: Any, bias: Any, *, jacobian: bool = True) -> None:
        super().__init__(Multiplicative(), ability, bias, jacobian)
        for k, each in enumerate(self._biases):
            # A continuous bias may start at 0, since it never takes that very value.
            if each is not None and (each.knots[0] < 0 or (each.discrete and each.knots[0] == 0)):
                whose = "" if self._shared else f" of student {k}"
                raise ValueError(f"the bias{whose} can be {each.knots[0]:.3g}; it must be positive")

    def _posterior(self, score: float, bias: Distribution, levels: Array) -> Array | None:
        # Only a true score of 0 is seen as 0, whatever the bias.
        if score == 0 and (self._ability is None or self._ability.knots[0] <= 0):
            return np.zeros(len(levels))
        return super()._posterior(score, bias, levels)


class AdditiveBias(_BiasModel):
    """A perceived score is the true score minus a bias, or plus it if `lowers` is False.

    `ability` and `bias` are as in :class:`MultiplicativeBias`.

    Examples
    --------
    >>> from scipy import stats
    >>> model = AdditiveBias(stats.uniform(0, 2), [stats.uniform(0, 0.5), None])
    >>> round(float(model.priority([1.0, 1.25], samples=20_000).precedence(0, 1)), 1)
    0.5
    """

    def __init__(self, ability: Any, bias: Any, *, lowers: bool = True) -> None:
        super().__init__(Additive(lowers), ability, bias, jacobian=True)


class MeasurementNoise(AdditiveBias):
    """A perceived score is the true score plus noise.

    `noise` is a SciPy distribution, or a sequence with one for each student. Without `ability`,
    every true score is equally plausible beforehand.

    Examples
    --------
    >>> from scipy import stats
    >>> priority = MeasurementNoise(stats.norm(0, 3)).priority([71, 70], samples=20_000)
    >>> round(float(priority.precedence(0, 1)), 1)
    0.6
    """

    def __init__(self, noise: Any, ability: Any = None) -> None:
        super().__init__(ability, noise, lowers=False)
