"""The command's sentences about what a step returned."""

from collections.abc import Iterator

from assign._for_organiser import read_seed

from .._limits import Missed
from .._record import Record
from .._results import Drawn


def about_draw(drawn: Drawn) -> Iterator[str]:
    record = drawn.record
    if record.fingerprint:
        yield _about_seal(record)
    yield f"The seed is read as {_seed(record)!r}."
    yield from map(about_miss, drawn.missed)
    where = "which --record would save"
    if drawn.record_file is not None:
        where = f"saved in full as {drawn.record_file}"
    yield f"The record of this draw, {where}:\n{record.text(chances=False)}".rstrip()


def about_repeat(drawn: Drawn) -> Iterator[str]:
    record = drawn.record
    if record.fingerprint:
        yield _about_seal(record)
    else:
        yield "This draw was not sealed, so nothing shows that its seed came after its files."
    yield f"The inputs and the result match the record, whose seed is read as {_seed(record)!r}."
    if drawn.compared:
        yield f"The published result, {drawn.compared}, says the same."
    else:
        yield "No published result was found to compare. Name it with --result."


def about_miss(miss: Missed) -> str:
    if miss.size < miss.limit:
        return f"{miss.name} gets {miss.size or 'nobody'}, below its minimum of {miss.limit}."
    return f"{miss.name} gets {miss.size}, above their limit of {miss.limit}."


def _about_seal(record: Record) -> str:
    source = "No source of the seed was sealed."
    if record.source:
        source = f"The seed's announced source: {record.source}."
    compare = f"The seal's fingerprint, to compare with the published one: {record.fingerprint}"
    return f"{compare}\n{source}"


def _seed(record: Record) -> str:
    assert record.seed is not None
    return read_seed(record.seed)
