"""Comparing a published result with the matching that was drawn, by what it says."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .reading._errors import FileError
from .reading._messages import Notes
from .reading._roll import key
from .reading._sheet import from_text
from .reading._text import clean, decode, read_bytes
from .reading._workbook import from_workbook


def compare(path: Path, matching: Mapping[Any, Any]) -> None:
    """Raise FileError at the first row that differs. Order, case and file format do not matter."""
    data, file = read_bytes(path), str(path)
    if data.startswith(b"PK\x03\x04"):
        rows = from_workbook(data, file, None, "result").rows
    else:
        rows = from_text(decode(data, file, None, Notes()), file).rows
    left = {key(clean(agent)): (agent, item) for agent, item in matching.items()}
    everyone, who, what = set(left), 0, 1
    for k, row in enumerate(rows):  # A title may stand above the header, but no result.
        cells = list(map(key, row.cells))
        if {"agent", "item"} <= set(cells):
            rows, who, what = rows[k + 1 :], cells.index("agent"), cells.index("item")
            break
        if everyone.intersection(cells):
            break
    for row in rows:
        name, given = row.cells[who], "".join(row.cells[what : what + 1])
        if key(name) not in left:
            problem = "has a row already" if key(name) in everyone else "was not in the draw"
            raise FileError(file, row.number, f"{name!r} {problem}. This is not the draw's result.")
        agent, item = left.pop(key(name))
        if key(given) != key(clean(item or "")):
            said, drawn = (repr(words) if words else "nothing" for words in (given, item))
            problem = f"this gives {agent!r} {said}, but the draw gives {drawn}."
            raise FileError(file, row.number, f"{problem} This is not the draw's result.")
    if left:
        agent, _ = next(iter(left.values()))
        raise FileError(
            file, None, f"there is no row for {agent!r}. This is not the draw's result."
        )
