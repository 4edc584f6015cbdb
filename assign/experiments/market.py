"""One made-up school admission market, after Section 6 of Shen et al. (2023).

Students get true scores, and the committee sees those of the disadvantaged through a bias. It samples
what the true scores may have been, and each sample is one order of its random priority.

Invariant: a seed and a trial give four separate streams of chance, for the true scores, the biases,
the committee's samples and the students' lists. So a setting that changes one leaves the rest alone.
"""

from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache
from math import isfinite
from numbers import Real

import numpy as np

from .._support.numbers import Array, whole
from ..assignment import RandomAssignment
from ..axioms.stochastic import envy_pairs
from ..instance import Instance
from ..priority import RandomPriority
from ..rules import cycle_elimination, unit_time_eating
from .bias import AdditiveBias, MultiplicativeBias
from .stable import QUOTAS, baselines, following

#: The four baselines of `stable`, and then the paper's two rules.
RULES = ("N", "RN", "R", "RR", "CE", "UTE")

#: The paper's dummy school, which stands for no admission.
REJECTED = "none"


@dataclass(frozen=True)
class Setting:
    """The parameters of a market. The defaults are the reading closest to the paper's Figure 1.

    Attributes
    ----------
    bias : {"multiplicative", "additive"}
        Ability is Exponential(1) and bias Exponential(`beta`), or ability is Uniform(0, 2) and
        bias Uniform(0, `beta`).
    schools : int
        Each has ``students // (schools + 1)`` seats. A dummy school, ``"none"``, takes the rest.
    students : int
    disadvantaged : int
        This many students, the first ones, are subject to the bias.
    samples : int
        The number of orders in the random priority.
    jacobian : bool
        The multiplicative posterior: Bayes' rule if True, the printed one if False.
    beta_is : {"rate", "mean"}
        What `beta` is to the exponential distribution.
    lowers : bool
        Whether additive bias is subtracted from the true score.
    over : {"seats", "schools"}
        Whether a school's seats are ranked items, or all equal.
    quota : str
        As in :func:`rooney`.
    assumed_beta : float, optional
        The `beta` that the committee believes in, if it is not the true one.
    """

    bias: str = "multiplicative"
    schools: int = 2
    beta: float = 0.5
    students: int = 35
    disadvantaged: int = 10
    samples: int = 1000
    jacobian: bool = False
    beta_is: str = "rate"
    lowers: bool = True
    over: str = "seats"
    quota: str = "placed"
    assumed_beta: float | None = None

    def __post_init__(self) -> None:
        choices = {
            "bias": ("multiplicative", "additive"),
            "beta_is": ("rate", "mean"),
            "over": ("seats", "schools"),
            "quota": QUOTAS,
        }
        for name, options in choices.items():
            if (value := getattr(self, name)) not in options:
                raise ValueError(f"unknown {name} {value!r}; choose from {', '.join(options)}")
        for name, least in (("schools", 1), ("students", 2), ("disadvantaged", 0), ("samples", 1)):
            object.__setattr__(self, name, whole(getattr(self, name), name, least))
        for name in ("beta",) if self.assumed_beta is None else ("beta", "assumed_beta"):
            value = getattr(self, name)
            if not (isinstance(value, Real) and isfinite(value) and float(value) > 0):
                raise ValueError(f"{name} is {value!r}; it must be a positive number")
        if self.disadvantaged > self.students:
            raise ValueError(f"disadvantaged is {self.disadvantaged}, more than the students")
        if self.schools >= self.students:
            raise ValueError(f"schools is {self.schools}; it must be fewer than the students")


@cache
def _model(setting: Setting, beta: float) -> MultiplicativeBias | AdditiveBias:
    """The model of bias with this `beta`, which is the true one or the one that is assumed."""
    from scipy import stats  # Slow to import.

    others = [None] * (setting.students - setting.disadvantaged)
    if setting.bias == "additive":
        bias = [stats.uniform(0, beta)] * setting.disadvantaged + others
        # A committee that underrates the bias meets scores that no ability in [0, 2] explains,
        # so a mistaken committee treats every true score as equally plausible.
        ability = stats.uniform(0, 2) if beta == setting.beta else None
        return AdditiveBias(ability, bias, lowers=setting.lowers)
    mean = 1 / beta if setting.beta_is == "rate" else beta
    bias = [stats.expon(scale=mean)] * setting.disadvantaged + others
    return MultiplicativeBias(stats.expon(), bias, jacobian=setting.jacobian)


def _stream(key: tuple[int, int], purpose: str) -> np.random.Generator:
    """The chance for one purpose, in the market of a seed and a trial."""
    number = ("scores", "biases", "samples", "lists").index(purpose)
    return np.random.default_rng(np.random.SeedSequence(key, spawn_key=[number]))


