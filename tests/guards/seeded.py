"""Results that a seed fixes, and their digests under whichever `assign` is imported.

seeded.json holds the digests as released code gave them: 0.2.0 for all that it had, and 0.3.0 for the
rest. `python tests/guards/seeded.py` adds those that are missing, and never changes one. Run it with
the release that first had the result, and not with the code under test.

The markets are made up. Seats are scarce and tastes alike, so that the seed matters.
"""

import hashlib
import json
import warnings
from functools import cache, partial
from pathlib import Path

import numpy as np
from scipy import stats

import assign
from assign import RandomPriority, experiments

STORE = Path(__file__).with_name("seeded.json")
RULES = {
    "UTE": assign.unit_time_eating,
    "CE": assign.cycle_elimination,
    "PS": assign.probabilistic_serial,
    "RSD": assign.random_serial_dictatorship,
}


def market(n, ties=False):
    """n agents, six items with about 3n/4 seats in all, short lists, and 12 weighted orders."""
    rng = np.random.default_rng(n)
    lists = [
        np.argsort(rng.random(6) + np.arange(6) / 4)[: rng.integers(3, 7)].tolist()
        for _ in range(n)
    ]
    if ties:
        lists = [[set(row[:2]), *row[2:]] if i % 2 else row for i, row in enumerate(lists)]
    priority = RandomPriority([rng.permutation(n) for _ in range(12)], rng.integers(1, 5, 12))
    return assign.Instance(lists, priority, [n // 8] * 6)


def marked(model):
    """A priority over 24 agents from close marks, some of them equal."""
    marks = {i: 60 + (7 * i) % 10 for i in range(24)}
    bias = {i: ("additive", 0, 5) if i % 2 else ("multiplicative", 0.8, 1) for i in range(10)}
    return RandomPriority.from_marks(
        **{
            "equal marks": {"marks": marks},
            "assessors": {"marks": {i: [60 + i % 5, 60 + i % 3] for i in marks}},
            "noise": {"marks": marks, "noise": 3},
            "own noise": {"marks": marks, "noise": {i: 1 + i % 4 for i in marks}},
            "bias": {"marks": marks, "bias": bias},
            "noise and bias": {"marks": marks, "noise": 2, "bias": bias},
        }[model]
    )


@cache
def chances(rule, n, ties=False):
    return RULES[rule](market(n, ties))


@cache
def chances_on_marks(rule, model, ties=False):
    estimate = {"samples": 5, "seed": 0} if rule == "RSD" else {}
    return RULES[rule](market(24, ties).with_priority(marked(model)), **estimate)


def drawn(rule, n, ties, seed):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # It advises hold_draw.
        return chances(rule, n, ties).draw(seed)


def held(rule, n, ties, seed):
    return assign.hold_draw(chances(rule, n, ties), seed)


def held_on_marks(rule, model, ties, seed):
    return assign.hold_draw(chances_on_marks(rule, model, ties), seed)


def sampled_from_marks(model, seed):
    return marked(model).sample(5, seed).orders


def modelled(model, seed):
    """All three seeded steps of a model of bias. Six decimals are the same on every machine."""
    perceived = model.perceive([0.4, 0.5, 0.6, 0.7, 0.8, 0.9], seed)
    true = model.sample(perceived, 4, seed)
    return (
        perceived.round(6).tolist(),
        true.round(6).tolist(),
        model.priority(perceived, 20, seed).orders,
    )


def experiment(bias, seed):
    made = experiments.Market(experiments.Setting(bias, samples=20), seed, trial=1)
    return made.true.round(6).tolist(), made.instance.priority.orders, made.instance.tiers


def label(rule, n, ties):
    return f"{rule}, {n} agents" + ", ties" * ties


#: The sizes reach plain fractions, fast fractions, floats, and `draw`'s rounding past 5,000 agents.
SIZES = [(rule, n, False) for rule in RULES for n in (8, 40, 120)]
SIZES += [(rule, n, True) for rule in RULES for n in (16, 120)] + [("UTE", 5200, False)]
MARKS = ["equal marks", "assessors", "noise", "own noise", "bias", "noise and bias"]
SOME = [stats.uniform(0.3, 0.6), None] * 3
MODELS = {
    "multiplicative": experiments.MultiplicativeBias(stats.expon(), SOME),
    "multiplicative, as printed": experiments.MultiplicativeBias(
        stats.expon(), stats.expon(), jacobian=False
    ),
    "additive": experiments.AdditiveBias(stats.uniform(0, 2), SOME),
    "additive, raising": experiments.AdditiveBias(stats.uniform(0, 2), SOME, lowers=False),
    "additive, discrete": experiments.AdditiveBias(stats.norm(), stats.randint(0, 3)),
    "noise": experiments.MeasurementNoise(stats.norm(0, 0.3)),
    "noise, known ability": experiments.MeasurementNoise(stats.norm(0, 0.3), stats.norm()),
}

#: Each result is a function of the seed.
SINCE_0_2 = {
    **{f"draw: {label(*size)}": partial(drawn, *size) for size in SIZES},
    "draw: a lottery": lambda seed: chances("UTE", 16).lottery().draw(seed),
    "break_ties": lambda seed: market(16, ties=True).break_ties(seed).tiers,
    "from_scores": lambda seed: (
        RandomPriority.from_scores([[1, 1, 2, 1, 2, 0]] * 4, seed=seed).orders
    ),
    "sample: orders": lambda seed: market(8).priority.sample(6, seed).orders,
    "sample: uniform": lambda seed: RandomPriority.uniform(12).sample(3, seed).orders,
    "sample: pooled": lambda seed: (
        market(8).priority.pooled([[5, 1, 2], [0, 7]]).sample(6, seed).orders
    ),
    "RSD from samples": lambda seed: list(RULES["RSD"](market(16), samples=7, seed=seed).lottery()),
    "random_instance": lambda seed: (
        assign.examples.random_instance(6, 4, seed=seed, short_lists=True).tiers
    ),
    **{f"model: {name}": partial(modelled, model) for name, model in MODELS.items()},
    **{f"experiment: {bias}": partial(experiment, bias) for bias in ("multiplicative", "additive")},
}
SINCE_0_3 = {
    **{f"hold_draw: {label(*size)}": partial(held, *size) for size in SIZES},
    "hold_draw: a lottery": lambda seed: assign.hold_draw(chances("UTE", 16).lottery(), seed),
    "hold_draw: announced numbers": lambda seed: held("UTE", 40, False, f"4, 8 15 {seed + 16}"),
    "hold_draw: announced words": lambda seed: held("UTE", 40, False, f"Closing price {seed}.07"),
    "hold_draw: RSD, uniform": lambda seed: assign.hold_draw(
        RULES["RSD"](market(24).with_priority(RandomPriority.uniform(24)), samples=5, seed=0), seed
    ),
    **{f"hold_draw: RSD, {m}": partial(held_on_marks, "RSD", m, False) for m in MARKS},
    "hold_draw: RSD, noise, ties": partial(held_on_marks, "RSD", "noise", True),
    **{f"hold_draw: UTE, {m}": partial(held_on_marks, "UTE", m, False) for m in MARKS[:2]},
    **{f"from_marks, sample: {m}": partial(sampled_from_marks, m) for m in MARKS},
}
SEEDS = (0, 1, 2, 10**14 + 7)


def digest(result):
    return hashlib.sha256(repr(result).encode()).hexdigest()[:8]


def digests(name):
    return [digest((SINCE_0_2 | SINCE_0_3)[name](seed)) for seed in SEEDS]


if __name__ == "__main__":
    stored = json.loads(STORE.read_bytes())
    names = SINCE_0_2 if assign.__version__ == "0.2.0" else SINCE_0_2 | SINCE_0_3
    stored |= {name: digests(name) for name in names if name not in stored}
    lines = (f"  {json.dumps(name)}: {json.dumps(row)}" for name, row in stored.items())
    STORE.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
