"""The copy of the chapters and their sample files that comes with the package."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path


def chapters() -> Path:
    """A wheel holds them inside the package, and an editable install beside it."""
    package = Path(__file__).resolve().parents[1]
    return package / "chapters" if (package / "chapters").is_dir() else package.parent / "chapters"


def copy_missing(
    sources: Iterable[Path], folder: Path, read: Callable[[Path], bytes] = Path.read_bytes
) -> Iterator[tuple[Path, str]]:
    """Copy files into a folder but over nothing. Each comes back "new", "same" or "edited"."""
    folder.mkdir(parents=True, exist_ok=True)
    for source in sorted(path for path in sources if path.is_file()):
        yield write_missing(folder / source.name, read(source))


def write_missing(target: Path, content: bytes) -> tuple[Path, str]:
    try:
        with target.open("xb") as file:
            file.write(content)
    except FileExistsError:
        return target, "same" if target.is_file() and target.read_bytes() == content else "edited"
    return target, "new"
