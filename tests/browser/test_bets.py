"""Predictions and their veils, in a tiny book of their own."""

import json

import nbformat
import pytest
import tiny_book
from axe_playwright_python.sync_playwright import Axe
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect

STORE = "assign-book-bets"
COIN = r"""**Predict.** Two coins are tossed. What is the chance of $2$ heads?

| Coin | Chance of heads |
|---|---|
| First | $1/2$ |
| Second | $1/2$ |

(a) $1/2$ (b) $1/4$ (c) $1/3$

<details>
<summary>Answer</summary>

(b). The chances multiply.

- (a) That is the chance for one coin, $p = 1/2$,
  and both must land well.
- (c) There are three totals, but they are unequally likely.

```python
assert 0.5 * 0.5 == 0.25
```

</details>"""
DIE = """**Predict.** Is a die then as likely to show six as a pair of coins to show two heads?

(a) Yes, since both are the best throw (b) No, by Theorem 1.1

<details>
<summary>Answer</summary>

(b). A sixth is less than a quarter.

- (a) Being best does not make them equally rare.

</details>"""
WIDE = "|" + "Incomprehensibilities|" * 5 + "\n|" + "---|" * 5 + "\n|" + "1|" * 5
LONG = "$$\n" + " + ".join("x" * 12) + "\n$$"
FIGURE = """from assign import display
display.explore(
    lambda p: display.Frame(display.bars({"Heads": p}), caption=f"Chance {p}"),
    alt="A bar.", p=display.Slider("Bias", [0.25, 0.5]),
)"""

# Notes whether anything veiled was ever laid out while the page was arriving.
WATCH = """new MutationObserver(() => {
    const parts = [...document.querySelectorAll('.veiled > *')];
    if (document.readyState === 'loading' && parts.length) window.watched = true;
    if (parts.some(part => part.checkVisibility())) window.flashed = true;
}).observe(document, {childList: true, subtree: true, attributes: true})"""


def veiled(cell):
    cell.metadata["tags"] = ["veiled"]
    return cell


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder, text = tmp_path_factory.mktemp("bets"), new_markdown_cell
    cells = [
        text("# Coins\n\n## Tossing"),
        text(COIN),
        veiled(text("So the aardvark wins.\n\n## It is a quarter\n\nHere is why.")),
        veiled(new_code_cell(FIGURE)),
        veiled(text(f"{WIDE}\n\n{LONG}\n\n### In general")),
        veiled(text("**Theorem 1.1 (Products).** Independent chances multiply.")),
        text("## Dice\n\nEverybody sees this."),
        veiled(text(DIE)),
        veiled(text("The zebra loses.")),
        text("## Last words\n\nSee Theorem 1.1."),
    ]
    notebook = new_notebook(cells=cells, metadata={"kernelspec": tiny_book.KERNEL})
    tiny_book.start(folder, "page", "other")
    nbformat.write(notebook, folder / "page.ipynb")
    (folder / "other.md").write_text("# Other\n\nRecall Theorem 1.1.\n")
    result = tiny_book.build(folder)
    assert result.returncode == 0, result.stderr
    return folder / "_build" / "html"


@pytest.fixture
def read(site, visit, serve):
    errors = []

    def open_page(path="page.html", **options):
        return visit(f"{serve(site)}/{path}", errors=errors, **options)

    yield open_page
    assert errors == []


def typeset(page):
    page.evaluate("MathJax.startup.promise.then(() => document.fonts.ready).then(() => null)")


def choice(box, letter):
    return box.get_by_role("button", name=f"({letter})")


def sees(page, words):
    return page.locator("article").get_by_text(words).first.evaluate("p => p.checkVisibility()")


def kept(page):
    return json.loads(page.evaluate("name => localStorage.getItem(name)", STORE) or "null")


