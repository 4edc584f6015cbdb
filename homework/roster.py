"""The ids under which a course site takes each grade. Where they are in doubt, there are none."""

import re
from collections import Counter
from pathlib import Path
from typing import Any

import sheet
import sites

Rows = dict[str, dict[str, str]]

EXPORT = {
    "canvas": "the file from Export in Canvas's Grades",
    "moodle": "the file from Download grading worksheet in Moodle",
}
BY_HAND = f"the id in the column {sheet.SITE_ID!r} of {sheet.NAME}"


class Unknown(Exception):
    """Why an id is not known, and what to do."""


def read(path: Path, site: str, possible: int) -> Rows:
    """The rows of the site's own list of the class, by id."""
    if site not in EXPORT:
        raise ValueError("--roster is for work from Canvas or Moodle, and this is from neither")
    column = "ID" if site == "canvas" else "Identifier"
    header, rows, _, _ = sheet.load(path, None)
    if column not in header:
        raise ValueError(f"{path} has no column {column!r}. --roster takes {EXPORT[site]}")
    for most in {row.get("Maximum Grade") for row in rows}:
        if most and sheet.number(most) != possible:
            raise ValueError(
                f"{path} says that the assignment is out of {most}. Set its maximum grade in"
                f" Moodle to {possible}, and download the worksheet again"
            )
    return {found[0]: row for row in rows if (found := re.search(r"\d+$", row[column].strip()))}


def letters(name: str) -> str:
    """Moodle leaves some punctuation out of a file's name."""
    return "".join(filter(str.isalnum, name.casefold()))


def members(student: dict[str, Any], roster: Rows) -> list[str]:
    """A Moodle team's number is no participant's, so the team is found by its name."""
    name = letters(student["name"])
    teams = {row["Group"] for row in roster.values() if letters(row["Group"]) == name}
    if len(teams) == 1 and name:
        return [number for number, row in roster.items() if row["Group"] in teams]
    # An older Moodle gives each member a folder, named for the team and then the member.
    if row := roster.get(student["id"]):
        if name == letters(row["Group"] + row.get("Full name", "Participant")):
            return [student["id"]]
    raise Unknown(f"the roster has no one team of this name. Put {BY_HAND}, for each member")


def of(
    student: dict[str, Any], typed: list[str] | None, site: str, roster: Rows | None
) -> list[str]:
    if typed is not None:
        if absent := [number for number in typed if roster is not None and number not in roster]:
            raise Unknown(f"the roster has no id {absent[0]}. Correct {BY_HAND}")
        return typed
    if student["site"] == "canvas-anonymous":
        raise Unknown("anonymous grading hides the id. Copy the total from totals.csv by hand")
    ids = student["ids"]
    if roster and sites.family(student["site"]) == "moodle":
        if "Group" in next(iter(roster.values())):  # Only an assignment for teams has this column.
            return members(student, roster)
        ids = ids or [student["id"]]
    if roster is not None and ids and not (ids := [number for number in ids if number in roster]):
        raise Unknown(f"the id is not in the roster. Put {BY_HAND}")
    if len(ids) == 1:
        return list(ids)
    remedy = f"Put {BY_HAND}" if roster else f"Give --roster {EXPORT[site]}, or put {BY_HAND}"
    if ids:
        raise Unknown(f"by the file's name, the id may be {' or '.join(ids)}. {remedy}")
    if student["site"] == "moodle-teams":
        raise Unknown(f"a team's folder does not say who is in it. {remedy}, for each member")
    raise Unknown(f"the file's name gives no sure id. Put {BY_HAND}")


def match(
    entries: list[tuple[dict[str, Any], list[str] | None]], site: str, roster: Rows | None
) -> tuple[dict[str, list[str]], dict[str, str]]:
    """The site's ids for each row of the marking, and for the other rows why there are none.

    An entry is a student, and the ids that the instructor typed for them, if any.
    """
    found, why = {}, {}
    for student, typed in entries:
        try:
            found[student["id"]] = of(student, typed, site, roster)
        except Unknown as error:
            why[student["id"]] = str(error)
    claims = Counter(number for ids in found.values() for number in ids)
    for row, ids in list(found.items()):
        if shared := [number for number in ids if claims[number] > 1]:
            del found[row]
            why[row] = (
                f"other work has the id {shared[0]} too. In the column {sheet.SITE_ID!r} of"
                f" {sheet.NAME}, put 'none' for the work that is not to count"
            )
    return found, why
