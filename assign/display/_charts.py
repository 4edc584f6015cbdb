"""Panels for plain numbers, and for the verdicts on an assignment."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..assignment import Lottery, RandomAssignment
from ..axioms.checks import AXIOMS, check
from ._canvas import FILL, RIGHT, WIDTH, Canvas, margin, number, width_of
from .style import ACCENT, BAD, GOOD, INK, MUTED, PALETTE, panel, tint

_MEANINGS = {
    "OE": "ordinal efficiency",
    "SEF": "stochastic envy-freeness",
    "LEF": "likelihood envy-freeness",
    "1-LEF": "LEF for sure leads",
    "PROP": "ranked proportionality",
    "ex-post": "ex-post efficiency",
}
_OUTCOMES = {
    True: ("✓", "holds", GOOD),
    False: ("✗", "fails", BAD),
    None: ("?", "undecided", MUTED),
}
# Series differ in dashes and markers as well as colour, and show through one another.
_COLOURS = (ACCENT, BAD, GOOD, PALETTE[3], PALETTE[1], PALETTE[4], INK, MUTED)
_DASHES = ("-", (0, (3, 1.5)), (0, (1, 1.2)), (0, (4, 1.2, 1, 1.2)))
_MARKERS = "os^DvPX*"


def verdicts(
    subject: RandomAssignment | Lottery, axioms: Iterable[str] = AXIOMS, *, title: str = "Verdicts"
) -> Figure:
    """Check some axioms, and show which of them hold.

    Parameters
    ----------
    subject : RandomAssignment or Lottery
    axioms : iterable of str
        Names that `assign.check` takes.

    Examples
    --------
    >>> from assign import examples
    >>> verdicts(examples.sef_without_lef(), ["SEF", "LEF"]).get_suptitle()
    'Verdicts'
    """
    results = [check(subject, axiom) for axiom in ([axioms] if isinstance(axioms, str) else axioms)]
    canvas = Canvas(title, 33 * len(results) + 4, subject.instance)
    for k, verdict in enumerate(results):
        sign, word, colour = _OUTCOMES[verdict.holds]
        y = 18 + 33 * k
        canvas.verdict(y, sign, word, colour)
        canvas.text(15, y - 6, verdict.axiom, align="left", bold=True)
        canvas.note(15, y + 6.5, _MEANINGS[verdict.axiom], align="left", room=170)
    return canvas.figure


def bars(
    values: Mapping[Any, Any], xlabel: str = "", limit: Any = None, *, title: str = ""
) -> Figure:
    """Draw a horizontal bar for each label, with its value.

    Parameters
    ----------
    values : mapping
        From label to number.
    xlabel : str
    limit : number, optional
        Where the axis ends, unless a value is larger. Give it to hold the axis still across frames.

    Examples
    --------
    >>> bars({"ann": 0.25, "bo": 0.75}, limit=1, title="Seats").get_suptitle()
    'Seats'
    """
    low = min([0, *values.values()])
    high = max([limit or 0, *values.values()]) or 1
    left, bottom = margin(values, 116), 27 * len(values) + 5
    unit = (RIGHT - 36 - left) / float(high - low)
    zero = left - unit * float(low)
    canvas = Canvas(title, bottom + (36 if xlabel else 21))
    for k, (label, value) in enumerate(values.items()):
        y, length = 16 + 27 * k, unit * float(value)
        canvas.label(left, y, label)
        canvas.box(zero, y, length, 18, tint(ACCENT, FILL), ACCENT)
        canvas.text(zero + max(0, length) + 5, y, number(value), align="left", room=36)
    canvas.line([zero, zero], [3, bottom], MUTED)
    marks = [0, high, low, *([Fraction(1, 2)] if high == 1 else [])]
    canvas.scale(bottom, [(zero + unit * float(mark), mark) for mark in marks])
    if xlabel:
        half = min(WIDTH / 2, width_of(xlabel) / 2)
        canvas.note(min((left + RIGHT - 36) / 2, WIDTH - half), bottom + 26, xlabel)
    return canvas.figure


def cumulative(
    chances: Mapping[Any, Iterable[Any]], ticks: Iterable[Any], xlabel: str = "", *, title: str = ""
) -> Figure:
    """Draw running totals as staircases. One dominates another if it is nowhere lower.

    Parameters
    ----------
    chances : mapping
        From label to the chance of each outcome, best first. The panel adds them up.
    ticks : iterable
        The names of the outcomes.
    xlabel : str

    Examples
    --------
    >>> figure = cumulative({"ann": [0.5, 0.25]}, ["a", "b"])
    >>> figure.axes[0].lines[0].get_ydata().tolist()[-2:]
    [0.75, 0.75]
    """
    names = [str(tick) for tick in ticks]
    figure, axes = panel(title)
    places = np.arange(len(names))
    steps = (places[:, None] + [-0.5, 0, 0.5]).ravel()
    for k, (label, row) in enumerate(_series(chances, len(names)).items()):
        totals = np.repeat(list(accumulate(row)), 3)
        axes.plot(steps, totals, label=label, markevery=(1, 3), **_look(k))
    axes.set_xticks(places, names)
    if sum(width_of(name) + 4 for name in names) > 200:
        axes.tick_params(axis="x", labelrotation=45, labelrotation_mode="xtick")
    axes.set_yticks(np.linspace(0, 1, 5), ["0", "1/4", "1/2", "3/4", "1"])
    axes.set(xlim=(-0.5, len(names) - 0.5), ylim=(-0.05, 1.06))
    _finish(axes, xlabel, "this or better")
    return figure


def curves(
    x: Iterable[Any],
    series: Mapping[Any, Iterable[Any]],
    at: Any = None,
    xlabel: str = "",
    ylabel: str = "",
    *,
    title: str = "",
) -> Figure:
    """Draw curves over common values of x. The y axis includes 0, and 1 if all are chances.

    Parameters
    ----------
    x : iterable of numbers
        In increasing order.
    series : mapping
        From label to a number for each x.
    at : number, optional
        A value of x to mark on every curve.
    xlabel, ylabel : str

    Examples
    --------
    >>> curves([0, 1], {"ann": [1, 0], "bo": [0, 1]}, at=0.5, title="Seats").get_suptitle()
    'Seats'
    """
    xs = [float(value) for value in x]
    rows = _series(series, len(xs))
    figure, axes = panel(title)
    for k, (label, ys) in enumerate(rows.items()):
        look = _look(k)
        axes.plot(xs, ys, label=label, markevery=[], **look)
        if at is not None:
            axes.plot(float(at), np.interp(float(at), xs, ys), zorder=3, **look)
    if at is not None:
        axes.axvline(float(at), color=MUTED, linewidth=1, zorder=1)
    heights = [0, *(y for ys in rows.values() for y in ys if np.isfinite(y))]
    low, high = min(heights), max(heights)
    high = max(high, 1) if low == 0 else high
    axes.set_ylim(low - 0.05 * (high - low), high + 0.06 * (high - low))
    whole = all(value.is_integer() for value in xs)
    axes.locator_params(axis="x", nbins=6, integer=whole, steps=[1, 2, 2.5, 5, 10])
    axes.locator_params(axis="y", nbins=5, steps=[1, 2, 2.5, 5, 10])
    _finish(axes, xlabel, ylabel)
    return figure


def _series(series: Mapping[Any, Iterable[Any]], length: int) -> dict[str, Sequence[float]]:
    rows: dict[str, Sequence[float]] = {}
    for label, values in series.items():
        rows[str(label)] = row = [float(value) for value in values]
        if len(row) != length:
            raise ValueError(f"the series {label!r} has {len(row)} values; it needs {length}")
    return rows


def _look(k: int) -> dict[str, Any]:
    return {
        "color": _COLOURS[k % len(_COLOURS)],
        "linestyle": _DASHES[k % len(_DASHES)],
        "linewidth": 2,
        "marker": _MARKERS[k % len(_MARKERS)],
        "markersize": 6 if k == 0 else 7.5,
        "markeredgewidth": 1.3,
        "fillstyle": "full" if k == 0 else "none",
    }


def _finish(axes: Axes, xlabel: str, ylabel: str) -> None:
    """Label the axes, and put the key above them, where it hides no curve."""
    axes.set(xlabel=xlabel, ylabel=ylabel)
    axes.grid(axis="y")
    lines = [line for line in axes.lines if not str(line.get_label()).startswith("_child")]
    labels = [str(line.get_label()) for line in lines]
    fit = max(1, int(215 // (max(map(width_of, labels), default=0) + 30)))
    rows = -(-len(lines) // fit)
    if lines:
        axes.legend(
            lines,
            labels,
            loc="lower center",
            bbox_to_anchor=(0.45, 1),
            ncols=-(-len(lines) // rows),
            frameon=False,
            fontsize=10,
            handlelength=2.2,
            handletextpad=0.4,
            columnspacing=0.9,
            labelspacing=0.25,
            borderaxespad=0.1,
            borderpad=0.2,
        )
