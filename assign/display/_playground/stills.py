"""A task for a reader who cannot press anything: on paper, or on a page without scripts."""

from html import escape

from matplotlib.figure import Figure

from .._markets import preferences
from .._print import picture
from .._priorities import orders
from ..style import GRID, MUTED, panel
from .tasks.task import Sheet, Task, sheet

_UNIFORM = "Every order is equally likely."
#: A longer label takes a line of its own, so that its row fits a phone.
_LONGEST_LABEL = 16


def _has_uniform_priority(task: Task) -> bool:
    return "orders" in task.shows and task.market.priority.is_uniform


def on_paper(task: Task) -> bytes:
    """A PNG of the goal, the market, and whatever else the task gives."""
    panels = []
    if "lists" in task.shows:
        panels.append(preferences(task.market, title="Lists, best first"))
    if "orders" in task.shows and not _has_uniform_priority(task):
        panels.append(orders(task.market.priority))
    panels += map(_panel, task.sheets(task.market))
    goal = f"{task.goal} {_UNIFORM}" if _has_uniform_priority(task) else task.goal
    caption = f"{goal} The website and the notebook have a hint, and judge your answer."
    return picture(panels, caption, f"YOUR TURN: {task.title}", {})


def _panel(shown: Sheet) -> Figure:
    """Draw a sheet. Lengths are in inches."""
    names = 0.15 + 0.076 * max(len(row[0]) for row in shown.rows)
    column, line = 0.55, 0.3
    width, height = names + column * (len(shown.rows[0]) - 1), line * len(shown.rows)
    figure, axes = panel(shown.title, max(3.6, width), height + 0.4)
    margin = max(0, 3.4 - width) / 2
    axes.set(xlim=(-margin, width + margin), ylim=(height, 0))
    axes.axis("off")
    for k, (name, *entries) in enumerate(shown.rows):
        y = line * (k + 0.5)
        axes.text(0, y, name, va="center", size=10)
        for j, entry in enumerate(entries):
            axes.text(names + column * (j + 0.5), y, entry, ha="center", va="center", size=10)
        axes.plot([0, width], [line * (k + 1)] * 2, color=GRID if k else MUTED, lw=0.8)
    return figure


def without_scripts(task: Task) -> str:
    """The same as HTML, with the hint and the idea of a solution in folds."""
    market, sheets = task.market, []
    if "lists" in task.shows:
        places = range(1, len(market.items) + 1)
        sheets.append(
            sheet("Lists, best first", places, market.agents, market.preferences.values())
        )
    if "orders" in task.shows and not _has_uniform_priority(task):
        chances = (f"Chance {weight}" for weight in market.priority.weights)
        ranks = range(1, len(market.agents) + 1)
        sheets.append(sheet("Orders, first to last", ranks, chances, market.priority.orders))
    return "".join(
        [
            f"<p><strong>Your turn: {escape(task.title)}.</strong> {escape(task.goal)}</p>",
            *map(_table, [*sheets, *task.sheets(task.market)]),
            f"<p>{_UNIFORM}</p>" if _has_uniform_priority(task) else "",
            f"<details><summary>Hint</summary><p>{escape(task.hint)}</p></details>",
            f"<details><summary>The idea</summary><p>{escape(task.lesson)}</p></details>",
            "<p>With JavaScript, you can try your answer here and have it judged.</p>",
        ]
    )


def _table(shown: Sheet) -> str:
    (_, *heads), *rows = ([escape(text) for text in row] for row in shown.rows)
    head = "".join(f'<th scope="col">{text}</th>' for text in heads)
    body = ""
    for name, *entries in rows:
        label = f'<th scope="row">{name}</th>'
        if len(name) > _LONGEST_LABEL:
            label = f'<td colspan="{len(heads) + 1}" style="text-align:left">{name}</td></tr><tr><td></td>'
        body += f"<tr>{label}{''.join(f'<td>{text}</td>' for text in entries)}</tr>"
    caption = f'<caption style="caption-side:top">{escape(shown.title)}</caption>'
    return f'<table class="table" style="font-size:0.8em">{caption}<tr><td></td>{head}</tr>{body}</table>'
