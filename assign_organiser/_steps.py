"""The steps of a public draw: solve, seal, draw and repeat. Each is the command of that name."""

import hashlib
import os
import secrets
import warnings
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from assign import RandomAssignment, hold_draw
from assign._for_organiser import VERSION, Coins, Matching, Tickets, from_tickets, read_seed, whole

from . import _published
from ._limits import missed
from ._output import matching_as_csv, replacing, write_chances, write_matching
from ._plan import Plan, libraries, near, open_record, relative
from ._record import Record, digest
from .reading._errors import FileError, Note, silently
from .reading._guess import as_stated
from .reading._source import File, located

#: Saved chances must agree this well with those that the files give on this machine.
AGREEMENT = 1e-6

RECORD_ENDING = ".record.json"


@dataclass(frozen=True)
class Seal:
    """The `fingerprint` to publish, and the `chances`, unless they wait for the seed."""

    fingerprint: str
    chances: RandomAssignment | None = field(repr=False)


@dataclass(frozen=True)
class Draw:
    """The `matching`, the `chances` that it was drawn from, and the `record` as JSON."""

    matching: Matching
    chances: RandomAssignment = field(repr=False)
    record: str = field(repr=False)


def solve(
    preferences: File | None = None,
    capacities: File | None = None,
    *,
    out: File | None = None,
    note: Note = silently,
    **options: Any,
) -> RandomAssignment:
    """Read a market, run a rule, and write the chances to `out` if it is given.

    `options` are those of :func:`read_instance`, and also `rule` ("ute", "ce", "rsd" or "ps"),
    `break_ties`, and `model_seed` in place of its `seed`. `note` is told what was done.
    """
    plan = Plan.of(preferences, capacities, options)
    _check_outputs(plan.files.values(), out)
    seed = whole(plan.options["model_seed"] or 0, "the model's seed")
    P = plan.chances(plan.market(seed, note), seed, note)
    if out is not None:
        write_chances(P, out, note=note)
    return P


def seal(
    preferences: File | None = None,
    capacities: File | None = None,
    *,
    out: File,
    source: str | None = None,
    note: Note = silently,
    **options: Any,
) -> Seal:
    """Fix everything about a draw but its seed, in the file `out`.

    `source` says where the seed will come from, such as a state lottery on a date to come. The
    options are as in :func:`solve`, except that there is no `model_seed` to choose.
    """
    plan = Plan.of(preferences, capacities, options)
    if plan.options["model_seed"] is not None:
        raise ValueError("a seal has no model seed: all its chance comes from the public seed")
    _check_outputs(plan.files.values(), out)
    market = plan.market(0, note)
    P = chances = None
    if plan.by_lot(market):
        note(
            "Ties or samples go by lot, so the chances themselves wait for the seed. The draw will"
            " work them out from it."
        )
    else:
        P = plan.chances(market, 0, note)
        chances = None if P.numbered.draw else Tickets.of(P.numbered).by_name()
    source = " ".join((source or "").split()) or None
    record = plan.record(
        Path(out).parent,
        source=source,
        chances=chances,
        chances_sha256=None if chances is None else digest(chances),
    )
    record = replace(record, fingerprint=(fingerprint := record.sealed_digest()))
    with replacing(out) as draft:
        draft.write_bytes(record.text().encode())
    if source is None:
        note(
            "No source of the seed is sealed. Unless you announce one, any seed could be tried. See --source."
        )
    return Seal(fingerprint, P)


