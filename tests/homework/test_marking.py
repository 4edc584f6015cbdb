"""Moodle's downloads, bad files, the instructor's sheet, and students' text."""

import csv
import json
import re
import subprocess
import sys
from pathlib import Path

import collect
import gradebook
import made_up
import markup
import masters
import nbformat
import pages
import psutil
import pytest
import reasons
import sheet
import supervise
from nbformat.v4 import new_code_cell

ROOT = Path(__file__).parents[2]
BLANK = ROOT / "chapters" / "homework" / "set-2-fairness.ipynb"


def blank(**metadata):
    notebook = nbformat.read(BLANK, 4)
    notebook.metadata.update(metadata)
    return notebook


MOODLE = {
    "Zoë O'Neil_41_assignsubmission_file_/a.ipynb": made_up.fresh("Zoë"),
    "Zoë O'Neil_41_assignsubmission_onlinetext_/onlinetext.html": b"See my file.",
    "Li_Wei 2_42_assignsubmission_file/work.zip": made_up.zipped(
        {"a/b.ipynb": made_up.fresh("Li")}
    ),
    "Sam Roe_43_assignsubmission_file_answers_1_2_.ipynb": made_up.fresh("One Sam"),
    "Sam Roe_44_assignsubmission_file_/a.ipynb": b"\xef\xbb\xbf"
    + made_up.content(made_up.fresh("Two")),
}


@pytest.mark.parametrize("form", ["folder", "zip", "zip of the folder"])
def test_a_moodle_download_gives_names_and_ids(form, tmp_path):
    path, prefix = tmp_path / "download", "course/" * (form == "zip of the folder")
    if form == "folder":
        made_up.write_folder(path, MOODLE)
    else:
        path.write_bytes(made_up.zipped({prefix + name: file for name, file in MOODLE.items()}))
    found = {
        s.id: (s.name, s.notebook["cells"][0]["source"], s.flags)
        for s in collect.collect(path, BLANK)[1]
    }
    assert found == {
        "41": ("Zoë O'Neil", "Zoë", []),
        "42": ("Li_Wei 2", "Li", []),
        "43": ("Sam Roe", "One Sam", ["duplicate: the same name as Sam Roe (44)"]),
        "44": ("Sam Roe", "Two", ["duplicate: the same name as Sam Roe (43)"]),
    }


def test_a_bad_file_gets_a_reason(tmp_path, monkeypatch):
    monkeypatch.setattr(collect, "MOST_FILE_BYTES", 100_000)
    monkeypatch.setattr(collect, "MOST_STUDENT_BYTES", 300_000)
    nested = made_up.content(blank())
    for _ in range(collect.MOST_NESTED_ZIPS + 1):
        nested = made_up.zipped({"a.zip": nested})
    files = {
        "text.ipynb": (b"My answers are attached.", "not a notebook"),
        "odd.ipynb": ({"cells": [{"source": 3}]}, "not a notebook"),
        "torn.zip": (made_up.zipped({"a.ipynb": blank()})[:-30], "torn.zip cannot be read"),
        "nested.zip": (nested, "not a notebook"),
        "big.zip": (made_up.zipped({"a.ipynb": bytes(10**7)}), "a.ipynb is larger than"),
        "many.zip": (made_up.zipped({f"{k}": bytes(90_000) for k in range(9)}), "too large"),
        "set.ipynb": (blank(otter={"assignment_name": "rules"}), "'rules', not 'fairness'"),
    }
    made_up.write_folder(tmp_path, {name: file for name, (file, _) in files.items()})
    (tmp_path / "link.ipynb").symlink_to(BLANK)
    found = {s.file: s for s in collect.collect(tmp_path, BLANK)[1]}
    assert set(found) == set(files)
    for name, (_, reason) in files.items():
        assert found[name].notebook is None and reason in found[name].reason


def test_the_plain_command_prints_marks_and_a_sleeper_is_stopped(tmp_path):
    """No cell here has to finish in time, so the limit can be short however busy the machine is."""
    files = {
        "sleeper.ipynb": made_up.fresh(new_code_cell("__import__('time').sleep(9999)")),
        "=essay.pdf": b"%PDF",
    }
    made_up.write_folder(tmp_path, files)
    command = [
        sys.executable,
        ROOT / "homework" / "grade.py",
        "fairness",
        tmp_path,
        "--timeout",
        "5",
    ]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    essay, sleeper = csv.DictReader(done.stdout.splitlines())
    assert (essay["file"], essay["status"], essay["score"]) == ("'=essay.pdf", "not graded", "")
    assert (sleeper["status"], sleeper["score"], sleeper["possible"]) == ("graded", "0", "16")
    assert sleeper["reason"].endswith("sleep(9999)) was still running after 5 seconds")
    assert sleeper["reason"].startswith("q1: `shortfalls` is missing; q2: `excess` is missing")
    assert "as a plain folder" in done.stderr


