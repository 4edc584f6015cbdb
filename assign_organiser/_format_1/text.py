"""Frozen: how 0.2.0 turned a file's bytes into clean text."""

import codecs
import re
import sys
import unicodedata
from pathlib import Path

from .limits import MOST_BYTES, refusal, within_limit

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = [f"cp{n}" for n in (*range(1250, 1259), 874, 932, 936, 949, 950)]
# Read as Western European, other code pages give runs of accents, or signs inside words.
_NOT_WESTERN = re.compile(r"[À-ÿ]{4}|[^\W\d][¡-©«-³µ¶¸¹¼-¿ƒ†‡ˆ‰˜×÷][^\W\d]")
_UNSEEN = dict.fromkeys(
    [
        *range(9),
        *range(14, 28),
        *range(127, 160),
        0xAD,
        0x200B,
        0x200E,
        0x200F,
        *range(0x202A, 0x202F),
        0x2060,
        0xFEFF,
    ]
)
#: The first characters that make a spreadsheet take a cell for a formula.
_FORMULA = ("=", "+", "-", "@", "\t", "\r")


def read_bytes(path: Path) -> bytes:
    try:
        within_limit(str(path), path.stat().st_size, MOST_BYTES, "bytes")
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)  # A pipe does not know its size.
    except OSError as error:
        raise refusal(str(path), None, f"cannot be read ({error.strerror})") from None
    within_limit(str(path), len(data), MOST_BYTES, "bytes")
    return data


def decode(data: bytes, file: str, encoding: str | None, account: list[str]) -> str:
    """Follow a byte-order mark, then `encoding`, then try UTF-16, UTF-8 and the code pages."""
    known = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
    if known is None and 4 * data[:4000].count(0) > len(data[:4000]):
        known = "utf-16-be" if data[:4000:2].count(0) > data[1:4000:2].count(0) else "utf-16-le"
    try:
        text = data.decode(known or "utf-8")
    except LookupError:
        raise refusal(file, None, f"there is no encoding {known!r}") from None
    except UnicodeError:
        if known or not (page := _code_page(data)):
            raise refusal(file, None, f"this is not valid {known or 'UTF-8'} text") from None
        text = data.decode(page)
        account.append(f"{file} is not UTF-8, and was read in the code page {page}.")
    if "\0" in text:
        raise refusal(file, None, "this is not a text file")
    return text.lstrip("\ufeff").rstrip("\x1a")


def _code_page(data: bytes) -> str | None:
    western = data.decode("cp1252", "replace")
    if "\ufffd" not in western and not _NOT_WESTERN.search(western):
        return "cp1252"
    if sys.platform == "emscripten":
        return None  # The detector is not installed in a browser.
    from charset_normalizer import from_bytes

    best = from_bytes(data, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else None


def clean(cell: str) -> str:
    """A cell without stray spaces, unseen characters or the apostrophe that guards a formula."""
    if not (cell.isascii() and cell.isprintable()):
        cell = re.sub(r"\x1b\[[\d;]*m", "", cell)  # Colours copied from a terminal.
        cell = unicodedata.normalize("NFC", cell.translate(_UNSEEN))
    cell = " ".join(cell.split())
    return cell[1:] if cell.startswith("'") and cell[1:].startswith(_FORMULA) else cell
