"""A marking folder's results.json: reading every format, and adding a later grading to it."""

import json
import sys
from pathlib import Path, PurePosixPath
from typing import Any

from assign_organiser._output import replacing

import sheet
import sites

NAME = "results.json"
#: Format 1 has no number, and its students lack "ids", "other version" and "unconfirmed".
FORMAT = 2
CHANGED = "changed since the last grading: "

Student = dict[str, Any]


def upgrade(students: list[Student]) -> None:
    """Format 1 took the first number in a file's name for the id, so the names are read again."""
    files = [PurePosixPath(s["file"]) for s in students if s["site"]]
    site = sites.recognise(files)
    for s in students:
        if s["site"] == sites.family(site):
            s["site"] = site
        readings = sites.FORMS[s["site"]](s["file"]) if s["site"] in ("canvas", "moodle") else []
        changed = [f.removeprefix(CHANGED) for f in s["flags"] if f.startswith(CHANGED)]
        s["ids"] = [reading.id for reading in readings]
        s["other version"] = False
        # Whether these were marked again was not recorded.
        s["unconfirmed"] = {name: None for names in changed for name in names.split(", ")}


def load(folder: Path) -> dict[str, Any]:
    path = folder / NAME
    try:
        results: dict[str, Any] = json.loads(path.read_bytes())
        number = results.get("format", 1)
        if number == 1:
            upgrade(results["students"])
    except FileNotFoundError:
        raise ValueError(f"{folder} is not a marking folder: it has no {NAME}") from None
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise ValueError(f"{path} is damaged ({error!r})") from None
    if number not in (1, FORMAT):
        raise ValueError(f"{path} has format {number}, which needs a newer copy of the book")
    return results


def save(folder: Path, results: dict[str, Any]) -> None:
    with replacing(folder / NAME) as draft:
        draft.write_text(json.dumps(results | {"format": FORMAT}, indent=1), encoding="utf-8")


def check_ids(earlier: list[Student], new: list[Student], site_given: bool) -> None:
    """Refuse to put two people in one row of the sheet."""
    before = {sheet.key(s["id"]): s for s in earlier}
    now: dict[str, Student] = {}
    for student in new:
        key = sheet.key(student["id"])
        other = now.get(key) or before.get(key, student)
        same = key not in now and other["id"] == student["id"]
        same &= sites.family(other["site"]) == sites.family(student["site"])
        both = f"{student['file']} and {other['file']} would share the row {other['id']!r}"
        if not same:
            raise ValueError(f"{both}. Rename the first, or grade it into another folder")
        if other["name"] != student["name"] and not site_given:
            raise ValueError(
                f"{both}, but their names differ. If they are one person, give --site"
                f" {student['site'] or 'plain'}. If not, give --site plain"
            )
        now[key] = student


def compare(student: Student, before: Student | None, row: dict[str, str]) -> None:
    """Note each mark in the student's row that was given to other work than this."""
    if before is None:
        stale = [*student["answers"], "adjustment"]
    else:
        old, new = before["answers"], student["answers"]
        stale = [name for name in old | new if old.get(name, "") != new.get(name, "")]
        if stale:
            student["flags"].append(CHANGED + ", ".join(stale))
            print(f"{student['name']}: {student['flags'][-1]}", file=sys.stderr)
        # An adjustment may overrule a test, or be a penalty for lateness.
        late = ("late" in before["flags"]) != ("late" in student["flags"])
        if late or any(before[part] != student[part] for part in ("marks", "graded")):
            stale.append("adjustment")
        student["unconfirmed"] = dict(before["unconfirmed"])
    student["unconfirmed"] |= {name: row[name] for name in stale if row.get(name, "").strip()}


def merge(folder: Path, results: dict[str, Any], earlier: list[Student]) -> None:
    """Write the results and the sheet. Students graded before stay, so late work can come alone."""
    path, kept = folder / sheet.NAME, {s["id"]: s for s in earlier}
    rows = {sheet.key(row["id"]): row for row in sheet.load(path)[1]} if path.exists() else {}
    ids, copied = {s["id"] for s in results["students"]}, {}
    by_file = {s["file"]: s for s in earlier if s["id"] not in ids}
    for student in results["students"]:
        before, row = kept.get(student["id"]), rows.get(sheet.key(student["id"]))
        # The same file has another id if --site has changed, and then takes its marks along.
        if former := by_file.pop(student["file"], None):
            del kept[former["id"]]
            print(
                f"{student['file']}: the id {former['id']} is now {student['id']}", file=sys.stderr
            )
            before = before or former
            if row is None:
                row = copied[student["id"]] = rows.get(sheet.key(former["id"]), {})
        compare(student, before, row or {})
        kept[student["id"]] = student
    results["students"] = list(kept.values())
    folder.mkdir(parents=True, exist_ok=True)
    if path.exists():  # First, since a spreadsheet may have it locked.
        sheet.add_students(path, results, copied)
    save(folder, results)
    sheet.add_students(path, results)
