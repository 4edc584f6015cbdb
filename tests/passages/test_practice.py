"""Claims in the prose of Chapter 14."""

import json
import runpy
from itertools import product
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import least_squares

import assign
import assign_organiser as organiser
from assign._for_organiser import read_seed
from assign.draws._rounding import round_plainly

PS, UTE = assign.probabilistic_serial, assign.unit_time_eating
ROOT = Path(__file__).parents[2]


def test_own_data_opening_and_the_published_draw(first_cell, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    school = first_cell("own-data")["school"]
    assert "Bo,78.5,morning\nCy,77," in Path("samples/scores.csv").read_text(encoding="utf-8")
    assert UTE(school(0))["Ann", "Robotics"] == UTE(school(0))["Bo", "Robotics"] == 1
    assert UTE(school(1))["Cy", "Robotics"] > 0 < UTE(school(1))["Eve", "Robotics"]
    for noise in (0, 1, 2, 3, 5, 8):
        priority = school(noise).priority
        assert priority.rank_distribution("Cy") == priority.rank_distribution("Eve")


def test_own_data_rounding_along_a_chain(first_cell, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    names = first_cell("own-data", "# Setup\nimport networkx")
    start, pairs, moved, halved = (names[name] for name in ("start", "pairs", "moved", "halved"))
    rows, columns = np.array(list(start)).T
    wins = np.zeros(9)
    for coins in product(["heads", "tails"], repeat=2):
        tickets = start
        for coin, length in zip(coins, (6, 4)):
            assert nx.is_isomorphic(pairs(tickets), nx.cycle_graph(length))
            tickets = halved(moved(tickets, [coin]))
        heads = np.array(coins)[:, None] == "heads"
        drawn = round_plainly(
            rows, columns, np.array([*start.values()]), 2, lambda d, _, h=heads: h[d]
        )
        assert list(tickets.values()) == drawn.tolist()
        wins += drawn
    assert wins.tolist() == list(start.values()) == [3, 1, 0, 0, 1, 3, 1, 2, 1]


def test_own_data_with_no_marks_ute_is_probabilistic_serial(here):
    P = organiser.solve("form.csv", "capacities.csv").chances
    assert (P.matrix == PS(P.instance).matrix).all()


@pytest.mark.slow
def test_own_data_the_seal_the_lists_and_one_mark_give_the_other_marks(here):
    sealed = organiser.seal(
        "form.csv", "capacities.csv", scores="scores.csv", noise=3, out="s.json"
    )
    assert sealed.audit["LEF"].holds is None
    tickets = json.loads(Path("s.json").read_bytes())["chances"]
    market = organiser.read_instance("form.csv", "capacities.csv")
    others = ["Bo", "Cy", "Di", "Eve", "Fay", "Gus", "Zoë"]

    def misfit(guesses):
        marks = {"Ann": 82} | dict(zip(others, guesses.tolist()))
        priority = assign.RandomPriority.from_marks(marks, noise=3)
        P = UTE(assign.Instance(market.preferences, priority, market.capacities), exact=False)
        return [P[i, a] - tickets[i].get(a, 0) / 2**60 for i in marks for a in market.items]

    found = least_squares(misfit, np.full(7, 75.0), diff_step=1e-4, max_nfev=40).x
    assert found.round(1).tolist() == [78.5, 77, 74, 77, 69, 71.5, 66]


def test_own_data_how_the_seed_is_written():
    assert len({read_seed(s) for s in ("4 8 15", "15, 8, 4", "8-4-15")}) == 1
    assert len({read_seed(s) for s in ("4 8 15", "4 8 and 15", "4512.07", "4512.070")}) == 4
    assert len({read_seed(" ".join(dice)) for dice in product("123456", repeat=5)}) == 252


def test_own_data_drawing_again_without_one_pupil_can_unseat_another():
    def winners(pupils, seed):
        market = assign.Instance(dict.fromkeys(pupils, ["seat"]), capacities={"seat": 3})
        return {i for i, a in assign.hold_draw(PS(market), seed).items() if a}

    assert any(winners("ABCDEF", seed) - winners("ABCDE", seed) - {"F"} for seed in range(10))


def test_own_data_the_tested_city_is_the_benchmark():
    city = runpy.run_path(ROOT / "benchmarks" / "city.py")
    assert [city[name] for name in ("STUDENTS", "SCHOOLS", "LIST", "ORDERS")] == [
        100_000,
        500,
        12,
        1000,
    ]


def test_opening_names_this_version_of_the_wheel():
    text = (ROOT / "chapters" / "opening.ipynb").read_text(encoding="utf-8")
    assert f"pip install assign_book-{assign.__version__}-py3-none-any.whl" in text
