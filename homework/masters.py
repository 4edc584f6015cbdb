"""Read a master notebook, and spell its tests out for Otter and for the students' self-checks."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

import marking
import variants

HERE = Path(__file__).resolve().parent
SETS = ("lotteries", "fairness", "rules", "admissions")
HEADING = re.compile(r"^## (\d+)\. (.+) \((\d+) marks?(, marked by hand)?\)", re.MULTILINE)
CHECK = "# Check question"

HIDDEN = '''""" # BEGIN TEST CONFIG
points: {points}
hidden: true
failure_message: "{kind}"
""" # END TEST CONFIG
def test_{number}(env):
    import marking
    import model

    marking.mark(env, [{questions}], {kind!r}, {seed!r})
'''
# Without a public test, Otter tells even a blank notebook that all its test cases passed.
PUBLIC = '''""" # BEGIN TEST CONFIG
points: 0
hidden: false
success_message: "The self-check passes, which earns nothing. Hidden tests give the marks."
""" # END TEST CONFIG
def test_public(env):
    import marking
    import model

    marking.preview(env, [{questions}], {version!r})
'''

HEADS = {
    "public": "**Public version.** If your course hands out its own version of this set, close this"
    " notebook and work in that one. Its numbers and some of its tasks differ.",
    "variant": "**Version {}.** This is your course's own version. Work in this notebook, and not"
    " in the public one on the book's website, whose numbers and tasks differ.",
}
LAST_WORDS = """## Before you hand in

The grader starts afresh, runs every cell from the top, and only then tests your answers. So a \
later line such as `name = ...` replaces an earlier function of that name, even though its check \
passed. To see what the grader will see, choose Kernel > Restart Kernel and Run All Cells, and \
read what the folded cell below prints. Mend the first fault first, since a later answer may \
call an earlier one. The cell cannot see your written answers, so look over those yourself. Then save."""


@dataclass
class Question:
    name: str
    title: str = ""
    points: int = 0
    by_hand: bool = False
    prompt: list[NotebookNode] = field(default_factory=list)
    solution: list[NotebookNode] = field(default_factory=list)
    tests: list[NotebookNode] = field(default_factory=list)


@dataclass
class Master:
    """One term's version of a problem set."""

    name: str
    seed: str | None
    cells: list[NotebookNode]
    questions: list[Question]

    @property
    def title(self) -> str:
        first = next(cell for cell in self.cells if cell.cell_type == "markdown")
        return str(first.source.partition("\n")[0].removeprefix("# "))

    @property
    def student_file(self) -> str:
        version = "" if self.seed is None else f"-{variants.label(self.seed)}"
        return f"set-{SETS.index(self.name) + 1}-{self.name}{version}.ipynb"

    def model_source(self) -> str:
        """A module of the model answers to the autograded questions, and of their tests."""
        by_hand = {cell.id for q in self.questions if q.by_hand for cell in q.solution}
        code = (c for c in self.cells if c.cell_type == "code" and c.id not in by_hand)
        return "\n\n\n".join(cell.source for cell in code) + "\n"

    def tests(self) -> dict[str, marking.Function | marking.Example]:
        names: dict[str, Any] = {}
        exec(self.model_source(), names)
        tests = {q.name: names[q.name] for q in self.questions if not q.by_hand}
        for q in self.questions:
            if not q.by_hand and sum(tests[q.name].marks.values()) != q.points:
                raise ValueError(f"{self.name}: the tests of {q.name} do not add up to its heading")
        return tests

    def for_otter(self) -> list[NotebookNode]:
        """The cells, with Otter's tests and a self-check for each question, and a last check."""
        tests, cells = self.tests(), []
        folded = {"jupyter": {"source_hidden": True}}
        spelt_out = {cell.id for q in self.questions for cell in q.tests}
        waiting, so_far = (q for q in self.questions if not q.by_hand), []
        for cell in (cell for cell in self.cells if cell.id not in spelt_out):
            if not cell.source.startswith("# END TESTS"):
                cells.append(cell)
                continue
            q = next(waiting)
            so_far.append(f"model.{q.name}")
            fixed = {"questions": ", ".join(so_far), "seed": variants.secret(self.seed)}
            cells.append(new_code_cell(PUBLIC.format(version=variants.label(self.seed), **fixed)))
            for k, (kind, points) in enumerate(tests[q.name].marks.items()):
                cells.append(
                    new_code_cell(HIDDEN.format(number=k, kind=kind, points=points, **fixed))
                )
            cells += [cell, new_code_cell(self_check(q, tests[q.name]), metadata=folded)]
        last = new_code_cell(final_check(tests), metadata=folded)
        return [*cells, new_markdown_cell(LAST_WORDS), last]


