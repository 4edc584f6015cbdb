"""A made-up class, from the download to the gradebook, by the instructors' page."""

import csv
import html
import os
import re
import shlex
import shutil
import subprocess
import sys
import venv
from functools import partial
from pathlib import Path

import made_up
import masters
import nbformat

ROOT = Path(__file__).parents[2]

LOOP = """
finished = eat
def eat(market, schedule):
    while 0 in market.capacities.values():
        pass
    return finished(market, schedule)
eat(assign.Instance({1: ["a"]}, capacities={"a": 0}), [])
"""
CRASH = """
import os
survives = banded
def banded(market):
    return os._exit(1) if 0 in market.capacities.values() else survives(market)
1 / 0
"""
SLIP = """
careful = eat
def eat(market, schedule):
    return careful(market, [{i: speeds[i] for i in market.agents} for speeds in schedule])
"""
OVERWRITTEN = """
layers = assign.examples.theorem_1().priority.layers()
del banded
"""
MARKUP = "<script>alert(1)</script> $\\text{<img src=x>}$ ![x](http://example.org/x.png)"


def download(term):
    """As Canvas names the files: the student, LATE, the id, the upload and the file's own name."""
    (blank,) = term.glob("student/set-3-rules-*.ipynb")
    solved = partial(made_up.filled_in, blank, term / "autograder" / "rules.ipynb")
    other_kernel = solved("Bo's proof.", "%pip install nothing\n%matplotlib inline")
    other_kernel.metadata.kernelspec = {"name": "myenv", "display_name": "Mine"}
    code = [cell for cell in solved("").cells if cell.cell_type == "code"]
    below = nbformat.read(blank, 4)
    below.cells += code
    pasted = nbformat.read(blank, 4)
    published = masters.read("rules").questions
    pasted.cells[2:] = [c for q in published if not q.by_hand for c in q.solution]
    pasted.cells += made_up.fresh("## 6. Alone in a layer", MARKUP).cells
    public = (ROOT / "chapters/homework/set-3-rules.ipynb").read_text(encoding="utf-8")
    return {
        "ann_101_9001_set-3-rules.ipynb": solved("Ann shows that $F_i(T) \\ge \\frac{1}{2}$."),
        "bo_102_9002_rules (1).ipynb": other_kernel,
        "cy_103_9003_work.zip": made_up.zipped(
            {
                "../../my work/final.ipynb.txt": solved("Cy's proof."),
                "my work/.ipynb_checkpoints/old.ipynb": nbformat.read(blank, 4),
                "__MACOSX/._final.ipynb": b"\0",
            }
        ),
        "di_104_9004_Untitled.ipynb": made_up.fresh(*code, "Di's proofs, with no headings."),
        "team_1_105_9005_rules.ipynb": below,
        "fay_106_9006_rules.ipynb": solved("Fay's proof.", LOOP),
        "gus_107_9007_rules.ipynb": solved("Gus's proof.", CRASH),
        "hal_108_9008_rules.ipynb": solved("Hal's proof.", SLIP),
        "ivy_LATE_109_9009_rules.ipynb": nbformat.read(blank, 4),
        "ivy_LATE_109_9020_rules-1.ipynb": solved("A shared proof."),
        "jo_110_9010_rules.ipynb": solved("A shared  proof."),
        "kit_111_9011_essay.pdf": b"%PDF",
        "lee_ann_114_9014_rules.ipynb": solved("Lee's proof.", OVERWRITTEN),
        "ned_115_9015_set-3-rules.ipynb": public.replace(
            made_up.PLACEHOLDER, "Ned's proof."
        ).encode(),
        "=lou_112_9012_rules.ipynb": pasted,
    }


