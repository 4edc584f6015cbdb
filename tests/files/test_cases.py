"""The files in cases/ give their readings, or refusals whose advice leads to them.

A case starts with `=== NAME`, has some steps, and ends with its files, each after `--- FILE`:

    read ARGUMENTS    as for `assign solve`
    refused PATTERN   what the refusal must say
    follow OPTIONS    add options, which the refusal must give word for word
    lists, seats, orders, first, note    what must then be read, or said
"""

import argparse
import csv
import io
import json
import random
import re
import shlex
from pathlib import Path

import pytest

from assign import read_instance
from assign.files import FileError
from assign_organiser._command import _reading
from assign_organiser.reading import _market

SHARED = {
    "clubs.csv": "item,capacity\nPottery,1\nRowing,1\nDrums,2\n",
    "four.csv": "student,choice 1,choice 2\nIda,Pottery,Rowing\nJon,Pottery,Drums\n"
    "Kai,Pottery,Rowing\nLea,Rowing,Pottery\n",
}
CASES = {}
for path in sorted(Path(__file__).with_name("cases").glob("*.txt")):
    for text in path.read_text(encoding="utf-8").split("\n=== ")[1:]:
        head, *files = text.split("\n--- ")
        name, *steps = head.strip().splitlines()
        steps = [step.split(" ", 1) for step in steps]
        CASES[f"{path.stem}: {name}"] = steps, dict(file.split("\n", 1) for file in files)

PARSER = argparse.ArgumentParser()
PARSER.add_argument("preferences")
for option in ("--capacities", "--scores", "--priority"):
    PARSER.add_argument(option)
PARSER.add_argument("--noise", type=float)
PARSER.add_argument("--bias", nargs=4)
_reading.add_options(PARSER)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(files):
    for name, text in (SHARED | files).items():
        Path(name).write_text(text, encoding="utf-8")


def read(arguments, guess=True, **more):
    given = PARSER.parse_args(shlex.split(arguments))
    bias = given.bias and {given.bias[0]: (given.bias[1], *map(float, given.bias[2:]))}
    return read_instance(
        given.preferences,
        given.capacities,
        scores=given.scores,
        priority=given.priority,
        noise=given.noise,
        bias=bias,
        samples=50,
        **(_reading.keywords(given) if guess else {}),
        **more,
    )


def shown(market, what):
    if what == "lists":
        lists = {i: " > ".join(map(" = ".join, tiers)) for i, tiers in market.tiers.items()}
        return "; ".join(f"{i}: {words}" for i, words in lists.items())
    if what == "seats":
        return ", ".join(f"{a} {n}" for a, n in market.capacities.items())
    if what == "orders":
        return "; ".join(map(" ".join, market.priority.orders))
    return " ".join({order[0] for order in market.priority.orders})


def offered_as_data(words, refusal):
    """Whether some advice is among a refusal's answers, with no flag left in its text."""
    parts = [part for question in refusal.questions for part in question.parts]
    if any(re.search(r"(?<!\S)--[a-z]", part) for part in parts if isinstance(part, str)):
        return False
    answers = [answer for question in refusal.questions for answer in question.answers]
    return words in " ".join(map(str, answers))


def final_arguments(steps):
    return " ".join(words for step, words in steps if step in ("read", "follow"))


@pytest.mark.parametrize("name", CASES)
def test_a_case(name, monkeypatch):
    steps, files = CASES[name]
    write(files)
    arguments = ""
    for step, words in steps:
        if step == "refused":
            with pytest.raises(FileError, match=words) as refusal:
                read(arguments)
        elif step in ("read", "follow"):
            assert step == "read" or words in str(refusal.value)
            assert step == "read" or offered_as_data(words, refusal.value)
            arguments += f" {words}"
    if steps[-1][0] == "refused":
        return
    notes, reading = [], {}
    market = read(arguments, note=notes.append, reading=reading)
    monkeypatch.setattr(_market, "Guesser", None)
    again = read(arguments, guess=False, reading=json.loads(json.dumps(reading)))
    for step, words in steps:
        if step == "note":
            assert re.search(words, "\n".join(notes))
        elif step in ("lists", "seats", "orders", "first"):
            assert shown(market, step) == words == shown(again, step)


LISTS = [
    name
    for name, (steps, files) in CASES.items()
    if "lists" in dict(steps) and "p.csv" in files and "--keep" not in final_arguments(steps)
]
STRAYS = ["", "0", "0.5", "-1", "1st", "99", "x", "no", "student", "a;b", "2026-01-01", "Drums"]


@pytest.mark.parametrize("name", LISTS)
def test_no_row_changes_how_the_others_are_read(name):
    """Spoil one of the last agent's answers. The file may be refused, but not misread."""
    steps, files = CASES[name]
    write(files)
    arguments, reading = final_arguments(steps), {}
    before = read(arguments, reading=reading).tiers
    account = reading["preferences"]
    rows = list(csv.reader(io.StringIO(files["p.csv"].strip()), delimiter=account["separator"]))
    runs = [runs for role, runs in account["columns"].items() if role != "agent"]
    columns = [int(n) - 1 for n in re.findall(r"\d+", ",".join(runs)) if int(n) <= len(rows[-1])]
    rng = random.Random(name)
    for stray in rng.sample(STRAYS, 5):
        last = list(rows[-1])
        last[rng.choice(columns)] = stray
        with open("p.csv", "w", encoding="utf-8", newline="") as file:
            csv.writer(file, delimiter=account["separator"]).writerows([*rows[:-1], last])
        try:
            after = read(arguments).tiers
        except FileError:
            continue
        assert after.keys() == before.keys(), last
        assert sum(after[i] != before[i] for i in before) <= 1, last