def draw(
    preferences: File | None = None,
    capacities: File | None = None,
    *,
    sealed: File | None = None,
    seed: int | str | None = None,
    out: File | None = None,
    record: File | None = None,
    note: Note = silently,
    **options: Any,
) -> Draw:
    """Hold a draw with :func:`hold_draw`, from a seal and a seed or else from files and options.

    The matching is written to `out`, and the record to `record`, which by default is beside `out`.
    An unsealed draw with no seed picks one. The options are as in :func:`solve`.
    """
    if record is None and out is not None and (Path(out).is_file() or not Path(out).exists()):
        record = os.fspath(out) + RECORD_ENDING
    if sealed is None:
        fixed, plan = None, Plan.of(preferences, capacities, options)
        if plan.options["model_seed"] is None and not isinstance(seed, str):
            plan.options["model_seed"] = int(seed or 0)
        seed = secrets.randbelow(10**15) if seed is None else seed
    elif preferences is not None or capacities is not None or options:
        raise ValueError("the seal has fixed the files and the options; give only the seed")
    elif seed is None:
        raise ValueError("a sealed draw needs the seed from its announced source")
    else:
        fixed, plan = open_record(os.fspath(sealed), "seal")
    reading = read_seed(seed)
    seed = seed if isinstance(seed, str) else int(seed)
    _check_outputs([*plan.files.values(), *([sealed] if sealed else [])], out, record)
    P, tickets, matching = _drawn(plan, seed, fixed, os.fspath(sealed or ""), note)
    folder, chances = (
        Path(record or "record").parent,
        None if tickets is None else tickets.by_name(),
    )
    made = plan.record(
        folder,
        seed=seed,
        result=None if out is None else relative(out, folder),
        result_sha256=_digest_of(matching),
        chances=fixed.chances if fixed and fixed.chances else chances,
    )
    if fixed is not None:
        made = replace(
            made,
            fingerprint=fixed.fingerprint,
            source=fixed.source,
            chances_sha256=fixed.chances_sha256,
        )
        _announce(made, note)
    note(f"The seed is read as {reading!r}.")
    with ExitStack() as stack:  # The record replaces an older one only if the result does too.
        if record is not None:
            stack.enter_context(replacing(record)).write_bytes(made.text().encode())
        if out is not None:
            write_matching(matching, out, note=note)
    for sentence in missed(plan.reading, matching):
        note(sentence)
    where = "which --record would save" if record is None else f"saved in full as {record}"
    note(f"The record of this draw, {where}:\n{made.text(chances=False)}".rstrip())
    return Draw(matching, P, made.text())


def repeat(
    record: File, *, result: File | None = None, out: File | None = None, note: Note = silently
) -> Draw:
    """Repeat a recorded draw, and raise :class:`FileError` unless everything agrees.

    The published `result`, by default the file that the draw wrote, is compared by its content.
    The matching is also written to `out`, if that is given.
    """
    file = os.fspath(record)
    made, plan = open_record(file, "record")
    assert made.seed is not None
    _check_outputs([*plan.files.values(), file], out)
    if made.format == 1:
        P, matching = _as_format_1(plan, made, file, note)
    else:
        P, _, matching = _drawn(plan, made.seed, made, file, note)
    if _digest_of(matching) != made.result_sha256:
        raise FileError(file, None, f"the result differs from the recorded one. {_advice(made)}")
    names = [
        made.result,
        Path(file).name.removesuffix(RECORD_ENDING) if file.endswith(RECORD_ENDING) else None,
    ]
    found = [path for name in filter(None, names) for path in near(file, name)]
    published = Path(result) if result is not None else next(iter(found), None)
    if published is not None:
        _published.compare(published, matching)
    if out is not None:
        write_matching(matching, out, note=note)
    if made.fingerprint:
        _announce(made, note)
    else:
        note("This draw was not sealed, so nothing shows that its seed came after its files.")
    note(
        f"The inputs and the result match the record, whose seed is read as {read_seed(made.seed)!r}."
    )
    note(
        f"The published result, {published}, says the same."
        if published
        else "No published result was found to compare. Name it with --result."
    )
    return Draw(matching, P, made.text())


def _drawn(
    plan: Plan, seed: int | str, fixed: Record | None, file: str, note: Note
) -> tuple[RandomAssignment, Tickets | None, Matching]:
    """Work out the chances and draw: from the saved ones, if `fixed` has some and they agree."""
    model_seed = plan.options["model_seed"]
    if model_seed is None:
        model_seed = int.from_bytes(Coins(seed).digest("model")[:7])
    model_seed = whole(model_seed, "the model's seed")
    market = plan.market(model_seed, note)
    if fixed and plan.digests != {role: given["sha256"] for role, given in fixed.inputs.items()}:
        raise FileError(file, None, "an input changed while it was being read. Try again.")
    P = plan.chances(market, model_seed, note)
    if P.numbered.draw is not None:
        return P, None, hold_draw(P, seed)
    tickets = Tickets.of(P.numbered)
    if fixed is not None and fixed.chances is not None:
        tickets = tickets if fixed.chances == tickets.by_name() else _saved(tickets, fixed, file)
    elif fixed is not None and fixed.chances_sha256 not in (None, digest(tickets.by_name())):
        raise FileError(
            file, None, f"the sealed chances are missing from this copy. {_advice(fixed)}"
        )
    return P, tickets, market.numbered.named(from_tickets(tickets, Coins(seed)).tolist())


