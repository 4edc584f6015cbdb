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

SHOW = "selector => Reveal.slide(Reveal.getSlides().findIndex(s => s.querySelector(selector)))"
TOO_WIDE = """() => Reveal.getSlides().flatMap((slide, k) => {
    Reveal.slide(k);
    return slide.scrollWidth > slide.clientWidth + 1 ? [slide.querySelector('h1, h2').textContent] : [];
})"""


@pytest.fixture
def deck(visit, serve):
    def open_deck(number, **options):
        page = visit(f"{serve(SITE.parent)}/html/chapters/lecture-{number}.html", **options)
        page.wait_for_function("Reveal.isReady() && window.MathJax.startup.promise !== undefined")
        page.evaluate("MathJax.startup.promise.then(() => null)")
        return page

    return open_deck


@pytest.mark.parametrize("number", LECTURES)
def test_a_lecture_has_a_vote_and_its_maths_and_fits_a_phone(deck, number):
    page = deck(number, width=390)
    assert page.locator(".prediction .ballot").count() and page.locator(".figure input").count()
    assert not page.locator("mjx-merror").count()
    assert page.evaluate(TOO_WIDE) == []
    links = page.locator("a[href]").evaluate_all("links => links.map(a => a.getAttribute('href'))")
    assert "playground.html" in links
    for link in (link for link in links if not link.startswith(("http", "#"))):
        assert (SITE / "chapters" / re.split("[#?]", link)[0]).is_file(), link


def test_the_keys_turn_slides_move_sliders_and_open_answers(deck):
    page = deck("single", color_scheme="dark")
    page.keyboard.press("ArrowRight")
    expect(page.locator("section.present")).to_have_class(re.compile("case"))

    page.evaluate(SHOW, "input[type=range]")
    place, panels = page.evaluate("Reveal.getIndices().h"), page.locator(".present .assign-panels")
    before = panels.inner_html()
    page.locator(".present input[type=range]").first.press("ArrowLeft")
    assert panels.inner_html() != before and page.evaluate("Reveal.getIndices().h") == place
    page.keyboard.press("PageDown")  # As a clicker does, while the slider has the focus.
    assert page.evaluate("Reveal.getIndices().h") == place + 1

    page.evaluate(SHOW, ".ballot")
    answer = page.locator(".present details > p").first
    expect(answer).to_be_hidden()
    page.locator(".present summary").press(" ")
    expect(answer).to_be_visible()
    results = Axe().run(page)
    assert results.violations_count == 0, results.generate_report()


def test_the_course_plan_lists_the_lectures_in_the_books_order():
    parts = yaml.safe_load((ROOT / "_toc.yml").read_bytes())["parts"]
    order = [
        Path(c["file"]).name for part in parts if part.get("numbered") for c in part["chapters"]
    ]
    plan, taught = (ROOT / "chapters" / "instructors.md").read_text(encoding="utf-8"), []
    for number, lecture in LECTURES.items():
        chapters = [name for name in lecture if name in order]
        assert len(chapters) <= 2 and f'href="lecture-{number}.html"' in plan
        if number.isdigit():
            taught += chapters
            numbers = " and ".join(str(order.index(name) + 1) for name in chapters)
            assert f">{number}. {lecture['title']}</a> | {numbers} |" in plan
    assert taught == order


def build_lecture(tmp_path, wanted, *texts):
    tiny_book.start(tmp_path, "chapters/one", "chapters/instructors")
    (tmp_path / "chapters").mkdir()
    (tmp_path / "chapters/instructors.md").write_text("# Plan")
    (tmp_path / "tools/extras.py").write_text(
        "def setup(app): return {}\ndef is_the_site(app): return False"
    )
    plan = {"1": {"title": "Sums", "one": wanted}}
    (tmp_path / "tools/lectures.yml").write_text(json.dumps(plan))
    tiny_book.write(tmp_path / "chapters/one.ipynb", "1", *texts)
    return tiny_book.build(tmp_path)


def test_a_prediction_shows_its_answers_first_paragraph_at_a_click(tmp_path, visit, serve):
    fold = "(b). It is even.\n\n- (a) It is prime.\n\n```python\nassert 2 % 2 == 0\n```"
    bet = f"**Predict.** Is 2 odd?\n\n(a) Yes (b) No\n\n<details>\n<summary>Answer</summary>\n\n{fold}"
    result = build_lecture(
        tmp_path, ["predictions", "summary"], f"{bet}\n\n</details>", "## Summary"
    )
    assert result.returncode == 0, result.stderr
    page = visit(f"{serve(tmp_path / '_build/html')}/chapters/lecture-1.html#/1")
    page.wait_for_function("Reveal.isReady()")
    for seen in (
        "Predict Is 2 odd? Yes No Answer",
        "Predict Is 2 odd? Yes No Answer (b). It is even.",
    ):
        assert page.locator("section.present").inner_text().split() == seen.split()
        page.keyboard.press("PageDown")
    assert page.locator("section.present h2").inner_text() == "Summary"


def test_a_statement_that_is_gone_is_a_warning(tmp_path):
    """And a warning fails the build."""
    wanted = ["Sums", "Products", "first figure"]
    result = build_lecture(tmp_path, wanted, "**Theorem 1.1 (Sums).** $1 < 2$.")
    assert result.returncode and re.findall(r"wants '(.*?)'", result.stderr) == [
        "Products",
        "first figure",
    ]
    assert r"\(1 &lt; 2\)" in (tmp_path / "_build/html/chapters/lecture-1.html").read_text(
        encoding="utf-8"
    )