@pytest.mark.parametrize(
    ("child", "why"),
    [
        ("while True: pass", "was still running after 0.5 seconds"),
        ("import time; x = b'x' * 10**8; time.sleep(999)", "of memory"),
    ],
)
def test_the_limits_count_a_workers_children(child, why, tmp_path, monkeypatch):
    """The worker itself only waits, as a launcher does on Windows."""
    monkeypatch.setattr(supervise, "MOST_MEMORY", 80_000_000)
    (log := tmp_path / "log").write_text("A step has begun.")
    waits = f"import subprocess, sys; subprocess.run([sys.executable, '-c', {child!r}])"
    family = supervise.Family(psutil.Popen([sys.executable, "-c", waits]))
    try:
        cpu = 600 if "memory" in why else 0.5
        assert why in supervise.watch(family, log, supervise.Limits(cpu, wall=300))
    finally:
        family.stop()
    assert len(family.seconds) >= 2
    assert not family.worker.is_running()


def test_the_reason_names_each_cause_once():
    problems = {
        "cell 3, statement 1 (1 / 0)": "raised ZeroDivisionError: division by zero",
        "q1: a": "It stopped at TimeoutError('still running after 20 seconds').\nThe arguments",
        "q1: b": "Your code was still running after 20 seconds.\n",
        "q2: a": "",
        "q3: a": "Your code crashed.\n",
        "q3: b": "Expected: 1\nYou gave: 2",
        "q4: a": "Write this yourself: your code calls the package's audit.\nThe arguments",
    }
    assert reasons.summary(problems).split("; ") == [
        "q1: still running after 20 seconds (an endless loop?)",
        "q3: crashed, a wrong answer",
        "q4: calls the package's audit",
        "cell 3, statement 1 (1 / 0) raised ZeroDivisionError: division by zero",
    ]


@pytest.fixture
def marking(tmp_path):
    """A marking folder for one student from Moodle."""
    student = {
        "file": "Zoë_041_assignsubmission_file",
        "name": "Zoë <b>",
        "id": "041",
        "site": "moodle",
        "flags": [],
        "graded": True,
        "reason": "",
        "problems": {},
        "marks": {},
        "answers": {"q1": "<p>Mine.</p>"},
    }
    results = {
        "title": "A set",
        "questions": [{"name": "q1", "title": "A proof", "points": 6, "by_hand": True}],
        "students": [student],
    }
    (tmp_path / "results.json").write_text(json.dumps(results))
    sheet.add_students(tmp_path / sheet.NAME, results)
    return tmp_path


def test_a_sheet_saved_by_a_spreadsheet_becomes_a_moodle_worksheet(marking):
    saved = "name;id;q1;q1 comment;adjustment\r\nZoë;41;5,5;Très bien;-1".encode("cp1252")
    (marking / sheet.NAME).write_bytes(saved)
    sheet.add_students(marking / sheet.NAME, json.loads((marking / "results.json").read_bytes()))
    assert (marking / sheet.NAME).read_bytes() == saved
    gradebook.write(marking)
    (row,) = made_up.rows(marking / "moodle.csv")
    assert (row["Identifier"], row["Grade"]) == ("Participant 041", "4.5")
    (report,) = (path.read_text(encoding="utf-8") for path in (marking / "reports").iterdir())
    assert "Très bien" in report and "Zoë &lt;b&gt;" in report and "4.5 of 6" in report
    assert not (marking / "canvas.csv").exists()


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("id,q1\n41,7", "row 2 (Zoë <b>): q1 is '7', not a mark from 0 to 6"),
        ("id,q1\n41,good", "q1 is 'good'"),
        ("id,q1\n41,nan", "q1 is 'nan'"),
        ("id,q1\n41,", "q1 is not marked yet"),
        ("id,q1,adjustment\n41,1,late", "the adjustment 'late'"),
        ("id,q1,site id\n41,1,12.13", "the site id '12.13'"),
        ("id,q1\n41,1\n41,2", "has 2 rows"),
        ("id,q1\n42,1", "has 0 rows"),
        ("id,q2\n41,1", "'q1' is missing"),
        ("q1\n1", "no column 'id'"),
    ],
)
def test_a_bad_sheet_is_refused_and_nothing_is_written(marking, text, fault):
    (marking / sheet.NAME).write_text(text)
    with pytest.raises(ValueError, match=re.escape(fault)):
        gradebook.write(marking)
    assert {path.name for path in marking.iterdir()} == {"results.json", sheet.NAME}


