"""Frozen: how 0.2.0 made a priority from scores. It sampled orders, where today's code computes.

Every call of the generator counts: one more or one fewer would change all the orders after it.
"""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from assign import RandomPriority

from .limits import MOST_CELLS, within_limit
from .names import Roll, agent_column, is_aside, key, names_agents, names_in, without_totals
from .options import BIAS_KINDS, Bias, Options
from .sheet import Row, Sheet, headed, left_out

Array: TypeAlias = NDArray[Any]

#: A priority, and whether it has few enough orders for RSD to run them all.
Priority: TypeAlias = tuple[RandomPriority, bool]

#: RSD ran every shuffle of equal agents if that made no more orders than this.
_MOST_ORDERS = math.factorial(8)

_SPREAD = re.compile(r"sd|noise|sigma|std|(standard )?(error|deviation)")


def priority_from_scores(
    sheet: Sheet, agents: Roll, options: Options, account: list[str]
) -> Priority:
    """Every column is an assessor's, but for the agents, a form's extras, a group and a noise."""
    header, body = sheet.split(lambda cells: any(map(names_agents, cells)))
    if header.cells[0] in agents and len(header.cells) == 2 and sheet.is_number(header.cells[1]):
        account.append(f"{sheet.file}: there is no header, so 'agent', 'score' was assumed.")
        header, body = Row(header.number, ["agent", "score"]), [header, *body]
    headings = list(map(key, header.cells))
    who = agent_column(header.cells, options.id_column)
    rows = rows_by_agent(sheet, header, without_totals(sheet, body, who, account), who, agents)
    used = [
        c
        for c, h in enumerate(headings)
        if h and c != who and not is_aside(h) and h not in map(key, options.ignore)
    ]
    group = next((c for c in used if headings[c] == "group"), None)
    spread = next((c for c in used if _SPREAD.fullmatch(headings[c])), None)
    columns = [c for c in used if c not in (group, spread)]
    if not columns:
        raise sheet.error(header, "no column holds scores")
    account.append(
        f"{sheet.file}: the agents were under {headed(header, [who])}. Each of these columns was"
        f" one assessor's scores, the highest first: {headed(header, columns)}."
    )
    account += left_out(sheet, header, [who, *used])

    scores = numbers(sheet, header, rows, columns)
    noise = np.full(len(rows), float(options.noise or 0))
    if spread is not None:
        noise = numbers(sheet, header, rows, [spread])[0]
        if options.noise is not None or noise.min() < 0:
            raise sheet.error(header, "the noise is negative, or is given twice")
        account.append(f"{sheet.file}: each agent's noise was under {headed(header, [spread])}.")
    elif options.noise:
        account.append(f"{sheet.file}: each score had a noise of {options.noise:g}.")
    if not (noise.any() or options.bias):
        return assessed(sheet.file, scores, agents, options)

    if options.bias and group is None:
        raise sheet.error(header, "there is a bias, but no column is headed 'group'")
    groups = [] if group is None else [row.cells[group] for row in rows]
    biases = _members(sheet, groups, options.bias)
    for name, (kind, low, high) in options.bias.items():
        account.append(f"{sheet.file}: the bias of group {name!r} was {kind}, {low:g} to {high:g}.")
    # The assessors take turns, so the number of samples is rounded up to a multiple of theirs.
    samples = len(columns) * -(-options.samples // len(columns))
    within_limit(sheet.file, samples * len(rows), MOST_CELLS, "sampled ranks")
    account.append(f"{sheet.file}: the priority was a sample of {samples:,} orders.")
    rng = np.random.default_rng(options.model_seed)
    orders = np.empty((samples, len(rows)), dtype=np.int32)
    for k in range(samples):
        orders[k] = _by_score(_true_scores(scores[k % len(columns)], noise, biases, rng), rng)
    laws = np.zeros((3, len(rows)))
    for (kind, low, high), members in biases.items():
        laws[:, members] = np.array([[1 + BIAS_KINDS.index(kind)], [low], [high]])
    return _pooled(orders, agents, _pools(np.vstack([scores, noise, laws])))


def rows_by_agent(
    sheet: Sheet, header: Row, body: list[Row], column: int, agents: Roll
) -> list[Row]:
    """Each agent's row, in the order of the roll."""
    sheet.require_rows(header, body)
    names = names_in(sheet, body, column, "agent")
    rows = {
        agents.find(name, sheet.file, row.number): row
        for name, row in zip(names, body, strict=True)
    }
    if missing := [name for name in agents.names if name not in rows]:
        raise sheet.error(None, f"there is no row for {missing[0]!r}")
    return [rows[name] for name in agents.names]


def numbers(sheet: Sheet, header: Row, rows: list[Row], columns: Sequence[int]) -> Array:
    """A table with a row for each of the columns, and a column for each agent."""
    return np.array(
        [
            [float(sheet.number(row, c, f"the entry under {header.cells[c]!r}")) for row in rows]
            for c in columns
        ]
    )


def assessed(file: str, scores: Array, agents: Roll, options: Options) -> Priority:
    """Scores taken as certain. Each row of `scores` is one assessor's order.

    Agents whom only some assessors tie take turns: such an order is repeated with its ties rotated,
    forwards and backwards. That gives exactly equal shares if a whole cycle fits within the number
    of samples. Otherwise the repeats are spread evenly round each tie, from a random start.
    """
    (q, n), rng = scores.shape, np.random.default_rng(options.model_seed)
    pool = _pools(scores)
    bases, lengths = [], {1}
    for row in scores:
        order = _by_score(row, rng)
        _, starts, sizes = np.unique(-row[order], return_index=True, return_counts=True)
        mixed = np.minimum.reduceat(pool[order], starts) < np.maximum.reduceat(pool[order], starts)
        lengths.update(sizes[mixed].tolist())
        bases.append((order, starts.repeat(sizes), sizes.repeat(sizes)))
    cycle = math.lcm(*lengths)
    turns = min(cycle, max(1, options.samples // (2 * q)))
    ways = 1 + (cycle > 1)
    within_limit(file, q * turns * ways * n, MOST_CELLS, "ranks")
    orders = np.empty((q, turns, ways, n), dtype=np.int32)
    for repeats, (order, starts, sizes) in zip(orders, bases, strict=True):
        for turn in range(turns):
            shifted = (np.arange(n) - starts + turn * sizes // turns) % sizes
            repeats[turn] = [order[starts + shifted], order[starts + sizes - 1 - shifted]][:ways]
    return _pooled(orders.reshape(-1, n), agents, pool)


def _members(sheet: Sheet, cells: list[str], bias: Mapping[str, Bias]) -> dict[Bias, list[int]]:
    """The agents under each bias, given the cell that names each agent's group."""
    members: dict[Bias, list[int]] = {}
    groups = Roll("group", "the column 'group'", filter(None, cells))
    for name, law in bias.items():
        wanted = key(groups.find(name, sheet.file, None))
        members.setdefault(law, []).extend(i for i, cell in enumerate(cells) if key(cell) == wanted)
    return {law: sorted(agents) for law, agents in sorted(members.items())}


def _true_scores(
    scores: Array, noise: Array, biases: Mapping[Bias, list[int]], rng: np.random.Generator
) -> Array:
    """One draw from the posterior, when every true score is equally plausible beforehand.

    A score is the true one less a uniform bias, or times it, and then plus normal noise. By Bayes'
    rule a multiplier b gets the weight 1 / b, which makes its logarithm uniform.
    """
    true = scores - noise * rng.standard_normal(len(scores))
    for (kind, low, high), members in biases.items():
        level = rng.random(len(members))
        if kind == "additive":
            true[members] += low + (high - low) * level
        else:
            true[members] /= low * (high / low) ** level
    return np.asarray(true)


def _by_score(scores: Array, rng: np.random.Generator) -> Array:
    """The agents from highest score to lowest, and among equal scores by lot."""
    lots, order = rng.random(len(scores)), np.argsort(-scores)
    ranked = scores[order]
    return np.lexsort((lots, -scores)) if (ranked[1:] == ranked[:-1]).any() else order


def _pools(traits: Array) -> Array:
    """A number for each agent, shared by those whose columns of `traits` are equal."""
    # Adding 0.0 turns -0.0 into 0.0.
    return np.unique(traits + 0.0, axis=1, return_inverse=True)[1].ravel()


def _pooled(orders: Array, agents: Roll, pool: Array) -> Priority:
    """Equally likely orders of agent numbers, in which each pool shares its places exactly."""
    # `from_scores` is the released way to name the agents of an array. Place r gets the score -r.
    scores = np.empty(orders.shape)
    np.put_along_axis(scores, orders, -np.arange(orders.shape[1])[None], axis=1)
    priority = RandomPriority.from_scores(scores, agents.names)
    # The order of the groups sets the order of RSD's matchings, and so which one a seed picks.
    groups: list[list[str]] = [[] for _ in range(pool.max() + 1)]
    for name, number in zip(agents.names, pool.tolist(), strict=True):
        groups[number].append(name)
    if len(groups) == len(agents.names):
        return priority, True
    count = len(orders)
    for group in groups:
        for size in range(2, len(group) + 1):  # A group of k has k! shuffles.
            count = min(count * size, _MOST_ORDERS + 1)
    return priority.pooled(groups), count <= _MOST_ORDERS
