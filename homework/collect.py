"""Find each student's notebook in a course site's download. Nothing is unpacked to disk."""

import hashlib
import io
import json
import re
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple

import marking
import sites

Notebook = dict[str, Any]

MOST_FILE_BYTES = 50_000_000
MOST_STUDENT_BYTES = 200_000_000
MOST_STUDENT_FILES = 2_000
MOST_NESTED_ZIPS = 3

LITTER = re.compile(r"__MACOSX|__pycache__|\..*")
UNREADABLE = (OSError, EOFError, RuntimeError, NotImplementedError, zipfile.BadZipFile, zlib.error)


class Entry(NamedTuple):
    """A file in a folder or a zip."""

    path: PurePosixPath
    time: Any
    source: Path | zipfile.Path

    def open(self) -> IO[bytes]:
        return self.source.open("rb")


@dataclass
class Submission:
    file: str
    name: str
    id: str
    site: str
    #: The ids that the student may have on the site.
    ids: list[str] = field(default_factory=list)
    notebook: Notebook | None = None
    #: The notebook is from another version of the set, so only its written answers are read.
    other_version: bool = False
    reason: str = ""
    flags: list[str] = field(default_factory=list)


class TooLarge(Exception):
    """A student's files pass one of the limits."""


def text(cell: dict[str, Any]) -> str:
    return "".join(cell["source"])


def in_zip(archive: zipfile.ZipFile) -> list[Entry]:
    members = (info for info in archive.infolist() if not info.is_dir())
    return [
        Entry(
            PurePosixPath(m.filename.replace("\\", "/")),
            m.date_time,
            zipfile.Path(archive, m.filename),
        )
        for m in members
    ]


def in_folder(folder: Path) -> list[Entry]:
    """Links are not followed, since they may lead out of the folder."""
    files = (path for path in folder.rglob("*") if path.is_file() and not path.is_symlink())
    return [
        Entry(PurePosixPath(*p.relative_to(folder).parts), (p.stat().st_mtime,), p) for p in files
    ]


def tidy(entries: list[Entry]) -> list[Entry]:
    """Without the litter that archivers and Jupyter leave, and with no path leading upwards."""
    kept = []
    for entry in entries:
        parts = [part for part in entry.path.parts if part not in ("/", "..")]
        if parts and not any(map(LITTER.fullmatch, parts)):
            kept.append(entry._replace(path=PurePosixPath(*parts)))
    return sorted(kept, key=lambda entry: entry.path)


def as_notebook(content: bytes) -> Notebook | None:
    """A notebook is known by what it holds, whatever it is called."""
    try:
        notebook = json.loads(content)
        cells = [
            c | {"source": text(c), "cell_type": str(c["cell_type"])} for c in notebook["cells"]
        ]
        metadata = dict(notebook.get("metadata", {}))
        made_for = dict(metadata.get("otter", {})).get("assignment_name")
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        return None
    return {"cells": cells, "set": made_for, "variant": marking.version_of(cells, metadata)}


class Reader:
    """Reads one student's files, and the zips among them, within the limits."""

    def __init__(self) -> None:
        self.bytes = self.files = 0
        self.skipped: list[str] = []

    def notebooks(self, entry: Entry, depth: int = 0) -> Iterator[tuple[Any, str, Notebook]]:
        """Each notebook, after its time and its name."""
        self.files += 1
        if self.bytes > MOST_STUDENT_BYTES or self.files > MOST_STUDENT_FILES:
            raise TooLarge(f"over {MOST_STUDENT_BYTES // 10**6} MB or {MOST_STUDENT_FILES} files")
        try:
            with entry.open() as file:
                content = file.read(MOST_FILE_BYTES + 1)
            self.bytes += len(content)
            if len(content) > MOST_FILE_BYTES:
                self.skipped.append(
                    f"{entry.path.name} is larger than {MOST_FILE_BYTES // 10**6} MB"
                )
            elif content.startswith(b"PK") and depth < MOST_NESTED_ZIPS:
                for inner in tidy(in_zip(zipfile.ZipFile(io.BytesIO(content)))):
                    yield from self.notebooks(inner, depth + 1)
            elif notebook := as_notebook(content):
                yield entry.time, entry.path.name, notebook
        except UNREADABLE as error:
            self.skipped.append(f"{entry.path.name} cannot be read ({error})")


