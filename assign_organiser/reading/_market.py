"""Putting a market together from its files."""

from collections.abc import Mapping, Sequence
from typing import Any

from assign import Instance
from assign._for_organiser import count, whole
from assign.priority import RandomPriority

from . import _orders, _preflib
from ._capacities import read_capacities
from ._errors import MOST_CELLS, MOST_ITEMS_READ, Note, in_a_line, quoted, silently, within_limit
from ._grades import from_grades
from ._guess import Guesser
from ._options import Options
from ._preferences import Wishes, read_lists
from ._preflib import PrefLib
from ._reading import READING_VERSION, Reading, damaged, restored
from ._roll import Roll, in_order
from ._scores import Model, from_scores
from ._source import File, Source
from ._table import joined

#: The item of a market that has no file of preferences.
AWARD = "award"


def read_instance(
    preferences: File | None = None,
    capacities: File | None = None,
    *,
    priority: File | None = None,
    scores: File | None = None,
    noise: float | None = None,
    bias: Mapping[str, tuple[str, float, float]] | None = None,
    seats: int | None = None,
    panel: bool = False,
    alike: bool = False,
    spreads: Sequence[float] | None = None,
    samples: int | None = None,
    seed: int = 0,
    values: str | None = None,
    zero: str | None = None,
    id_column: str | None = None,
    ignore: Sequence[str] = (),
    encoding: str | None = None,
    decimal: str | None = None,
    columns: Mapping[str, str | Sequence[str]] | None = None,
    header: Mapping[str, int] | None = None,
    scale: str | Sequence[str] = (),
    unacceptable: str | Sequence[str] = (),
    keep: str | None = None,
    hidden: str | None = None,
    note: Note = silently,
    digests: dict[str, str] | None = None,
    reading: dict[str, Any] | None = None,
) -> Instance:
    """Read a market from CSV, xlsx or PrefLib files.

    Names are strings. Agents and items are sorted, so the order of the rows never matters.
    Each argument is the option of ``assign solve`` with the same name, and `columns` is ``--column``.

    Parameters
    ----------
    preferences : path, optional
        Choices in order, ranks, ratings, or a PrefLib file. ``book.xlsx#Sheet`` names a sheet.
    capacities : path, optional
        An item and its seats in each row. By default each item has one seat.
    priority, scores : path, optional
        Orders of the agents, or their scores. With neither, the priority is uniform.
    noise : float, optional
        The standard deviation of a normal error in each score.
    bias : mapping, optional
        From a name in the scores' column ``group`` to ``("additive", low, high)``, if its scores
        are too low by an amount uniform in that range, or to ``("multiplicative", low, high)``, if
        they are the true ones times such a factor.
    seats : int, optional
        In place of preferences and capacities: all the agents in the scores want one item,
        ``"award"``, which has this many seats.
    panel : bool
        Each assessor grades only some of the agents, and assessors differ in leniency.
    alike, spreads : optional
        For a panel, as in :func:`assign.priority.fit_panel`.
    samples, seed : int
        Sample this many orders from the model of the scores, from this seed. By default the ranks
        are computed, as in :meth:`RandomPriority.from_marks`.
    values : {"ranks", "ratings"}, optional
        What a grid of numbers holds.
    zero : {"unacceptable", "lowest", "best"}, optional
        What a 0 in a grid means. If no rating is lower, the default is unacceptable.
    id_column : str, optional
        The heading of the column that names the agents.
    ignore : sequence of str
        Headings of columns to leave out.
    encoding : str, optional
        The encoding of text files that have no byte-order mark.
    decimal : {"point", "comma"}, optional
        The decimal mark, for numbers such as 1,234.
    columns : mapping, optional
        From a role to the heading, or the headings, of its columns: ``{"agent": ["First", "Last"]}``.
    header : mapping, optional
        From ``"preferences"``, ``"scores"`` and so on to the row of the headings, or 0 for none.
    scale : str or sequence of str
        The order of some answers or grades, as in ``"Good > Fair = So-so > Poor"``.
    unacceptable : str or sequence of str
        Answers that rule an item out, or that stand for no choice.
    keep : {"latest", "first"}, optional
        Which form counts if someone sent several.
    hidden : {"read", "skip"}, optional
        Whether a workbook's hidden rows and columns count, as by default they do.
    note : callable, optional
        Called with the sentences that show how the files were read. Pass ``print`` to see them.
    digests : dict, optional
        Filled with the SHA-256 digest of each file as it was read, by argument name.
    reading : dict, optional
        If empty, it is filled with every decision about the files, in a form that JSON can hold.
        If it was filled before, it is obeyed and nothing is guessed.

    Raises
    ------
    FileError
        If a file is wrong, ambiguous or too large.
    """
    options = Options(
        values,
        zero,
        id_column,
        ignore,
        encoding,
        decimal,
        columns,
        header,
        scale,
        unacceptable,
        keep,
        hidden,
    )
    if priority is not None and scores is not None:
        raise ValueError("give either a priority or scores, not both")
    if scores is None and (noise is not None or bias):
        raise ValueError("noise and bias describe scores; give the file of scores too")
    if scores is None and (panel or seats is not None):
        raise ValueError("--seats and --panel go by scores; give the file of scores too")
    if seats is None and preferences is None:
        raise ValueError("give a file of preferences, or --seats if everybody wants the one item")
    if seats is not None:
        seats = whole(seats, "the number of seats", 1)
        if preferences is not None or capacities is not None:
            raise ValueError(
                "--seats stands for both the preferences and the capacities; give neither"
            )
    if samples is not None:
        samples = whole(samples, "the number of samples", 1)
    model = Model(noise, bias or {}, samples, whole(seed, "the seed"), panel, alike, spreads)
    given = {
        "capacities": capacities,
        "preferences": preferences,
        "scores": scores,
        "priority": priority,
    }
    files = {where: file for where, file in given.items() if file is not None}
    stored = _stored(reading, list(files))
    sources = {w: Source(file, w, stored.get(w), options, note) for w, file in files.items()}
    if digests is not None:
        digests |= {where: source.digest for where, source in sources.items()}
    guess = None if stored else Guesser(sources, options, note)
    if seats is None:
        market, limits = _assembled(sources, guess, model, note)
    else:
        market, limits = _one_item(sources["scores"], guess, seats, model, note), {}
    if reading and reading.get("limits", {}) != limits:
        raise damaged("its limits are not those of the capacities")
    if reading is not None and not stored:
        reading["version"] = READING_VERSION
        reading |= {where: source.reading.stored() for where, source in sources.items()}
        reading |= {"limits": limits} if limits else {}
    return market


