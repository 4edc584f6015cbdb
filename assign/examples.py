"""The instances of Shen et al. (2023), and seeded random ones."""

import os
from fractions import Fraction
from pathlib import Path

import numpy as np

from ._book.files import chapters, copy_missing
from ._support.numbers import whole
from .assignment import Lottery, RandomAssignment
from .instance import Instance
from .priority import RandomPriority

__all__ = [
    "four_students",
    "lef_without_sef",
    "random_instance",
    "sef_without_lef",
    "theorem_1",
    "theorem_2",
]

_HALF = Fraction(1, 2)


def _lettered(lists: list[str], orders: list[list[int]]) -> Instance:
    return Instance({i: list(row) for i, row in enumerate(lists, 1)}, RandomPriority(orders))


def four_students() -> Instance:
    """The book's central market: that of :func:`theorem_1`, with agents 1 to 4 given names.

    Examples
    --------
    >>> four_students().priority.orders
    (('Di', 'Bo', 'Cy', 'Ann'), ('Cy', 'Ann', 'Di', 'Bo'))
    """
    paper = theorem_1()
    name = dict(zip(paper.agents, ["Ann", "Bo", "Cy", "Di"], strict=True))
    orders = [[name[i] for i in order] for order in paper.priority.orders]
    lists = {name[i]: row for i, row in paper.preferences.items()}
    return Instance(lists, RandomPriority(orders))


def theorem_1() -> Instance:
    """The four agents of the paper's Theorem 1, for whom no assignment is both OE and LEF."""
    return _lettered(["abcd", "bacd", "abcd", "bacd"], [[4, 2, 3, 1], [3, 1, 4, 2]])


def theorem_2() -> Instance:
    """The five agents of the paper's Theorem 2, for whom no assignment is both SEF and LEF."""
    lists = ["abcde", "bacde", "abcde", "bacde", "acbde"]
    return _lettered(lists, [[3, 5, 1, 4, 2], [4, 5, 2, 3, 1]])


def sef_without_lef() -> RandomAssignment:
    """The first example of the paper's Section 3.3: equal shares, though agent 1 is surely first."""
    return RandomAssignment(_lettered(["ab", "ab"], [[1, 2]]), [[_HALF, _HALF], [_HALF, _HALF]])


def lef_without_sef() -> RandomAssignment:
    """The second example of the paper's Section 3.3: equal priority, very unequal shares."""
    items = range(1, 101)
    instance = Instance({1: items, 2: items}, RandomPriority([[1, 2], [2, 1]]))
    return Lottery(instance, [({1: 1, 2: 100}, _HALF), ({1: 100, 2: 99}, _HALF)]).assignment()


def random_instance(
    agents: int,
    items: int,
    orders: int = 3,
    *,
    seed: int = 0,
    max_capacity: int = 1,
    short_lists: bool = False,
) -> Instance:
    """A made-up instance with uniformly random lists and orders, numbered from 0.

    Parameters
    ----------
    agents, items, orders : int
        How many of each. Before scaling, an order's weight is a whole number from 1 to 4.
    seed : int
    max_capacity : int
        Each item has from 1 to this many seats.
    short_lists : bool
        Cut each list at a random length, which may be zero.

    Examples
    --------
    >>> random_instance(3, 2, seed=1).agents
    (0, 1, 2)
    """
    n, m = whole(agents, "the number of agents"), whole(items, "the number of items")
    q = whole(orders, "the number of orders", least=1)
    most = whole(max_capacity, "max_capacity", least=1)
    rng = np.random.default_rng(seed)
    lists = [rng.permutation(m)[: rng.integers(m + 1) if short_lists else m] for _ in range(n)]
    priority = RandomPriority([rng.permutation(n) for _ in range(q)], rng.integers(1, 5, q))
    return Instance(lists, priority, rng.integers(1, most + 1, m))


def sample_files(folder: str | os.PathLike[str] = "samples") -> Path:
    """Write the made-up files of the chapter "Your own data" to a folder, and give its path.

    A file that is already there is left as it is.
    """
    list(copy_missing((chapters() / "samples").iterdir(), Path(folder)))
    return Path(folder)
