"""The one sheet in which the instructor enters marks and comments. It is only ever added to."""

import csv
import io
import math
import re
import shlex
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

NAME = "written.csv"
#: A column for the ids that a download does not give.
SITE_ID = "site id"


def inert(value: object) -> object:
    """An apostrophe keeps a spreadsheet from taking a student's text for a formula."""
    formula = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if formula else value


def as_csv(rows: Iterable[Sequence[object]], delimiter: str = ",") -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(map(inert, row) for row in rows)
    return text.getvalue()


def load(path: Path, needs: str | None = "id") -> tuple[list[str], list[dict[str, str]], str, str]:
    """The header, the rows, and the delimiter and encoding with which it was last saved."""
    content, encoding = path.read_bytes(), "utf-8"
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode(encoding := "cp1252", errors="replace")
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    reader = csv.DictReader(io.StringIO(text, newline=""), delimiter=delimiter, restval="")
    try:
        rows = list(reader)
    except csv.Error as error:
        raise ValueError(f"{path} cannot be read as CSV ({error})") from None
    if needs and needs not in (reader.fieldnames or ()):
        raise ValueError(f"{path} has no column {needs!r} in its first row")
    return list(reader.fieldnames or ()), rows, delimiter, encoding


def key(identifier: object) -> str:
    """A spreadsheet may drop an id's leading zeros, or the apostrophe before it."""
    return str(identifier).strip().lstrip("'0")


def add_students(
    path: Path, results: dict[str, Any], copied: dict[str, dict[str, str]] | None = None
) -> None:
    """Start the sheet, or append rows for the students that it lacks, empty or else `copied`."""
    if not path.exists():
        written = [q["name"] for q in results["questions"] if q["by_hand"]]
        columns = [column for name in written for column in (name, f"{name} comment")]
        header = ["id", "name", *columns, "adjustment", "comment", SITE_ID]
        path.write_bytes(as_csv([header]).encode("utf-8-sig"))
    header, rows, delimiter, encoding = load(path)
    known = {key(row["id"]) for row in rows}
    new = []
    for student in (s for s in results["students"] if key(s["id"]) not in known):
        cells = (copied or {}).get(student["id"], {}) | {k: student[k] for k in ("id", "name")}
        new.append([cells.get(column, "") for column in header])
    if new:
        gap = "" if path.read_bytes().endswith(b"\n") else "\r\n"
        with path.open("ab") as file:
            file.write((gap + as_csv(new, delimiter)).encode(encoding, errors="replace"))


def number(text: str) -> float:
    try:
        return float(text.strip().lstrip("'").replace(",", "."))
    except ValueError:
        return math.nan


def unconfirmed(student: dict[str, Any], row: dict[str, str]) -> list[str]:
    """The columns that still hold a mark which was given to the student's earlier work."""
    return [
        name
        for name, then in student["unconfirmed"].items()
        if row.get(name, "").strip() and (then is None or number(then) == number(row[name]))
    ]


def read(path: Path, results: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Each student's row, by id, with numbers for marks. One error lists every bad cell.

    A mark may be left empty only where there is no answer, and is then 0.
    """
    header, rows, _, _ = load(path)
    most = {q["name"]: q["points"] for q in results["questions"] if q["by_hand"]}
    faults = [f"the column {name!r} is missing" for name in most if name not in header]
    entered = {}
    for student in results["students"] if not faults else ():
        mine = [(k, row) for k, row in enumerate(rows, 2) if key(row["id"]) == key(student["id"])]
        if len(mine) != 1:
            faults.append(f"{student['name']} ({student['id']}) has {len(mine)} rows, not one")
            continue
        ((line, row),) = mine
        marks = {name: number(row[name].strip() or "0") for name in most}
        adjustment = number(row.get("adjustment", "").strip() or "0")
        place = f"row {line} ({student['name']})"
        for name, mark in marks.items():
            if not row[name].strip() and student["answers"].get(name):
                faults.append(f"{place}: {name} is not marked yet")
            elif not 0 <= mark <= most[name]:
                faults.append(
                    f"{place}: {name} is {row[name]!r}, not a mark from 0 to {most[name]}"
                )
        if not math.isfinite(adjustment):
            faults.append(f"{place}: the adjustment {row['adjustment']!r} is not a number")
        if stale := unconfirmed(student, row):
            faults.append(
                f"{place}: the work has changed since you entered {', '.join(stale)}. Read it"
                " again, and then change what you entered, or keep it with"
                f" --confirm {shlex.quote(student['id'])}"
            )
        typed = row.get(SITE_ID, "").strip().lower()
        if not re.fullmatch(r"none|[0-9 ]*", typed):
            faults.append(f"{place}: the {SITE_ID} {typed!r} is not numbers with spaces, or 'none'")
        by_hand = any(row.get(name, "").strip() for name in [*most, "adjustment"])
        if student["other version"]:  # The written marks alone would pass for the whole.
            by_hand = bool(row.get("adjustment", "").strip())
        ids = list(dict.fromkeys(re.findall("[0-9]+", typed))) if typed else None
        extra: dict[str, Any] = {"adjustment": adjustment, "filled in": by_hand, SITE_ID: ids}
        entered[student["id"]] = row | marks | extra
    if faults:
        raise ValueError("\n  ".join([f"{path} is not ready:", *faults]))
    return entered
