"""Reading pandas objects by their labels, and making them. pandas itself stays optional."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from .names import names
from .numbers import Name


def keyed(values: Any, what: str) -> Mapping[Any, Any]:
    """A mapping as it is, a Series or DataFrame by its labels, and a sequence by its places."""
    if isinstance(values, Mapping):
        return values
    if is_labelled(values):
        labels = names(values.index, f"the index of {what}")
        if values.ndim == 1:
            return dict(zip(labels, values.tolist(), strict=True))
        return dict(zip(labels, values.astype(object).to_numpy().tolist(), strict=True))
    if isinstance(values, str | set) or not isinstance(values, Iterable):
        raise ValueError(f"{what} must be a mapping or a sequence, not {values!r}")
    return dict(enumerate(values))


def is_labelled(values: object) -> bool:
    """Whether this is a pandas Series or DataFrame. If so, its owner has imported pandas."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(values, pandas.Series | pandas.DataFrame)


def aligned(values: Any, what: str, *axes: tuple[Sequence[Name], str]) -> Any:
    """A Series or DataFrame as an array, in the order of some names. Anything else is as it is.

    Each of `axes` is the names that an axis must hold, and a word for one of them, such as "agent".
    """
    if not is_labelled(values):
        return values
    if values.ndim != len(axes):
        raise ValueError(f"{what} must be a {'Series' if len(axes) == 1 else 'DataFrame'}")
    table = values.to_numpy()
    for axis, (given, (wanted, kind)) in enumerate(zip(values.axes, axes, strict=True)):
        side = f"the {('index', 'columns')[axis]} of {what}"
        places, known = {name: k for k, name in enumerate(names(given, side))}, set(wanted)
        if unknown := [name for name in places if name not in known]:
            raise ValueError(f"{unknown[0]!r}, in {side}, is no {kind}")
        if missing := [name for name in wanted if name not in places]:
            raise ValueError(f"the {kind} {missing[0]!r} is not in {side}")
        table = table.take([places[name] for name in wanted], axis=axis)
    return table


def filled_rows(table: Any) -> dict[Name, list[Any]]:
    """A DataFrame's rows by their labels, without their blank cells."""
    blanks = table.isna().to_numpy().tolist()
    return {
        label: [cell for cell, blank in zip(row, gaps, strict=True) if not blank]
        for (label, row), gaps in zip(keyed(table, "the table").items(), blanks, strict=True)
    }


def frame(
    cells: Any, index: Sequence[Any], rows: str, columns: Sequence[Any], of: str | None
) -> Any:
    """A DataFrame of some cells. `rows` is the title of its index, and `of` that of its columns."""
    try:
        import pandas
    except ImportError:
        raise ImportError("to_frame needs pandas, which `pip install pandas` provides") from None
    axes = (
        pandas.Index(list(labels), name=name, tupleize_cols=False)
        for labels, name in ((index, rows), (columns, of))
    )
    return pandas.DataFrame(cells, *axes, dtype=getattr(cells, "dtype", None))
