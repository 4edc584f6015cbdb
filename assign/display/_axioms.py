"""Figures about sets of axioms: what can be had, and the steps of a proof that it cannot."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import combinations
from textwrap import wrap

from matplotlib.figure import Figure

from ..axioms.verdict import Verdict
from ..instance import Instance
from ..possibility.certificate import Certificate, Clash
from ..possibility.constraints import in_words
from ..possibility.decide import satisfiable
from ._canvas import SMALL, SMALLEST, Canvas, colours, columns, margin
from ._markets import matrix, preferences
from ._priorities import orders
from .sliders import Frame, Slider, explore
from .style import BAD, GOOD, GRID, INK, tint


def on_off(on: bool) -> str:
    """The setting of a checkbox, in words."""
    return "on" if on else "off"


def proof_steps(
    instance: Instance, steps: Sequence[tuple[str, Mapping[str, str]]], *, alt: str
) -> None:
    """Step through a proof that fills in a table of chances, until it reaches a contradiction.

    A step is a sentence and the entries that it forces. An entry is named by its agent and item,
    with or without a space, as in {"Ann a": "0"} or {"1a": "0"}. Each entry is tagged with the
    number of the step that forced it. The figure opens on the last step, whose entries are red.
    """

    def scene(step: int) -> Frame:
        words = f"Step {step}. {steps[step - 1][0]}" if step else "Nothing is forced yet."
        ring = BAD if step == len(steps) else INK
        table = _forced(instance, [entries for _, entries in steps[:step]], ring)
        return Frame(table, caption=words)

    stops = range(len(steps) + 1)
    explore(scene, alt=alt, step=Slider("Step", stops, start=len(steps), play=True))


def _forced(instance: Instance, steps: Sequence[Mapping[str, str]], ring: str) -> Figure:
    """The table after some steps of a proof, with the latest step's entries ringed.

    Each list stands under its agent's name. A second panel would, on a phone, come between the
    table and the words of the step.
    """
    lists = {i: " ".join(map(str, row)) for i, row in instance.preferences.items()}
    left, width = columns(margin([*lists, *lists.values()], 64), len(instance.items), 62)
    canvas = Canvas("Forced chances", 26 + 37 * len(lists), instance)
    colour = colours(instance)
    for column, item in enumerate(instance.items):
        canvas.text(left + (column + 0.5) * width, 7, item, room=width - 2)
        canvas.box(left + column * width + 2, 17.5, width - 4, 3, colour[item])
    canvas.note(left - 8, 9, "list", align="right")
    for row, agent in enumerate(instance.agents):
        y = 42 + 37 * row
        canvas.label(left, y - 6, agent)
        canvas.note(left - 8, y + 7, lists[agent], align="right", room=left - 10)
        for column, item in enumerate(instance.items):
            x = left + column * width
            said = [
                (step, entries[key])
                for step, entries in enumerate(steps, 1)
                for key in (f"{agent} {item}", f"{agent}{item}")
                if key in entries
            ]
            if not said:
                canvas.box(x + 2, y, width - 4, 33, edge=GRID, weight=0.6)
                continue
            latest, value = said[-1]
            first = min(step for step, words in said if words == value)
            edge, weight = (ring, 2) if latest == len(steps) else (GRID, 0.6)
            canvas.box(x + 2, y, width - 4, 33, tint(colour[item], 0.25), edge, weight=weight)
            canvas.text(x + 5, y - 9.5, f"step {first}", align="left", size=SMALLEST)
            canvas.text(x + width / 2, y + 5, value, room=width - 6, bold=True)
    return canvas.figure


def possibility(instance: Instance, axioms: Iterable[str]) -> Frame:
    """The market beside a lottery that has the axioms, or beside the demands that clash."""
    verdict = satisfiable(instance, axioms)
    names = verdict.axiom.strip("{}")
    together = " together" * ("," in names)
    headline = (
        f"Yes: {names} can hold{together}" if verdict else f"No: {names} cannot hold{together}"
    )
    headlines = {headline if names else "Yes: nothing is demanded": verdict}
    if verdict:
        chances = matrix(verdict.witness.assignment(), title="Chances that do it")
        draws = (f"{', '.join(map(str, f.values()))} with chance {p}" for f, p in verdict.witness)
        agents = ", ".join(map(str, instance.agents))
        caption = f"One such lottery gives agents {agents} the items {'; or '.join(draws)}."
        return _beside(instance, chances, caption, headlines)
    demands = _demands(verdict.witness)
    if "OE" in verdict.witness.axioms:
        demands.insert(0, "OE: no waste and no trading cycle")
    lines = [(k, line) for demand in demands for k, line in enumerate(wrap(demand, 41))]
    canvas = Canvas("Demands that clash", max(24 + 28 * len(instance.agents), 14 * len(lines) + 6))
    for row, (k, line) in enumerate(lines):
        canvas.text(8, 9 + 14 * row, "" if k else "✗", BAD)
        canvas.text(18, 9 + 14 * row, line, align="left", size=SMALL)
    caption = f"No lottery meets these {len(demands)} demands."
    return _beside(instance, canvas.figure, caption, headlines)


def _beside(
    instance: Instance, figure: Figure, caption: str, verdicts: Mapping[str, Verdict]
) -> Frame:
    panels = figure, preferences(instance), orders(instance.priority)
    return Frame(*panels, caption=caption, verdicts=verdicts)


def _demands(certificate: Certificate) -> list[str]:
    todo, found = [certificate.proof], set()
    while todo:
        if isinstance(proof := todo.pop(), Clash):
            found |= {in_words(certificate.instance, constraint) for _, constraint in proof.terms}
        else:
            todo += proof.cases
    return sorted(found)


def answers(verdicts: Sequence[Verdict], title: str = "Can they hold together?") -> Figure:
    """A line for each verdict of ``satisfiable``."""
    market = next((getattr(verdict.witness, "instance", None) for verdict in verdicts), None)
    canvas = Canvas(title, 33 * len(verdicts) + 4, market)
    for k, verdict in enumerate(verdicts):
        y = 18 + 33 * k
        canvas.verdict(y, *(("✓", "yes", GOOD) if verdict else ("✗", "no", BAD)))
        canvas.text(15, y, verdict.axiom, align="left", room=170)
    return canvas.figure


def _subsets(axioms: Sequence[str]) -> list[tuple[str, ...]]:
    return [subset for size in range(len(axioms) + 1) for subset in combinations(axioms, size)]


def axiom_map(labels: Mapping[frozenset[str], str], possible: Collection[frozenset[str]]) -> Figure:
    """The 32 sets of axioms, each a row's with a column's. Sets without a label are blank."""
    rows, columns = _subsets(["PROP", "1-LEF", "LEF"]), _subsets(["OE", "SEF"])
    left, width, top, height = 82, 43.5, 32, 29
    canvas = Canvas("Can a rule guarantee these?", top + height * len(rows) + 2)
    for k, column in enumerate(columns):
        for level, words in _heading(column, 1):
            canvas.text(left + (k + 0.5) * width, top / 2 + level, words, size=SMALL)
    for r, row in enumerate(rows):
        y = top + (r + 0.5) * height
        for level, words in _heading(row, 2):
            canvas.text(left - 5, y + level, words, align="right", size=SMALL)
        for k, column in enumerate(columns):
            x, key = left + k * width, frozenset(row + column)
            mark, colour = ("✓", GOOD) if key in possible else ("✗", BAD)
            canvas.box(x + 1, y, width - 2, height - 2, tint(colour, 0.2 * (key in labels)), GRID)
            if key in labels:
                canvas.text(x + width / 2, y, f"{mark} {labels[key]}", size=SMALL, room=width - 4)
    return canvas.figure


def _heading(axioms: Sequence[str], across: int) -> list[tuple[float, str]]:
    """Name some axioms, `across` to a line. Each line comes with its offset from the middle."""
    first, rest = ", ".join(axioms[:across]), ", ".join(axioms[across:])
    return [(-6, f"{first},"), (6, rest)] if rest else [(0, first or "none")]
