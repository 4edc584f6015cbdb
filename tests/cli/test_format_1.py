"""Every draw that version 0.2.0 recorded repeats, and nothing that may change has a part in that.

All the files in format-1/ are made up, and 0.2.0 itself wrote the records. drawn.json packs many
small cases into one file. Each has its input files, as text or in base 64, a record, a digest of the
chances, and the digests of the results under other seeds. The "mixed" ones were generated at random,
and chosen so that together they take the reader's different paths.
"""

import ast
import base64
import hashlib
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import assign
from assign import files
from assign_organiser import _format_1

TESTS = Path(__file__).parents[1]
STORED = TESTS / "cli" / "format-1"
CASES = json.loads((STORED / "drawn.json").read_bytes())
PRICE = "assessors called Adams, Price, Young"
FROZEN = Path(_format_1.__file__).parent


def unpack(name, folder, **changes):
    """Write out a case's files and its record, and give the record's path."""
    case = CASES[name]
    for file, text in case.get("text", {}).items():
        (folder / file).write_bytes(text.encode())
    for file, code in case.get("base64", {}).items():
        (folder / file).write_bytes(base64.b64decode(code))
    (folder / "record.json").write_text(json.dumps(case["record"] | changes))
    return folder / "record.json"


def said_by_repeat(record):
    notes = []
    files.repeat(record, note=notes.append)
    return "\n".join(notes)


@pytest.mark.parametrize("record", sorted(STORED.rglob("*.record.json")), ids=lambda p: p.name)
def test_a_stored_record_repeats_and_agrees_with_its_published_result(record):
    assert said_by_repeat(record).endswith("says the same.")


@pytest.mark.parametrize("name", CASES)
def test_the_chances_and_the_results_are_those_of_0_2_0(name, tmp_path):
    """`repeat` raises an error unless its result has the recorded digest."""
    P = files.repeat(unpack(name, tmp_path)).chances
    rows = {i: {a: round(float(p), 9) for a, p in P.row(i).items()} for i in P.instance.agents}
    assert hashlib.sha256(json.dumps(rows).encode()).hexdigest()[:16] == CASES[name]["chances"]
    for seed, digest in CASES[name]["other seeds"].items():
        files.repeat(unpack(name, tmp_path, seed=int(seed), result_sha256=digest))


def test_a_result_from_another_seed_is_noticed(tmp_path):
    other = set(CASES[PRICE]["other seeds"].values()) - {CASES[PRICE]["record"]["result_sha256"]}
    with pytest.raises(files.FileError, match="result differs.*assign 0.2.0"):
        files.repeat(unpack(PRICE, tmp_path, result_sha256=min(other)))


@pytest.mark.parametrize(
    ("name", "sentence"),
    [
        (PRICE, "scores, the highest first: 'Adams', 'Price', 'Young'."),
        ("items called Yes, No", "choices, best first, were under 'choice 1', 'choice 2'."),
        ("items called Yes, No", "the first agent, 'Ann', wanted 'Yes', then 'No'."),
        ("two agents", "ranks, the lowest best, were under 'X', 'Y'."),
        ("105 agents with ties, in floats", "'s0', wanted 'a', then 'd' or 'f'."),
        ("105 agents with ties, in floats", "under 'item', and their seats under 'capacity'."),
    ],
)
def test_a_repeat_says_how_the_files_were_read(name, sentence, tmp_path):
    assert sentence in said_by_repeat(unpack(name, tmp_path))


def test_a_misreading_repeats_as_it_was_drawn_and_can_be_seen(run, monkeypatch):
    """0.2.0 took the ages for a second assessor, so Bo won with the lower score."""
    monkeypatch.chdir(STORED / "misread")
    status, out, err = run("repeat result.csv.record.json")
    assert (status, out) == (0, "agent,item\nAnn,\nBo,a\n")
    # This is the line that "Earlier draws" prints, in chapters/draws.md.
    line = next(line.strip() for line in err.splitlines() if "'score', 'age'" in line)
    assert line in (TESTS.parent / "chapters" / "draws.md").read_text(encoding="utf-8")
    assert "misreading" in err


