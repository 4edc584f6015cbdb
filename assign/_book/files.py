"""The copy of the chapters and their sample files that comes with the package."""

from collections.abc import Iterable, Iterator
from pathlib import Path


def chapters() -> Path:
    """A wheel holds them inside the package, and an editable install beside it."""
    package = Path(__file__).resolve().parents[1]
    return package / "chapters" if (package / "chapters").is_dir() else package.parent / "chapters"


def copy_missing(sources: Iterable[Path], folder: Path) -> Iterator[tuple[Path, str]]:
    """Copy files into a folder but over nothing."""
    for source in sorted(path for path in sources if path.is_file()):
        yield write_missing(folder / source.name, source.read_bytes())


def write_missing(target: Path, content: bytes) -> tuple[Path, str]:
    """Write a file unless it is there, and say whether it is "new", the "same" or "edited"."""
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        with target.open("xb") as file:
            file.write(content)
    except FileExistsError:
        return target, "same" if target.is_file() and target.read_bytes() == content else "edited"
    return target, "new"
