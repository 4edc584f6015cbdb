"""Published data that is not part of the package: where it lies, and how it is fetched."""

import hashlib
import os
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path


def _refusal(file: str, problem: str) -> ValueError:
    """A `FileError`, as released. That class is the organiser's, so it is loaded only now."""
    from .files import FileError

    return FileError(file, None, problem)


@dataclass(frozen=True)
class Dataset:
    """`name` is its folder and its word in ``assign data``. `digests` has each file's SHA-256."""

    name: str
    source: str
    digests: Mapping[str, str]

    def _home(self) -> Path:
        if named := os.environ.get("ASSIGN_DATA"):
            return Path(named) / self.name
        import pooch

        return Path(pooch.os_cache("assign-book")) / self.name

    def folder(self) -> Path | None:
        """None if the data is absent. If ASSIGN_DATA names no folder, reading will say so."""
        if os.environ.get("ASSIGN_DATA"):
            home = self._home()
            return home if home.exists() or not home.parent.is_dir() else None
        if sys.platform == "emscripten":
            return None  # A browser has no cache to look in.
        home = self._home()
        return home if all((home / file).is_file() for file in self.digests) else None

    def verified(self, file: str) -> Path:
        """The path of a file, if it is the published one."""
        if not os.environ.get("ASSIGN_DATA") and self.folder() is None:
            raise FileNotFoundError(
                f"the {self.name.upper()} data is not on this machine; run `assign data {self.name}`"
            )
        path = self._home() / file
        if not path.is_file():
            raise _refusal(
                str(path),
                f"the file is missing. Point ASSIGN_DATA at a folder that holds {self.name}/, or"
                f" unset it and run `assign data {self.name}`.",
            )
        if hashlib.sha256(path.read_bytes()).hexdigest() != self.digests[file]:
            raise _refusal(
                str(path),
                "this is not the published file: its digest differs. Restore it, or unset"
                f" ASSIGN_DATA and run `assign data {self.name}`.",
            )
        return path

    def fetch(self) -> Path:
        for file in self.digests:
            if not os.environ.get("ASSIGN_DATA"):
                self._download(file)
        for file in self.digests:
            self.verified(file)
        return self._home()

    def _download(self, file: str) -> None:
        import pooch

        store = pooch.create(self._home(), self.source, registry=dict(self.digests))
        try:
            store.fetch(file, downloader=pooch.HTTPDownloader(timeout=60))
        except ValueError:
            raise _refusal(
                self.source + file,
                "the download has the wrong digest, and was thrown away. Try again on another"
                " network.",
            ) from None
        except OSError as error:
            raise _refusal(
                self.source + file,
                f"the download failed ({type(error).__name__}). Check the connection, or point"
                f" ASSIGN_DATA at a folder that holds {self.name}/.",
            ) from None
