"""The chapters' tasks: their judges, against right answers, near misses and literal definitions."""

import json
import subprocess
import sys
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, permutations, product

import pytest

import assign
from assign import display
from assign.display._playground.engine import answer
from assign.display._playground.state import instance_of
from assign.display._playground.tasks import TASKS, solution, start

THREES = list(permutations(range(3)))


@pytest.fixture(autouse=True)
def live(monkeypatch):
    monkeypatch.delenv("ASSIGN_STATIC", raising=False)


def judged(state):
    return json.loads(json.dumps(answer({"ask": "task", "state": state})))["figures"]


def places(text, letters="abcd"):
    return [[letters.index(letter) for letter in row] for row in text.split()]


def lists(text):
    return [[[a] for a in row] for row in places(text)]


def attempt(name, answer):
    return start(name) | {"answer": answer}


def peel(text, items=(None,) * 3, amount="1/6"):
    moves = [move.split() for move in text.split(",") if move]
    moves = [{"items": places(f)[0], "amount": p} for f, p in moves]
    return attempt("peel", {"moves": moves, "next": {"items": list(items), "amount": amount}})


def trade(*entries, amount="1/4"):
    return attempt("trade", {"entries": list(entries), "amount": amount})


def ranked(name, orders, **fields):
    return start(name) | {"orders": places(orders, "EFG")} | fields


def quarters(text):
    return attempt("complaints", places(text, "01234"))


def tried(*lotteries):
    all_of = [places(lottery) for lottery in lotteries]
    return attempt("impossible", {"matchings": all_of[-1], "tried": all_of, "given_up": False})


RIGHT = [
    (peel("bac 1/3, bca 1/3, abc 1/6, cab 1/6"), "Nothing is left."),
    (peel("cba 1/6, bac 1/6, acb 1/6, bac 1/3, bca 1/6"), "Nothing is left."),
    (trade([1, 0], [0, 1], amount="1/8"), "Ann's chance of item a goes from 0 to 1/8"),
    (ranked("incomparable", "FEG GEF GEF"), "Finn is likelier to be first (1/3 against 0)"),
    (quarters("211 121 112"), "Nobody complains"),
    (quarters("220 121 103"), "Nobody complains"),
    (ranked("overturn", "EFG FGE", lists=lists("abc bac bca")), "Finn is surely ahead of Gus"),
    (attempt("three", [2, 1, 4, 4]), "no matching scores more than"),
    (attempt("lie", lists("abc acb abc")), "from 3/4 to 5/6. It has a price"),
]
NEAR_MISSES = [
    (peel("bac 1/3, bca 1/3, abc 1/6"), "has 1/6 left"),
    (peel("", [0, 0, None]), "Eve and Finn cannot share room a"),
    (peel("", [1, 2, 0], "1/2"), "Only 1/3 is left of Finn's chance of room c"),
    (peel("bac 1/2", [0, 1, 2]), "Nothing is left of Gus's chance of room c"),
    (peel("bac 1/3, bca 1/3, abc 1/6, cab 1/6, cab 1/6"), "Put matching 5 back"),
    (peel("bbb 1/6"), "Eve, Finn and Gus cannot share"),
    (trade([0, 1]), "Pick what another student gives"),
    (trade([0, 1], [2, 0]), "Cy loses, and would refuse: Cy's chance of item a goes from 1/2"),
    (trade([0, 3], [1, 3]), "nobody gains"),
    (ranked("incomparable", "EFG FGE GEF"), "each dominates the other"),
    (ranked("incomparable", "EFG FEG FEG"), "Finn dominates Eve"),
    (ranked("incomparable", "EFG GFE GEF"), "Eve dominates Finn"),
    (quarters("211 130 103"), "Finn's chance of item a or b is 1, and mine is 3/4"),
    (quarters("220 112 121"), "The chances of item b add up to 5/4"),
    (quarters("221 000 000"), "Eve's chances add up to 5/4"),
    (quarters("211 112 121"), "My chance of item a or c is 1/2, but my ranks earn me 3/4"),
    (tried("abcd"), "I envy Ann with chance 1, but Ann is never ahead of me"),
    (tried("dacb bdac"), "Ann gives item b for a"),
    (attempt("layers", [1, 3, 2, 1, None]), "Choose a layer for Ivo."),
    (attempt("layers", [1, 2, 1, 1, 1]), "Gus cannot be in layer 1, because Hana"),
    (attempt("layers", [2, 3, 2, 1, 2]), "Eve waits too long: nobody strictly"),
    (attempt("layers", [1, 4, 2, 1, 1]), "Finn waits too long: after layer 2"),
    (ranked("overturn", "EFG GEF"), "Eve is surely ahead of Finn. But"),
    (ranked("overturn", "EFG GFE", lists=lists("abc abc bac")), "Nobody is surely ahead"),
    (attempt("three", [1, 1, 2, 2]), "not below"),
    (attempt("three", [0, 0, 0, 0]), "scores 0, which is not below the 0 needed"),
    (attempt("lie", lists("abc acb bca")), "Gus gains nothing"),
    (attempt("lie", lists("bac acb abc")), "but Eve and Gus are lying"),
]


