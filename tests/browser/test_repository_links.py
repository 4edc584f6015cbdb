"""A page links to its repository if the workflow names one, and otherwise to none."""

import os

import pytest
import tiny_book

ON_GITHUB = {
    "GITHUB_SERVER_URL": "https://git.example.org",
    "GITHUB_REPOSITORY": "ann/lotteries",
    "GITHUB_REF_NAME": "trunk",
}


@pytest.fixture(autouse=True)
def no_workflow(monkeypatch):
    for name in [name for name in os.environ if name.startswith("GITHUB_")]:
        monkeypatch.delenv(name)


@pytest.fixture
def built(tmp_path, serve):
    """Build a notebook and a Markdown page with some variables set, and give their folder's URL."""

    def build(**variables):
        tiny_book.start(tmp_path, "pages/one", "pages/two")
        (tmp_path / "pages").mkdir()
        tiny_book.write(tmp_path / "pages" / "one.ipynb", "1")
        (tmp_path / "pages" / "two.md").write_text("# Two\n", encoding="utf-8")
        result = tiny_book.build(tmp_path, **variables)
        assert result.returncode == 0, result.stderr
        return f"{serve(tmp_path / '_build' / 'html')}/pages"

    return build


def test_with_a_repository_each_page_offers_an_edit_of_its_source(visit, built):
    site, repository, errors = built(**ON_GITHUB), "https://git.example.org/ann/lotteries", []
    for name, suffix in (("one", "ipynb"), ("two", "md")):
        page = visit(f"{site}/{name}.html", errors=errors)
        page.get_by_role("button", name="Source repositories").click()
        links = page.locator(".dropdown-source-buttons a:visible")
        assert links.evaluate_all("links => links.map(a => [a.innerText.trim(), a.href])") == [
            ["Repository", repository],
            ["Suggest edit", f"{repository}/edit/trunk/pages/{name}.{suffix}"],
        ]
    assert errors == []


def test_with_no_repository_a_page_has_no_such_button(visit, built):
    """`visit` also fails if the page asks any other server for anything."""
    page = visit(f"{built()}/one.html")
    assert page.locator("[class*=source-buttons], [class*=btn-source]").count() == 0
    assert page.locator("a[href*='github']").count() == 0


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ({"GITHUB_REF_NAME": "12/merge", "GITHUB_BASE_REF": "trunk"}, "trunk"),
        ({"GITHUB_REF_NAME": "trunk", "GITHUB_BASE_REF": ""}, "trunk"),
        ({"GITHUB_REF_NAME": "v1", "GITHUB_REF_TYPE": "tag"}, "main"),
    ],
)
def test_an_edit_is_always_suggested_on_a_branch(variables, expected, monkeypatch):
    monkeypatch.syspath_prepend(tiny_book.ROOT / "tools")
    import theme

    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    assert theme.branch() == expected
