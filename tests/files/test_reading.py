"""Files as people save them read like clean ones, and what is ambiguous is refused."""

import csv
import io
import re
import zipfile
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest

import assign
from assign import read_instance
from assign.files import FileError
from assign_organiser.reading import _source, _text, _workbook

pytestmark = pytest.mark.usefixtures("here")


def rows_of(text):
    return list(csv.reader(io.StringIO(text)))


def joined(rows, mark=","):
    return "\n".join(mark.join(row) for row in rows)


def workbook(text, before=None):
    book = openpyxl.Workbook()
    if before:
        book.active.append(before)
    sheet = book.create_sheet("Data") if before else book.active
    for row in rows_of(text):
        sheet.append([float(c) if c.replace(".", "").isdigit() else c or None for c in row])
    book.save(saved := io.BytesIO())
    return saved.getvalue()


SAVED_AS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 with tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-be"),
    "Windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "old Mac line ends": lambda text: text.replace("\n", "\r").encode(),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ",").encode(),
    "declared separator": lambda text: ("sep=;\n" + text.replace(",", ";")).encode(),
    "blank rows": lambda text: ("\n,,\n" + text.replace("\n", "\n\n,\n")).encode(),
    "blank columns": lambda text: joined(["", *row, ""] for row in rows_of(text)).encode(),
    "title": lambda text: ("Clubs, autumn term\nMade up\n\n" + text).encode(),
    "spaces": lambda text: text.replace(",", " ,\xa0 ").encode(),
    "quotes": lambda text: joined([f'"{c}" ' for c in row] for row in rows_of(text)).encode(),
    "rows reversed": lambda text: joined(rows_of(text)[:1] + rows_of(text)[:0:-1]).encode(),
    "loose accents": lambda text: text.replace("ë", "e\u0308").encode(),
    "xlsx": workbook,
}
MARKETS = [
    {"preferences": "choices.csv", "scores": "assessors.csv"},
    {"preferences": "form.csv", "priority": "orders.csv"},
    {"preferences": "ratings.csv", "values": "ratings", "scores": "scores.csv", "noise": 2},
]


def outcome(**files):
    market = read_instance(capacities="capacities.csv", **files)
    P = assign.unit_time_eating(market)
    return market.tiers, market.capacities, P.matrix.tolist(), P.draw(seed=1)


@pytest.mark.parametrize("files", MARKETS, ids=lambda files: files["preferences"])
@pytest.mark.parametrize("save", SAVED_AS.values(), ids=SAVED_AS)
def test_a_saved_file_reads_like_a_clean_one(files, save):
    expected = outcome(**files)
    for path in Path().glob("*.csv"):
        path.write_bytes(save(path.read_text(encoding="utf-8")))
    assert outcome(**files) == expected


def test_every_layout_gives_the_same_lists():
    lists = read_instance("choices.csv").tiers
    assert lists["Cy"] == (("Robotics",), ("Chess", "Theatre"))
    assert read_instance("form.csv").tiers == lists
    assert read_instance("ratings.csv", values="ratings").tiers == lists
    assert sorted(read_instance("bids.toi").tiers.values()) == sorted(lists.values())


