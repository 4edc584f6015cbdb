"""The steps return data, from which another front end than the command can be made."""

import json
import pickle
from pathlib import Path

import pytest

import assign
import assign_organiser as organiser
from assign_organiser import Answer, Option

MARKET = {"preferences": "form.csv", "capacities": "capacities.csv", "scores": "scores.csv"}


def test_solve_returns_the_reading_the_notes_and_the_audit(here, capsys):
    heard = []
    solved = organiser.solve(**MARKET, listen=heard.append)
    assert capsys.readouterr() == ("", "")
    assert solved.notes == heard
    assert solved.reading["preferences"]["layout"] == "grid"
    assert solved.audit["SEF"].holds
    (certain,) = (note for note in heard if Option("noise") in note.parts)
    assert certain.file == "scores.csv" and certain.answers == []
    released = []
    P = assign.files.solve(**MARKET, note=released.append)
    assert released == list(map(str, heard))
    assert (P.matrix == solved.chances.matrix).all()


def test_a_seal_a_draw_and_its_repeat(here):
    Path("capacities.csv").write_text(
        "club,min,max\nRobotics,0,9\nChess,0,9\nTheatre,0,9\nGarden,9,9"
    )
    sealed = organiser.seal(**MARKET, noise=3, source="Lotto", out="seal.json")
    drawn = organiser.draw(sealed="seal.json", seed="4 8", out="result.csv")
    again = organiser.repeat(drawn.record_file)
    assert json.loads(drawn.record.text())["fingerprint"] == sealed.fingerprint
    assert drawn.matching == again.matching == assign.hold_draw(sealed.chances, "4 8")
    assert drawn.missed == [("Garden", list(drawn.matching.values()).count("Garden"), 9)]
    assert (drawn.compared, again.compared) == (None, Path("result.csv"))
    assert sealed.reading == drawn.reading == again.reading
    judged = assign.audit(drawn.chances, drawn=True)
    assert repr(sealed.audit) == repr(drawn.audit) == repr(judged)


def test_a_seal_whose_chances_wait_for_the_seed_has_no_audit(here):
    sealed = organiser.seal(**MARKET, noise=3, samples=9, out="seal.json")
    assert sealed.chances is sealed.audit is None


def test_each_answer_to_a_question_is_an_argument_that_settles_it(here):
    Path("grid.csv").write_text("name,Chess,Drums\nIda,1,2\nJon,2,1\nKai,1,2\n")
    with pytest.raises(organiser.Refusal) as refusal:
        organiser.solve("grid.csv")
    (question,) = refusal.value.questions
    assert (question.file, question.row) == ("grid.csv", 2)
    lists = {}
    for answer in question.answers:
        market = organiser.solve("grid.csv", **{answer.name: answer.value}).chances.instance
        lists[str(answer)] = market.preferences["Ida"]
    assert lists["--values ranks"] == ("Chess", "Drums")
    assert lists["--values ratings"] == ("Drums", "Chess")


def test_each_kind_of_problem_is_a_question_of_its_own(here):
    Path("c.csv").write_text("student,choice 1\nIda,Chess\nIda,Garden\nJon,Rowing\n")
    with pytest.raises(organiser.FileError) as refusal:
        organiser.solve("c.csv", "capacities.csv")
    error = pickle.loads(pickle.dumps(refusal.value))
    twice, unknown = error.questions
    assert (twice.row, unknown.row) == (3, 4) and str(error) == f"{twice}\n{unknown}"
    assert Answer("keep", "latest") in twice.answers
    assert unknown.answers == [Answer("unacceptable", ["ANSWER"], blank=True)]


def test_options_that_clash_are_refused_as_data_too(here):
    with pytest.raises(organiser.Refusal, match="--panel fits its own") as refusal:
        organiser.solve(scores="panel.csv", seats=2, panel=True, noise=1)
    assert Answer("noise", None) in refusal.value.questions[0].answers


def test_a_name_that_looks_like_a_flag_stays_text(here):
    Path("c.csv").write_text('student,choice 1\nIda,"--keep {0} [""keep""]"\n')
    notes = organiser.solve("c.csv").notes
    assert any('--keep {0} ["keep"]' in str(note) for note in notes)
    assert all(isinstance(part, str) for note in notes for part in note.parts)
