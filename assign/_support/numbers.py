"""The package's two sorts of number, fractions and floats: reading, adding and printing them.

A small market is worked out in fractions, and a large one in floats. Where a large one must be exact
too, its chances are held as whole numbers of *tickets*, over one common denominator, the *scale*.
"""

import math
import operator
from collections.abc import Hashable, Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Number: TypeAlias = Fraction | float
Name: TypeAlias = Hashable

#: Sums of floats that differ by no more than this count as equal. Fractions get no allowance.
TOLERANCE = 1e-9

#: A float that is positive, but too small to change any sum. It stands in where 0 would not do.
NEAR_ZERO = 1e-300

#: Floats hold every whole number below this exactly.
EXACT_IN_FLOATS = 2**53

#: NumPy's integers hold any number below this, and the sum of two of them.
SAFE_IN_INTEGERS = 2**62

#: A large table is worked on in blocks of rows. A block of the first size stays in the processor's
#: cache. The second is for work that needs only to keep its use of memory small.
CACHED_CELLS, ROOMY_CELLS = 2**16, 2**20


def tolerance(exact: bool) -> float:
    """How far apart two sums may be and still count as equal."""
    return 0 if exact else TOLERANCE


def fraction(value: Any, what: str) -> Fraction:
    """Read a finite, non-negative number. A float is the decimal as typed."""
    try:
        if isinstance(value, Rational):
            result = Fraction(int(value.numerator), int(value.denominator))
        else:
            result = Fraction(value if isinstance(value, Decimal) else str(value))
    except (ValueError, ZeroDivisionError, OverflowError):
        raise ValueError(f"{what} is {plain(value)!r}, which is not a finite number") from None
    if result < 0:
        raise ValueError(f"{what} is {value}, which is negative")
    return result


def whole(value: Any, what: str, least: int = 0) -> int:
    """Read a whole number. Here and elsewhere, `what` names the value in an error."""
    if type(value) is int and value >= least:
        return value
    result = fraction(value, what)
    if result.denominator != 1 or result < least:
        raise ValueError(f"{what} is {value}; it must be a whole number, at least {least}")
    return result.numerator


def seed_value(seed: int | None) -> int | None:
    """A seed as Python's own integer, even if it came as one of NumPy's."""
    return None if seed is None else operator.index(seed)


def common_denominator(values: Iterable[Fraction | int]) -> tuple[list[int], int]:
    """The numerators of the values over their least common denominator, and that denominator."""
    values = list(values)
    scale = math.lcm(*(value.denominator for value in values))
    return [value.numerator * (scale // value.denominator) for value in values], scale


def total(values: Iterable[Fraction]) -> Fraction:
    """The sum of some fractions. With long ones, it saves much to reduce only the result."""
    numerator, scale = 0, 1
    for value in filter(None, values):
        shared = math.gcd(scale, value.denominator)
        numerator = numerator * (value.denominator // shared) + value.numerator * (scale // shared)
        scale *= value.denominator // shared
    return Fraction(numerator, scale)


def whole_type(largest: int, through_floats: bool = False) -> Any:
    """The dtype for whole numbers up to `largest`: NumPy's if they fit, or else Python's slow ones.

    `np.bincount` adds in floats, so numbers that it will add must be exact `through_floats`.
    """
    return (
        np.int64 if largest < (EXACT_IN_FLOATS if through_floats else SAFE_IN_INTEGERS) else object
    )


def ticket_type(scale: int, n: int) -> Any:
    """The dtype in which the tickets of n agents can be added up, if each has at most `scale`."""
    return whole_type(scale * (n + 1), through_floats=True)


def add_up(bins: Array, tickets: Array, length: int) -> Array:
    """The total of the tickets in each of `length` bins, if `tickets[k]` goes into `bins[k]`."""
    if tickets.dtype != object:
        return np.bincount(bins, tickets, length).astype(np.int64)
    totals = np.zeros(length, dtype=object)
    np.add.at(totals, bins, tickets)
    return totals


def members(bits: int) -> Iterator[int]:
    """The members of a set that is held as an integer with a bit for each, lowest first."""
    while bits:
        yield (lowest := bits & -bits).bit_length() - 1
        bits ^= lowest


def row_blocks(rows: int, width: int, cells: int = CACHED_CELLS) -> list[slice]:
    """Cut a table of this shape into blocks of whole rows, with about so many cells in each."""
    step = 1 + cells // max(1, width)
    return [slice(start, start + step) for start in range(0, rows, step)]


def distinct_columns(table: Array) -> tuple[Array, Array]:
    """A table's distinct columns in dictionary order, and the place of each column among them.

    This is what `np.unique` does with `axis=1`, but that is far slower on a wide table.

    Examples
    --------
    >>> distinct, places = distinct_columns(np.array([[7, 5, 7], [1, 2, 1]]))
    >>> distinct.tolist(), places.tolist()
    ([[5.0, 7.0], [2.0, 1.0]], [1, 0, 1])
    """
    order = np.lexsort(table[::-1])
    ranked = table[:, order] + 0.0  # The sum turns -0.0 into 0.0.
    is_new = np.ones(len(order), dtype=bool)
    is_new[1:] = (ranked[:, 1:] != ranked[:, :-1]).any(axis=0)
    places = np.empty(len(order), dtype=np.intp)
    places[order] = is_new.cumsum() - 1
    return ranked[:, is_new], places


def zeros(shape: int | tuple[int, ...], exact: bool) -> Array:
    """An array of zeros, in fractions or in floats."""
    return np.full(shape, Fraction(0), dtype=object) if exact else np.zeros(shape)


def frozen(array: Array) -> Array:
    """The same array, made read-only, so that it is safe to hand to a caller."""
    array.flags.writeable = False
    return array


def plain(value: Any) -> Any:
    """A NumPy scalar as the Python value that it stands for."""
    return value.item() if isinstance(value, np.generic) else value


def text(value: Any, digits: int = 4, longest: int = 10**6) -> str:
    """A number for people to read: a fraction while its denominator is short, else a decimal."""
    if isinstance(value, Fraction | int) and value.denominator < longest:
        return str(value)
    return f"{float(value):.{digits}g}"
