"""A short cut for SEF after an eating rule: the book's proof, checked on the numbers.

Let F_i(T) be all that agent i has eaten by time T, and let a top set of i's close at T. The proofs
of Theorems 7.1 and 12.2 show that i envies nobody whom it dominates, in three steps:

1. i holds F_i(T) of the set;
2. F_i(T) is at least F_j(T) if i dominates j;
3. no agent j holds more than F_j(T) of the items that have closed by T.

The rule promises the second, by its speeds. The first and third are checked here on the chances
themselves, so wrong chances are never vouched for. That takes one pass over the closings, where
the definition needs one over the pairs of agents.
"""

import math

import numpy as np

from .._support.numbers import TOLERANCE, Array
from .._support.view import Chances

#: Steps 1 and 3 may each be out by this much, so that together they stay within the tolerance.
HALF_TOLERANCE = TOLERANCE / 2


def vouched(chances: Chances, own: Array, ranks: object) -> Array:
    """Whether each entry ends a top set in which its agent, who has `own` of it, has no envy."""
    lists, meal, (agents, items) = chances.lists, chances.meal, chances.cells
    safe = np.zeros(len(own), dtype=bool)
    if meal is None or meal.respects is not ranks:  # Nothing promises step 2.
        return safe

    # Number the closings in order of time. An item that never closes comes after them all.
    closings = sorted(meal.closed, key=meal.closed.__getitem__)
    item_closing = np.full(len(lists.items), len(closings))
    item_closing[closings] = np.arange(len(closings))
    # A top set closes with the last of its items, which is a running maximum down a list. Lifting
    # each agent's numbers above those of the agent before starts that maximum afresh.
    lift = lists.owners * (len(closings) + 1)
    set_closing = np.maximum.accumulate(item_closing[lists.listed] + lift) - lift
    sets_at = _indices_by_label(set_closing, len(closings))
    holdings_at = _indices_by_label(item_closing[items], len(closings))

    timetable, n = meal.timetable, len(lists.agents)
    step, eaten_before_step, holds_of_closed = 0, np.zeros(n), np.zeros(n)
    for k, a in enumerate(closings):
        closing_step = max(0, math.ceil(meal.closed[a]) - 1)
        if closing_step > step:
            eaten_before_step = eaten_before_step + timetable.amounts(step, closing_step)
            step = closing_step
        speeds = timetable.amounts(step, min(step + 1, timetable.duration))
        into_step = float(meal.closed[a] - step)

        # Step 3. Only this item's holders need a look: nobody else holds more, and no F has fallen.
        holders = agents[holdings_at[k]]
        holds_of_closed[holders] += chances.floats[chances.held[holdings_at[k]]]
        eaten = eaten_before_step[holders] + into_step * speeds[holders]
        if (holds_of_closed[holders] > eaten + HALF_TOLERANCE).any():
            break
        # Step 1, for the top sets that close now.
        owners = lists.owners[sets_at[k]]
        eaten = eaten_before_step[owners] + into_step * speeds[owners]
        safe[sets_at[k]] = own[sets_at[k]] >= eaten - HALF_TOLERANCE
    return safe


def _indices_by_label(labels: Array, largest: int) -> list[Array]:
    """For each label from 0 to the largest, the indices at which it stands."""
    order = np.argsort(labels.astype(np.min_scalar_type(largest)), kind="stable")
    return np.split(order, np.bincount(labels, minlength=largest + 1).cumsum()[:-1])