@pytest.mark.parametrize(
    ("state", "words", "solved"),
    [(*case, True) for case in RIGHT] + [(*case, False) for case in NEAR_MISSES],
    ids=lambda value: value["task"] if isinstance(value, dict) else "",
)
def test_an_answer_is_judged_and_told_why(state, words, solved):
    found = judged(state)
    said = " ".join([found["words"], *(voice["words"] for voice in found.get("voices", []))])
    assert found["solved"] == solved and words in said


@pytest.mark.parametrize("name", TASKS)
def test_a_task_starts_unsolved_and_its_solution_solves_it(name):
    assert not judged(start(name))["solved"]
    assert judged(solution(name))["impossible" if name == "impossible" else "solved"]


def test_only_the_central_market_has_the_four_students_names():
    central = assign.examples.four_students()
    for task in TASKS.values():
        if set(task.market.agents) & set(central.agents):
            assert task.market.preferences == central.preferences
            assert task.market.priority.orders == central.priority.orders


def test_just_one_pair_of_entries_makes_a_trade():
    P = assign.random_serial_dictatorship(TASKS["trade"].market)
    held = [[i, a] for i, a in product(range(4), repeat=2) if P.matrix[i, a]]
    pairs = (pair for pair in combinations(held, 2) if pair[0][0] != pair[1][0])
    assert [pair for pair in pairs if judged(trade(*pair))["solved"]] == [([0, 1], [1, 0])]


def test_a_table_has_no_complaints_just_when_it_is_sef_and_prop():
    market, outcomes = TASKS["complaints"].market, []
    rows = [row for row in product(range(5), repeat=3) if sum(row) == 4]
    for table in product(rows, repeat=3):
        if all(sum(column) == 4 for column in zip(*table)):
            P = assign.RandomAssignment(market, [[Fraction(k, 4) for k in row] for row in table])
            found = judged(attempt("complaints", table))
            failed = {axiom for axiom in ("SEF", "PROP") if not assign.check(P, axiom)}
            assert {voice["axiom"] for voice in found["voices"] if "axiom" in voice} == failed
            assert found["solved"] == (not failed)
            outcomes.append(failed)
    assert outcomes.count(set()) == 3 and {"SEF"} in outcomes and {"PROP"} in outcomes


def test_no_lottery_wins_both_halves_but_each_can_be_won():
    matchings = ["".join(f) for f in permutations("abcd")]
    lotteries = (" ".join(pair) for pair in combinations_with_replacement(matchings, 2))
    won = {tuple(judged(tried(lottery))["won"].values()) for lottery in lotteries}
    assert won == {(False, False), (True, False), (False, True)}
    assert all(judged(tried(f))["won"]["OE"] for f in ("dacb", "bdac"))  # As its lesson says.


