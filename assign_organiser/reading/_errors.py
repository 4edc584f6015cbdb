"""What reading a file can refuse, and the limits on size.

Nobody wants to mend one typo, run again, and meet the next. So readers add what they find to
`Problems`, and one error reports it all, with the rows and the remedy for each kind.
"""

from collections.abc import Iterable

from ._messages import Message, message

MOST_BYTES = 200_000_000
MOST_UNZIPPED = 1_000_000_000
MOST_AGENTS_READ = 1_000_000
MOST_ITEMS_READ = 10_000
#: A bound on agents times items, and on agents times orders.
MOST_CELLS = 250_000_000
#: A bound on the cells of one file, and on the length of all the lists together.
MOST_ENTRIES = 50_000_000


class Refusal(ValueError):
    """A step cannot go on. ``str`` gives the reason and the remedy in the command's words.

    Attributes
    ----------
    questions : list of Message
        The same as data: one for each kind of thing that must be settled, with its `answers`.
    """

    def __init__(self, problem: str) -> None:
        self.questions: list[Message] = [message(problem)]
        super().__init__(str(self.questions[0]))


class FileError(Refusal):
    """A file that cannot be used. The message gives the file, the row and the remedy.

    Attributes
    ----------
    file : str
    row : int or None
        Counted from 1, as a spreadsheet does.
    """

    def __init__(self, file: str, row: int | None, problem: str) -> None:
        super().__init__(problem)
        self.args = (file, row, *self.args)
        self.file, self.row, self.questions = file, row, [message(problem, file, row)]

    def __str__(self) -> str:
        return "\n".join(map(str, self.questions))


def within_limit(file: str, size: int, most: int, what: str, row: int | None = None) -> None:
    if size > most:
        raise FileError(
            file,
            row,
            f"{size:,} {what} is past the limit of {most:,}. Split the market, or check that this"
            " is the right file.",
        )


def in_a_line(words: Iterable[object], most: int = 12) -> str:
    """The first few words with commas between them, and a count of the rest."""
    every = list(words)
    shown = ", ".join(map(str, every[:most]))
    return f"{shown} and {len(every) - most:,} more" if len(every) > most else shown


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
        errors = [self._error(remedy, found) for remedy, found in self._kinds.items()]
        if errors:
            first, *rest = sorted(errors, key=lambda error: error.row or 0)
            first.questions += [question for error in rest for question in error.questions]
            raise first

    def _error(self, remedy: str, found: dict[str, list[int]]) -> FileError:
        """The problems of one kind, a line each in order of row, and then their remedy."""
        problems = sorted((sorted(set(rows)), problem) for problem, rows in found.items())
        lines: list[str] = []
        for rows, problem in problems[: self.SHOWN]:
            if len(rows) > 1:
                problem += (
                    f" Likewise in {'rows' if len(rows) > 2 else 'row'} {in_a_line(rows[1:])}."
                )
            # The first problem's row is the error's own, and is shown beside the file's name.
            lines.append(f"row {rows[0]}: {problem}" if lines and rows else problem)
        if rest := problems[self.SHOWN :]:
            where = in_a_line(rows[0] for rows, _ in rest if rows)
            lines.append(f"There are {len(rest):,} more{f', in rows {where}' if where else ''}.")
        text = "\n  ".join([*lines, remedy]) if len(lines) > 1 else f"{lines[0]} {remedy}"
        return FileError(self.file, min(problems[0][0], default=None), text)
