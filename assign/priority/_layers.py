"""Finding the layers of a large market, with no table of who dominates whom."""

from collections.abc import Callable

import numpy as np

from .._support.numbers import Array
from .._support.progress import tracked


def depths(mean: Array, rough: Array, dominates: Callable[[Array, int], Array]) -> Array:
    """Each pool's layer, from 0.

    `dominates(pools, j)` says which pools dominate j. Each of those has a row of `rough` that is
    nowhere above j's, and dominates it strictly just if its `mean` is lower.

    Pools are placed in order of mean, so all that dominate one are placed before it. If a member
    of some layer dominates it then so does a member of each earlier layer, and the first layer
    with no such member can be found by bisection.
    """

    def dominated(j: int, layer: _Layer) -> bool:
        pools, start, step = layer.at_most(rough[j]), 0, 2
        while start < len(pools):
            some = pools[start : start + step]
            if (dominates(some, j) & (mean[some] < mean[j])).any():
                return True
            start, step = start + step, min(4 * step, 256)
        return False

    layers: list[_Layer] = []
    depth = np.zeros(len(rough), dtype=int)
    # A search starts where the last pool of about the same spread went, and widens from there.
    spreads = np.log2(1.0 + rough.std(axis=1)).astype(int).tolist()
    last: dict[int, int] = {}
    for j in tracked(np.argsort(mean).tolist(), "Layers", len(rough)):
        low, high, stride = 0, len(layers), 1
        guess = min(last.get(spreads[j], high), high - 1)
        while low < high:
            guess = guess if low <= guess < high else (low + high) // 2
            if dominated(j, layers[guess]):
                low, guess = guess + 1, guess + stride
            else:
                high, guess = guess, guess - stride
            stride *= 2
        if low == len(layers):
            layers.append(_Layer(rough[j]))
        layers[low].add(j, rough[j])
        depth[j] = last[spreads[j]] = low
    return depth


class _Layer:
    """The rough rows of a layer's pools, side by side in a table that doubles when full."""

    def __init__(self, like: Array) -> None:
        self._table, self._size = np.empty((len(like), 1), dtype=like.dtype), 0
        self._pools = np.empty(1, dtype=np.intp)

    def add(self, pool: int, rough: Array) -> None:
        if self._size == len(self._pools):
            self._table = np.concatenate([self._table] * 2, axis=1)
            self._pools = np.concatenate([self._pools] * 2)
        self._pools[self._size], self._table[:, self._size] = pool, rough
        self._size += 1

    def at_most(self, rough: Array) -> Array:
        fits = np.logical_and.reduce(self._table[:, : self._size] <= rough[:, None])
        return np.asarray(self._pools[fits.nonzero()[0]])
