"""The lectures' slides, in a browser that can reach no other server."""

import json
import re
from pathlib import Path

import pytest
import tiny_book
import yaml
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

ROOT = Path(__file__).parents[2]
SITE = ROOT / "_build" / "html"
LECTURES = yaml.safe_load((ROOT / "tools" / "lectures.yml").read_bytes())
PROJECTOR = {"width": 1280, "height": 720}
#: The least sizes on that screen, in pixels: of a slide's text, of the words beside a figure or a
#: table, and of a label inside a figure. Only a source and the links to the book may be smaller.
TEXT, CAPTION, LABEL = 28, 24, 18

SHOW = (
    "selector => Reveal.slide(Reveal.getSlides().findIndex(s => s.querySelector(selector)), 0, -1)"
)
MEASURE = """() => Reveal.getSlides().map((slide, k) => {
    Reveal.slide(k, 0, 99);
    const all = selector => [...slide.querySelectorAll(selector)].filter(e => e.checkVisibility());
    const size = e => parseFloat(getComputedStyle(e).fontSize) * (e.currentCSSZoom ?? 1);
    const least = sizes => Math.min(99, ...sizes);
    const written = all("h1, h2, .body :is(p, li, td, th, caption, label, strong, figcaption)");
    const beside = e => e.closest("figure, table");
    const boxes = all(".assign-panel").map(panel => panel.getBoundingClientRect());
    const span = (from, to) => Math.max(...boxes.map(b => b[to])) - Math.min(...boxes.map(b => b[from]));
    // Try each stop of each control, since a later frame may have smaller labels.
    const labelSizes = () => all(".assign-panel text").map(
        text => size(text) * Math.hypot(text.getScreenCTM().a, text.getScreenCTM().b));
    const labels = labelSizes();
    for (const input of innerWidth > 600 ? all("input") : []) {
        for (let stop = 0; stop <= (input.max || 0); stop++) {
            if (input.type === "range") input.value = stop;
            else input.checked = true;
            input.dispatchEvent(new Event("input", {bubbles: true}));
            labels.push(...labelSizes());
        }
    }
    return {
        name: `${k + 1}. ${slide.querySelector("h1, h2").textContent}`,
        wide: slide.scrollWidth > slide.clientWidth + 1,
        tall: slide.scrollHeight > slide.clientHeight + 1,
        text: least(written.filter(e => !beside(e)).map(size)),
        caption: least(written.filter(beside).map(size)),
        label: least(labels),
        filled: boxes.length ? Math.max(span("left", "right") / 1280, span("top", "bottom") / 720) : 1,
        raw: /\\\\[([]|\\$|assert /.test(slide.innerText),
        notes: slide.querySelector(".notes").textContent.trim().length,
    };
})"""


@pytest.fixture
def deck(visit, serve):
    def open_deck(number, site=SITE, **options):
        page = visit(f"{serve(site.parent)}/html/chapters/lecture-{number}.html", **options)
        page.set_viewport_size(PROJECTOR)
        page.evaluate("deckReady")
        return page

    return open_deck


def place(page):
    return page.evaluate("Reveal.getIndices().h")


@pytest.mark.parametrize("number", LECTURES)
def test_a_lecture_can_be_read_from_the_back_and_on_a_phone(deck, number):
    errors = []
    page = deck(number, errors=errors)
    assert page.locator(".prediction .ballot").count() and page.locator(".figure input").count()
    assert not page.locator("mjx-merror, merror, pre").count()
    poor = [
        slide
        for slide in page.evaluate(MEASURE)
        if slide["wide"] or slide["tall"] or slide["raw"] or not slide["notes"]
        or slide["text"] < TEXT or slide["caption"] < CAPTION or slide["label"] < LABEL
        or slide["filled"] < 0.6
    ]  # fmt: skip
    assert not poor, "\n".join(map(str, poor))

    page.set_viewport_size({"width": 390, "height": 844})
    assert [slide["name"] for slide in page.evaluate(MEASURE) if slide["wide"]] == []
    links = page.locator("a[href]").evaluate_all("links => links.map(a => a.pathname)")
    pages = {path.stem for path in (ROOT / "chapters").glob("*.*")} | {f"lecture-{number}"}
    assert "/html/chapters/playground.html" in links
    assert set(links) <= {f"/html/chapters/{name}.html" for name in pages}
    assert errors == []


