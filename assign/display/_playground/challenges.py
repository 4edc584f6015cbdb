"""The challenges. A judge tests the property that was asked for, so any valid answer counts."""

import functools
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from ...axioms.checks import check
from ...instance import Instance
from ...possibility.decide import satisfiable
from ...priority import RandomPriority
from .judges import Judgement, fair_table, improvement, overturned, paying_lie
from .outcomes import Outcomes, in_figures
from .state import CAST, State, state_of


class Challenge(NamedTuple):
    """`lists` and `orders` give the starting market, a letter for each item and each agent.

    With `answer` "table" or "reports" that market is fixed, and the reader edits only the answer.
    """

    title: str
    level: str
    task: str
    hint: str
    judge: Callable[[Outcomes], Judgement]
    lists: str
    orders: str
    answer: str = "market"


#: A fixed market keeps its names, because stored links are compared with it.
_FIXED_CAST = ("Ann", "Bo", "Cy", "Di")


def start(name: str) -> State:
    challenge = CHALLENGES[name]
    cast = dict(zip("ABCD", CAST if challenge.answer == "market" else _FIXED_CAST))
    lists = dict(zip(cast.values(), map(list, challenge.lists.split()), strict=False))
    orders = [[cast[letter] for letter in order] for order in challenge.orders.split()]
    state = state_of(Instance(lists, RandomPriority(orders)))
    state["challenge"] = {"name": name}
    if challenge.answer == "table":
        state["challenge"]["table"] = [[""] * len(state["items"]) for _ in lists]
    elif challenge.answer == "reports":
        state["challenge"]["reports"] = state["lists"]
    return state


def catalogue() -> list[dict[str, Any]]:
    """What the front end needs to offer the challenges."""
    return [
        {"name": name, "title": c.title, "level": c.level, "task": c.task, "hint": c.hint}
        | {"start": start(name)}
        for name, c in CHALLENGES.items()
    ]


def judge(outcomes: Outcomes) -> Judgement:
    state, name = outcomes.state, outcomes.state["challenge"]["name"]
    if name not in CHALLENGES:
        return Judgement(False, "This edition of the book has no such challenge.")
    given = start(name)
    moved = any(state[field] != given[field] for field in given if field != "challenge")
    fixed = CHALLENGES[name].answer != "market"
    if state["challenge"].keys() != given["challenge"].keys() or (fixed and moved):
        return Judgement(False, "This is not the challenge's market. Start it again.")
    if state["priority"] == "marks":
        return Judgement(False, "Challenges are judged exactly, so give the priority as orders.")
    if outcomes.fault:
        return Judgement(False, f"That is not yet a table of chances: {outcomes.fault}.")
    return CHALLENGES[name].judge(outcomes)


def _three_to_one(outcomes: Outcomes) -> Judgement:
    P = outcomes.tables["UTE"]
    for agent in P.instance.agents:
        for item, chance in P.row(agent).items():
            if chance == Fraction(3, 4):
                return Judgement(True, f"UTE gives {agent} a chance of 3/4 of {item}.")
    return Judgement(False, "No entry of UTE's table is 3/4.")


def _agreement(outcomes: Outcomes) -> Judgement:
    first, *others = (P.matrix for P in outcomes.tables.values())
    if any((other != first).any() for other in others):
        return Judgement(False, "The three tables are not all the same.")
    if not any(0 < chance < 1 for chance in first.flat):
        return Judgement(False, "The rules agree, but nothing is left to chance.")
    return Judgement(True, "The three rules give the same chances, and a draw is still needed.")


def _cliff(outcomes: Outcomes) -> Judgement:
    market = outcomes.market
    for agent, first in market.priority.at_rank(1).items():
        wanted = outcomes.tables["UTE"].row(agent)
        if first >= Fraction(9, 20) and wanted and not outcomes.tables["CE"].row(agent):
            words = (
                f"{agent} is first with chance {in_figures(first)}, and CE gives {agent} nothing."
            )
            return Judgement(True, words)
    return Judgement(False, "CE shuts out nobody who is first that often and could have a seat.")


def _breaks(rule: str, axiom: str, outcomes: Outcomes) -> Judgement:
    verdict = check(outcomes.tables[rule], axiom)
    return Judgement(verdict.holds is False, f"Under {rule}, {verdict.explanation}")


