"""What the slow products of the build are made from, so that each is remade only when it must be."""

import functools
import hashlib
import os
import shutil
import sys
from collections.abc import Callable, Iterator
from importlib.metadata import distributions
from pathlib import Path

import pooch

import assign

PACKAGE = Path(assign.__file__).resolve().parent


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def files(path: Path) -> Iterator[Path]:
    """A file, or those in a folder, but for hidden ones and Python's caches."""
    if path.is_dir():
        for child in sorted(path.iterdir()):
            if not child.name.startswith((".", "__pycache__")):
                yield from files(child)
    elif path.exists():
        yield path


def contents(*paths: Path) -> str:
    """A digest of the names and bytes of some files and folders."""
    return digest(
        *(
            (file.relative_to(path.parent).as_posix(), hashlib.sha256(file.read_bytes()).digest())
            for path in paths
            for file in files(path)
        )
    )


def listing(folder: Path) -> str:
    """A digest of names, sizes and times, for a folder of the user's that may be too big to read."""
    return digest(
        *((str(f), f.stat().st_size, f.stat().st_mtime_ns) for f in files(folder.resolve()))
    )


@functools.cache
def libraries() -> str:
    """A digest of the versions of Python and of all that is installed."""
    return digest(sys.version, sorted({(d.name or "", d.version) for d in distributions()}))


@functools.cache
def package() -> str:
    """A digest of all that a program which imports `assign` can see, but for the data."""
    beside = (PACKAGE.parent / name for name in ("assign_organiser", "chapters/samples"))
    return digest(contents(PACKAGE, *beside), libraries())


@functools.cache
def data() -> str:
    named = os.environ.get("ASSIGN_DATA")
    return digest(bool(named), listing(Path(named or pooch.os_cache("assign-book"))))


def refresh(folder: Path, key: str, make: Callable[[], object]) -> None:
    """Call `make`, unless it has filled `folder` from the same inputs and nothing there has changed.

    The stamp lies beside the folder, and is written last: a failure leaves none that fits.
    """
    stamp = folder.with_name(f".{folder.name}.stamp")
    if stamp.is_file() and stamp.read_text() == digest(key, listing(folder)):
        return
    stamp.unlink(missing_ok=True)
    shutil.rmtree(folder, ignore_errors=True)
    print(f"Making {folder.name}", flush=True)
    make()
    stamp.write_text(digest(key, listing(folder)))
