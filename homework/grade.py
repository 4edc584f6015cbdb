"""Grade a course site's download, or a folder of notebooks, with a problem set's Otter tests.

THIS RUNS STUDENTS' CODE with your rights. See "For instructors" in the book for how to isolate it.
"""

import argparse
import sys
import tempfile
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from generate import FallsShort, generate  # First, since it says what is not installed.

# isort: split
from assign_organiser._output import write_table

import collect
import masters
import pages
import reasons
import records
import sheet
import sites
import supervise
import variants
from marking import CPU_SECONDS

MOST_MESSAGE = 5_000


def grade(
    student: collect.Submission, master: masters.Master, autograder: Path, limits: supervise.Limits
) -> dict[str, Any]:
    problems, reason, graded = {}, student.reason, False
    if student.notebook and not student.other_version:
        try:
            problems, graded = supervise.problems(student.notebook, autograder, limits), True
        except (supervise.Ungraded, OSError, ValueError) as error:
            reason = str(error)
    print(f"{student.file}: {'graded' if graded else 'not graded'}", file=sys.stderr)
    return {
        "file": student.file,
        "name": student.name,
        "id": student.id,
        "site": student.site,
        "ids": student.ids,
        "flags": student.flags,
        "other version": student.other_version,
        "unconfirmed": {},
        "graded": graded,
        "reason": printable(" ".join(reason.split())[:400] or reasons.summary(problems)),
        "problems": {
            step: printable(why[:MOST_MESSAGE])
            for step, why in problems.items()
            if step.startswith("q")
        },
        "answers": pages.answers(student.notebook, master) if student.notebook else {},
    }


def printable(text: str) -> str:
    return text.encode(errors="replace").decode()


def submissions(
    options: argparse.Namespace, blank: Path, earlier: list[records.Student]
) -> list[collect.Submission]:
    site, found = collect.collect(options.folder, blank, options.site)
    if not found:
        raise ValueError(f"there are no submissions in {options.folder}")
    doubt = "" if options.site else " If that is wrong, give --site."
    print(f"Reading {options.folder} as {sites.SITES[site]}.{doubt}", file=sys.stderr)
    if options.marking:
        records.check_ids(earlier, list(map(vars, found)), bool(options.site))
    if count := sum(student.other_version for student in found):
        print(
            f"{count} of {len(found)} did another version of the set. If that is most of the class,"
            " check --variant.",
            file=sys.stderr,
        )
    return found


def grade_all(
    options: argparse.Namespace,
    master: masters.Master,
    scratch: Path,
    earlier: list[records.Student],
) -> dict[str, Any]:
    """The questions, and each student's marks, failures and written answers."""
    with zipfile.ZipFile(generate(master.name, scratch, master.seed)) as archive:
        # The tests use the installed package, so the copy for Gradescope stays packed.
        wanted = (name for name in archive.namelist() if not name.startswith("files/assign/"))
        archive.extractall(scratch / "unpacked", wanted)
    found = submissions(options, scratch / master.name / "student" / master.student_file, earlier)
    limits = supervise.Limits(options.cpu, options.timeout)
    with ThreadPoolExecutor(options.jobs) as pool:
        students = list(pool.map(lambda s: grade(s, master, scratch / "unpacked", limits), found))
    return tally(students, master)


def tally(students: list[records.Student], master: masters.Master) -> dict[str, Any]:
    kinds = {name: test.marks for name, test in master.tests().items()}
    for student in students:
        student["marks"] = {
            name: sum(
                n for kind, n in marks.items() if student["problems"].get(f"{name}: {kind}") == ""
            )
            for name, marks in kinds.items()
        }
    questions = [
        {
            "name": q.name,
            "title": q.title,
            "points": q.points,
            "by_hand": q.by_hand,
            "kinds": kinds.get(q.name),
        }
        for q in master.questions
    ]
    version = {"set": master.name, "variant": variants.label(master.seed)}
    return {**version, "title": master.title, "questions": questions, "students": students}


def write_marks(results: dict[str, Any], out: Path | None) -> None:
    most = {q["name"]: q["points"] for q in results["questions"] if not q["by_hand"]}
    rows = []
    for s in results["students"]:
        numbers = [sum(s["marks"].values()), sum(most.values()), *s["marks"].values()]
        status, shown = (
            "graded" if s["graded"] else "not graded",
            [float(x) if s["graded"] else "" for x in numbers],
        )
        rows.append(
            [s["file"], status, *shown, s["reason"], s["name"], s["id"], "; ".join(s["flags"])]
        )
    write_table(
        ["file", "status", "score", "possible", *most, "reason", "name", "id", "flags"], rows, out
    )


def earlier_students(folder: Path | None, master: masters.Master) -> list[records.Student]:
    """Those that a marking folder holds already."""
    if folder is None or not (folder / records.NAME).exists():
        if folder and folder.exists() and (folder.is_file() or any(folder.iterdir())):
            raise ValueError(f"{folder} is not empty, and is not a marking folder")
        return []
    results = records.load(folder)
    if (results["set"], results["variant"]) != (master.name, variants.label(master.seed)):
        raise ValueError(f"{folder} holds the marking of another set or variant")
    if (folder / sheet.NAME).exists():  # A bad sheet is refused before the long work, not after.
        sheet.load(folder / sheet.NAME)
    return list(results["students"])


def parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("set", choices=masters.SETS)
    add("folder", type=Path, help="the download, as a zip or a folder")
    add("--marking", type=Path, metavar="D", help="a folder for the marks, and for marking by hand")
    add("--variant", metavar="SEED", help="as given to generate.py")
    add("--site", choices=sites.SITES, help="where the download is from (default: by its names)")
    add("--out", type=Path, metavar="F", help="a new CSV or xlsx file (default: standard output)")
    step = "for each statement and each test"
    add(
        "--cpu",
        type=float,
        default=CPU_SECONDS,
        metavar="S",
        help=f"processor time {step} (default: %(default)s)",
    )
    add("--timeout", type=float, default=300, metavar="S", help=f"real time {step} (default: 300)")
    add("--jobs", type=int, default=2, metavar="N", help="how many at once (default: 2)")
    return parser


def main() -> None:
    command = parser()
    options = command.parse_args()
    if not (options.folder.is_dir() or zipfile.is_zipfile(options.folder)):
        command.error(f"there are no submissions in {options.folder}: it is no folder or zip")
    if options.out and (options.out.exists() or not options.out.parent.is_dir()):
        command.error(
            f"--out must name a new file in a folder that exists, and {options.out} does not"
        )
    if not (options.timeout > 0 and options.cpu > 0 and options.jobs > 0):
        command.error("--timeout, --cpu and --jobs must be positive")
    try:
        master = masters.read(options.set, options.variant)
        earlier = earlier_students(options.marking, master)
        with tempfile.TemporaryDirectory() as scratch:
            results = grade_all(options, master, Path(scratch), earlier)
            solutions = Path(
                scratch, master.name, "autograder", f"{master.name}.ipynb"
            ).read_bytes()
        if options.out or not options.marking:
            write_marks(results, options.out)
        if options.marking:
            records.merge(options.marking, results, earlier)
            write_marks(results, options.marking / "marks.csv")
            pages.write_questions(
                options.marking, results, master, collect.as_notebook(solutions) or {}
            )
            print(
                f"Open the pages in {options.marking}, and fill in {sheet.NAME}.", file=sys.stderr
            )
    except (FallsShort, OSError, ValueError) as error:
        command.error(str(error))


if __name__ == "__main__":
    main()
