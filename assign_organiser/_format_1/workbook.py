"""Frozen: how 0.2.0 chose a sheet of an xlsx workbook, and read its cells."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from .limits import MOST_ENTRIES, MOST_UNZIPPED, Refusal, refusal, within_limit
from .sheet import Sheet


def from_workbook(
    data: bytes, file: str, wanted: str | None, role: str, decimal: str | None
) -> Sheet:
    """Read the sheet that is `wanted`, the only one with data, or the one named after its role."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(part.file_size for part in archive.infolist())
        within_limit(file, size, MOST_UNZIPPED, "bytes when unzipped")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles and extensions.
            book = _open(data)
            name = _choose(book, file, wanted, role)
            label = file if len(book.worksheets) == 1 else f"{file}#{name}"
            return Sheet(label, _rows(book[name], label), decimal, ".")
    except Refusal:
        raise
    except Exception as error:  # A damaged workbook can make openpyxl raise almost anything.
        raise refusal(file, None, f"cannot be read as an xlsx workbook ({error})") from None


def _open(data: bytes) -> Any:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # Some programs record a wrong size.
    return book


def _holds_a_table(sheet: Any) -> bool:
    if sheet.sheet_state != "visible" or re.fullmatch(
        r"read ?me|notes?|instructions", sheet.title.casefold()
    ):
        return False
    return any(len(row) - row.count(None) > 1 for row in islice(sheet.values, 1000))


def _choose(book: Any, file: str, wanted: str | None, role: str) -> str:
    sheets = book.worksheets
    if wanted is None:
        sheets = list(filter(_holds_a_table, sheets)) or sheets[:1]
        found = [s for s in sheets if len(sheets) == 1 or role[:5] in s.title.casefold()]
    else:
        found = [s for s in sheets if s.title.strip().casefold() == wanted.strip().casefold()]
    if len(found) != 1:
        raise refusal(file, None, f"it is not clear which sheet has the {role}")
    return str(found[0].title)


def _rows(sheet: Any, file: str) -> Iterator[tuple[int, list[str]]]:
    size = 0
    for number, row in enumerate(sheet.rows, 1):
        size += len(row)
        within_limit(file, size, MOST_ENTRIES, "cells", number)
        yield number, [_text(cell.value) for cell in row]


def _text(value: Any) -> str:
    if isinstance(value, float):  # A spreadsheet keeps 15 digits. The rest is noise.
        text = f"{value:.15g}"
        return text + "0" * (text[-4:-3] == "." and "e" not in text)  # 1.234 is no thousand.
    return "" if value is None else str(value)
