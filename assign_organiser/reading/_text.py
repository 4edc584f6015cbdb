"""From a file's bytes to clean text: the one place that knows about encodings.

A byte-order mark is proof of the encoding, and valid UTF-8 is nearly so. Anything else is in some
Windows code page, which has to be guessed, so a note shows a word as it was read.
"""

import codecs
import re
import sys
import unicodedata
from pathlib import Path

from ._errors import MOST_BYTES, FileError, within_limit
from ._messages import Notes, option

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
FORMULA = ("=", "+", "-", "@", "\t", "\r")


def read_bytes(path: Path) -> bytes:
    try:
        within_limit(str(path), path.stat().st_size, MOST_BYTES, "bytes")
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)  # A pipe does not know its size.
    except OSError as error:
        raise FileError(
            str(path), None, f"cannot be read ({error.strerror}). Check the name and the folder."
        ) from None
    within_limit(str(path), len(data), MOST_BYTES, "bytes")
    return data


def encoding_of(data: bytes, file: str, stated: str | None, note: Notes) -> str:
    """Follow a byte-order mark, then what is `stated`, then try UTF-16, UTF-8 and the code pages."""
    if known := next((name for mark, name in _MARKS if data.startswith(mark)), stated):
        return known
    if 4 * data[:4000].count(0) > len(data[:4000]):
        return "utf-16-be" if data[:4000:2].count(0) > data[1:4000:2].count(0) else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        mixed = not data.decode("utf-8", "ignore").isascii() and _partly_utf_8(data)
        if not mixed and b"\0" not in data and (page := _code_page(data)):
            word = re.search(r"\w{0,20}[^\0-\x7f]\w{0,20}", data.decode(page))
            note(
                f"{file} is not UTF-8. Read as {page}, it has {word and word[0]!r}; if that is"
                f" wrong, give {option('encoding')}."
            )
            return page
    return "utf-8"


def decode(data: bytes, file: str, encoding: str | None, note: Notes) -> str:
    return text_in(data, file, encoding_of(data, file, encoding, note))


def text_in(data: bytes, file: str, encoding: str) -> str:
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        raise FileError(
            file,
            data.count(b"\n", 0, error.start) + 1,
            f"this is not valid {encoding.upper()} text. Save it as 'CSV UTF-8' or xlsx, or name"
            f" its encoding with {option('encoding')}.",
        ) from None
    except (LookupError, ValueError):
        raise FileError(
            file, None, f"there is no encoding {encoding!r}. Try one such as cp1252."
        ) from None
    if "\0" in text:
        raise FileError(file, None, "this is not a text file. Save it as CSV or xlsx.")
    return text.lstrip("\ufeff").rstrip("\x1a")


def _partly_utf_8(data: bytes) -> bool:
    """Whether some line is good UTF-8 with Latin accents, so that a code page would garble it."""
    lines = (line.decode("utf-8", "replace") for line in data.splitlines() if not line.isascii())
    return any(len(re.findall("[À-ÿ]", line)) > 2 * line.count("\ufffd") for line in lines)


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
    return cell[1:] if cell.startswith("'") and cell[1:].startswith(FORMULA) else cell
