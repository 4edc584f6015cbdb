"""Running many markets, and the paper's Figure 1."""

import sys
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from itertools import chain, product
from typing import Any, TypeVar

import numpy as np

from .._support.numbers import Array, whole
from .market import RULES, Market, Setting

T = TypeVar("T")

#: One job for an executor has about this many markets, so that sending it costs little beside them.
_BATCH = 10

#: Each line is for 1, 2 or 3 schools, and holds N, RN, R and RR for a beta of 0.2, 0.5 and 0.8.
#: The paper's means for CE and UTE are all 0.
_PRINTED = {
    "multiplicative": (
        (3.4, 0, 3.4, 10), (1.2, 0, 1.2, 10), (0.6, 0, 0.6, 10),
        (14.3, 42.8, 2.6, 3.8), (14.5, 42.8, 1.0, 3.8), (19.7, 42.8, 0.6, 3.8),
        (88.8, 175.7, 1.6, 2.5), (98.9, 175.7, 0.7, 2.5), (103.5, 175.7, 0.4, 2.5),
    ),
    "additive": (
        (7.0, 0, 15.4, 25.4), (7.3, 0, 6.2, 36.9), (7.8, 0, 2.8, 42.2),
        (38.2, 36.2, 11.2, 16.8), (37.0, 38.3, 4.5, 22.9), (37.4, 39.6, 2.2, 25.6),
        (156.2, 183.3, 7.3, 9.8), (141.4, 200.5, 3.4, 12.6), (127.6, 205.5, 1.9, 15.5),
    ),
}  # fmt: skip

#: The means printed in Figure 1 of Shen et al. (2023), by (bias, schools, beta) and then rule.
PRINTED_FIGURE_1 = {
    (bias, *cell): dict(zip(RULES, (*row, 0, 0), strict=True))
    for bias, rows in _PRINTED.items()
    for cell, row in zip(product((1, 2, 3), (0.2, 0.5, 0.8)), rows, strict=True)
}


def _batch(job: tuple[Callable[[Market], T], list[Setting], int, range]) -> list[list[T]]:
    """Take a trial through every setting in turn, since several may share its students."""
    measure, settings, seed, trials = job
    return [[measure(Market(setting, seed, trial)) for setting in settings] for trial in trials]


def run_trials(
    measure: Callable[[Market], T],
    settings: Iterable[Setting],
    trials: int = 100,
    seed: int = 0,
    *,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> dict[Setting, list[T]]:
    """Measure `trials` markets under each setting.

    Parameters
    ----------
    measure : callable
        A function of a :class:`Market`, such as ``Market.envy`` or ``Market.outcomes``.
    settings : iterable of Setting
    trials, seed : int
        Trial t is ``Market(setting, seed, t)``, so no result depends on who works it out.
    executor : concurrent.futures.Executor, optional
        Shares out the work. For Dask, pass ``client.get_executor()``.
    progress : bool, optional
        Count finished trials on standard error. By default, only if that is a terminal.

    Examples
    --------
    >>> setting = Setting(schools=1, samples=50)
    >>> run_trials(lambda market: market.envy()["CE"], [setting], trials=2)[setting]
    [0, 0]
    """
    count = whole(trials, "the number of trials", least=1)
    results: dict[Setting, list[T]] = {setting: [] for setting in settings}
    trials_per_job = 1 + _BATCH // (len(results) + 1)
    jobs = [
        (measure, list(results), seed, range(count)[k : k + trials_per_job])
        for k in range(0, count, trials_per_job)
    ]
    shown = sys.stderr.isatty() if progress is None else progress
    batches = map(_batch, jobs) if executor is None else executor.map(_batch, jobs)
    done, total = 0, count * len(results)
    for trial in chain.from_iterable(batches):
        for found, measured in zip(results.values(), trial, strict=True):
            found.append(measured)
        done += len(trial)
        if shown:
            end = "\n" if done == total else ""
            print(f"\r{done} of {total} trials", end=end, file=sys.stderr, flush=True)
    return results


def _by_rule(counts: list[dict[str, int]]) -> dict[str, Array]:
    return {rule: np.array([trial[rule] for trial in counts]) for rule in RULES}


def envy_counts(
    bias: str,
    schools: int = 2,
    beta: float = 0.5,
    trials: int = 100,
    seed: int = 0,
    *,
    executor: Executor | None = None,
    progress: bool | None = None,
    **options: Any,
) -> dict[str, Array]:
    """Each rule's number of stochastic envy pairs in each trial: one row of Figure 1.

    `options` are further fields of :class:`Setting`. The rest is as in :func:`run_trials`.

    Examples
    --------
    >>> envy_counts("additive", schools=1, trials=3)["UTE"].tolist()
    [0, 0, 0]
    """
    setting = Setting(bias, schools, beta, **options)
    found = run_trials(Market.envy, [setting], trials, seed, executor=executor, progress=progress)
    return _by_rule(found[setting])


def figure_1(
    trials: int = 100,
    seed: int = 0,
    *,
    executor: Executor | None = None,
    progress: bool | None = None,
    **options: Any,
) -> dict[tuple[str, int, float], dict[str, Array]]:
    """:func:`envy_counts` for every (bias, schools, beta) of the paper's Figure 1."""
    settings = {cell: Setting(*cell, **options) for cell in PRINTED_FIGURE_1}
    found = run_trials(
        Market.envy, settings.values(), trials, seed, executor=executor, progress=progress
    )
    return {cell: _by_rule(found[setting]) for cell, setting in settings.items()}
