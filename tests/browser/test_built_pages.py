"""Every page of the built site, as a reader with a keyboard or a phone meets it."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SITE = ROOT / "_build" / "html"
NOTEBOOKS = sorted((ROOT / "chapters").glob("*.ipynb"))
SOURCES = NOTEBOOKS + sorted((ROOT / "chapters").glob("*.md"))

# Ids are left out, so that only a change to what is drawn counts.
STATE = """figure => ({
    drawing: figure.querySelector('.assign-panels').innerHTML
        .replace(/assign-[0-9a-f]{12}[-0-9]*/g, ''),
    caption: figure.querySelector('[aria-live]')?.textContent,
    height: figure.offsetHeight,
})"""

PROSE = """article => {
    const copy = article.cloneNode(true);
    copy.querySelectorAll('mjx-container, pre, code, script, style, .cell_output')
        .forEach(node => node.remove());
    return copy.textContent;
}"""


def each(paths):
    return pytest.mark.parametrize("source", paths, ids=lambda path: path.stem)


@pytest.fixture
def read(visit, serve):
    """Open a source's page, under a sub-path, with its maths typeset."""

    def open_page(source, **options):
        built = SITE / source.relative_to(ROOT).with_suffix(".html")
        if not built.exists():
            built = SITE / f"{source.stem}.html"
        assert built.exists(), f"{source.name} is not built: run `make book`."
        path = built.relative_to(SITE.parent).as_posix()
        page = visit(f"{serve(SITE.parent)}/{path}", **options)
        if page.locator("article .math").count():
            page.wait_for_function("window.MathJax?.startup?.promise !== undefined")
            page.evaluate("MathJax.startup.promise.then(() => null)")
        page.evaluate("document.fonts.ready.then(() => null)")
        return page

    return open_page


@each(NOTEBOOKS)
def test_every_slider_changes_its_figure_by_keyboard(read, source):
    page = read(source)
    figures = page.locator(".assign-figure:has(input[type=range])").all()
    assert len(figures) >= (1 if source.stem == "opening" else 2)
    assert page.locator("script[type*='jupyter.widget-view']").count() == 0

    for figure in figures:
        alt = figure.get_by_role("img").get_attribute("aria-label")
        assert alt
        for slider in figure.get_by_role("slider").all():
            start, last = int(slider.input_value()), int(slider.get_attribute("max"))
            slider.press("Home")
            states = [figure.evaluate(STATE)]
            for stop in range(1, last + 1):
                page.keyboard.press("ArrowRight")
                states.append(figure.evaluate(STATE))
                assert states[-1] != states[-2], f"Stop {stop} changes nothing: {alt}"
            assert len({state["drawing"] for state in states}) > 1, alt
            assert len({state["height"] for state in states}) == 1, alt
            for _ in range(last - start):
                page.keyboard.press("ArrowLeft")
            assert figure.evaluate(STATE) == states[start], alt


@each(SOURCES)
def test_maths_is_typeset_and_the_page_fits_a_phone(read, source):
    page = read(source, width=390)
    page.evaluate("document.querySelectorAll('article details').forEach(d => d.open = 1)")

    untypeset = page.locator("article .math:not(:has(mjx-container))")
    assert untypeset.all_text_contents() == []
    # MathJax sets an unknown command in red and does not call it an error.
    broken = page.locator("mjx-merror, merror, mjx-container [mathcolor=red]")
    assert broken.all_text_contents() == []
    prose = page.locator("article.bd-article").evaluate(PROSE)
    assert re.findall(r".{0,30}(?:\$|\\[a-zA-Z(\[]).{0,30}", prose) == []

    page.evaluate("scrollTo({left: 1000, behavior: 'instant'})")
    assert page.evaluate("scrollX") == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    for part in page.locator(".assign-panel, .assign-control").all():
        box = part.bounding_box()
        assert 0 <= box["x"] < box["x"] + box["width"] <= 390


def test_the_menu_leads_to_a_chapter_on_a_phone(read):
    page = read(ROOT / "chapters" / "opening.ipynb", width=390)
    page.locator(".primary-toggle:visible").click()
    page.locator(".bd-docs-nav").get_by_role("link", name="Cycle Elimination").click(timeout=30_000)
    page.wait_for_url("**/cycle-elimination.html")
