"""A figure's controls as ipywidgets, for a live kernel."""

import functools
from collections.abc import Callable, Sequence
from html import escape
from itertools import groupby
from typing import Any

import ipywidgets

from . import _html
from ._html import Control, Still
from ._playground.hosts import playground

_ROW = {"width": "95%", "max_width": "44em", "align_self": "center"}


def figure(
    still_at: Callable[[tuple[int, ...]], Still], controls: Sequence[Control], alt: str
) -> Any:
    """A box of controls over a frame, which is drawn when it is first asked for."""
    letters = max((len(c.label) for c in controls if c.kind != "switch"), default=0)
    inputs = [_input(control, f"{letters + 2}ch") for control in controls]
    still_at = functools.lru_cache(maxsize=256)(still_at)

    def current() -> Still:
        return still_at(tuple(map(_stop, controls, inputs)))

    view = ipywidgets.HTML(_html.figure([current()], alt))
    change = opener(lambda: current().link)

    def children() -> list[Any]:
        """Only a frame of a small market can be changed."""
        return [*rows, view, change] if current().link else [*rows, view]

    def redraw(_change: object) -> None:
        try:
            view.value = _html.figure([current()], alt)
            box.children = children()
        except Exception as error:
            # Jupyter only logs a callback's error, and the old frame would mislead.
            message = escape(f"{type(error).__name__}: {error}")
            view.value = f'<pre role="alert">{message}</pre>'
            raise

    rows: list[Any] = []
    for kind, run in groupby(zip(controls, inputs, strict=True), lambda pair: pair[0].kind):
        widgets = [widget for _, widget in run]
        if kind == "switch":
            layout = _ROW | {"flex_flow": "row wrap", "justify_content": "center"}
            widgets = [ipywidgets.HBox(widgets, layout=layout)]
        rows += map(_with_player, widgets) if kind == "player" else widgets
    for widget in inputs:
        widget.observe(redraw, names="value")
    box = ipywidgets.VBox(children())
    return box


def _input(control: Control, label_width: str) -> Any:
    if control.kind == "switch":
        return ipywidgets.Checkbox(
            control.texts[control.start] == "on",
            description=control.label,
            indent=False,
            layout={"width": "auto", "margin": "2px 0.8em"},
        )
    options = {
        "description": control.label,
        "options": [(text, stop) for stop, text in enumerate(control.texts)],
        "value": control.start,
        "layout": _ROW,
    }
    style = {"description_width": label_width}
    if control.kind == "choice":
        return ipywidgets.ToggleButtons(**options, style=style | {"button_width": "auto"})
    return ipywidgets.SelectionSlider(**options, style=style)


def _stop(control: Control, widget: Any) -> int:
    if control.kind == "switch":
        return control.texts.index("on" if widget.value else "off")
    return int(widget.value)


def _with_player(slider: Any) -> Any:
    last = len(slider.options) - 1
    play = ipywidgets.Play(slider.index, max=last, interval=_html.pace(last), show_repeat=False)
    ipywidgets.link((slider, "index"), (play, "value"))

    def rewind(_change: object) -> None:
        if play.playing and slider.index == last:
            slider.index = 0

    def stepper(icon: str, tooltip: str, by: int) -> Any:
        def step(_button: object) -> None:
            play.playing = False
            slider.index = min(last, max(0, slider.index + by))

        button = ipywidgets.Button(icon=icon, tooltip=tooltip, layout={"flex": "0 0 2.8em"})
        button.on_click(step)
        return button

    play.observe(rewind, names="playing")
    play.layout.flex = "none"
    steps = stepper("step-backward", "Step back", -1), stepper("step-forward", "Step forward", 1)
    return ipywidgets.HBox([slider, play, *steps], layout=_ROW)


def opener(link: Callable[[], str]) -> Any:
    """A button that opens the frame's market in a playground beneath it."""
    layout = {"width": "auto", "align_self": "center", "margin": "2px 0 0.8em"}
    button = ipywidgets.Button(description="Change this market", layout=layout)
    box = ipywidgets.VBox([button])

    def open_playground(_button: object) -> None:
        box.children = [button, playground(link())]

    button.on_click(open_playground)
    return box
