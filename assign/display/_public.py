"""What `assign.display` offers. Importing this module loads Matplotlib."""

# ruff: noqa: F401
from ._axioms import answers, axiom_map, on_off, possibility, proof_steps
from ._charts import bars, cumulative, curves, verdicts
from ._eating import eating, supply
from ._markets import lottery, matching, matrix, preferences, shares
from ._playground.hosts import playground, task
from ._priorities import dominance, orders, ranks
from ._source import source
from ._statistics import intervals, mean, posteriors, proportion, scaled, table
from .sliders import Frame, Slider, explore, show
from .style import ACCENT, BAD, GOOD, GRID, INK, MUTED, PALETTE, PAPER, item_colour, panel, tint
