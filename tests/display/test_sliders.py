"""Slider figures and their style, short of a browser."""

import itertools
import re
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from matplotlib.colors import to_rgb

import assign
from assign import display
from assign.display._playground.links import decode
from assign.display.sliders import Frame, Slider, explore, show
from assign.display.style import PALETTE, market_of, panel


@pytest.fixture
def shown(monkeypatch):
    outputs = []
    monkeypatch.delenv("ASSIGN_STATIC", raising=False)
    monkeypatch.setattr("IPython.display.display", lambda x, **_: outputs.append(x))
    return outputs


def scene(x):
    return Frame(panel(f"At {x}")[0], panel("Unchanging")[0], caption=f"Caption {x}")


def test_widgets_draw_a_frame_once_and_only_when_asked(shown):
    asked = []

    def watched(x):
        asked.append(x)
        return scene(x)

    explore(watched, alt="Alt", x=Slider("X", [5, 0, 7], start=0))
    slider, view = shown[0].children
    assert asked == [0]
    slider.index = 2
    assert "At 7" in view.value
    slider.index = 1
    assert "At 0" in view.value
    assert asked == [0, 7]


def test_a_failing_frame_replaces_the_old_one_and_names_the_setting(shown):
    explore(lambda x: scene(1 / x), alt="Alt", x=Slider("X", [1, 0]))
    slider, view = shown[0].children
    with pytest.raises(ZeroDivisionError, match="'x': 0"):
        slider.index = 1
    assert "ZeroDivisionError" in view.value
    assert "At 1" not in view.value


def test_static_figure_holds_every_frame_and_a_repeated_panel_once(shown, monkeypatch):
    monkeypatch.setenv("ASSIGN_STATIC", "1")
    explore(scene, alt="Alt", x=Slider("X", range(4), start=2))
    markup, script = shown[0]["text/html"].split("<script>")
    assert [x for x in range(4) if f"At {x}" in markup] == [2]
    assert all(f"At {x}" in script for x in range(4))
    assert script.count("Unchanging") == 1
    assert "http" not in markup + script


@pytest.mark.parametrize("text", [r"$\nonsense$", "$1 or $2", "#000000 url(#x) 1.2345", "学校"])
def test_text_is_kept_as_written(shown, text):
    figure, axes = panel(text)
    axes.barh(["first", text], [1, 2], label=text)
    axes.text(0, 0, text)
    axes.legend()
    show(figure, alt="Alt")
    assert shown[0]["text/html"].count(f">{text}</text>") == 4


def test_start_is_a_value_and_forgives_rounding():
    assert Slider("X", np.linspace(0, 1, 11), start=0.3).start == pytest.approx(0.3)
    assert Slider("X", [0, Fraction(1, 3)], start=1 / 3).start == Fraction(1, 3)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: Slider("Time", [1]), ValueError, "'Time' needs at least two"),
        (lambda: Slider("Time", [5, 6], start=1), ValueError, "'Time' starts at 1"),
        (lambda: Frame(), ValueError, "at least one panel"),
        (lambda: Frame(panel()), TypeError, "Panel 1 is a tuple"),
        (lambda: show(panel()[0], alt=" "), ValueError, "alt is empty"),
        (lambda: explore(scene, alt="A"), ValueError, "needs a slider"),
        (lambda: explore(scene, alt="A", x=[1, 2]), TypeError, "x is a list"),
        (lambda: explore(dict, alt="A", x=Slider("X", "ab")), TypeError, "not a Frame"),
    ],
)
def test_bad_input_is_named(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_drawing_leaves_matplotlib_as_it_was():
    program = """
import sys, matplotlib
before = matplotlib.rcParams.copy()
from assign import display
display.show(display.panel("Title")[0], alt="Alt")
assert "matplotlib.pyplot" not in sys.modules
assert all(matplotlib.rcParams[k] == before[k] for k in before if k != "backend")
"""
    subprocess.run([sys.executable, "-c", program], check=True)


# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
VISION = {
    "typical": np.eye(3),
    "protan": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deutan": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritan": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}
TO_XYZ = [[0.434, 0.376, 0.190], [0.213, 0.715, 0.072], [0.018, 0.109, 0.873]]


def closest_pair(colours, vision):
    """Give the least CIELAB distance between two colours; about 2 is just visible."""
    rgb = np.array([to_rgb(colour) for colour in colours]).T
    linear = np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92)
    x, y, z = np.cbrt(TO_XYZ @ np.clip(VISION[vision] @ linear, 0, 1))
    lab = np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)]).T
    return min(np.linalg.norm(p - q) for p, q in itertools.combinations(lab, 2))


@pytest.mark.parametrize("vision", VISION)
def test_palette_stays_distinct_for_colour_blind_readers(vision):
    assert closest_pair(PALETTE, vision) > 10


