"""The pages keep to the vocabulary of docs/writing.md, and the back matter keeps up with them."""

import json
import re
from pathlib import Path

import pytest

from assign._book import contents
from assign._book.links import SECTION, WORK, Targets, plain_name
from assign._book.patterns import MENTION, NUMBER, STATEMENT, label

ROOT = Path(__file__).parents[1]
BOOK = contents.pages(ROOT)
LINK = re.compile(r"\[([^][]*)\]\(([\w-]+)\.(?:md|ipynb)(?:#([^)]*))?\)")
ITALICS = re.compile(r"(?<![*\w])\*([^*]+)\*(?!\*)")

#: Words that a box sets in italics only to stress them.
STRESSED = {"some", "all", "every"}

RETIRED = re.compile(
    r"\b(certain (precedence|lead|priorit(y|ies))|certainly ahead|half an envy|dinner table"
    r"|expected rank|blur(s|red)?|allowances?|respectful|layering"
    r"|(holds?|holding) (some |half of )?\$[a-e]\$)(?!\w)",
    re.IGNORECASE,
)


def cells(path):
    """A notebook's cells, or a Markdown page's paragraphs in the same form."""
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".md":
        parts = enumerate(text.split("\n\n"))
        return [{"cell_type": "markdown", "id": k, "source": part} for k, part in parts]
    return [cell | {"source": "".join(cell["source"])} for cell in json.loads(text)["cells"]]


def one_line(text):
    return " ".join(text.split())


def singular(term):
    return one_line(term).lower().removesuffix("s")


PAGES = {page.path.stem: cells(page.path) for page in BOOK}
TARGETS = Targets(PAGES)
GLOSSARY = (ROOT / "chapters" / "glossary.md").read_text(encoding="utf-8")
ENTRIES = re.findall(r"^### ([^\n]+)\n\n(.*?)(?=^#|\Z)", GLOSSARY, re.DOTALL | re.MULTILINE)


def prose(page):
    return one_line(" ".join(c["source"] for c in PAGES[page] if c["cell_type"] == "markdown"))


def boxed_terms():
    """Each term that a definition or an algorithm sets in italics, with the name of its box."""
    for page in PAGES.values():
        for cell in page:
            box = STATEMENT.match(cell["source"])
            if box and box[2] in ("Definition", "Algorithm"):
                body = cell["source"][box.end() :].partition("*Source:")[0]
                for term in set(ITALICS.findall(body)) - STRESSED:
                    yield f"{box[2]} {box[3]}", singular(term)


def test_every_boxed_term_has_an_entry_that_leads_to_its_box():
    """The term is the entry's heading, or is in italics in it, as *short* is in "Short list"."""
    explained = {
        (mention[0], singular(term))
        for heading, text in ENTRIES
        for mention in MENTION.finditer(one_line(text))
        for term in [heading.partition(" (")[0], *ITALICS.findall(text)]
    }
    terms = set(boxed_terms())
    assert ("Definition 3.1", "sure lead") in terms
    assert sorted(terms - explained) == []


def test_every_entry_is_one_paragraph_that_leads_to_a_chapter():
    for heading, text in ENTRIES:
        assert "\n\n" not in text.strip(), heading
        assert re.search(r"\[Chapter \d+\]", text), heading


def test_the_terms_after_the_axioms_are_in_alphabetical_order_and_differ():
    names = [plain_name(heading).split("-") for heading, _ in ENTRIES[5:]]
    assert names == sorted(names)
    headings = SECTION.findall(GLOSSARY)
    assert len(set(headings)) == len(headings)


@pytest.mark.parametrize("page", PAGES)
def test_no_page_uses_a_retired_phrase(page):
    """Code counts too, since it has the captions."""
    text = one_line(" ".join(cell["source"] for cell in PAGES[page]))
    assert [found[0] for found in RETIRED.finditer(text)] == []


@pytest.mark.parametrize("page", PAGES)
def test_every_link_to_a_term_a_work_or_a_chapter_has_its_target(page):
    numbers = {f"Chapter {chapter.number}": chapter.path.stem for chapter in BOOK}
    for words, target, anchor in LINK.findall(prose(page)):
        if target == "glossary" and anchor:
            assert (target, anchor) in TARGETS.headings, anchor
        elif target == "bibliography" and re.search(r"\d{4}|New York", words):
            assert plain_name(words) in TARGETS.works, words
        elif re.fullmatch(r"Chapter \d+", words):
            assert numbers.get(words) == target, words


@pytest.mark.parametrize("page", PAGES)
def test_every_statement_that_a_page_names_exists(page):
    named = {
        label(mention[1], number)
        for mention in MENTION.finditer(prose(page))
        for number in re.findall(NUMBER, mention[0])
    }
    assert sorted(named - set(TARGETS.statements)) == []


def test_every_work_in_the_bibliography_is_cited():
    cited = {plain_name(words) for page in PAGES for words, *_ in LINK.findall(prose(page))}
    labels = [found[1] for cell in PAGES["bibliography"] if (found := WORK.match(cell["source"]))]
    assert labels
    assert [name for name in labels if plain_name(name) not in cited] == []
