"""From files and options to chances, and from a seal or a record back to those files."""

from __future__ import annotations

import hashlib
import inspect
import json
import os
import platform
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from importlib import metadata
from pathlib import Path, PurePosixPath
from typing import Any

from assign import Instance, RandomAssignment, rules
from assign._for_organiser import SAMPLES, VERSION, Orders, count, in_a_drawn_order, sampling_error
from assign.priority import RandomPriority

from ._record import LaterFormat, Record
from .reading._errors import MOST_CELLS, FileError, Note, silently, within_limit
from .reading._market import read_instance
from .reading._source import File, located
from .reading._text import decode, read_bytes

RULE_NAMED = {
    "ute": rules.unit_time_eating,
    "ce": rules.cycle_elimination,
    "rsd": rules.random_serial_dictatorship,
    "ps": rules.probabilistic_serial,
}
FILE_ROLES = ("preferences", "capacities", "priority", "scores")

_OWN: dict[str, Any] = {"rule": "ute", "break_ties": False, "model_seed": None}
_NOT_OPTIONS = {*FILE_ROLES, "seed", "note", "digests", "reading"}


@dataclass
class Plan:
    """Files and options. `digests` and an empty `reading` are filled in when the files are read."""

    files: dict[str, str]
    options: dict[str, Any]
    reading: dict[str, Any] = field(default_factory=dict)
    digests: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, preferences: File | None, capacities: File | None, given: dict[str, Any]) -> Plan:
        given = {"preferences": preferences, "capacities": capacities, **given}
        files = {role: os.fspath(given[role]) for role in FILE_ROLES if given.get(role) is not None}
        options: dict[str, Any] = _OWN | {"bias": {}, "noise": None, "samples": None}
        options |= {name: value for name, value in given.items() if name not in FILE_ROLES}
        options |= {"bias": dict(options["bias"] or {}), "break_ties": bool(options["break_ties"])}
        # Work from the options as a record will hold them.
        return cls(files, json.loads(json.dumps(options, default=float)))

    def __post_init__(self) -> None:
        known = {*inspect.signature(read_instance).parameters, *_OWN} - _NOT_OPTIONS
        if unknown := self.options.keys() - known:
            raise TypeError(f"there is no option {min(unknown)!r}")
        if (rule := self.options["rule"]) not in RULE_NAMED:
            raise ValueError(f"the rule {rule!r} is unknown; choose from {', '.join(RULE_NAMED)}")

    def market(self, seed: int, note: Note) -> Instance:
        files: dict[str, Any] = dict.fromkeys(FILE_ROLES) | self.files
        options = {name: value for name, value in self.options.items() if name not in _OWN}
        return read_instance(
            **files, **options, seed=seed, note=note, digests=self.digests, reading=self.reading
        )

    def by_lot(self, market: Instance) -> bool:
        """Whether an eating rule's chances depend on a seed."""
        ranks = market.priority.numbered
        sampled = isinstance(ranks, Orders) and ranks.by_lot and self.options["rule"] != "ps"
        return bool(sampled or (self.options["break_ties"] and market.has_ties))

    def chances(self, market: Instance, seed: int, note: Note) -> RandomAssignment:
        """Run the rule. Each use of the seed has a stream of its own."""
        rule, ranks = self.options["rule"], market.priority.numbered
        agents, items = count(len(market.agents), "agent"), count(len(market.items), "item")
        uniform = " The priority is uniform." * market.priority.is_uniform
        seats = count(sum(market.numbered.seats), "seat")
        note(f"{rule.upper()} for {agents}, {items} and {seats}.{uniform}")
        if rule == "ps" and not uniform:
            note("PS takes no account of the priority, which is used only in the audit.")
        estimated = rule == "rsd" and not ranks.listable
        if estimated:
            samples = self.options["samples"] or SAMPLES
            size, file = samples * len(market.agents), next(iter(self.files.values()))
            within_limit(file, size, MOST_CELLS, "sampled ranks (see --samples)")
            note(
                f"RSD's chances are estimated from {samples:,} sampled orders, with a"
                f" {sampling_error(samples)}, and audited against those. A draw takes its one order"
                " from the priority itself."
            )
            listed = (
                ranks.sample(samples, seed + 1) if isinstance(ranks, Orders) else ranks.as_orders()
            )
            market = market.with_priority(RandomPriority(listed))
        strict = market.break_ties(seed + 2) if self.options["break_ties"] else market
        chances = RULE_NAMED[rule](strict).numbered
        if estimated:
            chances = replace(chances, draw=partial(in_a_drawn_order, strict.numbered, ranks))
        return RandomAssignment(market, chances)  # To be judged by the lists that people gave.

    def record(self, folder: Path, **fields: Any) -> Record:
        """A record, which names each input by its path from `folder`."""
        inputs = {}
        for role, file in self.files.items():
            path, sheet = located(file)
            inputs[role] = {
                "file": relative(path, folder),
                "sheet": sheet,
                "sha256": self.digests[role],
            }
        reading = json.loads(json.dumps(self.reading))
        return Record(
            version=VERSION,
            inputs=inputs,
            options=self.options,
            reading=reading,
            libraries=libraries(),
            **fields,
        )


