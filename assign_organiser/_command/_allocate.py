"""``assign solve``, ``seal``, ``draw`` and ``repeat``: from their options to the steps, and back."""

import sys
from argparse import Namespace
from typing import Any

import assign_organiser as files
from assign import RandomAssignment, audit

from . import _reading


def say(sentence: str) -> None:
    print(sentence, file=sys.stderr)


def _market(options: Namespace) -> dict[str, Any]:
    """The files, the model and the rule, as arguments of a step."""
    try:
        bias = {group: (kind, float(low), float(high)) for group, kind, low, high in options.bias}
    except ValueError:
        raise ValueError(
            "--bias takes a group, a kind and two numbers, as in --bias B additive 0 5"
        ) from None
    if len(bias) < len(options.bias):
        raise ValueError("--bias names one group twice; give each group one bias")
    names = "preferences capacities priority scores noise samples break_ties".split()
    given = {name: getattr(options, name) for name in names} | _reading.keywords(options)
    return given | {"bias": bias, "rule": options.rule or "ute"}


def _audit(options: Namespace, P: RandomAssignment | None, drawn: bool) -> None:
    """The audit comes last, so that a result never waits for it."""
    sys.stdout.flush()
    if P is not None and not options.no_audit:
        say("\n".join(verdict.explanation for verdict in audit(P, drawn=drawn).values()))


def solve(options: Namespace) -> None:
    seed = options.seed if options.model_seed is None else options.model_seed
    P = files.solve(**_market(options), model_seed=seed, out=options.out, note=say)
    if options.out is None:
        files.write_chances(P, note=say)
    _audit(options, P, drawn=False)


def seal(options: Namespace) -> None:
    sealed = files.seal(**_market(options), source=options.source, out=options.out, note=say)
    say(f"Publish {options.out}, and this fingerprint where you cannot change it:")
    print(sealed.fingerprint)
    _audit(options, sealed.chances, drawn=True)


def draw(options: Namespace) -> None:
    market = {} if options.sealed else _market(options) | {"model_seed": options.model_seed}
    given = {name: getattr(options, name) for name in ("sealed", "seed", "out", "record")}
    drawn = files.draw(**market, **given, note=say)
    if options.out is None:
        files.write_matching(drawn.matching, note=say)
    _audit(options, drawn.chances, drawn=True)


def repeat(options: Namespace) -> None:
    drawn = files.repeat(options.record, result=options.result, out=options.out, note=say)
    if options.out is None:
        files.write_matching(drawn.matching, note=say)
