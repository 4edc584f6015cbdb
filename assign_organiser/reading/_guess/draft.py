"""A table whose columns are being given their roles, and the advice when that cannot be done.

A `Draft` starts with the roles that the user states. Each later step looks at the `free` columns,
and may `give` some of them a role. `finish` then writes the roles into the reading.
"""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from .._cells import EITHER_MARK, bare, is_number
from .._errors import FileError, quoted
from .._messages import Notes, answer
from .._options import Options
from .._reading import COLUMN_ROLES, Reading
from .._roll import key
from .._table import Column, Table
from .evidence import label
from .words import folded

_SINGLE = ("seats", "minimum", "limit", "sd", "weight", "time")


def columns_called(name: str, columns: Sequence[Column]) -> list[Column]:
    """By a heading, by a number as in `#3`, or by two of those as in `Chess..Garden`."""
    if found := [c for c in columns if key(c.heading) == key(" ".join(name.split())) and c.heading]:
        return found
    if re.fullmatch(r"#\d{1,9}", name):
        return [c for c in columns if c.number == int(name[1:])]
    start, dots, stop = name.rpartition("..")
    if dots and (a := columns_called(start, columns)) and (b := columns_called(stop, columns)):
        return [c for c in columns if a[0].number <= c.number <= b[-1].number]
    plain = folded(name.strip())
    return [c for c in columns if plain and plain in (folded(c.heading), folded(label(c)))]


def statements(
    options: Options, columns: Mapping[str, Sequence[Column]], files: Mapping[str, str]
) -> dict[str, list[tuple[str, str]]]:
    """For each file, the (role, heading) pairs that the user states for it."""
    stated: dict[str, list[tuple[str, str]]] = {where: [] for where in files}
    for name, headings in [*options.columns.items(), ("ignore", options.ignore)]:
        file, _, role = name.rpartition(".")
        able = [
            where
            for where, roles in COLUMN_ROLES.items()
            if where in columns and file in ("", where) and role in (*roles, "ignore")
        ]
        for heading in headings:
            found = [w for w in able if heading == "#row" or columns_called(heading, columns[w])]
            if not found:
                purpose = "to ignore" if role == "ignore" else f"that can be the {role}"
                known = quoted((c.title for where in able for c in columns[where]), 30)
                raise FileError(
                    files[able[0]] if able else files.get("preferences") or files["scores"],
                    None,
                    f"no file has a column {heading!r} {purpose}. "
                    + (f"Choose from {known}." if known else "Give the file that has it."),
                )
            if re.fullmatch(r"#row|#\d+(\.\.#\d+)?", heading):
                found = found[:1]
            if len(found) > 1 and role not in ("agent", "ignore"):
                either = " or ".join(answer("columns", {f"{w}.{role}": [heading]}) for w in found)
                problem = f"{files[found[1]]} has a column {heading!r} too. Give {either}."
                raise FileError(files[found[0]], None, problem)
            for where in found:
                stated[where].append((role, heading))
    return stated