def choose(
    student: Submission, entries: list[tuple[tuple[int, ...], Entry]], handed_out: Notebook
) -> None:
    """Give the student their latest notebook, or a reason. Work on the right paper comes first."""
    reader, name, variant = Reader(), handed_out["set"], handed_out["variant"]
    untouched = fingerprint(handed_out)
    try:
        found = [
            (
                notebook["set"] == name,
                notebook["set"] is None,
                fingerprint(notebook) != untouched,
                notebook["variant"] in (None, variant),
                upload,
                entry.time,
                str(time),
                called,
                notebook,
            )
            for upload, entry in entries
            for time, called, notebook in reader.notebooks(entry)
        ]
    except TooLarge as error:
        student.reason = f"too large: {error}"
        return
    if not found:
        student.reason = "; ".join(["not a notebook: hand in one .ipynb file", *reader.skipped])
        return
    *_, called, notebook = max(found, key=lambda option: option[:-1])
    student.flags += reader.skipped
    if len(found) > 1:
        student.flags.append(f"duplicate: {len(found)} notebooks, of which {called} was marked")
    if notebook["set"] not in (None, name):
        student.reason = f"this is the set {notebook['set']!r}, not {name!r}"
        return
    student.notebook = notebook
    if mismatch := marking.other_version(notebook["variant"], variant):
        student.reason, student.other_version = mismatch, True
        student.flags.append("another version")


def fingerprint(notebook: Notebook) -> str:
    words = [word for cell in notebook["cells"] for word in text(cell).split()]
    return hashlib.sha256(repr(words).encode()).hexdigest()


def flag_duplicates(students: list[Submission], blank: Notebook) -> None:
    groups, untouched = defaultdict(list), fingerprint(blank)
    for student in students:
        groups["the same name", student.name.casefold()].append(student)
        if student.notebook and (work := fingerprint(student.notebook)) != untouched:
            groups["the same work", work].append(student)
        elif student.notebook:
            student.flags.append("blank")
    for (what, _), group in groups.items():
        for student in group if len(group) > 1 else ():
            others = ", ".join(f"{s.name} ({s.id})" for s in group if s is not student)
            student.flags.append(f"duplicate: {what} as {others}")


def collect(download: Path, blank: Path, site: str | None = None) -> tuple[str, list[Submission]]:
    """The site, and one submission for each student. `blank` is the notebook that was handed out."""
    handed_out = as_notebook(blank.read_bytes())
    assert handed_out is not None
    zipped = download.is_file()
    entries = tidy(in_zip(zipfile.ZipFile(download)) if zipped else in_folder(download))
    # Zipping a folder of submissions wraps them all in it.
    if zipped and len({e.path.parts[0] for e in entries}) == 1 and len(entries[0].path.parts) > 1:
        if not sites.moodle(entries[0].path.parts[0]):
            entries = [e._replace(path=PurePosixPath(*e.path.parts[1:])) for e in entries]
    paths = [entry.path for entry in entries]
    site = site or sites.recognise(paths)
    if paths and site != "plain" and not sites.named(paths, site):
        raise ValueError(f"no file in {download} is named as in {sites.SITES[site]}: check --site")
    owners = sites.owners(paths, site)
    students: dict[tuple[str, str], Submission] = {}
    files = defaultdict(list)
    for entry in entries:
        owner = owners[entry.path]
        new = Submission(owner.file, owner.name, owner.id, owner.site, list(owner.ids))
        student = students.setdefault((owner.site, owner.id), new)
        if owner.late:
            student.flags = ["late"]
        files[owner.site, owner.id].append((owner.upload, entry))
    for key, student in students.items():
        choose(student, files[key], handed_out)
    flag_duplicates(list(students.values()), handed_out)
    return site, list(students.values())
