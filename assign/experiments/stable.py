"""The four rules that Section 6.2 of Shen et al. (2023) compares with CE and UTE."""

from collections.abc import Iterable
from weakref import WeakKeyDictionary

import numpy as np

from .._support.numbers import Name
from ..assignment import RandomAssignment
from ..instance import Instance
from ..priority import RandomPriority
from ..priority._orders import Orders
from ..rules import random_serial_dictatorship

QUOTAS = ("placed", "ceiling", "floor")

#: Markets that differ only in their schools share a priority, and so its reordering.
_REORDERED: WeakKeyDictionary[Orders, dict[object, RandomPriority]] = WeakKeyDictionary()


def rooney(
    priority: RandomPriority, protected: Iterable[Name], quota: str = "placed"
) -> RandomPriority:
    """Reorder each order of a priority so that a group keeps its share of every prefix.

    With k agents placed, the group's best remaining member goes next if the group is short.
    Otherwise the best remaining agent does.

    Parameters
    ----------
    priority : RandomPriority
    protected : iterable of agents
    quota : {"placed", "ceiling", "floor"}
        With s the group's share of all agents, it is short if it holds fewer places than
        ``s * k``, than ``s * (k + 1)``, or than ``s * (k + 1)`` rounded down.

    Examples
    --------
    >>> rooney(RandomPriority([[1, 2, 3, 4]]), protected=[3, 4]).orders
    ((1, 3, 2, 4),)
    """
    if quota not in QUOTAS:
        raise ValueError(f"unknown quota {quota!r}; choose from {', '.join(QUOTAS)}")
    listed = priority.numbered.as_orders()
    group = frozenset(map(listed.agent, protected))
    known = _REORDERED.setdefault(listed, {})
    if (group, quota) not in known:
        known[group, quota] = _reordered(listed, group, quota)
    return known[group, quota]


def _reordered(listed: Orders, group: frozenset[int], quota: str) -> RandomPriority:
    q, n = listed.orders.shape
    member = np.zeros(n, dtype=bool)
    member[list(group)] = True
    size = int(member.sum())
    # Each order's old ranks: the group's in increasing order, n to mark their end, the rest's, n.
    queues = np.full((q, n + 2), n, dtype=np.int32)
    queues[:, :size] = np.sort(listed.ranks[member].T, axis=1)
    queues[:, size + 1 : -1] = np.sort(listed.ranks[~member].T, axis=1)
    firsts, held, ranks = (
        np.arange(q) * (n + 2),
        np.zeros(q, dtype=int),
        np.empty((n, q), dtype=int),
    )
    for k in range(n):
        due = {"placed": size * k, "ceiling": size * (k + 1), "floor": size * (k + 1) // n * n}
        ours, theirs = queues.take(firsts + held), queues.take(firsts - held + (size + 1 + k))
        chosen = (held < -(-due[quota] // n)) | (ours < theirs)
        ranks[k] = np.where(chosen, ours, theirs)
        held += chosen
    return RandomPriority(listed.reordered(np.take_along_axis(listed.orders, ranks.T, axis=1)))


def baselines(
    instance: Instance,
    perceived_order: Iterable[Name],
    protected: Iterable[Name],
    quota: str = "placed",
    exact: bool | None = None,
) -> dict[str, RandomAssignment]:
    """The stable matchings N, RN, R and RR, as random assignments of `instance`.

    Under one common order the stable matching is serial dictatorship. N follows the perceived
    order and RN the instance's priority. R and RR do the same after :func:`rooney`.

    Examples
    --------
    >>> instance = Instance({i: ["a", "b"] for i in (1, 2, 3, 4)})
    >>> baselines(instance, [1, 2, 3, 4], protected=[3, 4])["R"].draw()
    {1: 'a', 2: None, 3: 'b', 4: None}
    """
    group, naive = (
        list(protected),
        instance.with_priority(RandomPriority([perceived_order])).priority,
    )
    priorities = {
        "N": naive,
        "RN": instance.priority,
        "R": rooney(naive, group, quota),
        "RR": rooney(instance.priority, group, quota),
    }
    return {name: following(instance, priority, exact) for name, priority in priorities.items()}


def following(instance: Instance, priority: RandomPriority, exact: bool | None) -> RandomAssignment:
    """RSD under another priority, to be judged by the instance's own."""
    result = random_serial_dictatorship(instance.with_priority(priority), exact)
    return RandomAssignment(instance, result.numbered)