def test_a_clicker_opens_an_answer_before_it_moves_on_and_goes_back_a_step_at_a_time(deck):
    page = deck("single", color_scheme="dark")
    ballot, answer = page.locator(".present .ballot"), page.locator(".present .answer p")
    for forward, back in [
        ("PageDown", "PageUp"),
        ("ArrowRight", "ArrowLeft"),
        ("ArrowDown", "ArrowUp"),
        ("Space", "Shift+Space"),
    ]:
        page.evaluate(SHOW, ".ballot")
        start, seen = place(page), []
        while place(page) == start:
            seen.append((ballot.is_visible(), answer.is_visible()))
            page.keyboard.press(forward)
        assert list(dict.fromkeys(seen)) == [(False, False), (True, False), (True, True)]
        for state in reversed(seen):
            page.keyboard.press(back)
            assert (place(page), ballot.is_visible(), answer.is_visible()) == (start, *state)
    page.evaluate("Reveal.navigateFragment(99)")
    results = Axe().run(page)
    assert results.violations_count == 0, results.generate_report()


def test_a_slider_keeps_its_keys_but_never_traps_a_clicker(deck):
    page = deck("single")
    assert page.locator(".figure .assign-change[href^='playground.html#']").count()
    page.evaluate(SHOW, "input[type=range]")
    start, panels = place(page), page.locator(".present .assign-panels")
    slider, before = page.locator(".present input[type=range]").first, panels.inner_html()
    slider.press("ArrowLeft")
    assert panels.inner_html() != before and place(page) == start
    page.keyboard.press("PageDown")
    assert place(page) == start + 1
    page.keyboard.press("PageUp")
    slider.click()
    expect(slider).not_to_be_focused()
    page.keyboard.press("ArrowRight")
    assert place(page) == start + 1

    page.evaluate(SHOW, ".assign-player")
    start = place(page)
    assert slider.input_value() == "0"
    page.keyboard.press("PageDown")
    page.locator(".present [aria-label='Step forward']").click()
    page.keyboard.press("PageDown")
    assert slider.input_value() == "3" and place(page) == start


def test_the_speakers_view_works_from_files_and_has_the_reasons_and_their_maths(browser):
    with browser.new_context(offline=True, viewport=PROJECTOR) as context:
        page = context.new_page()
        page.goto((SITE / "chapters" / "lecture-single.html").as_uri())
        page.evaluate("deckReady")
        page.evaluate(SHOW, ".ballot")
        with page.expect_popup() as opened:
            page.keyboard.press("s")
        notes = opened.value.locator(".speaker-controls-notes .value")
        expect(notes).to_contain_text("Why not the others?")
        expect(notes.locator("math").first).to_be_visible()
        assert "\\(" not in notes.inner_text()
        opened.value.keyboard.press("PageDown")
        expect(page.locator(".present .fragment.visible").first).to_be_visible()


def test_the_course_plan_lists_the_lectures_in_the_books_order():
    parts = yaml.safe_load((ROOT / "_toc.yml").read_bytes())["parts"]
    order = [
        Path(c["file"]).name for part in parts if part.get("numbered") for c in part["chapters"]
    ]
    plan, taught = (ROOT / "chapters" / "instructors.md").read_text(encoding="utf-8"), []
    for number, lecture in LECTURES.items():
        chapters = [name for name in lecture if name in order]
        assert f'href="lecture-{number}.html"' in plan
        if number.isdigit():
            assert len(chapters) <= 2
            taught += chapters
            numbers = " and ".join(str(order.index(name) + 1) for name in chapters)
            assert f">{number}. {lecture['title']}</a> | {numbers} |" in plan
    assert taught == order


def test_a_build_links_to_the_task_hides_short_forms_and_fails_on_what_is_absent(tmp_path, deck):
    tiny_book.start(tmp_path, "chapters/one", "chapters/instructors")
    (tmp_path / "chapters").mkdir()
    (tmp_path / "chapters/instructors.md").write_text("# Plan")
    (tmp_path / "tools/extras.py").write_text(
        "def setup(app): return {}\ndef is_the_site(app): return False"
    )
    plan = {"1": {"title": "Sums", "one": ["task", "Sums", "Products"]}}
    (tmp_path / "tools/lectures.yml").write_text(json.dumps(plan))
    path, task = tmp_path / "chapters/one.ipynb", 'from assign import display\ndisplay.task("peel")'
    tiny_book.write(path, task, "**Theorem 1.1 (Sums).** $1 < 2$.")
    notebook = json.loads(path.read_bytes())
    short = {"lines": ["Briefly, see the table below."], "stamp": "an old one"}
    notebook["cells"][-1]["metadata"]["short_form"] = short
    path.write_text(json.dumps(notebook))

    result = tiny_book.build(tmp_path)
    assert result.returncode
    for fault in ("wants 'Products'", "says 'table below'", "has changed since its short form"):
        assert fault in result.stderr
    site = tmp_path / "_build/html"
    chapter = (site / "chapters/one.html").read_text(encoding="utf-8")
    link = deck("1", site).locator(".task .send a").get_attribute("href")
    assert re.search(f'id="{link.removeprefix("one.html#")}" data-task="peel"', chapter)
    assert "Briefly" not in chapter