def test_at_first_a_run_is_one_notice_and_nothing_flashes_by(read):
    page = read("other.html")
    page.add_init_script(WATCH)
    page.goto(page.url.replace("other", "page"))
    assert page.evaluate("[window.watched, window.flashed]") == [True, None]
    hidden = [
        "aardvark",
        "It is a quarter",
        "Figure 0.1",
        "Independent chances",
        "Is a die",
        "zebra",
    ]
    assert not any(sees(page, words) for words in hidden) and sees(page, "Everybody sees")
    # The second prediction is itself veiled, so its notice waits.
    assert page.locator(".veil-notice:visible").count() == 2
    contents = page.locator(".bd-sidebar-secondary")
    assert "quarter" not in contents.text_content() and "Dice" in contents.text_content()

    page.locator(".veil-notice").first.get_by_role("button", name="Show me").press("Enter")
    assert [words for words in hidden if not sees(page, words)] == ["zebra"]
    assert "aardvark" in page.locator(":focus").text_content()
    assert "It is a quarter" in contents.text_content()
    assert not sees(page, "The chances multiply")
    page.reload()
    assert sees(page, "aardvark") and page.locator(".veil-notice:visible").count() == 1


def test_a_wrong_choice_by_mouse_is_explained_kept_offered_again_and_forgotten(read):
    page = read()
    bet, end = page.locator("#prediction-1"), page.locator("#your-predictions")
    bet.locator("li").first.click()
    for _ in ("at once", "after a reload"):
        typeset(page)
        verdict = bet.get_by_role("status")
        assert verdict.inner_text().startswith("No, not (a). That is the chance for one coin")
        assert "both must land" in verdict.inner_text() and verdict.locator("mjx-math").count() == 1
        assert bet.locator(".bet-result").all_text_contents() == ["wrong", "", ""]
        assert sees(page, "aardvark") and not sees(page, "The chances multiply")
        assert "answered 1 of this page’s 2 predictions. Here is the one" in end.inner_text()
        page.reload()
    (key,) = kept(page)["answers"]
    assert kept(page) == {"version": 1, "answers": {key: {"tries": ["a"], "missed": True}}}

    choice(bet, "b").click()  # Finding the answer on the spot does not undo the miss.
    assert kept(page)["answers"][key] == {"tries": ["a", "b"], "missed": True}
    typeset(page)
    assert end.locator("table mjx-math").count() == 2 and end.locator("li mjx-math").count() == 3
    assert end.locator(".bet-result").all_text_contents() == ["", "", ""]
    choice(end, "c").click()
    assert end.get_by_role("status").inner_text().startswith("No, not (c). There are three")
    assert kept(page)["answers"][key]["missed"]
    choice(end, "b").click()
    assert end.get_by_role("status").inner_text().startswith("Yes, (b) is right.")
    page.reload()
    assert "None needs another try" in end.inner_text() and end.locator("li").count() == 0

    page.evaluate(
        """name => {
            const data = JSON.parse(localStorage[name]);
            data.answers.elsewhere = {tries: [], missed: false};
            localStorage[name] = JSON.stringify(data);
        }""",
        STORE,
    )
    page.reload()
    end.get_by_role("button", name="Forget this page’s").click()
    assert list(kept(page)["answers"]) == ["elsewhere"]
    assert not sees(page, "aardvark") and bet.get_by_role("status").text_content() == ""
    end.get_by_role("button", name="Forget the whole book’s").click()
    assert kept(page) is None


def test_a_right_choice_by_keyboard_leads_on_to_the_full_answer(read):
    page = read()
    typeset(page)
    bet = page.locator("#prediction-1")
    choice(bet, "a").focus()
    for key in ("Tab", "Space"):
        page.keyboard.press(key)
    assert bet.get_by_role("status").inner_text() == "Yes, (b) is right. The chances multiply."
    # The name as Chromium gives it to a screen reader.
    tree = page.context.new_cdp_session(page).send("Accessibility.getFullAXTree")["nodes"]
    names = [
        node["name"]["value"] for node in tree if node.get("role", {}).get("value") == "button"
    ]
    assert "(b)1/4right" in ["".join(name.split()) for name in names], names
    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    assert page.locator(":focus").inner_text() == "The full answer"
    assert sees(page, "unequally likely") and page.locator(".bet-again").count() == 0


def test_after_a_tap_on_a_phone_what_was_veiled_fits_and_works(read):
    page = read(width=1000, has_touch=True)
    typeset(page)
    page.set_viewport_size({"width": 390, "height": 900})
    choice(page.locator("#prediction-1"), "c").tap()
    assert "stacked" in page.locator(".veiled table").get_attribute("class")
    assert page.locator(".veiled div.math").evaluate(
        "box => box.style.fontSize !== '' && box.scrollWidth <= box.clientWidth + 2"
    )
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    page.get_by_role("slider", name="Bias").press("End")
    assert page.locator("figcaption [aria-live]").text_content() == "Chance 0.5"


