"""Answers to the front end's questions. Agents and items are named by their positions."""

import functools
import json
from collections import Counter
from collections.abc import Callable
from typing import Any

from ...assignment import RandomAssignment, hold_draw
from ...axioms.checks import AXIOMS, check
from . import drawn
from .challenges import judge
from .drawn import Reply
from .outcomes import Outcomes, in_figures
from .script import as_python
from .state import State, checked

#: Stands for an answer that needs SciPy where it is not loaded. The site then asks another worker.
NEEDS_SOLVER = {"waiting": True}


def answer(request: dict[str, Any]) -> Reply:
    """Reply to ``{"ask": ..., "state": ..., "options": ...}``."""
    try:
        if request["ask"] == "task":
            from . import tasks  # Only a chapter asks, so the playground starts without them.

            return tasks.review(request["state"])
        outcomes = _outcomes(json.dumps(request["state"]))
        return _QUESTIONS[request["ask"]](outcomes, **request.get("options", {}))
    except ModuleNotFoundError:
        raise  # A worker finds the module, and asks again.
    except Exception as error:  # The page would otherwise wait for ever, and show stale numbers.
        return {"error": str(error) if isinstance(error, ValueError) else repr(error)}


def answer_in_json(request: str) -> str:
    """For a worker. With ties, even the tables may need SciPy."""
    return json.dumps(_unless_scipy_is_missing(lambda: answer(json.loads(request))))


def everything(state: State) -> Reply:
    """All that the page shows for a state, so that it can show it before Python is there."""
    outcomes = Outcomes(state)
    found = figures(outcomes) | verdicts(outcomes, list(AXIOMS)) | challenge(outcomes)
    return {"state": state, **found}


@functools.lru_cache(maxsize=4)
def _outcomes(state: str) -> Outcomes:
    return Outcomes(checked(json.loads(state)))


def figures(outcomes: Outcomes) -> Reply:
    market, state = outcomes.market, outcomes.state
    priority = market.priority
    found = {
        "tables": {name: drawn.table(P) for name, P in outcomes.tables.items()},
        "eating": {name: drawn.meal(P) for name, P in outcomes.tables.items() if P.trace},
        "fault": outcomes.fault,
        "weights": list(map(in_figures, priority.weights)) if state["priority"] == "orders" else [],
        "ranks": [
            [drawn.number(float(p) if state["priority"] == "marks" else p) for p in row]
            for row in priority.rank_matrix()
        ],
        "dominance": drawn.dominance(priority),
        "code": as_python(state),
    }
    return {"figures": found}


def _unless_scipy_is_missing(work: Callable[[], Reply]) -> Reply:
    try:
        return work()
    except ModuleNotFoundError as error:
        if error.name != "scipy":
            raise
        return NEEDS_SOLVER


def verdicts(outcomes: Outcomes, axioms: list[str]) -> Reply:
    """A verdict is keyed by its table and axiom, as in "RSD OE"."""
    found = {
        f"{name} {axiom}": _unless_scipy_is_missing(functools.partial(_verdict, P, axiom))
        for name, P in outcomes.tables.items()
        if name not in ("truth", "lie")
        for axiom in axioms
    }
    return {"verdicts": found}


def _verdict(P: RandomAssignment, axiom: str) -> Reply:
    verdict = check(P, axiom)
    words, witness = verdict.explanation, verdict.witness
    if verdict.holds is False and witness is None:  # Every lottery fails, each in its own way.
        example = check(P.lottery(), axiom)
        words, witness = f"{words} In one of them, {example.reason}.", example.witness
    return {"holds": verdict.holds, "words": words, **drawn.evidence(P, witness)}


def challenge(outcomes: Outcomes) -> Reply:
    if not outcomes.state["challenge"]:
        return {"judgement": None}
    return {"judgement": _unless_scipy_is_missing(lambda: judge(outcomes)._asdict())}


def draws(outcomes: Outcomes, seed: int, count: int) -> Reply:
    """How often each agent got each item, or nothing, with `count` seeds from `seed` on."""
    market, counts = outcomes.market, {}
    for name, P in outcomes.tables.items():
        seen = Counter(pair for k in range(count) for pair in hold_draw(P, seed + k).items())
        counts[name] = [[seen[i, a] for a in (*market.items, None)] for i in market.agents]
    return {"counts": counts}


_QUESTIONS: dict[str, Callable[..., Reply]] = {
    "figures": figures,
    "verdicts": verdicts,
    "challenge": challenge,
    "draws": draws,
}
