"""Merge the autograded and the written marks into a gradebook, and write each student a report."""

import argparse
import re
import sys
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, NamedTuple

import records
import roster
import sheet
import sites
from pages import TEMPLATES

Rows = list[list[Any]]


class Outcome(NamedTuple):
    student: dict[str, Any]
    #: The student's row of the instructor's sheet.
    entered: dict[str, Any]
    marks: dict[str, float]
    #: None, and never 0, for work that nobody has graded.
    total: float | None


def outcomes(results: dict[str, Any], folder: Path) -> list[Outcome]:
    rows, found = sheet.read(folder / sheet.NAME, results), []
    for student in results["students"]:
        row = rows[student["id"]]
        marks = {
            q["name"]: (row if q["by_hand"] else student["marks"])[q["name"]]
            for q in results["questions"]
        }
        total = max(0, sum(marks.values()) + row["adjustment"])
        found.append(
            Outcome(student, row, marks, total if student["graded"] or row["filled in"] else None)
        )
    return found


def plain(mark: float | None) -> float | str:
    return "" if mark is None else int(mark) if mark == int(mark) else round(mark, 4)


def totals(found: list[Outcome], possible: int) -> Rows:
    rows: Rows = [["id", "name", "total", "possible", *found[0].marks, "adjustment", "flags"]]
    for student, entered, marks, total in found:
        each = map(plain, [*marks.values(), entered["adjustment"]])
        rows.append(
            [
                student["id"],
                student["name"],
                plain(total),
                possible,
                *each,
                "; ".join(student["flags"]),
            ]
        )
    return rows


def canvas(grades: Rows, possible: int, column: str) -> Rows:
    """Canvas finds a student by the ID, and the assignment by the last column's heading."""
    return [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", column],
        ["Points Possible", "", "", "", "", possible],
        *([name, number, "", "", "", plain(total)] for number, name, total in grades),
    ]


def moodle(grades: Rows, possible: int) -> Rows:
    """An offline grading worksheet, since the download's ids are known only to the assignment.

    Moodle skips a row that is dated before its own record, or whose grade is above the maximum.
    """
    now = datetime.now(UTC).isoformat(timespec="seconds")
    rows: Rows = [["Identifier", "Full name", "Grade", "Maximum Grade", "Last modified (grade)"]]
    for number, name, total in grades:
        if total > possible:
            say(f"Moodle takes no grade above {possible}, so it gets that for {name}'s {total:g}.")
        rows.append([f"Participant {number}", name, plain(min(total, possible)), possible, now])
    return rows


def say(words: str) -> None:
    print(words, file=sys.stderr)


def grades_for(site: str, found: list[Outcome], listed: roster.Rows | None) -> Rows:
    """An id, a name and a total for each student whose id on the site is beyond doubt."""
    ours = [o for o in found if sites.family(o.student["site"]) in (site, "")]
    ours = [o for o in ours if o.total is not None]
    ids, why = roster.match([(o.student, o.entered[sheet.SITE_ID]) for o in ours], site, listed)
    grades = []
    for student, _, _, total in ours:
        if student["id"] in why:
            say(f"Not in {site}.csv: {student['name']} ({student['id']}): {why[student['id']]}.")
        grades += [[number, student["name"], total] for number in ids.get(student["id"], ())]
    if grades and listed is None and any(o.student["site"] == "moodle" for o in ours):
        say(
            "If teams handed this work in, do not upload moodle.csv: a team's number is not a"
            f" student's. Run this again, and give --roster {roster.EXPORT[site]}."
        )
    return grades


def confirm(results: dict[str, Any], ids: Sequence[str]) -> None:
    students = {student["id"]: student for student in results["students"]}
    for given in ids:
        if given not in students:
            raise ValueError(f"--confirm takes ids from {sheet.NAME}, and nobody has {given!r}")
        students[given]["unconfirmed"] = {}


def write(
    folder: Path,
    column: str | None = None,
    class_list: Path | None = None,
    confirmed: Sequence[str] = (),
) -> None:
    results = records.load(folder)
    possible = sum(q["points"] for q in results["questions"])
    used = sorted({sites.family(s["site"]) for s in results["students"]} - {""})
    listed = roster.read(class_list, "".join(used), possible) if class_list else None
    if confirmed:
        confirm(results, confirmed)
        records.save(folder, results)
    found = outcomes(results, folder)
    tables = {"totals": totals(found, possible)}
    if "canvas" in used and (grades := grades_for("canvas", found, listed)):
        tables["canvas"] = canvas(grades, possible, column or results["title"])
    if "moodle" in used and (grades := grades_for("moodle", found, listed)):
        tables["moodle"] = moodle(grades, possible)
    for name in {"canvas", "moodle"} - tables.keys():  # An earlier run's must not be uploaded.
        (folder / f"{name}.csv").unlink(missing_ok=True)
    for name, rows in tables.items():
        (folder / f"{name}.csv").write_bytes(sheet.as_csv(rows).encode(errors="replace"))
        print(folder / f"{name}.csv")
    (folder / "reports").mkdir(exist_ok=True)
    taken: set[str] = set()
    for outcome in found:
        student = outcome.student
        words = "_".join(dict.fromkeys([student["name"][:50], student["id"][:50]]))
        name = re.sub(r"[^\w-]+", "_", words).strip("_") or "student"
        while name.casefold() in taken:
            name += "_"
        taken.add(name.casefold())
        page = TEMPLATES.get_template("report.html").render(
            results=results, possible=possible, **outcome._asdict()
        )
        (folder / "reports" / f"{name}.html").write_text(page, encoding="utf-8", errors="replace")
        if outcome.total is None and student["other version"]:
            say(
                f"No grade for {student['name']}, who did another version of the set. Enter the"
                f" marks for the code, even if 0, as the adjustment in {sheet.NAME}."
            )
        elif outcome.total is None:
            say(f"No grade for {student['name']}: {student['reason']}")
    print(folder / "reports")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("marking", type=Path, help="the folder that grade.py --marking wrote")
    parser.add_argument(
        "--column",
        metavar="NAME",
        help="the assignment's name in Canvas (default: the set's title)",
    )
    parser.add_argument(
        "--roster",
        type=Path,
        metavar="F",
        help="Canvas's exported grades or Moodle's grading worksheet, to settle and check the ids",
    )
    parser.add_argument(
        "--confirm",
        nargs="+",
        action="extend",
        default=[],
        metavar="ID",
        help="keep these students' marks, though their work has changed since",
    )
    options = parser.parse_args()
    try:
        write(options.marking, options.column, options.roster, options.confirm)
    except (OSError, ValueError) as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
