"""A file in a layout that chapters/files.md prints is read by the letter, whatever its names are.

Each made-up market is drawn first and written out afterwards, so its right reading is known.
"""

import csv
import io
import random
import re
from pathlib import Path

import numpy as np
import pytest

from assign import read_instance
from assign.files import FileError

ITEMS = [
    names.split(",")
    for names in (
        "X,Y Low,Medium,High First,Second,Third Yes,No,Maybe Good,Fair 1st,2nd,3rd A,B,C"
        " Name,Rank,Time,Class Chess,Time,Art Date,Notes,Total Chess,Art,Price 1,2,3,4 101,102,205"
        " 2026-09-01,2026-09-02,2026-09-08 09:00,10:30 True,False Size,Places,Item Ja,Nein North"
    ).split()
] + [["Room 1", "Room 2", "Room 10"], ["Chess", "No preference", "Art"]]
AGENTS = [
    "Ann Bo Cy Di Ed Flo Gus Hal Ivy Jo Kit Lu".split(),
    "Total Mean Seats Count Mark May Grant Rank Page Best Low Max".split(),
    [str(k) for k in range(1, 13)],
    [f"s{k}" for k in range(1, 13)],
]
SURNAMES = """Price Young Page Grade Mark Rank Group Year Day Best Low Moss Class Cost Long Short
    Place Child House Roll Weeks Rankin Mean Alter Preis Jahr Kind Grund Klasse Platz Salle Prix
    Precio Somma Rok Room Hours Level Time""".split()
ORDINALS = ["1st", "2nd", "3rd", "4th"]
HEADINGS = [
    ["choice 1", "choice 2", "choice 3", "choice 4"],
    [f"{place} choice" for place in ORDINALS],
    [f"{place} preference" for place in ("First", "Second", "Third", "Fourth")],
]


def text(rows):
    csv.writer(out := io.StringIO(), lineterminator="\n").writerows(rows)
    return out.getvalue()


def preferences(rng, layout, lists, items):
    """The rows of a file of some lists, and the options that its layout needs."""
    if layout == "choices":
        width = max(map(len, lists.values()))
        rows = [[i, *own, *[""] * (width - len(own))] for i, own in lists.items()]
        return [["student", *rng.choice(HEADINGS)[:width]], *rows], {}
    if layout == "cell":
        rows = [[i, ";".join(own) + ";"] for i, own in lists.items()]
        return [["Name", "Rank the clubs"], *rows], {}
    if layout == "long":
        rows = [[i, a, k] for i, own in lists.items() for k, a in enumerate(own, 1)]
        return [["student", "item", "rank"], *rng.sample(rows, len(rows))], {}
    rows = [["student" if "Name" in items else "Name", *items]]
    for i, own in lists.items():
        values = {"ordinals": ORDINALS, "ranks": [1, 2, 3, 4]}.get(layout)
        values = values or sorted(rng.sample(range(1, 6), len(own)), reverse=True)
        rows.append([i, *(values[own.index(a)] if a in own else "" for a in items)])
    return rows, {} if layout == "ordinals" else {"values": layout}


def priority(rng, layout, agents):
    """The rows of a file of scores or of a priority, and each assessor's marks, highest first."""
    n, names = len(agents), ["Adams", *rng.sample(SURNAMES, rng.randint(1, 3))]
    rng.shuffle(names)
    names = ["score"] if layout == "score" else names
    low, high = rng.choice([(1, 5), (1, 10), (40, 99), (0, 100), (None, None)])
    if low is None or layout in ("rows", "columns", "ranks"):
        marks = [rng.sample(range(1, n + 1), n) for _ in names]
    else:
        marks = [[rng.randint(low, high) for _ in agents] for _ in names]
    orders = [[i for _, i in sorted(zip(own, agents), reverse=True)] for own in marks]
    if layout == "rows":
        rows = [["weight", *(f"rank {k + 1}" for k in range(n))], *([2, *o] for o in orders)]
    elif layout == "columns":
        rows = [names, *zip(*orders)]
    elif layout == "ranks":
        rows = [["student", *names], *zip(agents, *([n + 1 - m for m in own] for own in marks))]
    elif layout == "long":
        rows = [["student", "assessor", "score"]]
        rows += [[i, name, m] for name, own in zip(names, marks) for i, m in zip(agents, own)]
    else:
        rows = [["student", *names], *zip(agents, *marks)]
    return rows, marks