def final_check(tests: dict[str, marking.Function | marking.Example]) -> str:
    """A cell that tries each self-check's cases again, on what the whole notebook leaves behind."""
    lines = [f"{CHECK}s 1 to {len(tests)} as the grader will. There is no need to read this cell."]
    lines.append("feedback.final_check(globals(), {")
    for name, test in tests.items():
        allow = list(getattr(test, "allow", ()))
        lines.append(f"    {name[1:]}: ({test.name!r}, globals().get('_{name}'), {allow}),")
    return "\n".join([*lines, "})"])


def self_check(question: Question, test: marking.Function | marking.Example) -> str:
    """A cell of judges and worked cases, with no solution in it.

    Otter's own checks look for the notebook by its file name, and need Otter. This does neither.
    """
    lines = [f"{CHECK} {question.name[1:]}: run this cell. There is no need to read it."]
    public = (cell.source for cell in question.tests if cell.source.startswith("# Public"))
    lines += [text.partition("\n")[2] + "\n\n" for text in public]
    lines.append(f"feedback.self_check(globals().get({test.name!r}), _{question.name} := {{")
    label = {kind: f"{kind} ({n} mark{'s' * (n > 1)})" for kind, n in test.marks.items()}
    if isinstance(test, marking.Example):
        lines += [f"    {label[kind]!r}: {test.judges[kind].__name__}," for kind in test.marks]
        return "\n".join([*lines, "})"])
    for kind in test.marks:
        cases = (f"        {marking.source(case)}," for case in test.examples(kind, "public"))
        lines += [f"    {label[kind]!r}: [", *cases, "    ],"]
    return "\n".join([*lines, f"}}, allow={list(test.allow)})"])


def read(name: str, seed: str | None = None) -> Master:
    cells = variants.cells_of_term(nbformat.read(HERE / f"{name}.ipynb", as_version=4), seed)
    head = next(cell for cell in cells if cell.cell_type == "markdown")
    title, _, rest = head.source.partition("\n")
    label = HEADS["public" if seed is None else "variant"].format(variants.label(seed))
    head.source = f"{title}\n\n{label}\n{rest}"
    questions: list[Question] = []
    block: list[NotebookNode] = []
    for cell in cells:
        if cell.cell_type != "raw":
            block.append(cell)
        elif cell.source.startswith("# BEGIN QUESTION"):
            questions.append(Question(cell.source.partition("name:")[2].split()[0]))
            block = questions[-1].prompt
        elif cell.source.startswith("# BEGIN SOLUTION"):
            block = questions[-1].solution
        elif cell.source.startswith("# BEGIN TESTS"):
            block = questions[-1].tests
        else:
            block = []
    for number, q in enumerate(questions, 1):
        # One cell for the wording, so that whatever follows it in a submission is the answer.
        wording = [cell for cell in q.prompt if cell.cell_type == "markdown"]
        wording[0].source = "\n\n".join(cell.source for cell in wording)
        cells = [cell for cell in cells if cell not in wording[1:]]
        q.prompt = wording[:1]
        found = HEADING.match(q.prompt[0].source)
        if not (found and q.name == f"q{number}" == f"q{found[1]}"):
            raise ValueError(
                f"{name}: question {number} needs the name q{number}, and a heading like"
                f" '## {number}. Title (4 marks)'"
            )
        q.title, q.points, q.by_hand = found[2], int(found[3]), bool(found[4])
    return Master(name, seed, cells, questions)