def _saved(fresh: Tickets, fixed: Record, file: str) -> Tickets:
    """Saved tickets, which differ from those found here. Rounding may explain that."""
    try:
        saved = Tickets.from_names(fresh.lists, fixed.chances or {})
        gaps = abs(saved.tops() - fresh.tops())
        if gaps.max(initial=0) > AGREEMENT:
            agent = fresh.lists.agents[fresh.lists.owners[fresh.lists.ends_tier][gaps.argmax()]]
            raise ValueError(f"those of {agent!r} are off by {gaps.max():.2g}")
        # One last digit changes a draw, so digits that were chosen after the seed get no benefit.
        if fixed.fingerprint and not fixed.chances_sha256:
            raise ValueError("their last digits differ, and were not sealed")
    except ValueError as error:
        problem = f"the saved chances are not those that the files give: {error}. {_advice(fixed)}"
        raise FileError(file, None, problem) from None
    return saved


def _as_format_1(
    plan: Plan, made: Record, file: str, note: Note
) -> tuple[RandomAssignment, Matching]:
    """Format 1 stored no reading, and drew with `RandomAssignment.draw`."""
    seed = whole(plan.options["model_seed"], "the model's seed")
    shown: list[str] = []
    try:
        market = plan.market(seed, shown.append)
    except FileError as error:
        shown.clear()
        try:
            plan = Plan(plan.files, plan.options | as_stated(plan.files, plan.options))
            market = plan.market(seed, shown.append)
        except FileError:
            problem = f"its files are now refused.\n{error}\n{_advice(made)}"
            raise FileError(file, None, problem) from None
        shown.append(
            f"That is how assign {made.version} read the files. If a role above is wrong, the draw"
            f" rests on a misreading. A new draw would stop at this:\n{error}"
        )
    for sentence in shown:
        note(sentence)
    P = plan.chances(market, seed, silently)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return P, P.draw(whole(made.seed, "the seed"))


def _advice(made: Record) -> str:
    versions = ", ".join(f"{name} {number}" for name, number in made.libraries.items())
    if made.format == 1:
        return (
            f"The draw may rest on a misreading that assign {VERSION} has corrected: look at how the"
            f" files are read. Assign {made.version}, with {versions}, repeats it as it was drawn."
            " If that differs too, the record is not of this draw."
        )
    if (made.version, made.libraries) == (VERSION, libraries()):
        return "It was written by these very versions, so it is not of this draw."
    return (
        f"Try assign {made.version} with {versions}; if it still differs, it is not of this draw."
    )


def _announce(made: Record, note: Note) -> None:
    source = (
        f"The seed's announced source: {made.source}."
        if made.source
        else "No source of the seed was sealed."
    )
    note(f"The seal's fingerprint, to compare with the published one: {made.fingerprint}\n{source}")


def _digest_of(matching: Matching) -> str:
    return hashlib.sha256(matching_as_csv(matching)).hexdigest()


def _check_outputs(inputs: Iterable[File], *outputs: File | None) -> None:
    """Fail before the work, not after it, and never write over an input."""
    taken = [located(file)[0] for file in inputs]
    for file in (os.fspath(output) for output in outputs if output):
        path = Path(file)
        if path.is_dir() or not path.resolve().parent.is_dir():
            raise FileError(file, None, "cannot be written. Name a file in a folder that exists.")
        if path.suffix.lower() in (".xls", ".ods"):
            raise FileError(
                file, None, "this format cannot be written. End the name in .csv or .xlsx."
            )
        for other in taken:
            if path.resolve() == other.resolve() or (
                path.exists() and other.exists() and path.samefile(other)
            ):
                raise FileError(
                    file, None, "this run needs that file for something else. Choose another name."
                )
        taken.append(path)