def made_up(seed):
    """Some files by their roles, the options for them, and the lists, seats and marks in them."""
    rng = random.Random(seed)
    items = rng.choice(ITEMS)
    items = rng.sample(items, len(items))
    agents = rng.sample(rng.choice(AGENTS), rng.choice([2, 3, 4, 5, 6, 9, 12]))
    least = rng.choice([1, len(items)])
    lists = {i: rng.sample(items, rng.randint(least, len(items))) for i in agents}
    lists[agents[0]] = rng.sample(items, len(items))
    layout = rng.choice(["choices", "choices", "cell", "long", "ordinals", "ranks", "ratings"])
    rows, options = preferences(rng, layout, lists, items)
    files, seats, marks = {"preferences": rows}, dict.fromkeys(items, 1), [[0] * len(agents)]
    if rng.random() < 0.5:
        seats = {a: rng.randint(1, 4) for a in items}
        files["capacities"] = [["item", "capacity"]][: rng.randint(0, 1)] + list(seats.items())
    layout = rng.choice(["", "score", "wide", "wide", "wide", "long", "rows", "columns", "ranks"])
    if layout:
        role = "priority" if layout in ("rows", "columns", "ranks") else "scores"
        files[role], marks = priority(rng, layout, agents)
    truth = lists, seats, {i: own for i, *own in zip(agents, *marks)}
    return {role: text(rows) for role, rows in files.items()}, options, truth


def is_right(market, lists, seats, marks):
    if {i: list(own) for i, own in market.preferences.items()} != lists:
        return False
    table = np.array(list(marks.values()))
    for agent, own in marks.items():
        # An assessor gives the agent an even share of the places of those with the same mark.
        expected = np.zeros(len(marks))
        for ahead, level in zip((table > own).sum(axis=0), (table == own).sum(axis=0)):
            expected[ahead : ahead + level] += 1 / level / len(own)
        found = np.array(market.priority.rank_distribution(agent), dtype=float)
        if np.abs(found - expected).max() > 0.01:
            return False
    return dict(market.capacities) == seats


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(files, **options):
    for role, content in files.items():
        Path(f"{role}.csv").write_text(content, encoding="utf-8")
    return read_instance(**{role: f"{role}.csv" for role in files}, **options)


@pytest.mark.parametrize("layout", ["choices", "cell", "long", "ordinals", "ranks", "ratings"])
def test_items_may_have_any_names(layout):
    rng = random.Random(layout)
    for items in ITEMS:
        # Each item comes first for somebody, and the last two lists are short.
        lists = {i: (items * 8)[k:][: len(items)] for k, i in enumerate(AGENTS[0][:7])}
        lists |= {"Kit": items[:1], "Lu": items[-1:]}
        rows, options = preferences(rng, layout, lists, items)
        seats = {a: k for k, a in enumerate(items, 2)}
        marks = dict.fromkeys(lists, [0])
        files = {"preferences": text(rows)}
        assert is_right(read(files, **options), lists, dict.fromkeys(items, 1), marks), files
        files["capacities"] = text(seats.items())
        assert is_right(read(files, **options), lists, seats, marks), files


@pytest.mark.parametrize("top", [10, 100])
def test_assessors_may_have_any_names(top):
    marks = np.array([[8, 6, 3, 9, 5], [7, 4, 5, 10, 2], [6, 7, 2, 8, 6]]) * top // 10
    lists = {i: ["a"] for i in AGENTS[0][:5]}
    wishes = text([["student", "choice 1"], *([i, "a"] for i in lists)])
    for k, surname in enumerate(SURNAMES * 3):
        names = ["Adams", "Baker"]
        names.insert(k // len(SURNAMES), surname)
        scores = text([["student", *names], *zip(lists, *marks)])
        market = read({"preferences": wishes, "scores": scores})
        assert is_right(market, lists, {"a": 1}, dict(zip(lists, marks.T))), names


def test_random_markets_are_read_rightly_or_the_doubt_is_told():
    """In a few rows, a row `Mean` may be the mean by chance, and a column `Place` may be ranks."""
    doubts = "for a summary|for no assessor|for no item|worked out from|'no preference'"
    seeds, missed = range(150), 0
    for seed in seeds:
        files, options, truth = made_up(seed)
        notes = []
        try:
            right = is_right(read(files, **options, note=notes.append), *truth)
            assert right or re.search(doubts, " ".join(notes)), files
        except FileError as error:
            right = False
            assert error.questions[0].answers or "row of seats" in str(error), files
        missed += not right
    assert missed <= 0.02 * len(seeds)


def test_an_assessor_of_a_panel_may_grade_only_the_last_rows():
    rng, reading = random.Random(0), {}
    rows = [["student", "Adams", "Baker", "Price"]]
    for k in range(330):
        grades = [rng.randint(1, 3) + k % 5 for _ in range(3)]
        rows.append([f"s{k}", *grades[:2], grades[2] if k > 310 else ""])
    read({"scores": text(rows)}, seats=1, panel=True, spreads=(1, 0.3, 0.5), reading=reading)
    assert reading["scores"]["columns"]["score"] == "2-4"


def test_the_rank_in_a_panel_is_no_assessor():
    scores = "student,Adams,Baker,Cole,Rank\nAnn,5,4,,1\nBo,,3,4,2\nCy,2,,3,3\nDi,1,2,,4\n"
    read({"scores": scores}, seats=1, panel=True, spreads=(1, 0.3, 0.5), reading=(reading := {}))
    assert reading["scores"]["columns"]["score"] == "2-4"
