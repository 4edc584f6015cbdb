"""Made-up classes from each site, from the files' names to the grades. No code is run."""

import json
import shutil
from datetime import UTC, datetime
from functools import cache
from pathlib import Path

import collect
import grade
import gradebook
import made_up
import masters
import pytest
import records
import sheet
import supervise

HERE = Path(__file__).parent
BLANK = HERE.parents[1] / "chapters" / "homework" / "set-2-fairness.ipynb"
master = cache(lambda: masters.read("fairness"))


def paper(answer, *changes):
    text = BLANK.read_text(encoding="utf-8").replace(made_up.PLACEHOLDER, answer)
    return (text.replace(*changes) if changes else text).encode()


class Course:
    """grade.py and gradebook.py, with code that earns no marks."""

    def __init__(self, folder, capsys):
        self.folder, self.marking, self.capsys = folder, folder / "marking", capsys

    def grade(self, files, *options):
        """The files are given by name, and then each answers with its name, or with contents."""
        files = files if isinstance(files, dict) else {name: paper(name) for name in files}
        (download := self.folder / "download.zip").write_bytes(made_up.zipped(files))
        options = grade.parser().parse_args(
            ["fairness", str(download), "--marking", str(self.marking), *options]
        )
        earlier = grade.earlier_students(self.marking, master())
        found = grade.submissions(options, BLANK, earlier)
        results = grade.tally([grade.grade(s, master(), None, None) for s in found], master())
        records.merge(self.marking, results, earlier)
        return self.capsys.readouterr().err

    def enter(self, cells=()):
        """Give 1, 2, ... for question 5 down the sheet, if it is unmarked, and then the cells."""
        rows = made_up.rows(self.marking / sheet.NAME)
        for k, row in enumerate(rows, 1):
            row |= {"q5": row["q5"] or k, "q6": row["q6"] or 0} | dict(cells).get(row["id"], {})
        text = sheet.as_csv([list(rows[0]), *(row.values() for row in rows)])
        (self.marking / sheet.NAME).write_bytes(text.encode())

    def grades(self, roster=None, **options):
        """Each grade that a site would get, by id. `said` is what the instructor is told."""
        if roster:
            options["class_list"] = self.folder / "roster.csv"
            options["class_list"].write_text(roster, encoding="utf-8-sig")
        gradebook.write(self.marking, "Grade", **options)
        self.said = self.capsys.readouterr().err
        paths = [self.marking / f"{site}.csv" for site in ("canvas", "moodle")]
        rows = [row for path in paths if path.exists() for row in made_up.rows(path)]
        ids = [row.get("ID", row.get("Identifier")).removeprefix("Participant ") for row in rows]
        return {number: float(row["Grade"]) for number, row in zip(ids, rows) if number}

    def students(self):
        return {s["id"]: s for s in records.load(self.marking)["students"]}


@pytest.fixture
def course(tmp_path, capsys, monkeypatch):
    tests = cache(masters.Master.tests.__get__(master()))
    monkeypatch.setattr(masters.Master, "tests", lambda _: tests())
    monkeypatch.setattr(supervise, "problems", lambda *_: {})
    return Course(tmp_path, capsys)


@pytest.mark.parametrize(
    ("names", "site", "ids"),
    [
        (
            "ann_2026_10_rules.ipynb bo_2026_10_rules.ipynb cy_2026_11_rules.ipynb",
            "plain",
            "ann_2026_10_rules bo_2026_10_rules cy_2026_11_rules",
        ),
        ("ann_2026_10_5_a.ipynb bo_2026_10_5_a.ipynb", "plain", "ann_2026_10_5_a bo_2026_10_5_a"),
        ("ann/set_3_2026_a.ipynb bo/set_3_2026_a.ipynb", "plain", "ann bo"),
        ("ann_1_2_a.ipynb bo.ipynb cy.ipynb", "plain", "ann_1_2_a bo cy"),
        ("Ann_1_2_a.ipynb Bo_3_4_a.ipynb", "plain", "Ann_1_2_a Bo_3_4_a"),
        ("ann.ipynb ann/a.ipynb lee.ann lee.bo", "plain", "ann ann/ lee.ann lee.bo"),
        ("class_1_2_a/ann.ipynb class_1_2_a/bo.ipynb", "plain", "ann bo"),
        ("lee_ann_12_345_a.ipynb lee_bo_LATE_13_346_a.ipynb cy_15_text.html", "canvas", "12 13 15"),
        ("team_1_LATE_14_347_a.ipynb team_2_LATE_15_348_2_a.ipynb", "canvas", "14 15"),
        ("team_1_14_347_a.ipynb team_2_15_348_a.ipynb", "canvas", "team_1_14 team_2_15"),
        ("ann_12_345_a.ipynb ann_12_346_2_a.ipynb", "canvas", "12"),
        ("ann_12_345_a.ipynb bo_13_345_a.ipynb", "canvas", "12 13"),  # A team shares its upload.
        ("x/a_1_5_a x/b_2_6_a y/c_3_7_a x/di.ipynb x/eve.ipynb", "canvas", "1 2 3 di eve"),
        ("anon_Ab3xZ_7_a LATE_anon_12345_8_a", "canvas-anonymous", "anon_Ab3xZ anon_12345"),
        ("anon_12_7_a bo_13_8_a cy_14_9_a", "canvas", "12 13 14"),
        ("Participant_7_assignsubmission_file/a_1_2_a.ipynb", "moodle", "7"),
        ("Team-A_7_assignsubmission_file/a Owls_8_assignsubmission_file/a", "moodle-teams", "7 8"),
        ("Rest_assignsubmission_file/a Owls_8_assignsubmission_file/a", "moodle-teams", "Rest 8"),
    ],
)
def test_the_site_is_decided_for_the_whole_download(names, site, ids, tmp_path):
    (path := tmp_path / "a.zip").write_bytes(made_up.zipped(dict.fromkeys(names.split(), b"")))
    found, students = collect.collect(path, BLANK)
    assert (found, sorted(s.id for s in students)) == (site, sorted(ids.split()))


