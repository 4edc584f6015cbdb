"""Whose file is whose, from the way that a course site names the files of a download.

The forms follow Canvas's lib/content_zipper.rb and Moodle's mod/assign/classes/downloader.php.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from pathlib import PurePosixPath
from typing import NamedTuple

#: What each value of --site means, in the words that grade.py prints.
SITES = {
    "canvas": "a download from Canvas",
    "canvas-anonymous": "a download from Canvas with anonymous grading",
    "moodle": "a download from Moodle, of single students' work and not of teams'",
    "moodle-teams": "a download from Moodle, of teams' work",
    "plain": "a plain folder, with a file or a folder for each student",
}

UPLOAD = r"_(?:(?P<upload>\d+)_|(?:text|link)\.html$)"
AFTER_NAME = re.compile(r"_(?P<late>LATE_|late_)?(?P<id>\d+)" + UPLOAD)
#: Canvas takes any number between underscores out of a name, and puts the rest in lower case.
NO_NAME = re.compile(r"_\d+_|_LATE")
ANONYMOUS = re.compile(r"(?P<late>LATE_)?(?P<id>anon_[A-Za-z0-9]+)" + UPLOAD)
#: Those who are in no team hand in as one, which has no number.
MOODLE = re.compile(r"(?P<name>.*?)(?:_(?P<id>\d+))?_assignsubmission_")
TEAM = re.compile(r"\b(team|group)(\b|\d)", re.IGNORECASE)


class Reading(NamedTuple):
    """One way to read a file's name. Canvas's number for an upload grows with time."""

    name: str
    id: str
    late: bool = False
    upload: int = 0


class Owner(NamedTuple):
    """`id` names a row of the marking. `ids` are those that the owner may have on the site."""

    file: str
    name: str
    id: str
    site: str = ""
    ids: tuple[str, ...] = ()
    late: bool = False
    upload: tuple[int, ...] = ()


class Named(NamedTuple):
    """The part of a path that has a site's form."""

    folder: PurePosixPath
    part: str
    readings: list[Reading]


def canvas(part: str) -> list[Reading]:
    """There are two readings of team_1_14_347_a: team_1's file "a", and team's file "347_a"."""
    found: dict[int, Reading] = {}
    for gap in re.finditer("_", part):
        if NO_NAME.search(name := part[: gap.start()]):
            break
        if rest := AFTER_NAME.match(part, gap.start()):
            reading = Reading(name, rest["id"], bool(rest["late"]), int(rest["upload"] or 0))
            found.setdefault(rest.start("id"), reading)
    return list(found.values())


def anonymous(part: str) -> list[Reading]:
    if found := ANONYMOUS.match(part):
        return [Reading(found["id"], found["id"], bool(found["late"]), int(found["upload"] or 0))]
    return []


def moodle(part: str) -> list[Reading]:
    found = MOODLE.match(part)
    return [Reading(found["name"], found["id"] or "")] if found else []


FORMS: dict[str, Callable[[str], list[Reading]]] = {
    "canvas": canvas,
    "canvas-anonymous": anonymous,
    "moodle": moodle,
    "moodle-teams": moodle,
    "plain": lambda part: [],
}


def family(site: str) -> str:
    """Which gradebook a site's grades go to: "canvas", "moodle", or "" for none."""
    return site.partition("-")[0]


def named(paths: Iterable[PurePosixPath], site: str) -> dict[PurePosixPath, Named]:
    found = {}
    for path in paths:
        for depth, part in enumerate(path.parts):
            if readings := FORMS[site](part):
                found[path] = Named(PurePosixPath(*path.parts[:depth]), part, readings)
                break
    return found


def others(
    paths: Iterable[PurePosixPath], fitting: dict[PurePosixPath, Named]
) -> dict[PurePosixPath, PurePosixPath]:
    """For each path that lacks the site's form, the file or folder that stands for its owner."""
    shared = {f for n in fitting.values() for f in (n.folder, *n.folder.parents)}
    shared.add(PurePosixPath())
    return {
        path: next(p for p in [*reversed(path.parents), path] if p not in shared)
        for path in paths
        if path not in fitting
    }


def one_id_each(found: Iterable[Named], reading: int) -> bool:
    """In a real download, no id comes with two names, or in two folders."""
    people = {(n.readings[reading].id, n.readings[reading].name, n.folder) for n in found}
    return len(people) == len({person[0] for person in people})


def recognise(paths: list[PurePosixPath]) -> str:
    """The one site that the whole download came from."""
    if found := named(paths, "moodle"):
        readings = (n.readings[0] for n in found.values())
        return (
            "moodle-teams" if any(TEAM.search(r.name) or not r.id for r in readings) else "moodle"
        )
    for site in ("canvas-anonymous", "canvas"):
        found = named(paths, site)
        parts = {(n.folder, n.part) for n in found.values()}
        most = len(parts) > len(set(others(paths, found).values()))
        names = [n.readings[0].name for n in found.values() if site == "canvas"]
        lower = all(name == name.lower() for name in names)
        if most and lower and any(one_id_each(found.values(), k) for k in (0, -1)):
            return site
    return "plain"


def owners(paths: list[PurePosixPath], site: str) -> dict[PurePosixPath, Owner]:
    """Files share an owner's site and id only where their names leave no doubt of it."""
    fitting, found = named(paths, site), {}
    sure = defaultdict(set)
    for _, _, readings in fitting.values():
        if len(readings) == 1:
            sure[readings[0].id].add(readings[0].name)
    for path, (_, part, readings) in fitting.items():
        readings = [r for r in readings if r.name in sure[r.id]] or readings
        name, number, late, _ = readings[-1]
        ids, row = tuple(r.id for r in readings), number or name
        if len(ids) > 1:
            row = f"{name}_{number}"
        elif len(sure[number]) > 1:
            ids, row = (), f"{name}_{number}"
        elif site in ("canvas-anonymous", "moodle-teams") or not number:
            ids = ()
        uploads = tuple(r.upload for r in readings)
        found[path] = Owner(part, name or row, row, site, ids, late, uploads)
    rest = others(paths, fitting)
    stems = {item: item.stem if item == path else item.name for path, item in rest.items()}
    for path, item in rest.items():
        rivals = [other for other, stem in stems.items() if stem == stems[item]]
        notebooks = [other for other in rivals if other.suffix == ".ipynb"]
        row = stems[item] if [item] in (rivals, notebooks) else str(item)
        if row == stems[item] and [item] not in (rivals, notebooks):
            row += "/"
        found[path] = Owner(item.name, stems[item], row)
    return found
