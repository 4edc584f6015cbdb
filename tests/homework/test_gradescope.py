"""What a student sees on Gradescope, from the results.json that Otter's own runner writes."""

import json

import generate
import made_up
import masters
import nbformat
import otter.run
import pytest
import variants

SEED = "a made-up term"


@pytest.fixture(scope="module")
def term(tmp_path_factory):
    folder = tmp_path_factory.mktemp("term")
    generate.write_versions(masters.read("fairness", SEED), folder)
    return folder


def seen(term, notebook, folder):
    """What is shown at once, and each question's entry, which is shown after publishing."""
    nbformat.write(notebook, folder / "work.ipynb")
    autograder = str(next(term.glob("autograder/*.zip")))
    otter.run.main(str(folder / "work.ipynb"), autograder=autograder, output_dir=str(folder))
    now, *later = json.loads((folder / "results.json").read_bytes())["tests"]
    assert now["visibility"] == "visible" and "score" not in now
    assert {test["visibility"] for test in later} == {"after_published"}
    return now, {test["name"]: test for test in later}


def test_a_variant_has_its_own_name_and_label(term):
    (path,) = term.glob("student/*")
    label, text = variants.label(SEED), path.read_text(encoding="utf-8")
    assert path.name == f"set-2-fairness-{label}.ipynb"
    assert f"\n**Version {label}.**" in nbformat.reads(text, 4).cells[0].source
    assert SEED not in text and variants.secret(SEED) not in text and "grader.check" not in text


def test_a_blank_notebook_is_never_told_that_it_passed(term, tmp_path):
    now, later = seen(term, nbformat.read(next(term.glob("student/*")), 4), tmp_path)
    assert now["status"] == "failed" and "passed" not in json.dumps([now, later]).lower()
    assert "returns nothing yet" in now["output"] and "`roomy` has no value yet" in now["output"]
    assert [test["score"] for test in later.values()] == [0, 0, 0, 0]


def test_true_marks_are_shown_once_published(term, tmp_path):
    blank, solutions = next(term.glob("student/*")), term / "autograder" / "fairness.ipynb"
    now, later = seen(term, made_up.filled_in(blank, solutions, "", "excess = {}"), tmp_path)
    assert "`excess` has been overwritten" in now["output"]
    assert now["output"].count("Hidden tests give the marks") == 3
    marks = [(test["score"], test["max_score"]) for test in later.values()]
    assert marks == [(4, 4), (0, 4), (5, 5), (3, 3)]


def test_the_public_set_is_named_at_once(term, tmp_path):
    now, _ = seen(term, nbformat.read(generate.PUBLISHED / "set-2-fairness.ipynb", 4), tmp_path)
    assert "This notebook is the public version" in now["output"]
    assert f"your course set version {variants.label(SEED)}" in now["output"]
