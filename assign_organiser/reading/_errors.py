"""What reading a file can refuse, and the limits on size."""

from collections.abc import Callable, Iterable
from typing import TypeAlias

#: Takes a sentence about how a file was understood.
Note: TypeAlias = Callable[[str], object]


def silently(sentence: str) -> None:
    """The `Note` that shows nothing."""


MOST_BYTES = 200_000_000
MOST_UNZIPPED = 1_000_000_000
MOST_AGENTS_READ = 1_000_000
MOST_ITEMS_READ = 10_000
#: A bound on agents times items, and on agents times orders.
MOST_CELLS = 250_000_000
#: A bound on the cells of one file, and on the length of all the lists together.
MOST_ENTRIES = 50_000_000


class FileError(ValueError):
    """A file that cannot be used. The message gives the file, the row and the remedy.

    Attributes
    ----------
    file : str
    row : int or None
        Counted from 1, as a spreadsheet does.
    """

    def __init__(self, file: str, row: int | None, problem: str) -> None:
        super().__init__(file, row, problem)
        self.file, self.row = file, row

    def __str__(self) -> str:
        return f"{self.file}{f', row {self.row}' if self.row else ''}: {self.args[2]}"


def within_limit(file: str, size: int, most: int, what: str, row: int | None = None) -> None:
    if size > most:
        raise FileError(
            file,
            row,
            f"{size:,} {what} is past the limit of {most:,}. Split the market, or check that this"
            " is the right file.",
        )


def in_a_line(words: Iterable[object], most: int = 12) -> str:
    every = list(words)
    rest = f" and {len(every) - most:,} more" * (len(every) > most)
    return ", ".join(map(str, every[:most])) + rest


def quoted(cells: Iterable[str], most: int = 12) -> str:
    return in_a_line((repr(c if len(c) < 70 else c[:60] + "…") for c in cells), most)


class Problems:
    """Gathers what is wrong with a file, so that one run reports it all.

    Problems with the same remedy are of one kind, and are shown together.
    """

    #: Past this many of a kind, only the rows are given.
    SHOWN = 30

    def __init__(self, file: str) -> None:
        self.file = file
        self._kinds: dict[str, dict[str, list[int]]] = {}

    def add(self, row: int | None, problem: str, remedy: str) -> None:
        rows = self._kinds.setdefault(remedy, {}).setdefault(problem, [])
        if row and row not in rows[-1:]:
            rows.append(row)

    def report(self) -> None:
        """Raise one error for them all, if there are any."""
        blocks = [self._block(remedy, found) for remedy, found in self._kinds.items()]
        if blocks:
            first, *rest = sorted(blocks, key=lambda error: error.row or 0)
            raise FileError(self.file, first.row, "\n".join([first.args[2], *map(str, rest)]))

    def _block(self, remedy: str, found: dict[str, list[int]]) -> FileError:
        problems = sorted((sorted(set(rows)), problem) for problem, rows in found.items())
        lines = [
            (f"  row {rows[0]}: " if k and rows else "  " * bool(k))
            + problem
            + f" Likewise in row{'s' * (len(rows) > 2)} {in_a_line(rows[1:])}." * (len(rows) > 1)
            for k, (rows, problem) in enumerate(problems[: self.SHOWN])
        ]
        if rest := problems[self.SHOWN :]:
            where = in_a_line(rows[0] for rows, _ in rest if rows)
            lines.append(f"  There are {len(rest):,} more{f', in rows {where}' * bool(where)}.")
        text = "\n".join(lines) + ("\n  " if len(lines) > 1 else " ") + remedy
        return FileError(self.file, min(problems[0][0], default=None), text)
