"""Bias models and the school admission experiment of Shen et al. (2023), Section 6.

`bias` turns biased scores into a random priority, and `stable` has the four rules that CE and UTE are
compared with. `market` makes up one market and runs all six on it. `trials` does that many times.
"""

from .bias import AdditiveBias, MeasurementNoise, MultiplicativeBias
from .market import RULES, Market, Setting
from .stable import baselines, rooney
from .trials import PRINTED_FIGURE_1, envy_counts, figure_1, run_trials

__all__ = [
    "PRINTED_FIGURE_1",
    "RULES",
    "AdditiveBias",
    "Market",
    "MeasurementNoise",
    "MultiplicativeBias",
    "Setting",
    "baselines",
    "envy_counts",
    "figure_1",
    "rooney",
    "run_trials",
]