def test_links_and_previews_reach_into_a_veil(read):
    page = read("other.html")
    link = page.get_by_role("link", name="Theorem 1.1")
    link.hover()
    expect(page.get_by_role("tooltip")).to_contain_text("Independent chances multiply")
    link.click()
    expect(page.locator("#theorem-1-1")).to_be_in_viewport()
    assert sees(page, "Independent chances") and not sees(page, "zebra")
    assert kept(page) is None

    page.goto(page.url.partition("#")[0])
    assert not sees(page, "It is a quarter")
    page.locator(".bd-sidebar-secondary").get_by_role("link", name="Veiled").first.click()
    expect(page.get_by_role("heading", name="It is a quarter")).to_be_in_viewport()
    assert sees(page, "aardvark")


def test_the_sites_search_and_the_browsers_find_reach_into_a_veil(read):
    page = read("search.html?q=aardvarks")
    page.locator("ul.search a").first.click()
    page.wait_for_function("document.querySelector('article .highlighted')?.checkVisibility()")
    assert not sees(page, "zebra") and not sees(page, "The chances multiply")

    address = page.url.partition("#")[0]
    page.goto(address.replace("page.html", "search.html?q=unequally"))
    page.locator("ul.search a").first.click()
    page.wait_for_function("document.querySelector('article .highlighted')?.checkVisibility()")

    # No test can open the find bar, but a link to some text uses the same search of the page.
    page.goto(address.replace("page.html", "other.html"))
    page.goto(f"{address}#:~:text=aardvark")
    page.wait_for_function("!document.querySelector('.veiled').hidden")
    assert sees(page, "Independent chances")


def test_print_and_a_page_with_no_scripts_have_everything(read):
    page = read()
    page.emulate_media(media="print")
    everything = ["aardvark", "Independent chances", "zebra", "unequally likely", "A sixth"]
    assert all(sees(page, words) for words in everything)
    assert page.locator(":is(.veil-notice, #your-predictions):visible").count() == 0

    page = read(java_script_enabled=False)
    for fold in page.locator(".bet summary").all():
        fold.click()
    assert all(sees(page, words) for words in [*everything, "both are the best throw"])
    assert page.locator(".veil-notice, .bet button").count() == 0


@pytest.mark.parametrize(
    "store",
    [
        "Storage.prototype.getItem = new Proxy(Storage.prototype.getItem, REFUSE);"
        "Storage.prototype.setItem = new Proxy(Storage.prototype.setItem, REFUSE);",
        "localStorage[NAME] = '{not JSON';",
        "localStorage[NAME] = JSON.stringify({version: 1, answers: {[KEY]: null}});",
        "localStorage[NAME] = JSON.stringify({version: 2, answers: {[KEY]: {tries: ['b']}}});",
    ],
    ids=["refused", "garbled", "emptied", "newer"],
)
def test_it_works_whatever_is_wrong_with_the_store(read, store):
    page = read()
    key = page.locator(".bet-choices").first.get_attribute("data-key")
    page.add_init_script(
        f"const NAME = '{STORE}', KEY = '{key}', REFUSE = {{apply(real, self, names) {{"
        "if (names[0] === NAME) throw new DOMException('No', 'SecurityError');"
        f"return real.apply(self, names);}}}}; {store}"
    )
    page.reload()
    assert not sees(page, "aardvark")
    choice(page.locator("#prediction-1"), "a").click()
    assert sees(page, "aardvark") and page.locator(".bet-again").count() == 1


@pytest.mark.parametrize(("scheme", "width"), [("light", 1280), ("dark", 390)])
def test_axe_finds_nothing_before_or_after_answering(read, scheme, width):
    page = read(color_scheme=scheme, width=width)
    typeset(page)
    page.add_style_tag(content="* { animation: none !important; transition: none !important; }")

    def check():
        options = {"resultTypes": ["violations"], "preload": {"assets": ["media"]}}
        results = Axe().run(page, context="article.bd-article", options=options)
        assert results.violations_count == 0, results.generate_report()

    check()
    choice(page.locator("#prediction-1"), "a").click()
    choice(page.locator("#prediction-2"), "b").click()
    page.locator(".bet summary").first.click()
    choice(page.locator("#your-predictions"), "c").click()
    check()
