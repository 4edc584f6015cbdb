"""The chapters' tasks: one thing to do by hand in each, judged by the package.

A task's state is its market's, as in `state.py`, with two more fields: the name of the `task`,
and the reader's `answer`. The answer holds all that the reader has done. So `review` remembers
nothing, and moves that are made before Python has loaded are judged when it has.
"""

from ..drawn import Reply
from ..state import State, checked, instance_of, state_of
from . import complaints, impossible, incomparable, layers, lie, overturn, peel, three, trade
from .task import Task

#: In the order of the chapters.
TASKS: dict[str, Task] = {
    "peel": peel.PEEL,
    "trade": trade.TRADE,
    "incomparable": incomparable.INCOMPARABLE,
    "complaints": complaints.COMPLAINTS,
    "impossible": impossible.IMPOSSIBLE,
    "layers": layers.LAYERS,
    "overturn": overturn.OVERTURN,
    "three": three.THREE,
    "lie": lie.LIE,
}


def start(name: str) -> State:
    return state_of(TASKS[name].market) | {"task": name, "answer": TASKS[name].blank}


def solution(name: str) -> State:
    return start(name) | TASKS[name].solution


def review(state: State) -> Reply:
    """The judgement of an answer, with the numbers that the task's board draws."""
    judgement, figures = TASKS[state["task"]].review(instance_of(checked(state)), state["answer"])
    return {"figures": judgement._asdict() | figures}
