"""Frozen: from a record's files, options and seed to the matching that 0.2.0 drew."""

import warnings
from collections.abc import Mapping
from typing import Any

from assign import (
    Instance,
    Lottery,
    RandomAssignment,
    cycle_elimination,
    probabilistic_serial,
    random_serial_dictatorship,
    unit_time_eating,
)

from .limits import MOST_CELLS, within_limit
from .market import read_market
from .options import Options

_RULES: dict[str, Any] = {
    "ute": unit_time_eating,
    "ce": cycle_elimination,
    "rsd": random_serial_dictatorship,
    "ps": probabilistic_serial,
}


def repeat_draw(
    files: Mapping[str, str], options: Mapping[str, Any], seed: object
) -> tuple[RandomAssignment, dict[Any, Any], list[str]]:
    """The chances, the matching, and an account in sentences of how the files were read.

    `files` gives a path for "preferences", and perhaps for "capacities" and for "priority" or
    "scores". A path such as ``book.xlsx#Sheet`` names a sheet. `options` are the record's, with
    each bias as ``{group: [kind, low, high]}``. What cannot be read raises a ValueError.
    """
    chosen = Options.checked(options)
    if type(seed) is not int or seed < 0:
        raise ValueError(f"the seed cannot be {seed!r}")
    account: list[str] = []
    market, few_orders = read_market(files, chosen, account)

    # The scores were sampled with the model's seed. The next two numbers seed the other two uses.
    if chosen.rule == "rsd" and not few_orders:
        size = chosen.samples * len(market.agents)
        within_limit(files["preferences"], size, MOST_CELLS, "sampled ranks")
        market = market.with_priority(market.priority.sample(chosen.samples, chosen.model_seed + 1))
        account.append(f"RSD was run on a sample of {chosen.samples:,} orders.")
    breaks_ties = chosen.break_ties and market.has_ties
    if breaks_ties:
        account.append("The ties in each list were then put in a random order.")
    P = _RULES[chosen.rule](market.break_ties(chosen.model_seed + 2) if breaks_ties else market)

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # `draw` advises a better method, but the draw is past.
        matching = P.draw(seed)
    return _judged_by(market, P, chosen.rule) if breaks_ties else P, matching, account


def _judged_by(market: Instance, P: RandomAssignment, rule: str) -> RandomAssignment:
    """The same chances, in the market with the lists that people gave. RSD keeps its lottery."""
    if rule == "rsd":
        return Lottery(market, P.lottery()).assignment()
    return RandomAssignment(market, P.matrix)