def test_the_impossibility_is_told_only_after_honest_attempts():
    def told(*lotteries):
        return "the proof below" in judged(tried(*lotteries))["words"]

    task, four = TASKS["impossible"], ["abcd", "bacd", "cabd", "dabc"]
    opening = " ".join([task.title, task.goal, task.hint, judged(start("impossible"))["words"]])
    assert not any(word in opening.lower() for word in ("cannot", "impossible", "no lottery"))
    assert not told(*four) and told(*four, "abdc")
    assert not told(*four, "abcd", "abcd abcd")  # The same lottery again is no new attempt.
    assert not told("abcd", "dacb bdac") and told("abcd", "dacb bdac", "bacd")


def test_only_the_packages_layers_are_accepted():
    market = TASKS["layers"].market
    right = {i: k for k, layer in enumerate(market.priority.layers(), 1) for i in layer}
    answers = product([1, 2, 3], repeat=5)
    accepted = [answer for answer in answers if judged(attempt("layers", answer))["solved"]]
    assert accepted == [tuple(right[i] for i in market.agents)]


def test_weights_are_accepted_just_when_the_scores_on_show_make_a_proof():
    state = start("three")
    shown, market = judged(state), instance_of(state)
    assert not assign.satisfiable(market, ["SEF", "LEF"]) and shown["matchings"] == [
        *map(list, THREES)
    ]
    rows = [[Fraction(x.replace("−", "-")) for x in d["scores"]] for d in shown["demands"]]
    accepted = []
    for weights in product(range(4), repeat=4):
        *totals, needed = (sum(w * x for w, x in zip(weights, column)) for column in zip(*rows))
        found = judged(attempt("three", weights))
        assert [Fraction(x.replace("−", "-")) for x in found["totals"]] == [*totals, needed]
        assert found["solved"] == (max(totals) < needed) == (not found["escaping"])
        accepted += [weights] * found["solved"]
    assert accepted == [(1, 1, 2, 3)]  # As its hint says.


@pytest.mark.slow
def test_no_task_needs_more_than_numpy():
    """Up to the names of the items and the turn of the orders, these are all of "overturn"'s markets."""
    markets = [
        {
            "lists": [[[a] for a in row] for row in (THREES[0], *rows)],
            "orders": list(map(list, orders)),
        }
        for rows in product(THREES, repeat=2)
        for orders in combinations_with_replacement(THREES, 2)
    ]
    states = [state for state, _ in RIGHT + NEAR_MISSES] + list(map(solution, TASKS))
    states += [start("overturn") | market for market in markets]
    program = """
import json, sys
sys.modules.update(dict.fromkeys(["matplotlib", "IPython", "scipy", "networkx"]))
from assign.display._playground.engine import answer
assert all(answer({"ask": "task", "state": state})["figures"] for state in json.load(sys.stdin))
"""
    subprocess.run([sys.executable, "-c", program], input=json.dumps(states), text=True, check=True)


def test_a_widget_answers_through_its_kernel():
    widget, sent = display.task("trade"), []
    widget.send = sent.append
    request = {"id": "1", "ask": "task", "state": solution("trade")}
    widget._reply(widget, {"json": json.dumps(request)}, None)
    assert json.loads(sent[0]["json"])["reply"]["figures"]["solved"]
    assert TASKS["trade"].goal in repr(widget)


@pytest.mark.parametrize("name", ["peel", "three", "lie"])
def test_print_gets_a_still_that_is_not_numbered_as_a_figure(name, monkeypatch):
    monkeypatch.setenv("ASSIGN_STATIC", "print")
    still = display.task(name)
    _, metadata = still._repr_mimebundle_()
    assert still.data.startswith(b"\x89PNG")
    assert metadata["image/png"] == {"task": name, "alt": TASKS[name].goal}


@pytest.mark.parametrize("name", ["Peel", 1, ["peel"]])
def test_an_unknown_task_is_refused(name):
    with pytest.raises(ValueError, match="there is no task .* choose from peel, trade"):
        display.task(name)
