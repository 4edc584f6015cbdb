"""Frozen: how 0.2.0 split a table into cells, found its header and read its numbers."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache, cached_property, lru_cache
from itertools import islice
from typing import NamedTuple

from .limits import MOST_AGENTS, MOST_ENTRIES, Refusal, refusal, within_limit
from .text import clean

#: The header is looked for among this many rows that are not blank.
TOP = 20

_RULING = re.compile(r"[-=_*]{3,}|```\w*")
_DECIMAL = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,3})?|\d+/0*[1-9]\d*", re.IGNORECASE)
#: A number with its thousands marked, such as 1,234,567.8 or 1 234,5.
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([ '.,])\d{3}(\1\d{3})*(?!\1)([.,]\d*)?")
#: A number such as 1,234, whose one mark may be a decimal mark or may mark the thousands.
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


class Row(NamedTuple):
    number: int
    cells: list[str]


class Sheet:
    """The rows that are not blank, all of one length, without the columns that are.

    `decimal` is the decimal mark that the options state. `usual` is the one to assume if nothing
    in the file settles it.
    """

    def __init__(
        self,
        file: str,
        rows: Iterable[tuple[int, Sequence[str]]],
        decimal: str | None,
        usual: str | None,
    ) -> None:
        self.file, self._decimal, self._usual = file, decimal, usual
        self.rows: list[Row] = []
        tidy, size, width = cache(clean), 0, 0
        for number, given in rows:
            cells = list(map(tidy, given))
            while cells and not cells[-1]:
                cells.pop()
            if cells and not all(map(_RULING.fullmatch, cells)):
                self.rows.append(Row(number, cells))
                width = max(width, len(cells))
                size = width * len(self.rows)
                within_limit(file, len(self.rows) - TOP, MOST_AGENTS, "rows", number)
                within_limit(file, size, MOST_ENTRIES, "cells", number)
        if not self.rows:
            raise refusal(file, None, "the file is empty")
        for row in self.rows:
            row.cells.extend([""] * (width - len(row.cells)))
        used = [c for c in range(width) if any(row.cells[c] for row in self.rows)]
        if len(used) < width:
            self.rows = [Row(number, [cells[c] for c in used]) for number, cells in self.rows]
        self._numbers: dict[str, Fraction] = {}

    def error(self, row: Row | None, problem: str) -> Refusal:
        return refusal(self.file, row.number if row else None, problem)

    def split(self, is_header: Callable[[list[str]], object]) -> tuple[Row, list[Row]]:
        """The header and the rows below it. What stands above it is a title.

        The header is the first row that `is_header` knows, or else the first that is as wide as
        most rows. It may turn out to be data, if the file has no header.
        """
        top = self.rows[:TOP]
        widths = [max(c for c, cell in enumerate(row.cells) if cell) + 1 for row in self.rows[:200]]
        usual = Counter(widths[::-1]).most_common(1)[0][0]
        wide = next(k for k, width in enumerate(widths) if width >= usual)
        known = [k for k, row in enumerate(top) if widths[k] > 1 and is_header(row.cells)]
        start = next((k for k in known if widths[k] >= usual), known[0] if known else wide)
        if start - wide > 4:  # So many full rows are data, and what follows them is too.
            start = wide
        header = self.rows[start]
        return header, [row for row in self.rows[start + 1 :] if row.cells != header.cells]

    def require_rows(self, header: Row, body: list[Row]) -> None:
        if not body:
            raise self.error(header, "there are no rows below the header")

    @staticmethod
    @lru_cache(maxsize=2**16)
    def is_number(cell: str) -> bool:
        cell = _bare(cell)
        return bool(_DECIMAL.fullmatch(cell.replace(",", ".")) or _GROUPED.fullmatch(cell))

    @cached_property
    def _mark(self) -> str | None:
        """The file's decimal mark, going by the numbers that can be read in only one way."""
        cells = {
            _bare(cell) for row in self.rows for cell in row.cells if "." in cell or "," in cell
        }
        marks = {
            re.findall("[.,]", cell)[-1]
            for cell in cells
            if self.is_number(cell)
            and not _EITHER.fullmatch(cell)
            and re.search(r"([.,])(?!\d{3}$)\d+$|^0[.,]", cell)
        }
        return marks.pop() if len(marks) == 1 else None

    def number(self, row: Row, column: int, what: str) -> Fraction:
        cell = row.cells[column]
        if cell not in self._numbers:
            if not self.is_number(cell) or len(cell) > 400:
                raise self.error(row, f"{what} is {cell!r}, which is not a number")
            text = _bare(cell)
            if _EITHER.fullmatch(text):
                mark = self._decimal or self._mark or (self._usual if "." in text else None)
                if mark is None:
                    raise self.error(row, f"{what} is {cell!r}, which can be read in two ways")
                text = text.replace("," if mark == "." else ".", "")
            elif grouped := _GROUPED.fullmatch(text):
                text = text.replace(grouped[1], "")
            value = Fraction(text.replace(",", ".")) / (100 if cell.endswith("%") else 1)
            if abs(value) > 1e300:
                raise self.error(row, f"{what} is {cell!r}, which is too large")
            self._numbers[cell] = value
        return self._numbers[cell]


def headed(header: Row, columns: Iterable[int]) -> str:
    """Some columns as the account names them: by their headings, in quotation marks."""
    return ", ".join(
        repr(header.cells[c]) if header.cells[c] else "a blank heading" for c in columns
    )


def left_out(sheet: Sheet, header: Row, used: Iterable[int]) -> list[str]:
    """A sentence on the columns that have a heading but were not used, if there are any."""
    unused = sorted({c for c, heading in enumerate(header.cells) if heading} - set(used))
    return [f"{sheet.file}: not used: {headed(header, unused)}."] if unused else []


def _bare(cell: str) -> str:
    return cell.replace("−", "-").replace("’", "'").removesuffix("%").rstrip()


def from_text(text: str, file: str, decimal: str | None) -> Sheet:
    """Split text at the separator that it declares, or else at the one that most of its rows have."""
    if declared := re.match(r'"?sep=(.)"?[,;]*(?=[\r\n])', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max("\t;,|", key=lambda mark: _rows_split_by(mark, text[:200_000]))
    return Sheet(file, _rows(text, separator, file), decimal, None if separator == ";" else ".")


def _reader(text: str, separator: str, strict: bool = False) -> Iterator[list[str]]:
    stream = io.StringIO(text, newline="")
    return csv.reader(stream, delimiter=separator, skipinitialspace=True, strict=strict)


def _rows_split_by(separator: str, text: str) -> int:
    try:
        return sum(len(row) > 1 for row in islice(_reader(text, separator), 200))
    except csv.Error:
        return 0


def _rows(text: str, separator: str, file: str) -> Iterator[tuple[int, list[str]]]:
    # Spaces after a closing quote are harmless, but a strict reader would refuse them.
    text = re.sub(f'"[ \xa0]+(?={re.escape(separator)}|\r|\n|$)', '"', text)
    number = 0
    try:
        for number, cells in enumerate(_reader(text, separator, strict=True), 1):
            yield number, cells
    except csv.Error as error:
        raise refusal(file, number + 1, f"the row cannot be read ({error})") from None
