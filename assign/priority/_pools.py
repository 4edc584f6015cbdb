"""The pools of a model of marks, and the dominance between them that the scores alone show."""

from bisect import bisect_right
from functools import cached_property

import numpy as np

from .._support.numbers import Array
from ._layers import depths
from ._model import Marks, distinct
from ._scores import Scores

#: A computed chance is a whole number of grains, and a chance of 1 is this many.
GRAIN = 2**32


class Pools:
    """The agents of some marks, with those that the model cannot tell apart taken together."""

    def __init__(self, marks: Marks) -> None:
        traits, self.of_agent = distinct(np.vstack([marks.scores, marks.laws]))
        self.marks, self.laws = np.split(traits, [len(marks.scores)])
        self.sizes = np.bincount(self.of_agent).astype(np.int64)
        self._one_law = bool((self.laws == self.laws[:, :1]).all())
        #: Whether one mark is all that sets the pools apart. They are then in order of dominance.
        self.chain = self._one_law and len(self.marks) == 1

    @cached_property
    def scores(self) -> list[Scores]:
        return [Scores(marks, self.laws, self.sizes) for marks in self.marks]

    @cached_property
    def corners(self) -> "Corners":
        if self._one_law:
            return Corners(self.marks)
        kinds = set(self.laws[1].tolist()) - {0}
        levels = 1 if not kinds else 2 if len(kinds) == 1 else 17
        return Corners(np.vstack([s.corners(levels)[:, s.kind_of] for s in self.scores]))


class Corners:
    """One pool dominates another if, given the same luck, its score is always at least as high.

    That makes its score stochastically larger, and so its ranks better. It is enough to compare
    the scores at the corners of the luck: `scores` has a row for each, and a column for each pool.
    """

    def __init__(self, scores: Array) -> None:
        worst, self.mean = distinct(-scores)
        self._rows = np.ascontiguousarray(worst.T)

    def dominates(self, first: Array | int, second: Array | int) -> Array:
        rows, mean = self._rows, self.mean
        return np.asarray((rows[mean[first]] <= rows[mean[second]]).all(axis=-1))

    def depths(self) -> Array:
        rows, places = self._rows, np.arange(len(self._rows))
        if rows.shape[1] == 1:
            return self.mean
        if rows.shape[1] > 2:
            return depths(places, rows, lambda some, j: np.ones(len(some), dtype=bool))[self.mean]
        # The rows are in order of their first number, so keep each layer's best second number.
        best: list[float] = []
        for k, second in enumerate(rows[:, 1].tolist()):
            places[k] = layer = bisect_right(best, second)
            best[layer : layer + 1] = [second]
        return places[self.mean]