def test_an_answer_is_all_that_lies_between_its_heading_and_the_next():
    notebook, master = blank(), masters.read("fairness")
    assert pages.answers(collect.as_notebook(made_up.content(notebook)), master) == {
        "q5": "",
        "q6": "",
    }
    first = next(k for k, cell in enumerate(notebook.cells) if made_up.PLACEHOLDER in cell.source)
    notebook.cells[first + 1 : first + 1] = made_up.fresh(
        "## 1. My lemma", "# 2", new_code_cell("6 * 7")
    ).cells
    last = [cell for cell in notebook.cells if made_up.PLACEHOLDER in cell.source][-1]
    last.source = "My last proof."
    found = pages.answers(collect.as_notebook(made_up.content(notebook)), master)
    assert found == {
        "q5": "<h2>1. My lemma</h2>\n\n<h1>2</h1>\n\n<pre>6 * 7</pre>",
        "q6": "<p>My last proof.</p>\n",
    }


@pytest.mark.parametrize(
    "text",
    [
        "<script>x</script> <img src=x onerror=x>",
        "[x](javascript:x) <http://example.org> ![x](http://example.org/x.png)",
        r"$\text{<script>x</script>}$ $\text{&lt;script&gt;}$ $\href{javascript:x}{y}$",
        r"$$\style{background:url(x)}{y}$$ $\frac{<script>$",
        r"\begin{align}\text{<script>}\end{align} a \begin{x}<script>\end{x}",
        "```<script>\n<script>\n```",
    ],
)
def test_students_text_stays_text(text):
    cells = [
        {"cell_type": "markdown", "source": text},
        {
            "cell_type": "code",
            "source": text,
            "outputs": [{"data": {"text/html": text, "image/png": text}}],
        },
    ]
    tags = re.findall(r"<[^>]*>", markup.cells(cells) + markup.comment(text))
    assert tags and not [tag for tag in tags if re.search(r"^<(script|img|a)\b|href|style", tag)]


@pytest.mark.parametrize("name", ["align", "align*", "eqnarray", "gather*", "equation"])
@pytest.mark.parametrize("around", ["{}", "So\n{}\nas claimed.", "So {}.", "$${}$$", "$$\n{}\n$$"])
def test_an_environment_is_shown_in_an_answer_and_in_a_comment(name, around):
    rows = {"equation": "x^2", "gather*": r"x^2 \\ y"}.get(name, "a &= x^2 \\nonumber \\\\\n&< c")
    text = around.format(rf"\begin{{{name}}}{rows}\end{{{name}}}")
    for shown in (markup.cell({"cell_type": "markdown", "source": text}), markup.comment(text)):
        assert "<msup>" in shown and not re.search(r"\\|\$|&amp;|<code>", shown)
        assert shown.count("<mtr>") == 2 * (name != "equation")


def test_a_comment_is_plain_text_around_its_maths():
    shown = markup.comment("- 2*3*4 is $x^2$\n# and costs $5 or $6")
    assert shown.startswith("<p>- 2*3*4 is <math")
    assert shown.endswith("</math><br>\n# and costs $5 or $6</p>\n")


def test_maths_and_pasted_pictures_are_shown():
    text = "$x^2$ \\(y_1\\)\n\n$$\n\\begin{aligned} a &= b \\\\ &< c \\end{aligned}\n$$\n\n![p](attachment:my%20proof.png)"
    shown = markup.cell(
        {
            "cell_type": "markdown",
            "source": text,
            "attachments": {"my proof.png": {"image/png": "AAAA"}},
        }
    )
    for part in ("<msup>", "<msub>", "<mtable", "&lt;", '<img src="data:image/png;base64,AAAA"'):
        assert part in shown
    assert "&amp;" not in shown and "(1)" not in shown
