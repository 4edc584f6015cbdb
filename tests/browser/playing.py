"""Driving the playground and the tasks, wherever they are shown."""

import re
from contextlib import contextmanager

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

TABLE = "rows => rows.map(row => [...row.querySelectorAll('td > span')].map(x => x.textContent))"


@contextmanager
def borrowed(page):
    """Lend a shared page to one test, at desktop size. An error in its scripts fails the test."""
    errors = []

    def note(error):
        errors.append(error)

    page.on("pageerror", note)
    page.set_viewport_size({"width": 1280, "height": 900})
    yield
    page.remove_listener("pageerror", note)
    assert errors == []


def press(scope, name):
    scope.get_by_role("button", name=name, exact=True).click()


def chips(scope, label):
    return scope.get_by_role("group", name=label, exact=True).locator(".chip")


def centre(element):
    box = element.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def path(row, start, end):
    """Points from one chip of a row to another, once the row is in view and at rest."""
    row.first.evaluate("chip => chip.scrollIntoView({block: 'center', behavior: 'instant'})")
    row.nth(end).hover()
    row.nth(start).hover()
    (x0, y0), (x1, y1) = centre(row.nth(start)), centre(row.nth(end))
    return [(x0 + (x1 - x0) * k / 6, y0 + (y1 - y0) * k / 6) for k in range(7)]


def drag(row, start, end):
    points, mouse = path(row, start, end), row.page.mouse
    mouse.down()
    for point in points:
        mouse.move(*point)
    mouse.up()


def type_in(scope, label, text):
    field = scope.get_by_label(label, exact=True)
    field.press("ControlOrMeta+a")
    field.press_sequentially(text)
    field.press("Enter")


def table(scope, name):
    """A rule's table as it is written, once it is the current market's."""
    expect(scope.locator("[data-figures]")).to_have_attribute("data-figures", "fresh")
    return scope.locator(f"[data-table={name}] tbody tr").evaluate_all(TABLE)


def shared(scope, button="Share"):
    press(scope, button)
    text = scope.locator(".share textarea").input_value()
    press(scope, "Close")
    return text


def check_with_axe(page, where=".assign-playground"):
    page.locator(f"{where} > div").evaluate_all(
        "hosts => hosts.forEach(host => host.shadowRoot.getAnimations().forEach(a => a.finish()))"
    )
    found = Axe().run(page, context=where).response["violations"]
    assert [(rule["id"], node["html"][:160]) for rule in found for node in rule["nodes"]] == []


def move_in_every_task(page, count):
    """Make one move in each of a notebook's tasks. Only its kernel can judge that."""
    expect(page.locator(".task")).to_have_count(count)
    for task in page.locator(".task").all():
        control = task.locator(".answer button:not([aria-disabled])").first
        control.press("ArrowRight" if control.get_attribute("data-id") else "Enter")
        expect(task.locator(".judgement:not(.pending)")).to_contain_text(
            re.compile("Not yet|Solved")
        )


def edit_and_share(scope):
    """On the starting market, drag and type, see the package answer, and give what Share gives."""
    assert table(scope, "UTE")[0] == ["1/2", "0", "0", "1/2"]
    drag(chips(scope, "Ann's list"), 3, 0)
    expect(chips(scope, "Ann's list")).to_have_text(list("dabc"))
    type_in(scope, "Name of agent 1", "Zoë dd")  # In Jupyter, "d d" would delete the cell.
    expect(scope.locator("[data-table=UTE] tbody th").first).to_have_text("Zoë dd")
    assert table(scope, "UTE")[0] == ["0", "0", "0", "1"]
    expect(scope.locator(".verdict.pending")).to_have_count(0)
    expect(scope.get_by_role("button", name="UTE: OE holds")).to_be_visible()
    return shared(scope)
