"""An agent's chance of its top items, which is what SEF and PROP both compare.

An entry of the lists stands for the top set that ends with it: on the list a, b, c, the entry for b
stands for {a, b}. Both checks first compare all the top sets at once in floats, which is quick.
That *clears* a case, so that it is not looked at again, only if it is safe by more than rounding
error. The cases that are left are worked out one by one with `chance_of_top`.
"""

from itertools import accumulate

from .._support.numbers import TOLERANCE, Array, Number, total
from .._support.view import Chances


def top_items(k: int) -> str:
    """An agent's top k items, in words."""
    return "first choice" if k == 1 else f"top {k} items"


def chance_of_top(chances: Chances, agent: int, k: int, judge: int) -> Number:
    """The chance that `agent` gets one of the top k items on the list of `judge`."""
    row = chances.row(agent)
    parts = [row[a] for a in chances.lists.rows[judge][:k] if a in row]
    if chances.exact:
        return total(parts)
    # Add from left to right. The last digit of `sum` would depend on the version of Python.
    return list(accumulate(parts, initial=0.0))[-1]


def running_totals(chances: Chances) -> Array:
    """For each entry, its agent's chance of that item or an earlier one, in floats."""
    return chances.lists.running(chances.floats)


def unsure_tops(chances: Chances, totals: Array) -> Array:
    """Whether each entry ends a top set that its agent may miss. `totals` are the running totals.

    Only these need checking: nobody has more than 1 of a set, or is owed more.
    """
    lists = chances.lists
    if not chances.exact:
        return lists.ends_tier & (totals < 1 - TOLERANCE)
    # A float cannot tell 1 from a hair less, so ask whether the agent may get anything worse.
    positive_so_far = lists.running((chances.amounts != 0).astype(int))
    positive_in_all = positive_so_far[lists.starts[lists.owners + 1] - 1]
    may_get_nothing = (chances.nothing != 0)[lists.owners]
    return lists.ends_tier & ((positive_so_far < positive_in_all) | may_get_nothing)


def suspicious_gap(chances: Chances) -> float:
    """A shortfall of more than this, worked out in floats, needs a closer look.

    A table of fractions is allowed no shortfall. Rounding could make a tiny one look like a tiny
    surplus, so the gap is negative. A table of floats is allowed a shortfall of TOLERANCE, and
    looking from half of that leaves room for rounding.
    """
    return -TOLERANCE if chances.exact else TOLERANCE / 2