def test_the_site_is_named_and_can_be_overruled_without_losing_a_mark(course):
    files = ["ann_1_10_a.ipynb", "bo_2_10_a.ipynb"]
    assert "as a download from Canvas. If that is wrong, give --site." in course.grade(files)
    course.enter()
    assert course.grades() == {"1": 1, "2": 2}
    assert "the id 2 is now bo_2_10_a" in course.grade(files, "--site", "plain")
    assert course.grades() == {}
    totals = {row["id"]: row["total"] for row in made_up.rows(course.marking / "totals.csv")}
    assert totals == {"ann_1_10_a": "1", "bo_2_10_a": "2"}
    with pytest.raises(ValueError, match="no file .* is named as in a download from Moodle"):
        course.grade(files, "--site", "moodle")


def test_two_names_are_not_merged_even_if_the_site_is_given(course):
    course.grade(["ann_2026_10_a.ipynb", "bo_2026_10_a.ipynb"], "--site", "canvas")
    course.enter()
    assert course.grades() == {} and len(course.students()) == 2


@pytest.mark.parametrize(
    "later", [["bo_12_9_a.ipynb"], ["12.ipynb"], ["Ann_12_assignsubmission_file_a"], ["07", "7"]]
)
def test_later_work_cannot_take_another_persons_row(course, later):
    course.grade(["ann_12_5_a.ipynb"])
    before = {path: path.read_bytes() for path in course.marking.iterdir()}
    with pytest.raises(ValueError, match="would share the row"):
        course.grade(later)
    assert before == {path: path.read_bytes() for path in course.marking.iterdir()}


def test_a_doubtful_canvas_id_gets_no_grade_until_it_is_settled(course):
    course.grade(["ann_11_5_a", "bo_12_6_777_a", "emailed.ipynb", "team_1_14_347_a"])
    course.enter()
    assert course.grades() == {"11": 1}
    assert "may be 1 or 14. Give --roster" in course.said and "'site id'" in course.said
    roster = "Student,ID\nPoints Possible,\nA,11\nB,12\nC,13\nD,14\nE,15\n"
    assert course.grades(roster) == {"11": 1, "12": 2, "14": 4}
    assert course.grades(roster + "F,1\n") == {"11": 1, "12": 2}
    course.enter({"emailed": {"site id": "11"}, "team_1_14": {"site id": "14 15"}})
    assert course.grades(roster) == {"12": 2, "14": 4, "15": 4}
    assert "other work has the id 11" in course.said
    course.enter({"11": {"site id": "none"}})
    assert course.grades(roster)["11"] == 3


def test_anonymous_work_on_canvas_gets_totals_and_no_import(course):
    course.grade(["anon_12345_7_a.ipynb", "anon_aB3xZ_8_a.ipynb"])
    course.enter()
    assert course.grades() == {} and "anonymous grading hides the id" in course.said
    assert [row["total"] for row in made_up.rows(course.marking / "totals.csv")] == ["1", "2"]


WORKSHEET = """Identifier,Full name,Group,Maximum Grade
Participant 7,Ann,Wrens,30.00
Participant 8,Bo,{0},30.00
Participant 9,Cy,{0},30.00
"""


@pytest.mark.parametrize(
    ("team", "options"), [("Team_1", []), ("The Owls", ["--site", "moodle-teams"])]
)
def test_a_moodle_teams_number_is_never_a_students(course, team, options):
    course.grade([f"{team.replace('_', ' ')}_7_assignsubmission_file/a.ipynb"], *options)
    course.enter()
    assert course.grades() == {} and "Give --roster" in course.said
    assert course.grades(WORKSHEET.format(team)) == {"8": 1, "9": 1}
    assert course.grades(WORKSHEET.format("Others")) == {}