def test_broken_ties_are_judged_by_the_lists_that_people_gave(tmp_path):
    record = unpack("RSD samples too many shuffles, and ties are broken", tmp_path)
    P = files.repeat(record).chances
    assert P.instance.has_ties and P.lottery().instance.has_ties
    assert all((40 * chance).denominator == 1 for _, chance in P.lottery())


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"samples": 10**9, "noise": 1}, r"s\.csv: .* sampled ranks is past the limit"),
        ({"samples": 0}, "'samples' cannot be 0"),
        ({"model_seed": None}, "'model_seed' cannot be None"),
        ({"noise": 10**400}, "'noise' cannot be"),
        ({"ignore": [1]}, "'ignore' cannot be"),
        ({"values": ["ranks"]}, "'values' cannot be"),
        ({"seats": 2}, "no option 'seats'"),
        ({"bias": [["B", "multiplicative", "0", "1"]]}, "'bias' cannot be"),
        ({"bias": [["B", "additive", "0", "1"]]}, r"s\.csv, row 1: .* no column is headed 'group'"),
        ({"ignore": ["Adams", "Price", "Young"]}, r"s\.csv, row 1: no column holds scores"),
        ({"id_column": "choice 1"}, r"p\.csv, row 3: the agent 'Chess' is also in row 2"),
        ({"encoding": "none"}, r"p\.csv: there is no encoding 'none'"),
    ],
)
def test_an_edited_record_is_refused_with_its_cause(options, cause, tmp_path):
    record = unpack(PRICE, tmp_path, options=CASES[PRICE]["record"]["options"] | options)
    with pytest.raises(files.FileError, match=cause):
        files.repeat(record)


def test_todays_guesser_is_never_called(tmp_path):
    def guessers_called(step):
        called = set()
        sys.setprofile(lambda frame, *_: called.add(frame.f_globals.get("__name__", "")))
        try:
            step()
        finally:
            sys.setprofile(None)
        return {module for module in called if "._guess" in module}

    record = unpack(PRICE, tmp_path)
    assert guessers_called(lambda: files.repeat(record)) == set()
    assert guessers_called(lambda: assign.read_instance(tmp_path / "p.csv")) != set()


def test_a_copy_of_the_frozen_reader_works_without_the_rest_of_the_organiser(tmp_path):
    expected = files.repeat(unpack(PRICE, tmp_path)).matching
    shutil.copytree(FROZEN, tmp_path / "frozen")
    program = f"""
import sys
sys.modules["assign_organiser"] = None  # To import it is now an error.
from frozen import repeat_draw
options = {CASES[PRICE]["record"]["options"] | {"bias": {}}!r}
print(repeat_draw(dict(preferences="p.csv", scores="s.csv"), options, 0)[1])
"""
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, text=True)
    assert ast.literal_eval(printed) == expected


LIBRARIES = sys.stdlib_module_names | {"charset_normalizer", "numpy", "openpyxl"}
RELEASED = {
    json.loads(line)[0]
    for line in (TESTS / "guards" / "released.txt").read_text(encoding="utf-8").splitlines()
}


def may_change(source):
    """What some source code uses, that is neither its own, a library's, nor released by `assign`."""
    tree = ast.parse(source)
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (a.name for a in node.names if a.name.split(".")[0] not in LIBRARIES)
        elif isinstance(node, ast.ImportFrom) and node.level > 1:
            yield ast.unparse(node)
        elif isinstance(node, ast.ImportFrom) and node.level == 0:
            if node.module.split(".")[0] not in LIBRARIES:
                yield from {f"{node.module}.{a.name}" for a in node.names} - RELEASED
        elif isinstance(node, ast.Attribute) and ast.unparse(node.value) != "self":
            private = node.attr.startswith("_") and not node.attr.endswith("__")
            if private or node.attr == "numbered":
                yield ast.unparse(node)


def test_the_frozen_reader_uses_nothing_that_may_change():
    sources = [path.read_bytes() for path in FROZEN.rglob("*.py")]
    assert sources and [use for source in sources for use in may_change(source)] == []


@pytest.mark.parametrize(
    "source",
    [
        "from ..reading._guess import words",
        "from .. import _output",
        "import assign_organiser.reading",
        "from assign._for_organiser import whole",
        "from assign import _support",
        "market.numbered.seats",
        "P._lottery",
    ],
)
def test_that_check_notices(source):
    assert list(may_change(source))
