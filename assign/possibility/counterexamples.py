"""Seeded searches for small instances on which axioms conflict or a rule breaks one.

Draw random markets until one is bad. Then shrink it: remove an agent and an item, or an order, for
as long as it stays bad. What is returned has been checked, so it is a true counterexample. Finding
none proves nothing.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from string import ascii_lowercase
from typing import Any, TypeAlias

import numpy as np

from .._support.frames import is_labelled
from .._support.numbers import whole
from ..assignment import Lottery, RandomAssignment
from ..axioms.checks import axiom_named, check
from ..instance import Instance
from ..priority import RandomPriority
from .decide import satisfiable

Rule: TypeAlias = Callable[[Instance], Any]


def outcome(rule: Rule, instance: Instance) -> RandomAssignment:
    """Run a rule that returns a random assignment, a lottery, a matching or a bare matrix."""
    try:
        result = rule(instance)
        if isinstance(result, Mapping) or (is_labelled(result) and result.ndim == 1):
            result = Lottery(instance, [(result, 1)])
        if isinstance(result, Lottery):
            result = result.assignment()
        if not isinstance(result, RandomAssignment):
            return RandomAssignment(instance, result)
        if result.instance is instance:
            return result
        # The rule worked on an instance of its own. It is judged on the one that it was given.
        return RandomAssignment(
            instance, [[result.row(i).get(a, 0) for a in instance.items] for i in instance.agents]
        )
    except Exception as error:
        error.add_note(f"The rule was run on:\n{instance!r}\n{instance.priority!r}")
        raise


def find_conflict(
    axioms: Iterable[str], *, agents: int = 4, tries: int = 5000, seed: int = 0
) -> Instance | None:
    """Search for an instance on which no lottery has all of the axioms, and shrink it.

    The search draws `tries` instances with complete lists, single seats and from 2 to `agents`
    agents and items. It gives None if it finds nothing, which proves nothing.

    Examples
    --------
    >>> instance = find_conflict(["SEF", "LEF"])
    >>> satisfiable(instance, ["SEF", "LEF"]).holds
    False
    """
    wanted = [axioms] if isinstance(axioms, str) else list(axioms)
    return _find(lambda case: satisfiable(case, wanted).holds is False, agents, tries, seed)


def find_violation(
    rule: Rule, axiom: str, *, agents: int = 4, tries: int = 5000, seed: int = 0
) -> Instance | None:
    """Search for an instance on which a rule breaks an axiom, and shrink it.

    `rule` is any function from an instance to a random assignment, lottery, matching or matrix.
    The search is that of :func:`find_conflict`.

    Examples
    --------
    >>> from assign import probabilistic_serial
    >>> len(find_violation(probabilistic_serial, "PROP").agents)
    2
    """
    name = axiom_named(axiom)
    return _find(lambda case: check(outcome(rule, case), name).holds is False, agents, tries, seed)


def _find(bad: Callable[[Instance], bool], agents: int, tries: int, seed: int) -> Instance | None:
    """The first random market that is bad, shrunk."""
    most = whole(agents, "the number of agents", least=2)
    if most > len(ascii_lowercase):
        raise ValueError(f"the search is for small instances, of at most 26 agents, not {most}")
    rng = np.random.default_rng(seed)
    for _ in range(whole(tries, "the number of tries")):
        found = _random_market(rng, most)
        if bad(found):
            while (smaller := next(filter(bad, _smaller(found)), None)) is not None:
                found = smaller
            return found
    return None


def _random_market(rng: np.random.Generator, most: int) -> Instance:
    """A made-up market of a kind that often goes wrong. A seed's meaning depends on every line."""
    n = int(rng.integers(2, most + 1, size=3).max())  # The largest of three favours large markets.
    how_many_orders = int(rng.choice([1, 2, 2, 3, 3]))
    # Lists that mostly agree make for competition, and so for trouble. So blur one common list: as
    # a rule a little, and one time in four a lot.
    blur = rng.normal(size=(n, n)) * rng.choice([1, 1, 1, n])
    lists = np.argsort(np.arange(n) + blur, axis=1)
    orders = [rng.permutation(n) for _ in range(how_many_orders)]
    # Half the time the orders are equally likely, and otherwise each has a weight from 1 to 3.
    weights = rng.integers(1, rng.choice([2, 4]), how_many_orders)
    return _built(lists.tolist(), orders, weights)


def _built(
    lists: list[list[int]], orders: Iterable[Any], weights: Iterable[Any] | None
) -> Instance:
    """An instance with agents 1, 2, ... and items a, b, ..., from numbers that may have gaps."""
    orders = [list(order) for order in orders]
    agent = {i: k for k, i in enumerate(sorted(orders[0]), 1)}
    item = {a: ascii_lowercase[k] for k, a in enumerate(sorted(lists[0]))}
    merged: dict[tuple[int, ...], Any] = defaultdict(int)
    if weights is None:
        weights = [1] * len(orders)
    for order, weight in zip(orders, weights, strict=True):
        merged[tuple(agent[i] for i in order)] += weight
    priority = RandomPriority(merged, merged.values())
    return Instance({k: [item[a] for a in row] for k, row in enumerate(lists, 1)}, priority)


def _smaller(instance: Instance) -> Iterator[Instance]:
    """The instance less one agent and one item, less one order, or with equal weights."""
    lists, orders = instance.numbered.rows, instance.priority.numbered.as_orders().orders.tolist()
    weights, n = instance.priority.weights, len(lists)
    if n > 1:
        for i, a in np.ndindex(n, n):
            fewer = [[b for b in choices if b != a] for j, choices in enumerate(lists) if j != i]
            yield _built(fewer, [[j for j in order if j != i] for order in orders], weights)
    if len(orders) > 1:
        for k in range(len(orders)):
            yield _built(lists, orders[:k] + orders[k + 1 :], weights[:k] + weights[k + 1 :])
    if len(set(weights)) > 1:
        yield _built(lists, orders, None)