class Draft:
    """`where` is "preferences", "scores" and so on. `elsewhere` has the other files' headings."""

    def __init__(
        self,
        where: str,
        table: Table,
        reading: Reading,
        options: Options,
        stated: Iterable[tuple[str, str]],
        elsewhere: set[str],
        note: Notes,
    ) -> None:
        self.where, self.table, self.reading, self.options = where, table, reading, options
        self.elsewhere, self._note = elsewhere, note
        self.roles: dict[str, list[Column]] = {}
        for role, name in stated:
            found = [table.row_numbers] if name == "#row" else columns_called(name, table.columns)
            own = self.roles.setdefault(role, [])
            own += [column for column in found if column not in own]
            if role in _SINGLE and len(own) > 1:
                raise table.error(f"only one column can be the {role}, not {titles(own)}.")
        self.ignored = self.roles.pop("ignore", [])
        for role, columns in self.roles.items():
            columns[:] = [c for c in columns if c not in self.ignored] or columns
            for other in (name for name in self.roles if name > role):
                both = [c for c in columns if c in self.roles[other]]
                if both and "supervisor" not in (role, other):
                    raise table.error(f"{titles(both)} cannot be both the {role} and the {other}.")
        self.stated = set(self.roles)
        #: The columns that are left out, and of which a note has said why.
        self.explained: list[Column] = []

    @property
    def free(self) -> list[Column]:
        """The columns that have no role yet, and are not ignored."""
        taken = {c.number for columns in (*self.roles.values(), self.ignored) for c in columns}
        return [column for column in self.table.columns if column.number not in taken]

    @property
    def unheaded(self) -> list[Column]:
        """The free columns beyond the first that have no heading, in a table that has a header."""
        later = self.table.columns[1:] if self.reading.header else []
        return [column for column in self.free if not column.heading and column in later]

    def refuse_unheaded_numbers(self) -> None:
        if numeric := [column for column in self.unheaded if column.kind == "number"][:1]:
            raise self.table.error(
                f"column {numeric[0].number} has numbers and no heading. Put quotes round any cell"
                f" that holds a comma, add the heading, or give {self.answer('ignore', numeric)}."
            )

    def give(self, role: str, columns: Sequence[Column]) -> None:
        if columns:
            self.roles[role] = list(columns)

    def note(self, sentence: str) -> None:
        self._note(sentence, self.table.file)

    def answer(self, role: str, columns: Sequence[Column]) -> str:
        """The token for the answer that gives some columns a role, in this file alone."""
        headings = Counter(key(column.heading) for column in self.table.columns)
        names = [_name(column, headings[key(column.heading)] > 1) for column in columns]
        everything = self.table.columns
        start = everything.index(columns[0]) if columns[0] in everything else 0
        if len(columns) > 2 and list(columns) == everything[start : start + len(columns)]:
            plain = all("." not in name[0] + name[-1] and ".." not in name for name in names)
            ends = [names[0], names[-1]] if plain else [f"#{columns[k].number}" for k in (0, -1)]
            names = ["..".join(ends)]
        clash = any(key(c.heading) in self.elsewhere for c in columns if c.heading) or (
            self.where != "preferences" and any(name.startswith("#") for name in names)
        )
        if role == "ignore" and not clash:
            return answer("ignore", names)
        return answer("columns", {f"{self.where}.{role}" if clash else role: names})

    def finish(self, layout: str) -> Reading:
        self.reading.layout = layout
        self.reading.columns = {
            role: [column.number for column in self.roles[role]]
            for role in COLUMN_ROLES[self.where]
            if role in self.roles
        }
        self.reading.decimal = self._decimal()
        return self.reading

    def _decimal(self) -> str | None:
        """The decimal mark, if a number such as 1,234 needs one and something settles it.

        A `1,5` elsewhere in the file does, since it can be read in only one way. Failing that,
        `1.234` has a decimal point, except in a file with semicolons, which is the habit where it
        is a thousand.
        """
        counted = set(self.roles) & {"rank", "rating", "score", *_SINGLE}
        cells = (c for role in counted for column in self.roles[role] for c in column.filled)
        unsure = {bare(c)[-4] for c in cells if len(c) > 4 and EITHER_MARK.fullmatch(bare(c))}
        if not unsure or self.options.decimal:
            return self.options.decimal
        rows: dict[str, set[int]] = {}
        for column in (column for column in self.table.columns if column.kind == "number"):
            for row, cell in zip(self.table.rows, map(bare, column.cells)):
                if re.search(r"[.,](?!\d{3}$)\d+$|^0[.,]", cell) and is_number(cell):
                    rows.setdefault(re.findall("[.,]", cell)[-1], set()).add(row)
        # One row may show that the others are decimals, but it cannot make them thousands.
        marks = [mark for mark in rows if len(rows[mark]) > 1 or unsure == {mark}]
        if len(rows) == len(marks) == 1:
            return "point" if marks == ["."] else "comma"
        usual = unsure == {"."} and self.reading.separator != ";" and list(rows) != [","]
        return "point" if usual else None


def _name(column: Column, shared: bool) -> str:
    """A column's heading, or its number if others share the heading or it is awkward to type."""
    awkward = len(column.heading) > 48 or re.search(r'["$`!\\]|^#', column.heading)
    return f"#{column.number}" if column.number and (shared or awkward) else column.title


def titles(columns: Iterable[Column]) -> str:
    return quoted(column.title for column in columns)