def test_a_class_goes_from_the_download_to_the_gradebook(tmp_path):
    book, page = tmp_path / "book", (ROOT / "chapters/instructors.md").read_text(encoding="utf-8")
    for name in ("assign", "assign_organiser", "chapters", "homework"):
        shutil.copytree(ROOT / name, book / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "_toc.yml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, book)
    venv.create(tmp_path / "env", with_pip=True)
    programs = tmp_path / "env" / ("Scripts" if sys.platform == "win32" else "bin")
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "JUPYTER"))}
    environment["PATH"] = f"{programs}{os.pathsep}{os.environ['PATH']}"
    lines = (
        "".join(re.findall(r"```sh\n(.*?)```", page, re.DOTALL)).replace("\\\n", "").splitlines()
    )
    install, generate, grade, gradebook = (
        line for line in lines if line.startswith(("pip", "python"))
    )

    def run(line, status=0):
        program, *arguments = shlex.split(line)
        done = subprocess.run(
            [programs / program, *arguments],
            cwd=book,
            env=environment,
            capture_output=True,
            text=True,
        )
        assert done.returncode == status, done.stderr
        return done.stderr

    run(f"{install} --no-compile")
    run(generate)
    for name in masters.SETS:
        cells = nbformat.read(book / "term" / name / "autograder" / f"{name}.ipynb", 4).cells
        checks = [cell for cell in cells if cell.source.startswith("# Check")]
        assert len(checks) >= 4 and all("Passed" in cell.outputs[0].text for cell in checks)

    # A right answer needs a tenth of this processor time, and real time is no limit here.
    grade += " --cpu 6 --timeout 3600"
    files = download(book / "term" / "rules")
    (book / "submissions.zip").write_bytes(made_up.zipped(files))
    assert "as a download from Canvas" in run(grade)
    marking = book / "marking"
    marks = {row["name"]: row for row in made_up.rows(marking / "marks.csv")}
    assert list(marks["ann"])[:10] == "file status score possible q1 q2 q3 q4 q5 reason".split()
    most = {"q1": 3, "q2": 5, "q3": 3, "q4": 4, "q5": 3}
    kit, lou = marks.pop("kit"), marks.pop("'=lou")
    assert (kit["status"], kit["score"]) == ("not graded", "") and "not a notebook" in kit["reason"]
    ned = marks.pop("ned")
    assert ned["status"] == "not graded" and "is the public version" in ned["reason"]
    assert lou["status"] == "graded" and int(lou["score"]) <= 18 / 4
    lost = {
        name: {q: n - int(row[q]) for q, n in most.items() if int(row[q]) < n}
        for name, row in marks.items()
    }
    assert lost == dict.fromkeys("ann bo cy di team_1 ivy jo".split(), {}) | {
        "fay": {"q2": 1},
        "gus": {"q4": 1},
        "hal": {"q2": 1},
        "lee_ann": {"q1": 3, "q4": 4},
    }
    reasons = {name: row["reason"] for name, row in marks.items() if row["reason"]}
    assert set(reasons) == {"fay", "gus", "hal", "lee_ann"}
    assert reasons["fay"].startswith("q2: still running after 6 seconds (an endless loop?)")
    assert reasons["gus"].startswith("q4: crashed") and "ZeroDivisionError" in reasons["gus"]
    assert reasons["hal"].startswith("q2: raised KeyError")
    for words in ("`layers` has been overwritten", "(layers = assign.", "`banded` is missing"):
        assert words in reasons["lee_ann"]
    assert {name: row["flags"] for name, row in marks.items() if row["flags"]} == {
        "ivy": "late; duplicate: 2 notebooks, of which ivy_LATE_109_9020_rules-1.ipynb was marked; duplicate: the same work as jo (110)",
        "jo": "duplicate: the same work as ivy (109)",
    }
    assert not list(tmp_path.rglob("final.ipynb*"))

    answers = (marking / "q6.html").read_text(encoding="utf-8")
    for words in (
        "Rubric",
        "The layers depend on the priority alone",
        "<mfrac>",
        "Cy's proof",
        "Ned's proof",
        "with no headings",
        "&lt;script&gt;",
    ):
        assert words in answers
    assert answers.count("<article>") == 14 and not re.search("<script|<img", answers)

    assert "(ann): q6 is not marked yet" in run(gradebook, status=2)
    sheet = made_up.rows(marking / "written.csv")
    for row in (row for row in sheet if row["name"] != "kit"):
        row |= {
            "q6": "4,5",
            "q7": "6",
            "q6 comment": "Say <why> $T^2$ ≥ 1.",
            "adjustment": -2 if row["name"] == "ivy" else "",
        }
    with (marking / "written.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, delimiter=";").writerows([sheet[0], *(row.values() for row in sheet)])
    entered = (marking / "written.csv").read_bytes()

    # A regrade: Ann changes a proof, and a new student hands in a blank.
    again = made_up.content(files["ann_101_9001_set-3-rules.ipynb"]).replace(
        b"Ann shows", b"Ann proves"
    )
    late = {
        "ann_101_9030_rules.ipynb": again,
        "mo_113_9031_rules.ipynb": files["ivy_LATE_109_9009_rules.ipynb"],
    }
    (book / "submissions.zip").write_bytes(made_up.zipped(late))
    assert "ann: changed since the last grading: q6, q7" in run(grade)
    assert (marking / "written.csv").read_bytes() == entered + b"113;mo;;;;;;;\r\n"

    assert "(ann): the work has changed since you entered q6, q7" in run(gradebook, status=2)
    said = run(f"{gradebook} --confirm 101")
    for words in ("No grade for kit", "No grade for ned", "the id may be 1 or 105"):
        assert words in said
    assert not {"1", "105"} & {row["ID"] for row in made_up.rows(marking / "canvas.csv")}
    (book / "export.csv").write_text("Student,ID\n" + "".join(f"A,{k}\n" for k in range(101, 116)))
    run(f"{gradebook} --roster export.csv")
    title = masters.read("rules").title
    possible, *grades = made_up.rows(marking / "canvas.csv")
    assert list(possible) == ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", title]
    assert (possible["Student"], possible[title]) == ("Points Possible", "30")
    assert {int(row["ID"]): float(row[title]) for row in grades} == {
        **dict.fromkeys([101, 102, 103, 104, 105, 110], 28.5),
        **dict.fromkeys([106, 107, 108], 27.5),
        109: 26.5,
        112: 10.5 + int(lou["score"]),
        113: 0,
        114: 21.5,
    }
    reports = {
        path.stem: path.read_text(encoding="utf-8") for path in (marking / "reports").iterdir()
    }
    assert len(reports) == 15 and "Say &lt;why&gt; <math" in reports["ann_101"]
    assert "is the public version" in reports["ned_115"] and "Ned's proof" in reports["ned_115"]
    assert not any(re.search("<script|<img|Rubric", report) for report in reports.values())
    for name, words in {
        "fay_106": "still running",
        "gus_107": "crashed",
        "hal_108": "KeyError",
    }.items():
        (failure,) = map(html.unescape, re.findall(r"<pre>(.*?)</pre>", reports[name], re.DOTALL))
        assert words in failure and "market = assign.Instance(" in failure