def read(preferences="student,choice 1\nann,a\nbo,a\ncy,a", **options):
    files = {"preferences": preferences, **options}
    for role in {"preferences", "capacities", "priority", "scores"} & set(files):
        content = files[role]
        files[role] = Path(f"{role}.txt")
        files[role].write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_instance(**files)


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("id,Choice 2,Choice 1\n1.0,2.0,1\n", {}, {"1": ("1", "2")}),
        ("id,first choice,second choice\n007,,a\n7,,\n", {}, {"007": ("a",), "7": ()}),
        ("Schüler;Wunsch 1;Wunsch 2\nann;b;a\n", {}, {"ann": ("b", "a")}),
        ("student,choice 1\nann,OAK\n", {"capacities": "Oak,2"}, {"ann": ("Oak",)}),
        ('student,choice 1\nann,"{a, b}"\n', {}, {"ann": (frozenset("ab"),)}),
        ("student,choice 1,choice 2\nann,a,n/a\n", {}, {"ann": ("a",)}),
        ("student,choice 1,choice 2\nann,a,A | b\nbo,a,", {}, {"ann": ("a", "b"), "bo": ("a",)}),
        (workbook("student,choice 1\nann,a", ["Made up"]), {}, {"ann": ("a",)}),
        ("student,a,b\nann,1,2\nTotal,1,2\n", {"values": "ranks"}, {"ann": ("a", "b")}),
        ("student,choice 1\n'=1+1,a\n", {}, {"=1+1": ("a",)}),
        ("Email,Name,choice 1,Why?\nx@y,ann,a,fun\n", {}, {"ann": ("a",)}),
        ("Email,Name,choice 1\nx@y,ann,a\n", {"id_column": "email"}, {"x@y": ("a",)}),
        ("ID,Start time,Name,a,b\n1,today,ann,2nd,1st\n", {}, {"ann": ("b", "a")}),
        ("student,Option 1,Option 2\nann,2nd,1st\n", {}, {"ann": ("Option 2", "Option 1")}),
        (
            "student,a,b,year\nann,2,1,9\n",
            {"values": "ranks", "ignore": ["year"]},
            {"ann": ("b", "a")},
        ),
        ("student,Rate these [a],Rate these [b]\nann,1,2\n", {}, {"ann": ("b", "a")}),
        ("Student \\ Item,1,2,3\n1.0,0.5,0.0,1.0\n", {}, {"1": ("3", "1")}),
        ("id,Option 1,Option 2\n7,2,1\n", {"values": "ranks"}, {"7": ("Option 2", "Option 1")}),
        ("student,a,b\nann,0,0.5\n", {"zero": "lowest"}, {"ann": ("b", "a")}),
        ("student,a,b,c\nann,-1,0,2\n", {}, {"ann": ("c", "b", "a")}),
        ("student,a,b\nann,0,1\n", {"values": "ranks", "zero": "unacceptable"}, {"ann": ("b",)}),
        ("student,choice 1\nŁucja,a\n".encode("cp1250"), {"encoding": "cp1250"}, {"Łucja": ("a",)}),
        (
            "student,choice 1\nНаталья Петрова,Математика\n".encode("cp1251"),
            {},
            {"Наталья Петрова": ("Математика",)},
        ),
    ],
)
def test_lists(text, options, expected):
    assert read(text, **options).preferences == expected


HALVES = [Fraction(1, 2), Fraction(1, 2), 0]


@pytest.mark.parametrize(
    ("options", "firsts"),
    [
        ({"priority": "ann,bo,cy\nbo,ann,cy"}, HALVES),
        ({"priority": "ann,bo,cy\nann,bo,cy\nbo,ann,cy"}, [Fraction(2, 3), Fraction(1, 3), 0]),
        ({"priority": "1,ann,bo,cy\n3,cy,bo,ann"}, [0.25, 0, 0.75]),
        ({"priority": "chance,1st,2nd,3rd\n1/4,ANN,bo,cy\n75%,cy,bo,ann"}, [0.25, 0, 0.75]),
        ({"priority": "judge A,judge B\nann,bo\nbo,ann\ncy,cy"}, HALVES),
        ({"priority": "student\ncy\nann\nbo"}, [0, 0, 1]),
        ({"priority": "student,rank\nann,1\nbo,1\ncy,3"}, HALVES),
        (
            {
                "priority": "# ALTERNATIVE NAME 1: cy\n# ALTERNATIVE NAME 2: ann\n# ALTERNATIVE NAME 3: bo\n3: 1,2,3\n1: 2,3,1"
            },
            [0.25, 0, 0.75],
        ),
        ({"scores": "ann,7\nbo,7.0\ncy,-1"}, HALVES),
        ({"scores": "student;score\nann;1,234\nbo;1,5\ncy;1"}, [0, 1, 0]),
        ({"scores": "student;score\nann;1.234\nbo;900\ncy;1", "decimal": "comma"}, [1, 0, 0]),
        (
            {"scores": "student,A,B\nann,5,3\nbo,5,2\ncy,5,1"},
            [Fraction(2, 3), Fraction(1, 6), Fraction(1, 6)],
        ),
        ({"scores": "student,score,sd\nann,5,1\nbo,5,1\ncy,-50,2"}, HALVES),
        (
            {
                "scores": "student,score,group\nann,5,A\nbo,5,a\ncy,6,B",
                "bias": {"a": ("additive", 2, 3)},
            },
            HALVES,
        ),
    ],
)
def test_priorities(options, firsts):
    priority = read(**options).priority
    assert [priority.rank_distribution(i)[0] for i in ("ann", "bo", "cy")] == firsts