# Figure 1 goes through three betas for each number of schools, and so soon meets the same students.
@lru_cache(maxsize=4)
def _students(setting: Setting, key: tuple[int, int]) -> tuple[Array, Array, RandomPriority]:
    """True scores, perceived scores and the priority, which do not depend on the schools."""
    n, rng = setting.students, _stream(key, "scores")
    true = rng.uniform(0, 2, n) if setting.bias == "additive" else rng.exponential(size=n)
    perceived = _model(setting, float(setting.beta)).perceive(true, _stream(key, "biases"))
    believed = _model(setting, float(setting.assumed_beta or setting.beta))
    sampled = believed.sample(perceived, setting.samples, _stream(key, "samples"))
    return true, perceived, RandomPriority.from_scores(sampled)


class Market:
    """One draw of scores and preferences, with the six rules' assignments.

    Markets with the same `seed` and `trial` share their true scores and the luck of their biases,
    so a change of setting is compared on the same students.

    Attributes
    ----------
    setting : Setting
    true : numpy.ndarray
        The students' true scores.
    perceived : numpy.ndarray
        The scores that the committee sees.
    schools : Instance
        The market with schools as items, under the committee's random priority.
    instance : Instance
        What the rules run on: `schools`, or its ranked seats.

    Examples
    --------
    >>> Market(Setting(schools=1), seed=0).envy()["UTE"]
    0
    """

    def __init__(self, setting: Setting, seed: int = 0, trial: int = 0) -> None:
        self.setting = setting
        n, key = setting.students, (whole(seed, "the seed"), whole(trial, "the trial"))
        # Fix the fields that do not affect the students, so that such settings share them.
        of_students = replace(setting, schools=1, over="seats", quota="placed")
        true, perceived, priority = _students(of_students, key)
        self.true: Array = true.copy()
        self.perceived: Array = perceived.copy()
        tastes = _stream(key, "lists")
        labels = [f"school {k + 1}" for k in range(setting.schools)]
        seats = dict.fromkeys(labels, n // (setting.schools + 1))
        seats[REJECTED] = n - sum(seats.values())
        lists = [
            [*(labels[k] for k in tastes.permutation(len(labels))), REJECTED] for _ in range(n)
        ]
        self.schools = Instance(lists, priority, seats)
        self.instance = self.schools.ranked_seats() if setting.over == "seats" else self.schools

    def __repr__(self) -> str:
        return f"Market of {self.setting!r}"

    @cached_property
    def assignments(self) -> dict[str, RandomAssignment]:
        """The result of each of the six rules on :attr:`instance`, in floats."""
        setting, order = self.setting, np.argsort(-self.perceived)
        protected = range(setting.disadvantaged)
        found = baselines(self.instance, order, protected, setting.quota, exact=False)
        found["CE"] = cycle_elimination(self.instance, exact=False)
        found["UTE"] = unit_time_eating(self.instance, exact=False)
        return found

    def envy(self) -> dict[str, int]:
        """Each rule's number of stochastic envy pairs."""
        return {rule: len(envy_pairs(P)) for rule, P in self.assignments.items()}

    def by_school(self, rule: str) -> RandomAssignment:
        """A rule's chances of each school. The rule ``"truth"`` follows the true scores."""
        if rule == "truth":
            return following(self.schools, RandomPriority([np.argsort(-self.true)]), exact=False)
        if rule not in RULES:
            raise ValueError(f"unknown rule {rule!r}; choose from {', '.join(RULES)} or truth")
        matrix = self.assignments[rule].matrix
        if self.setting.over == "seats":
            first_seats = np.cumsum([0, *self.schools.numbered.seats[:-1]])
            matrix = np.add.reduceat(matrix, first_seats, axis=1)  # Add up each school's seats.
        return RandomAssignment(self.schools, matrix)

    def outcomes(self) -> dict[str, dict[str, float]]:
        """What an admissions office asks, for each rule and for ``"truth"``.

        ``"admitted, disadvantaged"`` and ``"admitted, others"`` are a group's mean chance of a
        real school, and the two ``"rank, ..."`` its mean place of the school received, 1 for a
        first choice. ``"randomness"`` is the chance that a student's school differs between two
        independent draws. ``"misplaced"`` is the chance that it differs from the one under the
        true scores. An empty group's figures are NaN.
        """
        truth, cut = self.by_school("truth").matrix, self.setting.disadvantaged
        found = {}
        for rule in (*RULES, "truth"):
            matrix = self.by_school(rule).matrix  # Its last column is the dummy school.
            ranks = (matrix * (self.schools.numbered.positions[:, :-1] + 1)).sum(axis=1)
            figures = {
                "admitted, disadvantaged": 1 - matrix[:cut, -1],
                "admitted, others": 1 - matrix[cut:, -1],
                "rank, disadvantaged": ranks[:cut],
                "rank, others": ranks[cut:],
                "randomness": 1 - (matrix**2).sum(axis=1),
                "misplaced": 1 - (matrix * truth).sum(axis=1),
            }
            found[rule] = {k: float(v.mean()) if v.size else np.nan for k, v in figures.items()}
        return found