def _conflict(outcomes: Outcomes) -> Judgement:
    if check(outcomes.tables["RSD"], "SEF"):  # RSD is always LEF, so there is no need to search.
        return Judgement(False, "RSD's lottery is both SEF and LEF here.")
    try:
        verdict = satisfiable(outcomes.market, ["SEF", "LEF"])
    except ValueError as error:
        return Judgement(False, f"Try a smaller market: {error}.")
    words = {
        True: "RSD fails SEF, but another lottery is both SEF and LEF.",
        False: "The package has proved that no lottery here is both SEF and LEF.",
        None: verdict.explanation,
    }
    return Judgement(verdict.holds is False, words[verdict.holds])


#: Links hold these names, so a name keeps its meaning, and a fixed market stays as it is.
CHALLENGES = {
    "odds": Challenge(
        "Three to one",
        "easy",
        "Make UTE give someone a chance of exactly 3/4 of some item.",
        "With one list for all, UTE follows the chance of being first. Slide a weight.",
        _three_to_one,
        "ab ab",
        "AB BA",
    ),
    "agree": Challenge(
        "All agreed",
        "easy",
        "Make the three rules give the same table, with something still left to chance.",
        "The rules differ over agents whose claims are unequal but uncertain.",
        _agreement,
        "abc abc bac",
        "ABC BAC CAB",
    ),
    "cliff": Challenge(
        "Over the cliff",
        "easy",
        "Make CE give nothing at all to an agent who wants a seat, and who is first in the "
        "priority at least 45% of the time.",
        "CE asks whether one agent dominates another, and never by how much. Make seats scarce.",
        _cliff,
        "ab ab",
        "AB BA",
    ),
    "overturn": Challenge(
        "Overturn a certainty",
        "medium",
        "Make UTE fail 1-LEF: an agent who is surely ahead of another, which means ahead in every "
        "order, must still risk envying that other.",
        "Keep Eve just ahead of Finn, with Gus first in one order and last in the other. Then give "
        "Gus another favourite.",
        lambda outcomes: overturned(outcomes.tables["UTE"]),
        "abc abc abc",
        "ABC ACB",
    ),
    "table": Challenge(
        "Be the rule",
        "medium",
        "Fill in a table of chances that is both SEF and PROP.",
        "PROP owes an agent as much of its top k items as its chance of ranking in the top k. "
        "Start from the chances of each rank.",
        lambda outcomes: fair_table(outcomes.tables["own"]),
        "bac abc acb",
        "BAC ACB CBA",
        "table",
    ),
    "waste": Challenge(
        "A wasteful dictator",
        "medium",
        "Make RSD wasteful: its table must fail OE, so that a trade of chances would help "
        "someone and hurt nobody.",
        "Let two agents disagree about a and b. In one order the first is left with b, and in "
        "the other the second is left with a.",
        functools.partial(_breaks, "RSD", "OE"),
        "abcd abcd abcd abcd",
        "ABCD DCBA",
    ),
    "lie": Challenge(
        "A lie that pays",
        "medium",
        "Change the list that one agent reports, so that UTE gives it a better chance of its "
        "true top k items, for some k.",
        "Is there an agent whose first choice is in little demand? It could eat something "
        "scarcer first.",
        lambda outcomes: paying_lie(outcomes.tables["truth"], outcomes.tables["lie"]),
        "abc acb bac",
        "ABC BCA CAB",
        "reports",
    ),
    "improve": Challenge(
        "Beat the dictator",
        "hard",
        "Fill in a table that dominates RSD's: for every k, each agent keeps at least its chance "
        "of its top k items, and someone gains.",
        "Copy RSD's table, and then choose its failed OE verdict to see who would trade.",
        lambda outcomes: improvement(outcomes.tables["RSD"], outcomes.tables["own"]),
        "abcd acbd bcad cabd",
        "DBCA CBAD ABDC",
        "table",
    ),
    "envy": Challenge(
        "An envious equal",
        "hard",
        "Make RSD fail SEF: an agent must envy the chances of one whose ranks it dominates.",
        "Equal chances of each rank do not mean equal luck in who comes just before you. Try "
        "three orders that take turns.",
        functools.partial(_breaks, "RSD", "SEF"),
        "abc abc abc",
        "ABC BCA",
    ),
    "conflict": Challenge(
        "No way out",
        "hard",
        "Build a market in which SEF and LEF conflict, so that no lottery at all has both.",
        "RSD is always LEF, so it must fail SEF first. Three agents are enough, if each is as "
        "likely as the others to hold each rank.",
        _conflict,
        "abc abc abc",
        "ABC CBA",
    ),
}
