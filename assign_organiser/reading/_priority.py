"""From the marks in a file to a priority, with a note of how exact it is.

Marks that nobody doubts give one order for each assessor. Under noise or a bias the chance of each
rank is computed, unless the user asks for sampled orders.
"""

from collections.abc import Callable

from assign import RandomPriority
from assign._for_organiser import SAMPLES, Computed, Marks, assessed, sampling_error

from ._messages import option


def priority_from(
    marks: Marks,
    samples: int | None,
    seed: int,
    note: Callable[[str], object],
    allow: Callable[[int], object],
) -> RandomPriority:
    """The priority of some marks. `allow` is told how many ranks will be listed, and may refuse."""
    if marks.certain:
        orders, turns = assessed(marks, samples or SAMPLES, seed, allow)
        if turns:
            note(
                f"agents whom only some assessors tie take {turns:,} turns within each tie, from"
                f" seed {seed}. A chance of a top rank is off by at most {1 / turns:.2g}; more"
                f" {option('samples')} make that less."
            )
        return RandomPriority(orders)
    if samples is None:
        ranks = Computed.of(marks)
        note(f"the ranks are {ranks.accuracy}.")
        return RandomPriority(ranks)
    draws = len(marks.scores) * -(-samples // len(marks.scores))
    allow(draws * len(marks.agents))
    note(
        f"{draws:,} orders are sampled from the model of the scores, with seed {seed}. The chance"
        f" of a top rank has a {sampling_error(draws)}, so a lower mark may do better than a higher."
    )
    return RandomPriority(marks.sampled(draws, seed, pooled=True))