def _stored(reading: Any, files: list[str]) -> dict[str, Reading]:
    if not isinstance(reading, dict | None):
        raise damaged(f"it is {reading!r}, and not a dict")
    if not reading:
        return {}
    if type(version := reading.get("version")) is not int or version < 1:
        raise damaged("it has no version")
    if version > READING_VERSION:
        raise ValueError("the stored reading is from a later version of assign; install that")
    if extra := reading.keys() - {"version", "limits", *files}:
        raise damaged(f"it tells of {quoted(map(str, extra))}, but there is no such file")
    return {where: restored(reading.get(where), where) for where in files}


def _assembled(
    sources: dict[str, Source], guess: Guesser | None, model: Model, note: Note
) -> tuple[Instance, dict[str, Any]]:
    """The market, and the limits that are not enforced. Each file helps to make sense of the next."""
    seats, items = None, None
    limits: dict[str, Any] = {}
    if source := sources.get("capacities"):
        if guess:
            guess.capacities()
        source.describe(note)
        seats, limits = read_capacities(source.table, source.reading, note)
        items = Roll("item", source.file, list(seats))
    source = sources["preferences"]
    advice = guess.preferences(items) if guess else ""
    source.describe(note)
    if isinstance(source.content, PrefLib):
        lists, items = _preflib.lists_of(source.content, source.reading, items)
    else:
        lists, items = read_lists(source.table, source.reading, items, advice, note)
    within_limit(items.source, len(items.names), MOST_ITEMS_READ, "items")
    within_limit(source.file, len(lists) * len(items.names), MOST_CELLS, "agents times items")
    agents = Roll("agent", source.file, list(lists))
    _describe_lists(source.file, lists, note)
    for roll in (agents, items) if seats is None else (agents,):
        if alike := [" and ".join(map(repr, names)) for names in roll.lookalikes()]:
            note(
                f"{source.file}: these look alike, but count as different {roll.kind}s: {in_a_line(alike)}."
            )
    if seats is None:
        seats = dict.fromkeys(items.names, 1)
        note(
            f"No capacities were given, so each of the {count(len(seats), 'item')} has one seat:"
            f" {quoted(seats)}."
        )
    priority = _priority(sources, guess, agents, model, note)
    market = Instance(
        {i: lists[i] for i in agents.names}, priority, {a: seats[a] for a in items.names}
    )
    return market, limits


def _one_item(
    source: Source, guess: Guesser | None, seats: int, model: Model, note: Note
) -> Instance:
    if guess:
        guess.scores(None, model.bias)
    source.describe(note)
    table = source.table
    agents = Roll("agent", source.file, filter(None, joined(table.having("agent", source.reading))))
    read = from_grades if model.panel else from_scores
    priority = read(table, source.reading, agents, model, note)
    return Instance({i: [AWARD] for i in agents.names}, priority, {AWARD: seats})


def _priority(
    sources: dict[str, Source], guess: Guesser | None, agents: Roll, model: Model, note: Note
) -> RandomPriority | None:
    source = sources.get("scores") or sources.get("priority")
    if source is None:
        return None
    if guess and "scores" in sources:
        guess.scores(agents, model.bias)
    elif guess:
        guess.priority(agents)
    source.describe(note)
    if isinstance(source.content, PrefLib):
        return _orders.from_preflib(source.content, source.reading, agents, note)
    if source.reading.layout in ("rows", "columns"):
        return _orders.from_table(source.table, source.reading, agents, note)
    if model.panel:
        return from_grades(source.table, source.reading, agents, model, note)
    return from_scores(
        source.table, source.reading, agents, model, note, strict="priority" in sources
    )


def _describe_lists(file: str, lists: Wishes, note: Note) -> None:
    if first := next((agent for agent, tiers in lists.items() if tiers), None):
        tiers = [t if isinstance(t, str) else " = ".join(in_order(t)) for t in lists[first]]
        words = ", then ".join(tiers[:12]) + f", then {len(tiers) - 12} more" * (len(tiers) > 12)
        note(f"{file}: {count(len(lists), 'agent')}. The first, {first}, wants {words}.")
    if empty := in_order(agent for agent, tiers in lists.items() if not tiers):
        note(
            f"{file}: {count(len(empty), 'agent')} with no choices will get nothing: {quoted(empty)}."
        )