def libraries() -> dict[str, str]:
    versions = {"python": platform.python_version()}
    for name in ("networkx", "numpy", "scipy"):
        with suppress(metadata.PackageNotFoundError):
            versions[name] = metadata.version(name)
    return versions


def relative(path: File, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # It is on another drive.
        return Path(path).name


def near(file: str, name: str) -> list[Path]:
    """The files that a seal or a record may mean by a name: where it says, or beside it."""
    folder = Path(file).parent
    return [path for path in (folder / name, folder / PurePosixPath(name).name) if path.is_file()]


def open_record(file: str, kind: str) -> tuple[Record, Plan]:
    """A "seal" or a "record" and its plan, once it and its inputs are found unchanged."""
    text = decode(read_bytes(Path(file)), file, None, silently)
    remedy = f"Give the {kind} that {'seal' if kind == 'seal' else 'draw'} wrote."
    try:
        record = Record.parse(text)
        plan = Plan({}, record.options, record.reading)
    except LaterFormat as error:
        problem = f"the {kind} is from assign {error}. Install that version or a later one."
        raise FileError(file, None, problem) from None
    except json.JSONDecodeError as error:
        raise FileError(file, error.lineno, f"this is not JSON ({error.msg}). {remedy}") from None
    except (KeyError, TypeError, ValueError, RecursionError) as error:
        raise FileError(file, None, f"this is not a whole {kind} ({error}). {remedy}") from None
    if not record.inputs or record.inputs.keys() - set(FILE_ROLES):
        raise FileError(file, None, f"this is not a whole {kind} (its inputs are wrong). {remedy}")
    drawn = record.seed is not None and record.result_sha256 is not None
    if drawn != (kind == "record") or not (drawn or record.fingerprint):
        other = (
            "the record of a draw"
            if drawn
            else "a seal, with no seed or result"
            if record.fingerprint
            else "no seal or record"
        )
        raise FileError(file, None, f"this is {other}. {remedy}")
    if not record.intact():
        problem = (
            "this has been changed since it was written: its digests differ. Get the original."
        )
        raise FileError(file, None, problem)
    plan.files = {role: _unchanged(file, kind, given) for role, given in record.inputs.items()}
    return record, plan


def _unchanged(file: str, kind: str, given: dict[str, Any]) -> str:
    if not (found := near(file, given["file"])):
        raise FileError(
            file, None, f"the input {given['file']!r} is missing. Put it beside the {kind}."
        )
    for path in found:
        if hashlib.sha256(read_bytes(path)).hexdigest() == given["sha256"]:
            return f"{path}#{given['sheet']}" if given["sheet"] else str(path)
    problem = f"this is not the file that the {kind} names: its digest differs. Get the original."
    raise FileError(str(found[0]), None, problem)