def test_the_worksheet_shows_up_a_team_that_passed_for_a_student(course):
    course.grade(["The Owls_7_assignsubmission_file/a", "Wrens-Ann_17_assignsubmission_file/a"])
    course.enter()
    course.grades()
    assert "If teams handed this work in, do not upload" in course.said
    roster = WORKSHEET.format("The Owls").replace(" 7,", " 17,")
    assert course.grades(roster) == {"8": 1, "9": 1, "17": 2}


def test_moodle_would_skip_no_row(course):
    course.grade(["Ann_7_assignsubmission_file/a.ipynb"])
    course.enter({"7": {"adjustment": 31}})
    recorded = datetime.now(UTC).replace(microsecond=0)
    assert course.grades() == {"7": 30} and "no grade above 30" in course.said
    (row,) = made_up.rows(course.marking / "moodle.csv")
    assert datetime.fromisoformat(row["Last modified (grade)"]) >= recorded
    with pytest.raises(ValueError, match="out of 100.00"):
        course.grades("Identifier,Maximum Grade\nParticipant 7,100.00\n")
    with pytest.raises(ValueError, match="no column 'Identifier'"):
        course.grades("Student,ID\nAnn,7\n")


def test_another_version_is_named_and_its_proofs_are_marked(course):
    other = paper("My proof.", "**Public version.**", "**Version 0123abcd.**")
    files = {"ann_1_5_a": other, "bo_2_6_a": paper("Mine."), "bo_2_7_a": other}
    assert "1 of 2 did another version" in course.grade(files)
    ann, bo = course.students().values()
    assert "is version 0123abcd, but your course set the public version" in ann["reason"]
    assert "My proof." in ann["answers"]["q5"] and "Mine." in bo["answers"]["q5"]
    course.enter()
    assert course.grades() == {"2": 2} and "Enter the marks for the code" in course.said
    course.enter({"1": {"adjustment": 9}})
    assert course.grades() == {"1": 10, "2": 2}


def test_marks_for_earlier_work_stop_the_gradebook_until_confirmed(course):
    course.grade({"ann_1_5_a": paper("First."), "bo_2_6_a": paper("Mine.")})
    course.grade({"bo_2_7_a": paper("Changed before it was marked.")})
    course.enter()
    assert course.grades() == {"1": 1, "2": 2}
    for _ in range(2):  # Grading the same work again does not clear the doubt.
        course.grade({"ann_1_8_a": paper("Second.")})
        with pytest.raises(ValueError, match=r"\(ann\).* since you entered q5, q6.*--confirm 1"):
            course.grades()
    course.enter({"1": {"q5": 4}})
    with pytest.raises(ValueError, match="since you entered q6"):
        course.grades()
    with pytest.raises(ValueError, match="nobody has 'ann'"):
        course.grades(confirmed=["ann"])
    assert course.grades(confirmed=["1"]) == course.grades() == {"1": 4, "2": 2}
    course.enter({"1": {"adjustment": 1}})
    course.grade({"ann_LATE_1_9_a": paper("Second.")})
    with pytest.raises(ValueError, match="since you entered adjustment"):
        course.grades()


def test_a_folder_of_format_1_opens_whole(course):
    """Version 0.3.0 wrote it, totals.csv included, and took team_1's id to be 1."""
    shutil.copytree(HERE / "format-1", course.marking)
    entered = (course.marking / sheet.NAME).read_bytes()
    assert course.grades() == {"101": 11.5} and "may be 1 or 14" in course.said
    totals = made_up.rows(course.marking / "totals.csv")
    assert totals == made_up.rows(HERE / "format-1" / "totals.csv")
    assert "Très bien" in (course.marking / "reports" / "ann_101.html").read_text(encoding="utf-8")

    same = {"ann_101_9001": "Ann's", "lee_ann_12_345": "Lee's", "team_1_14_347": "The team's"}
    course.grade({f"{k}_a.ipynb": paper(f"{whose} made-up proof.") for k, whose in same.items()})
    assert (course.marking / sheet.NAME).read_bytes().startswith(entered)
    assert course.grades("Student,ID\nA,101\nB,12\nC,14\n") == {"101": 11.5, "12": 6, "14": 3}


def test_a_resubmission_in_format_1_needs_confirming_and_a_later_format_is_refused(course):
    shutil.copytree(HERE / "format-1", course.marking)
    path = course.marking / records.NAME
    results = json.loads(path.read_bytes())
    results["students"][0]["flags"] = ["changed since the last grading: q5"]
    path.write_text(json.dumps(results))
    with pytest.raises(ValueError, match="since you entered q5"):
        course.grades()
    assert course.grades(confirmed=["101"]) == {"101": 11.5}
    for text, fault in {'{"format": 3}': "needs a newer copy", "{": "is damaged"}.items():
        path.write_text(text)
        with pytest.raises(ValueError, match=fault):
            course.grades()
