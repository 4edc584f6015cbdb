"""Chapter 5: try for OE and LEF together, which Theorem 5.1 forbids.

The reader builds a lottery out of equally likely `matchings`, each of which gives the position of
an item for each agent. The answer also has the lotteries `tried` so far, and whether the reader
has `given_up`. LEF of a given lottery is a sum, where LEF of a table would need a solver.
"""

from fractions import Fraction
from typing import Any

from ....assignment import Lottery
from ....axioms.checks import check
from ....examples import four_students
from ....instance import Instance
from ..drawn import Reply, evidence, table
from ..judges import Judgement, series
from .task import Review, Task

_HALVES = ("OE", "LEF")
#: The reader is told after this many different lotteries, or sooner once each half has been won.
_TOLD_AFTER, _TOLD_AFTER_BOTH_HALVES = 5, 3
_TRUTH = "No lottery for these four students is both OE and LEF, and the proof below shows why."


def _lottery(market: Instance, matchings: list[list[int]]) -> Lottery:
    named = (dict(zip(market.agents, (market.items[a] for a in f), strict=True)) for f in matchings)
    return Lottery(market, [(f, Fraction(1, len(matchings))) for f in named])


def _voice(lottery: Lottery, axiom: str) -> Reply:
    """Who objects to the lottery under one axiom, and why."""
    verdict = check(lottery, axiom)
    found = verdict.witness
    if verdict:
        who = "Everyone"
        words = {
            "OE": "No trade of chances would help some of us without hurting another.",
            "LEF": "None of us envies another more often than that other is ahead.",
        }[axiom]
    elif axiom == "OE":  # Every seat is taken, so the fault is a trading cycle and not waste.
        who = series(sorted({trade.agent for trade in found.trades}))
        swaps = series(f"{t.agent} gives item {t.gives} for {t.gets}" for t in found.trades)
        words = f"We would gladly trade a chance of {found.amount}: {swaps}."
    else:
        who = found.agent
        ahead = f"ahead of me only with chance {found.allowed}"
        words = (
            f"I envy {found.other} with chance {found.envy}, "
            f"but {found.other} is {ahead if found.allowed else 'never ahead of me'}."
        )
    return {"who": who, "axiom": axiom, "holds": verdict.holds, "words": words}


def _review(market: Instance, answer: dict[str, Any]) -> Review:
    lottery = _lottery(market, answer["matchings"])
    tried = [_lottery(market, matchings) for matchings in answer["tried"]]
    won = [axiom for axiom in _HALVES if any(check(attempt, axiom) for attempt in tried)]
    figures: Reply = {
        "table": table(lottery.assignment()),
        "chance": str(Fraction(1, len(answer["matchings"]))),
        "won": {axiom: axiom in won for axiom in _HALVES},
    }
    if not tried:
        return Judgement(False, "Arrange a lottery, and put it to the students."), figures

    figures["voices"] = [_voice(tried[-1], axiom) for axiom in _HALVES]
    failed = [voice["axiom"] for voice in figures["voices"] if not voice["holds"]]
    if not failed:
        return Judgement(True, "Your lottery is both OE and LEF."), figures
    if answer["tried"][-1] == answer["matchings"]:
        figures |= evidence(lottery.assignment(), check(lottery, failed[0]).witness)
    kept = [axiom for axiom in _HALVES if axiom not in failed]
    has = f"{kept[0]}, but not {failed[0]}" if kept else "neither OE nor LEF"
    words = f"The lottery of attempt {len(tried)} is {has}."

    different = len({frozenset((tuple(f.values()), p) for f, p in attempt) for attempt in tried})
    enough = _TOLD_AFTER_BOTH_HALVES if len(won) == len(_HALVES) else _TOLD_AFTER
    if answer["given_up"]:
        words = _TRUTH
    elif different >= enough:
        words = f"{words} The fault is not yours. {_TRUTH}"
    figures["impossible"] = words.endswith(_TRUTH)
    return Judgement(False, words), figures


_QUEUES = [[3, 0, 2, 1], [1, 3, 0, 2]]

IMPOSSIBLE = Task(
    title="Efficient and fair at once",
    goal="Build a lottery for the four students out of equally likely matchings. Make it "
    "efficient, so that no trade of chances is left (OE). Also let nobody envy another more often "
    "than that other is ahead (LEF).",
    hint="Win one half at a time. For OE, give items a and b only to students who like them best. For "
    "LEF, let the students choose in turn, once in each of the two orders.",
    market=four_students(),
    shows=("lists", "orders"),
    blank={"matchings": [[1, 0, 2, 3], [2, 3, 0, 1]], "tried": [], "given_up": False},
    review=_review,
    solution={"answer": {"matchings": _QUEUES, "tried": [_QUEUES], "given_up": True}},
    lesson="Each half can be had alone. The lottery on show lets the students choose in each of "
    "the two orders, and is LEF. Either of its matchings, taken for sure, is OE.",
    given={"most": 6, "surrender": "I give up"},
)