def test_the_palette_measure_catches_red_against_green():
    pair = ["#d62728", "#2ca02c"]
    assert closest_pair(pair, "deutan") < 10 < closest_pair(pair, "typical")


def test_print_gets_a_still_of_the_starting_frame(monkeypatch):
    shown, asked = [], []
    monkeypatch.setenv("ASSIGN_STATIC", "print")
    monkeypatch.setattr("IPython.display.display", shown.append)

    def scene(x):
        asked.append(x)
        return Frame(*[panel("$a^$")[0]] * 3, caption="$\\no{maths$")

    explore(scene, alt="Bars.", x=Slider("X", [1, 2, 3], start=2))
    assert asked == [2]
    assert shown[0].data.startswith(b"\x89PNG") and shown[0].alt == "Bars."


@pytest.mark.parametrize(
    ("slider", "widget", "markup"),
    [
        (Slider("X", [False, True]), "Checkbox", 'type="checkbox"'),
        (Slider("X", [True, False], format=display.on_off), "Checkbox", 'type="checkbox"'),
        (Slider("X", [False, True], format=["no", "yes"].__getitem__), "ToggleButtons", "radio"),
        (Slider("X", ["CE", "UTE"]), "ToggleButtons", 'type="radio"'),
        (Slider("X", "abcdefghijklm"), "SelectionSlider", 'type="range"'),
        (Slider("X", [0, 1]), "SelectionSlider", 'type="range"'),
        (Slider("X", [0, 1], play=True), "SelectionSlider", 'aria-label="Step back"'),
    ],
)
def test_the_control_suits_the_values(shown, monkeypatch, slider, widget, markup):
    explore(scene, alt="Alt", x=slider)
    row, view = shown[0].children
    control = getattr(row, "children", [row])[0]
    assert type(control).__name__ == widget
    assert f"At {slider.values[0]}" in view.value
    control.value = not control.value if widget == "Checkbox" else 1
    assert f"At {slider.values[1]}" in view.value
    monkeypatch.setenv("ASSIGN_STATIC", "1")
    explore(scene, alt="Alt", x=slider)
    assert markup in shown[1]["text/html"].partition("<figure")[2].partition("<script>")[0]


def test_a_players_buttons_step_and_play_starts_again_from_the_end(shown):
    explore(scene, alt="Alt", x=Slider("X", [5, 6, 7], start=6, play=True))
    (_, play, back, forward), view = shown[0].children[0].children, shown[0].children[1]
    back.click()
    back.click()
    assert "At 5" in view.value
    for _ in range(3):
        forward.click()
    assert "At 7" in view.value
    play.playing = True
    assert "At 5" in view.value
    play.value = 1
    assert "At 6" in view.value


def seats(count):
    market = assign.Instance({k: ["a"] for k in range(count)}, capacities={"a": count})
    return Frame(panel("No market")[0], display.preferences(market), verdicts={"<Few>": count < 3})


def test_a_figure_offers_the_market_that_it_shows(shown, monkeypatch):
    explore(seats, alt="Alt", count=Slider("Seats", [2, 3, 9]))
    slider, view, opener = shown[0].children
    assert 'assign-holds"><span aria-hidden="true">✓</span>&lt;Few&gt;' in view.value
    slider.index = 1
    opener.children[0].click()
    assert opener.children[1].market.capacities == {"a": 3}
    slider.index = 2  # Too many seats for the playground.
    assert shown[0].children == (slider, view)

    monkeypatch.setenv("ASSIGN_STATIC", "1")
    monkeypatch.setenv("ASSIGN_PLAYGROUND", "page.html")
    explore(seats, alt="Alt", count=Slider("Seats", [2, 3, 9]))
    links = re.findall(r'"link":"(.*?)"', shown[1]["text/html"])
    assert [link and decode(link)["seats"] for link in links] == [[2], [3], ""]
    assert f'href="page.html{links[0]}">Change this market' in shown[1]["text/html"]
    monkeypatch.delenv("ASSIGN_PLAYGROUND")
    show(*seats(2).panels, alt="Alt")
    assert "Change this market" not in shown[2]["text/html"]


def test_a_still_offers_its_market_in_jupyter_if_it_is_small(shown):
    show(*seats(3).panels, alt="Alt")
    show(*seats(9).panels, alt="Alt")
    small, opener, large = shown
    assert "<svg" in small["text/html"] and "<svg" in large["text/html"]
    opener.children[0].click()
    assert opener.children[1].market.capacities == {"a": 3}


def test_every_panel_of_a_market_knows_it():
    market = assign.examples.theorem_1()
    P = assign.unit_time_eating(market)
    panels = [
        *(draw(P) for draw in (display.matrix, display.shares, display.eating, display.supply)),
        display.verdicts(P, "OE"),
        display.preferences(market),
        display.matching(market, {}),
        display.lottery(P.lottery()),
        display.answers([assign.satisfiable(market, "OE")]),
    ]
    assert [market_of(figure) for figure in panels] == [market] * len(panels)
