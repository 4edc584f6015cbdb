"""Lay out drawn frames as HTML that needs no kernel and no network."""

from __future__ import annotations

import json
import uuid
from collections.abc import Sequence
from html import escape
from importlib.resources import files
from typing import NamedTuple

from assign.display._svg import SCOPE, Drawing


class Still(NamedTuple):
    """A frame whose panels have been drawn."""

    drawings: tuple[Drawing, ...]
    caption: str


class Control(NamedTuple):
    """A slider as the reader sees it: a text for each stop, and the first stop."""

    label: str
    texts: tuple[str, ...]
    start: int


def figure(stills: Sequence[Still], alt: str, controls: Sequence[Control] = ()) -> str:
    """Write a figure. It has a still for each setting, the last control fastest."""
    name = f"assign-{uuid.uuid4().hex[:12]}"
    start = 0
    for control in controls:
        start = start * len(control.texts) + control.start
    # The theme's maths typesetter must leave dollar signs in users' text alone.
    return (
        f"<style>{_asset('figure.css')}</style>"
        f'<figure class="assign-figure tex2jax_ignore mathjax_ignore" id="{name}">'
        + "".join(_control(c, f"{name}-slider-{k}") for k, c in enumerate(controls))
        + f'<div class="assign-panels" role="img" aria-label="{escape(alt)}">'
        + _slots(stills, stills[start], name)
        + "</div>"
        + _caption(stills, stills[start])
        + "</figure>"
        + (_script(stills, controls, name) if controls else "")
    )


def _asset(name: str) -> str:
    return files("assign.display").joinpath(name).read_text(encoding="utf-8")


def _control(control: Control, name: str) -> str:
    text = escape(control.texts[control.start])
    return (
        f'<div class="assign-control"><label for="{name}">'
        f"{escape(control.label)}</label>"
        f'<input type="range" id="{name}" min="0" max="{len(control.texts) - 1}" '
        f'value="{control.start}" aria-valuetext="{text}" autocomplete="off">'
        f'<div class="assign-value assign-stack" aria-hidden="true">'
        f"<span>{text}</span>{_room_for(control.texts)}</div></div>"
    )


def _slots(stills: Sequence[Still], shown: Still, name: str) -> str:
    """Give each panel the room of the largest that will ever take its place."""
    slots = []
    for k in range(max(len(still.drawings) for still in stills)):
        drawings = [still.drawings[k] for still in stills if k < len(still.drawings)]
        width = max(drawing.width for drawing in drawings)
        height = max(drawing.height for drawing in drawings)
        svg = shown.drawings[k].svg if k < len(shown.drawings) else ""
        slots.append(
            f'<div class="assign-panel" style="--w:{width:g};--h:{height:g}">'
            f"{svg.replace(SCOPE, f'{name}-{k}')}</div>"
        )
    return "".join(slots)


def _caption(stills: Sequence[Still], shown: Still) -> str:
    captions = [still.caption for still in stills]
    if not any(captions):
        return ""
    return (
        '<figcaption class="assign-stack"><span aria-live="polite" aria-atomic="true">'
        f"{escape(shown.caption)}</span>{_room_for(captions)}</figcaption>"
    )


def _room_for(texts: Sequence[str]) -> str:
    """Stack unseen copies of the texts, so that swapping them moves nothing."""
    return "".join(f'<span data-room="{escape(text)}"></span>' for text in dict.fromkeys(texts))


def _script(stills: Sequence[Still], controls: Sequence[Control], name: str) -> str:
    numbers: dict[str, int] = {}
    frames = [
        {
            "panels": [numbers.setdefault(d.svg, len(numbers)) for d in still.drawings],
            "caption": still.caption,
        }
        for still in stills
    ]
    data = {
        "name": name,
        "scope": SCOPE,
        "texts": [control.texts for control in controls],
        "frames": frames,
        "panels": list(numbers),
    }
    # Nothing in the data may end the script element or open a comment in it.
    literal = json.dumps(data, separators=(",", ":")).replace("<", r"\x3c")
    return f"<script>{{\n{_asset('figure.js')}connect({literal});\n}}</script>"
