"""A program written for commit 51c2e56 keeps working, and its seeds draw what they drew."""

import hashlib
import json
import runpy
from pathlib import Path

import pytest

import assign

HERE = Path(__file__).parent
RELEASED = dict(map(json.loads, (HERE / "released.txt").read_text(encoding="utf-8").splitlines()))
describe = runpy.run_path(HERE / "interface.py")["describe"]

#: Sampling 1,000 orders by default let a lower mark win, so that default was a wrong result.
CORRECTED = {(f"{path}.read_instance", "samples") for path in ("assign", "assign.files")}


def call_breaks(path, old, new):
    """How a call that suited the old parameters could fail, or mean something else."""
    for place, (name, kind, *default) in enumerate(old):
        match = [
            (k, p) for k, p in enumerate(new) if p[0] == name or kind == p[1] and "VAR" in kind
        ]
        if not match:
            yield f"{name} is gone"
            continue
        now, (_, new_kind, *new_default) = match[0]
        if kind != new_kind and new_kind != "POSITIONAL_OR_KEYWORD":
            yield f"{name} is now {new_kind}"
        elif "POSITIONAL" in kind and now != place:
            yield f"{name} has moved"
        elif default and default != new_default and (path, name) not in CORRECTED:
            yield f"the default of {name} has changed"
    for name, kind, *default in new:
        if not default and "VAR" not in kind and name not in [p[0] for p in old]:
            yield f"{name} is now required"


def flag_breaks(old, new):
    if new["values"] not in (old["values"], "?" if old["values"] is None else old["values"]):
        yield "it takes another number of values"
    if new["choices"] and not set(old["choices"] or [None]) <= set(new["choices"]):
        yield "it has lost a choice"
    if new["required"] > old["required"]:
        yield "it is now required"


def breaks(released, today):
    for path, old in released.items():
        if path not in today:
            yield f"{path} is gone"
        elif isinstance(old, dict):
            yield from (f"{path}: {how}" for how in flag_breaks(old, today[path]))
        elif old is not None:
            yield from (f"{path}: {how}" for how in call_breaks(path, old, today[path] or []))
        elif today[path] is not None and path.count(".") > 1 and path.split(".")[-2][0].isupper():
            yield f"{path} has become a method"
    commands = {path.split()[1] for path in released if path.count(" ") == 2}
    for path in today.keys() - released.keys():
        if path.count(" ") == 2 and path.split()[1] in commands and today[path]["required"]:
            yield f"{path} is new and required"


def test_the_released_interface_is_whole():
    assert list(breaks(RELEASED, describe())) == []


@pytest.mark.parametrize(
    ("name", "change", "complaint"),
    [
        ("assign.audit", lambda lottery: None, "subject is gone"),
        ("assign.audit", lambda subject, more: None, "more is now required"),
        ("assign.check", lambda axiom, subject: None, "has moved"),
        ("assign.check", lambda subject, *, axiom: None, "now KEYWORD_ONLY"),
        ("assign.eat", lambda instance, schedule, exact=True: None, "default of exact"),
        ("assign.RandomPriority.weights", lambda self: None, "become a method"),
        ("assign.Lottery.draw", None, "is gone"),
        ("assign_organiser._command._arguments.RULE_NAMED", {"ute": None}, "lost a choice"),
    ],
)
def test_the_guard_notices(monkeypatch, name, change, complaint):
    if change is None:
        monkeypatch.delattr(name)
    else:
        monkeypatch.setattr(name, change)
    assert any(complaint in line for line in breaks(RELEASED, describe()))


@pytest.mark.filterwarnings("ignore:draw.. gives")
@pytest.mark.parametrize(
    ("agents", "rule", "digest"),
    [
        (8, "unit_time_eating", "ba4a0078bf96"),
        (8, "random_serial_dictatorship", "ba4a0078bf96"),
        (60, "cycle_elimination", "edecda6b091e"),
        (400, "unit_time_eating", "547a791bb601"),
        (400, "probabilistic_serial", "012b78fa9ee3"),
        (5200, "unit_time_eating", "a9863cac221a"),
    ],
)
def test_a_seed_gives_the_matching_that_it_always_gave(agents, rule, digest):
    market = assign.examples.random_instance(agents, 6, max_capacity=agents // 4, short_lists=True)
    drawn = [list(getattr(assign, rule)(market).draw(seed).values()) for seed in range(3)]
    assert hashlib.sha256(repr(drawn).encode()).hexdigest()[:12] == digest
