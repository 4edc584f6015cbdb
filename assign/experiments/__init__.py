"""Bias models and the school admission experiment of Shen et al. (2023), Section 6."""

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
