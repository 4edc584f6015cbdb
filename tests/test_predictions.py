"""How tools/predictions.py reads a prediction, and what it finds wrong with one."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

predictions = SimpleNamespace(
    **runpy.run_path(str(Path(__file__).parents[1] / "tools" / "predictions.py"))
)

BET = """**Predict.** Is $f(a)$ odd, in case (a) below?

| Case | $f$ |
|---|---|
| (a) | 2 |

(a) Yes (b) No,
it is even (c) Perhaps

<details>
<summary>Answer</summary>

(b). It is 2,
which is even.

- (a) It is prime,
  but not odd.

  Few primes are.
- (c) The table says.

More text.

</details>"""
PLAIN = BET[: BET.index("- (a)")] + "</details>"


def cell(text, *tags):
    return {"cell_type": "markdown", "source": text, "metadata": {"tags": list(tags)}}


def test_its_parts():
    bet = predictions.read(BET)
    assert bet.question.endswith("| (a) | 2 |")
    assert bet.choices == [("a", "Yes"), ("b", "No, it is even"), ("c", "Perhaps")]
    assert (bet.right, bet.answer) == ("b", "(b). It is 2,\nwhich is even.")
    assert (
        '"a">\n\n**Not (a).** It is prime,\nbut not odd.\n\nFew primes are.\n\n</div>'
        in bet.marked()
    )
    assert "The table says.\n\n</div>" in bet.marked() and "More text." in bet.marked()
    assert list(predictions.page_faults([cell(BET), cell("Even.", "veiled"), cell(PLAIN)])) == []


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("- (c) The table says.", "", "gives no reason for (c)"),
        ("- (c) The table says.", "- (c)", "gives no reason for (c)"),
        ("More text.", "- (c) Again.", "more than one bullet for (c)"),
        ("More text.", "- (b) Right.", "a bullet for (b), which is not one of its wrong choices"),
        ("More text.", "- (d) Absent.", "a bullet for (d), which is not one of its wrong choices"),
        ("(b). It", "(b), as it", "the right choice's letter"),
        ("(b). It", "(d). It", "the right choice's letter"),
        ("It is 2,\nwhich is even.", "", "does not say why (b) is right"),
        ("(c) Perhaps", "(d) Perhaps", "two to four choices"),
        ("Perhaps", "Perhaps\n\nThink first.", "two to four choices"),
    ],
)
def test_a_fault_is_named_with_its_place(old, new, fault):
    (message,) = predictions.page_faults([cell("# Title"), cell(BET.replace(old, new))])
    assert message.startswith("Cell 2 ('**Predict.** Is $f(a)$ odd") and fault in message


@pytest.mark.parametrize(("before", "fault"), [("Text.", "no prediction"), (PLAIN, "no '- (a)")])
def test_a_veil_needs_a_bet_before_it(before, fault):
    (message,) = predictions.page_faults([cell(before), cell("Even.", "veiled"), cell(BET)])
    assert message.startswith("Cell 2 ('Even.') is veiled") and fault in message


@pytest.mark.parametrize(
    ("old", "new", "is_kept"),
    [
        ("odd, in", "odd,\nin", True),
        ("The table says", "Look it up", True),
        ("odd, in", "even, in", False),
        ("| 2 |", "| 3 |", False),
        ("Perhaps", "Never", False),
        ("(b). It", "(a). It", False),
    ],
)
def test_only_the_same_question_inherits_an_answer(old, new, is_kept):
    assert (predictions.read(BET.replace(old, new)).key == predictions.read(BET).key) == is_kept


def test_the_key_is_that_which_readers_have_stored():
    assert predictions.read(BET).key == "82395c42f0e19851"