@pytest.mark.parametrize("noise", [None, 3])
@pytest.mark.parametrize("rule", [assign.cycle_elimination, assign.unit_time_eating])
def test_equal_scores_get_equal_chances(rule, noise):
    names = [f"s{k}" for k in range(31)]
    market = read(
        joined([["student", "choice 1"], *([i, "a"] for i in names)]),
        capacities="item,capacity\na,14",
        scores=joined([["student", "score"], *([i, str(k % 3)] for k, i in enumerate(names))]),
        noise=noise,
    )
    P = rule(market)
    assert len({P[i, "a"] for i in names[1::3]}) == 1
    assert 0 < P["s1", "a"] < 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"preferences": "student,a,b\nann,1,2"}, "row 2.*ranks.*ratings.*--values"),
        ({"preferences": "student,a,b\nann,0,2", "values": "ranks"}, "row 2.*start at 1"),
        ({"preferences": "student,a,b\nann,1st,2nd", "values": "ratings"}, "row 2.*are ranks"),
        (
            {"preferences": "student,a,b\nann,1,good\nbo,2,1", "values": "ranks"},
            "row 2.*'good'.*--ignore",
        ),
        ({"preferences": "student,a,A\nann,1st,2nd"}, "row 1.*two columns"),
        ({"preferences": "student,choice 1\nann,a\n\n ANN ,b"}, "row 4.*also in row 2"),
        ({"preferences": "student,choice 1\n1,a\n1.0,b"}, "row 3.*also in row 2"),
        ({"preferences": "student,choice 1\n,a"}, "row 2.*no name"),
        ({"preferences": "student,choice 1\n1.2E+11,a"}, "row 2.*lost digits"),
        ({"preferences": "student,choice 1\nann,a,b\nbo,a,b"}, "row 2.*no heading"),
        (
            {"preferences": "student,choice 1\nann,Chses", "capacities": "Chess,1\nArt,1"},
            "row 2.*mean 'Chess'",
        ),
        ({"preferences": "1,2,3\n2,3,2"}, "row 1.*header is missing"),
        ({"preferences": "student,choice 1"}, "row 1.*no rows"),
        ({"preferences": 'student,choice 1\nann,"a\nbo,a'}, "row 2.*quotation"),
        ({"preferences": ""}, "empty"),
        ({"preferences": b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(40, 99))}, "text"),
        ({"preferences": "student,choice 1\nZoë,a\n".encode() + b"Ren\xe9,a"}, "row 3.*UTF-8"),
        ({"preferences": b"PK\x03\x04 cut short"}, "xlsx"),
        ({"preferences": b"\xd0\xcf\x11\xe0"}, "old"),
        ({"preferences": workbook("student,choice 1\n=1+1,a")}, "row 2.*A2.*format it as text"),
        (
            {"preferences": workbook("student,choice 1\nann,a", ["last", "year"])},
            "'Sheet', 'Data'.*#",
        ),
        ({"ignore": ["age"]}, "no file has a column 'age'"),
        ({"preferences": "student,Option 1,Option 2\nann,2,1"}, "row 2.*--values"),
        ({"priority": "share,1st,2nd,3rd\n3,ann,bo,cy"}, "row 1.*'share'.*weight=share"),
        ({"id_column": "pupil"}, "row 1.*no column"),
        ({"encoding": "klingon"}, "no encoding"),
        ({"preferences": "# NUMBER ALTERNATIVES: 2\n1: 1,3"}, "row 2.*no alternative 3"),
        ({"preferences": "# NUMBER ALTERNATIVES: 2\n1: 1,{2"}, "row 2.*no PrefLib order"),
        (
            {"preferences": "# NUMBER ALTERNATIVES: 2\n# NUMBER VOTERS: 3\n1: 1,2"},
            "row 2.*3 voters",
        ),
        ({"preferences": "# NUMBER ALTERNATIVES: 2\n999999999999: 1,2"}, "row 2.*limit"),
        ({"preferences": "# NUMBER ALTERNATIVES: 999999999999\n1: 1,2"}, "limit"),
        ({"preferences": "# NUMBER ALTERNATIVES: 10001\n1: 1,2"}, "items.*limit"),
        ({"capacities": "item,capacity\na,1.5"}, "row 2.*whole number"),
        ({"capacities": "item,capacity\na,"}, "row 2.*blank"),
        ({"capacities": "item,capacity\na,1\nA,2"}, "row 3.*also in row 2"),
        ({"capacities": "item;capacity\na;1.200"}, "row 2.*1200.*--decimal"),
        ({"capacities": "item,x,y\na,1,2"}, "row 1.*which column"),
        ({"scores": "student,score\nann,1\nbo,2"}, "no row for 'cy'"),
        ({"scores": "student,score\nann,1\nboo,2\ncy,3"}, "row 3.*'bo'.*Is it 'boo'"),
        ({"scores": "student,score\nann,1\nbo,nan\ncy,3"}, "row 3.*not a number"),
        ({"scores": "student,A,total\nann,1,1\nbo,2,2\ncy,3,3"}, "row 1.*'total'"),
        ({"scores": "ann,1\nbo,2\ncy,3", "bias": {"B": ("additive", 0, 1)}}, "'group'"),
        ({"scores": "ann,1\nbo,2\ncy,3", "noise": 1, "samples": 10**9}, "limit"),
        ({"priority": "rank 1,rank 2,rank 3\nann,bo,"}, "row 2.*lacks 'cy'"),
        ({"priority": "rank 1,rank 2,rank 3\nann,bo,bo"}, "row 2.*'bo' twice"),
        ({"priority": "ann,boo,cy\nann,bo,cy"}, "row 1.*mean 'bo'"),
        ({"priority": "weight,1st,2nd,3rd\n-1,ann,bo,cy"}, "row 2.*negative"),
        ({"priority": "student,A\nann,70\nbo,2\ncy,3"}, "row 2.*--scores"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_named(options, message):
    with pytest.raises(FileError, match=rf"^\w+\.txt.*{message}"):
        read(**options)


def test_sheets_of_one_workbook():
    book = openpyxl.Workbook()
    for title, name in [("Answers", "form"), ("Capacities", "capacities"), ("Scores", "scores")]:
        sheet = book.create_sheet(title)
        for row in rows_of(Path(f"{name}.csv").read_text(encoding="utf-8")):
            sheet.append(row)
    book.save("all.xlsx")
    market = read_instance("all.xlsx#answers", "all.xlsx", scores="all.xlsx")
    expected = read_instance("form.csv", "capacities.csv", scores="scores.csv")
    assert repr(assign.unit_time_eating(market)) == repr(assign.unit_time_eating(expected))


def test_oversized_files_are_refused_before_they_are_parsed(monkeypatch):
    with open("huge.csv", "wb") as file:
        file.truncate(_text.MOST_BYTES + 1)
    monkeypatch.setattr(_source, "text_in", None)
    with pytest.raises(FileError, match="bytes is past the limit"):
        read_instance("huge.csv")
    with zipfile.ZipFile("packed.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet", "0" * 2000)
    monkeypatch.setattr(_workbook, "MOST_UNZIPPED", 1000)
    with pytest.raises(FileError, match="unzipped is past the limit"):
        read_instance("packed.xlsx")


def test_choices_made_in_reading_are_reported():
    notes = []
    read("Timestamp,name,a,b\n1,Zoë,0,0.5\n2,bo,0,0".encode("cp1252"), note=notes.append)
    for words in (
        "cp1252.*Zoë",
        "Not used: 'Timestamp'",
        "as ratings",
        "3 cells",
        "one seat",
        "'bo'",
    ):
        assert any(re.search(words, note) for note in notes), words
