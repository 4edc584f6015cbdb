"""The samplers against numerical integration, and the posterior against simulated truth."""

import numpy as np
import pytest
from scipy import integrate, stats

from assign.experiments import AdditiveBias, MeasurementNoise, MultiplicativeBias

EXP, WIDE, GAMMA = stats.expon(), stats.uniform(0, 2), stats.gamma(3, scale=0.3)
NORM, COIN = stats.norm(), stats.rv_discrete(values=([0.5, 1], [0.3, 0.7]))

# (model, perceived score, unscaled density of the true score t, its range)
CASES = [
    (MultiplicativeBias(EXP, GAMMA), 0.7, lambda t: EXP.pdf(t) * GAMMA.pdf(0.7 / t) / t, (0, 40)),
    (MultiplicativeBias(EXP, EXP), 30, lambda t: EXP.pdf(t) * EXP.pdf(30 / t) / t, (0, 60)),
    (
        MultiplicativeBias(EXP, EXP, jacobian=False),
        0.2,
        lambda t: EXP.pdf(t) * EXP.pdf(0.2 / t) / t**2,
        (0, 30),
    ),
    (AdditiveBias(WIDE, GAMMA), 1.6, lambda t: GAMMA.pdf(t - 1.6), (1.6, 2)),
    (AdditiveBias(WIDE, GAMMA, lowers=False), 1.0, lambda t: GAMMA.pdf(1 - t), (0, 1)),
    (MeasurementNoise(NORM), 3, lambda t: NORM.pdf(3 - t), (-6, 12)),
    (MeasurementNoise(NORM, NORM), 24, lambda t: np.exp(-((t - 12) ** 2)), (5, 19)),
]


@pytest.mark.parametrize(("model", "score", "density", "span"), CASES)
def test_samples_follow_the_integrated_posterior(model, score, density, span):
    draws = model.sample([score], 40_000)[:, 0]
    total = integrate.quad(density, *span)[0]
    for level in (0.05, 0.3, 0.5, 0.7, 0.95):
        below = integrate.quad(density, span[0], np.quantile(draws, level))[0]
        assert below / total == pytest.approx(level, abs=0.01)


def test_discrete_bias_and_discrete_ability():
    draws = MultiplicativeBias(EXP, COIN).sample([1.0], 40_000)
    odds = 0.3 * EXP.pdf(2) / 0.5 / (0.7 * EXP.pdf(1))
    assert set(draws.flat) == {1, 2}
    assert (draws == 2).mean() == pytest.approx(odds / (1 + odds), abs=0.01)
    draws = MultiplicativeBias(stats.randint(1, 3), EXP).sample([1.0], 40_000)
    odds = EXP.pdf(1 / 2) / 2 / EXP.pdf(1)
    assert (draws == 2).mean() == pytest.approx(odds / (1 + odds), abs=0.01)


@pytest.mark.parametrize("jacobian", [True, False])
def test_only_the_correct_posterior_is_calibrated(jacobian):
    true = np.random.default_rng(0).exponential(size=800)
    model = MultiplicativeBias(EXP, stats.expon(scale=2), jacobian=jacobian)
    places = (model.sample(model.perceive(true, 1), 400, 2) < true).mean(axis=0)
    assert (stats.kstest(places, "uniform").pvalue > 0.001) == jacobian


def test_each_student_has_its_own_bias():
    model = AdditiveBias(None, [None, stats.uniform(0, 1), stats.uniform(2, 1)])
    assert model.sample([5, 5, 5], 5000).mean(axis=0) == pytest.approx([5, 5.5, 7.5], abs=0.02)
    assert model.priority([5, 5, 5], agents=["x", "y", "z"]).layers() == [("z",), ("y",), ("x",)]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: AdditiveBias(WIDE, WIDE).sample([1, 3]), "student 1"),
        (lambda: AdditiveBias(WIDE, WIDE).sample([np.nan]), "student 0"),
        (lambda: AdditiveBias(WIDE, [WIDE]).sample([1, 1]), "2 scores but 1"),
        (lambda: MultiplicativeBias(EXP, [None, NORM]), "student 1.*positive"),
        (lambda: MeasurementNoise(3), "SciPy distribution"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()
