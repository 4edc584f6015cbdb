"""The book's figures: small panels, and the sliders that move them.

Each panel function returns a Matplotlib figure. Pass panels to `show`, or put them in a `Frame`
and let `explore` move through the frames. Panels are drawn for up to about eight agents and items.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._public import *  # noqa: F403

# ruff: noqa: F405
__all__ = [
    "answers",
    "axiom_map",
    "on_off",
    "possibility",
    "proof_steps",
    "intervals",
    "mean",
    "posteriors",
    "proportion",
    "scaled",
    "table",
    "ACCENT",
    "BAD",
    "GOOD",
    "GRID",
    "INK",
    "MUTED",
    "PALETTE",
    "PAPER",
    "Frame",
    "Slider",
    "bars",
    "cumulative",
    "curves",
    "dominance",
    "eating",
    "explore",
    "item_colour",
    "lottery",
    "matching",
    "matrix",
    "orders",
    "panel",
    "playground",
    "preferences",
    "ranks",
    "shares",
    "show",
    "source",
    "supply",
    "task",
    "tint",
    "verdicts",
]


def __getattr__(name: str) -> Any:
    """Load the figures on first use, so that the playground's worker needs no Matplotlib."""
    if name in ("sliders", "style"):
        return importlib.import_module(f".{name}", __name__)
    if name in __all__:
        public = importlib.import_module("._public", __name__)
        globals().update({offered: getattr(public, offered) for offered in __all__})
        return globals()[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
