"""Frozen: the limits on size that 0.2.0 kept, and the error for what it would have refused."""

MOST_BYTES = 200_000_000
MOST_UNZIPPED = 1_000_000_000
MOST_AGENTS = 1_000_000
MOST_ITEMS = 10_000
#: A bound on agents times items, and on agents times orders.
MOST_CELLS = 250_000_000
#: A bound on the cells of one file, and on the length of all the lists together.
MOST_ENTRIES = 50_000_000


class Refusal(ValueError):
    """A file from which 0.2.0 cannot have drawn, with these options."""


def refusal(file: str, row: int | None, cause: str) -> Refusal:
    place = f"{file}, row {row}" if row else file
    return Refusal(f"{place}: {cause}")


def within_limit(file: str, size: int, most: int, what: str, row: int | None = None) -> None:
    if size > most:
        raise refusal(file, row, f"{size:,} {what} is past the limit of {most:,}")
