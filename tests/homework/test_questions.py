"""Each question's hidden tests and self-check, against right, wrong and pasted answers."""

import ast
import functools
import inspect
import json
import re
import textwrap
from pathlib import Path

import generate
import marking
import masters
import pytest
import variants

ROOT = Path(__file__).parents[2]

# Each is a slip in a model answer: the set, the question, the right code and the wrong code.
SLIPS = {
    "plain dominance": ("lotteries", "q1", "lead >= -Fraction(1, 10)", "lead >= 0"),
    "item by item": ("lotteries", "q1", "lead += p", "lead = p"),
    "not in the list's order": ("lotteries", "q1", "in market.preferences[i]:", "in market.items:"),
    "only cycles of two": ("lotteries", "q2", "nx.has_path(arrows, a, b)", "arrows.has_edge(a, b)"),
    "the longest cycle": ("lotteries", "q2", "1 + min(", "1 + max("),
    "any cycle": (
        "lotteries",
        "q2",
        "1 + min(nx.shortest_path_length(arrows, a, b) for _, b, a in trades)",
        "len(nx.find_cycle(arrows))",
    ),
    "no waste check": ("lotteries", "q2", "taken[a] < market.capacities[a]", "False"),
    "single seats": ("lotteries", "q2", "taken[a] < market.capacities[a]", "taken[a] < 1"),
    "nobody holds nothing": ("lotteries", "q2", "enumerate([*row, None])", "enumerate(row)"),
    "one ticket repeated": ("lotteries", "q3", "left[rows, chosen] -= 1", "pass"),
    "seats shared evenly": (
        "lotteries",
        "q3",
        "        for start in range(0, len(tickets), 12):\n",
        "        count = market.capacities.get(a, len(agents))\n"
        "        shares, tickets = [tickets[k::count] for k in range(count)], []\n"
        "        for share in shares:\n"
        "            tickets, start = np.array(share, dtype=int), 0\n",
    ),
    "no waste": ("lotteries", "q4", '({1: "a", 2: "a"}, ', '({1: "a", 3: "a", 2: "b"}, '),
    "an inefficient matching": ("lotteries", "q4", '({1: "a", 2: "a"}, ', '({1: "a"}, '),
    "items for seats": ("fairness", "q1", "if i in order[:seats])\n", "if i in order[:k])\n"),
    "all of PROP": ("fairness", "q1", "owed = Fraction(3, 4) * ", "owed = "),
    "the last shortfall": ("fairness", "q1", "short > found.get(i, 0)", "short > 0"),
    "no weights": ("fairness", "q1", "sum(weight for", "sum(Fraction(1, len(draws)) for"),
    "all envy": ("fairness", "q2", "theirs <= mine - 2", "theirs < mine"),
    "the opposite event": ("fairness", "q2", "index(j) < order", "index(j) > order"),
    "no envy with nothing": ("fairness", "q2", "if f[j] in row and", "if f[i] and f[j] in row and"),
    "no conflict": ("fairness", "q3", '{"a": 2, "b": 2, "c": 2}', '{"a": 4, "b": 4, "c": 2}'),
    "a single seat": ("fairness", "q3", '{"a": 2, "b": 2, "c": 2}', '{"a": 2, "b": 2, "c": 1}'),
    "1-LEF holds": (
        "fairness",
        "q4",
        "[[1 - Fraction(2, 7), 0], [Fraction(2, 7), 0]",
        "[[1, 0], [0, 0]",
    ),
    "peeled from the top": (
        "rules",
        "q1",
        "[-x for x in row] for i, row in within.items()})[::-1]",
        "row for i, row in within.items()})",
    ),
    "the last layer first": ("rules", "q1", "within.items()})[::-1]", "within.items()})"),
    "equals kept apart": ("rules", "q1", "mine != theirs and", "(mine != theirs or i < j) and"),
    "the package's layers": (
        "rules",
        "q1",
        "    ranks = range(1, len",
        "    market.priority.layers()\n    ranks = range(1, len",
    ),
    "no event at the cap": ("rules", "q2", "*gone, *full]", "*gone]"),
    "a missing agent": (
        "rules",
        "q2",
        "in speeds.items():",
        "in [(i, speeds[i]) for i in market.agents]:",
    ),
    "a missing agent eats": (
        "rules",
        "q2",
        "time = Fraction(1)\n",
        "time, speeds = Fraction(1), dict.fromkeys(market.agents, 1) | speeds\n",
    ),
    "one seat each": (
        "rules",
        "q2",
        "dict(market.capacities), Counter()",
        "dict.fromkeys(market.items, 1), Counter()",
    ),
    "the last unit lost": ("rules", "q3", "len(queue) + 2 - 1", "len(queue)"),
    "no overlap": ("rules", "q3", "schedule[t : t + 2]", "schedule[t : t + 1]"),
    "bands out by one": ("rules", "q4", "schedule[r // 2]", "schedule[max(r - 1, 0) // 2]"),
    "a chance overwritten": ("rules", "q4", "[i] += weight", "[i] = weight"),
    "no lead": ("rules", "q5", "[1 - Fraction(7, 9)] + [Fraction(7, 9) / 4] * 4", "None"),
    "no shrinkage": ("admissions", "q1", "trust = 100 / (100 + spread**2)", "trust = 1"),
    "the variance": ("admissions", "q1", "spread * trust**0.5", "spread**2 * trust"),
    "dividing by 0": (
        "admissions",
        "q1",
        "100 / (100 + spread**2)",
        "1 / spread**2 / (0.01 + 1 / spread**2)",
    ),
    "no seed": ("admissions", "q2", "default_rng(seed).normal(means", "default_rng().normal(means"),
    "a fixed seed": (
        "admissions",
        "q2",
        "default_rng(seed).normal(means",
        "default_rng(0).normal(means",
    ),
    "doubt for all": ("admissions", "q2", "np.where(second, draws, marks)", "draws"),
    "the lowest first": ("admissions", "q2", "from_scores(np.where", "from_scores(-np.where"),
    "the prior bias": (
        "admissions",
        "q2",
        "[posterior(mark, shift, spread) for",
        "[(mark + shift, spread) for",
    ),
    "no quota": ("admissions", "q3", 'if rule == "quota"', "if False"),
    "the quota filled last": (
        "admissions",
        "q3",
        "return [i for i in queue if second[i]][:3] + queue",
        "return queue[: places - 3] + [i for i in queue if second[i]] + queue",
    ),
    "UTE for CE": ("admissions", "q3", "assign.cycle_elimination", "assign.unit_time_eating"),
    "a normal interval": ("admissions", "q4", "stats.t.ppf(0.975, len(gaps) - 1)", "1.96"),
    "no pairing": ("admissions", "q4", "stats.sem(gaps)", "np.hypot(stats.sem(xs), stats.sem(ys))"),
}

# Right answers that owe nothing to the model's, mostly in floats.
OTHER_ANSWERS = {
    "lotteries": """
def compare(market, i, p, q):
    gaps = np.cumsum([float(p[i, a] - q[i, a]) for a in market.preferences[i]])
    return {(1, 1): "both", (1, 0): "first", (0, 1): "second", (0, 0): "neither"}[gaps.min() >= -0.1, gaps.max() <= 0.1]
def flaw(market, p):
    arrows = np.zeros((len(market.items),) * 2)
    for i, row in market.preferences.items():
        for k, a in enumerate(row):
            if sum(p[i, b] for b in row[: k + 1]) < 1 and sum(p[j, a] for j in market.agents) < market.capacities[a]:
                return "waste"
            for b in row[k + 1 :]:
                arrows[market.items.index(b), market.items.index(a)] += p[i, b] > 0
    return next((k for k in np.arange(1, 9) if np.linalg.matrix_power(arrows, k).trace()), "efficient")
wasteful = assign.Lottery(
    assign.Instance({1: ["a", "b"], 2: ["a"], 3: ["c", "b"], 4: ["c"]}),
    [({1: "a", 3: "c"}, 1 / 3), ({1: "b", 2: "a", 4: "c"}, 2 / 3)],
)
""",
    "fairness": """
def shortfalls(market, p):
    within = {i: np.cumsum([0, *market.priority.rank_distribution(i), *[0] * 20]) for i in market.agents}
    return {
        i: float(max(0, *(0.75 * within[i][np.cumsum([market.capacities[a] for a in row])] - np.cumsum([p[i, a] for a in row]))))
        for i, row in market.preferences.items()
    }
def excess(market, lottery):
    def bitter(f, i, j):
        row = [*market.preferences[i], None]
        return f[j] in row[: max(0, row.index(f[i]) - 1)]
    return {
        (i, j): max(0.0, sum(float(w) for f, w in lottery if bitter(f, i, j)) - market.priority.precedence(j, i))
        for i in market.agents for j in market.agents if i != j
    }
lists = {"p": "xyz", "q": "yxz", "r": "xyz", "s": "yxz", "t": "xy", "u": "yx"}
orders = assign.RandomPriority([list("utsqrp"), list("turpsq")], [2, 1])
roomy = assign.Instance({i: list(row) for i, row in lists.items()}, orders, {"x": 2, "y": 2, "z": 3})
""",
    "rules": """
def layers(market):
    S = dict(zip(market.priority.agents, market.priority.rank_matrix().cumsum(axis=1)))
    found = []
    while S:
        found.insert(0, [i for i in S if not any(all(S[i] >= S[j]) and any(S[i] > S[j]) for j in S)])
        S = {i: S[i] for i in S if i not in found[0]}
    return found
def eat(market, schedule, cap=0.5):
    left = market.capacities
    p = {(i, a): 0.0 for i in market.agents for a in left}
    for speeds in schedule:
        time = 1.0
        while time > 1e-12:
            menu = {i: [a for a in market.preferences[i] if min(left[a], cap - p[i, a]) > 1e-12] for i in speeds if speeds[i]}
            bites = [(i, row[0], float(speeds[i])) for i, row in menu.items() if row]
            step = min([time] + [min((cap - p[i, a]) / v, left[a] / sum(w for _, b, w in bites if b == a)) for i, a, v in bites])
            for i, a, v in bites:
                p[i, a] += v * step
                left[a] -= v * step
            time -= step
    return p
def banded(market):
    S = {i: market.priority.rank_distribution(i) for i in market.agents}
    return eat(market, [{i: float(sum(S[i][r : r + 2])) for i in S} for r in range(0, len(S), 2)], cap=0.5)
""",
    "admissions": """
def posterior(mark, shift, spread):
    variance = 1 / (1 / 100 + 1 / max(spread, 1e-9) ** 2)
    return np.array([variance * (0.6 + (mark + shift) / max(spread, 1e-9) ** 2), variance**0.5])
def priority(marks, second, shift, spread, samples, seed):
    import random
    gauss = random.Random(seed).gauss
    laws = [posterior(m, shift, spread) if s else (m, 0) for m, s in zip(marks, second)]
    return assign.RandomPriority([sorted(range(len(laws)), key=lambda i: -gauss(*laws[i])) for _ in range(samples)])
def difference(xs, ys):
    return [np.mean(xs - ys), *stats.ttest_rel(xs, ys).confidence_interval()]
""",
}

each_set = pytest.mark.parametrize("name", masters.SETS)
read = functools.cache(masters.read)


@functools.cache
def questions(name, seed=None):
    return read(name, seed).tests()


def run(code):
    exec(code, env := {})
    return env


def lost(name, env, question, seed=None):
    """The marks that a question loses, and the messages."""
    tests = questions(name, seed)
    so_far = [test for q, test in tests.items() if q <= question]
    marks, messages = 0, []
    for kind, points in tests[question].marks.items():
        try:
            marking.mark(env, so_far, kind, variants.secret(seed))
        except AssertionError as error:
            marks += points
            messages.append(str(error))
    return marks, messages


def self_check(name, env, question, capsys):
    asked = next(q for q in read(name).questions if q.name == question)
    exec(masters.self_check(asked, questions(name)[question]), env)
    return capsys.readouterr().out


def with_slip(label):
    name, question, right, wrong = SLIPS[label]
    code = read(name).model_source()
    assert code.count(right) == 1
    return name, question, run(code.replace(right, wrong))


@pytest.mark.parametrize("label", SLIPS)
def test_a_slip_loses_marks_and_the_self_check_warns_of_it(label, capsys):
    name, question, env = with_slip(label)
    assert lost(name, env, question)[0] > 0
    assert "NOT YET" in self_check(name, env, question, capsys)


@pytest.mark.parametrize("peel", ["bottom", "top", "tail"])
def test_peeling_from_the_wrong_end_earns_nothing_in_any_version(peel, capsys):
    def rule(seed):
        text = "".join(cell.source for cell in read("rules", seed).questions[0].prompt)
        return "bottom" if seed is None else "top" if "top two" in text else "tail"

    seed = next(seed for seed in [None, *map(str, range(20))] if rule(seed) == peel)
    env = run(read("rules", seed).model_source())
    right = env["peeled"]
    env["peeled"] = lambda rows: right({i: [-x for x in row] for i, row in rows.items()})[::-1]
    assert lost("rules", env, "q1", seed)[0] == 3
    exec(masters.self_check(read("rules", seed).questions[0], questions("rules", seed)["q1"]), env)
    assert "Passed" not in capsys.readouterr().out


def test_the_last_cell_names_an_answer_that_was_overwritten_after_its_check(capsys):
    cells = [c.source for c in read("rules").for_otter() if c.source.startswith(masters.CHECK)]
    env = run(read("rules").model_source())
    for cell in cells:
        exec(cell, env)
    assert "NOT YET" not in capsys.readouterr().out
    env["In"] = ["def layers(market): ...", "layers = env['apart'].priority.layers()"]
    env["layers"] = env["apart"].priority.layers()
    del env["banded"]
    exec(cells[-1], env)
    said = capsys.readouterr().out
    assert "question 1. `layers` has been overwritten" in said and env["In"][1] in said
    assert "question 4. `banded` is missing" in said and "Passed: question 2" in said
    assert "`layers` has been overwritten" in lost("rules", env, "q1")[1][0]


def test_every_question_has_a_slip():
    asked = {(name, q) for name in masters.SETS for q in questions(name)}
    assert {slip[:2] for slip in SLIPS.values()} == asked


@pytest.mark.parametrize(
    ("label", "marks"),
    [
        ("a missing agent", 1),
        ("one seat each", 1),
        ("seats shared evenly", 2),
        ("no seed", 1),
        ("plain dominance", 3),
        ("no event at the cap", 5),
        ("no shrinkage", 2),
    ],
)
def test_a_slip_costs_its_kind_of_case_and_no_later_question(label, marks):
    name, question, env = with_slip(label)
    assert {q: lost(name, env, q)[0] for q in questions(name)} == dict.fromkeys(
        questions(name), 0
    ) | {question: marks}


def test_a_failure_can_be_pasted_back_and_fails_again():
    name, question, env = with_slip("a missing agent")
    (message,) = lost(name, env, question)[1]
    exec(message.partition("The arguments were:\n")[2], env)
    assert len(env["market"].agents) == 2
    with pytest.raises(KeyError):
        env["eat"](env["market"], env["schedule"])


@each_set
def test_other_right_answers_earn_full_marks(name, capsys):
    env = run(read(name).model_source() + OTHER_ANSWERS[name])
    for question in questions(name):
        assert lost(name, env, question) == (0, [])
        assert "NOT YET" not in self_check(name, env, question, capsys)


@each_set
@pytest.mark.parametrize("seed", ["autumn", "spring", "1"])
def test_a_variant_defeats_the_published_answers(name, seed):
    published, model = run(read(name).model_source()), run(read(name, seed).model_source())
    losses = {q: lost(name, published, q, seed)[0] for q in questions(name)}
    assert sum(losses.values()) >= sum(q.points for q in read(name).questions if not q.by_hand) / 3
    for question, test in questions(name, seed).items():
        if isinstance(test, marking.Example):
            assert lost(name, model, question, seed) == (0, [])
    assert not any("«" in cell.source for cell in read(name, seed).cells)


def definitions(code):
    """The functions and imports of some code, without its calls."""
    try:
        body = ast.parse(textwrap.dedent(code)).body
    except SyntaxError:
        return []
    return [
        ast.unparse(node)
        for node in body
        if isinstance(node, ast.FunctionDef | ast.Import | ast.ImportFrom)
    ]


@functools.cache
def functions_to_paste():
    """Every function in a chapter, a solution or a student's notebook, with its file's names."""
    found = []
    for path in (ROOT / "chapters").rglob("*.ipynb"):
        env = {}
        for cell in json.loads(path.read_bytes())["cells"]:
            text = "".join(cell["source"])
            blocks = (
                [text]
                if cell["cell_type"] == "code"
                else re.findall(r"```python\n(.*?)```", text, re.DOTALL)
            )
            for code in (code for block in blocks for code in definitions(block)):
                try:
                    exec(code, env)
                except NameError:  # A default value from a cell that was not run.
                    continue
                if code.startswith("def") and "display." not in code:
                    found.append(env[re.match(r"def (\w+)", code)[1]])
    return found


@each_set
def test_pasting_earns_no_more_than_a_quarter(name):
    """Each function is tried for each question, on as many of its arguments as it takes."""
    assert {"cycle_elimination", "unit_time_eating", "check_tickets"} <= {
        f.__name__ for f in functions_to_paste()
    }
    earned = 0
    for question, test in questions(name).items():
        if isinstance(test, marking.Example):
            continue
        best = 0
        for function in functions_to_paste():
            count = len(inspect.signature(function).parameters)
            env = {test.name: lambda *given, f=function, n=count: f(*given[:n])}
            best = max(best, sum(test.marks.values()) - lost(name, env, question)[0])
        earned += best
    assert earned <= sum(q.points for q in read(name).questions if not q.by_hand) / 4


@each_set
def test_a_constant_answer_earns_nothing(name):
    for question, test in questions(name).items():
        for answer in ("both", "efficient", "waste", 2, {}, [], None, ...):
            env = {test.name: lambda *_, answer=answer: answer}
            assert lost(name, env, question)[0] == sum(test.marks.values())


@each_set
def test_the_books_copy_is_up_to_date_and_its_marks_are_as_listed(name, tmp_path):
    master = masters.read(name)
    generate.write_versions(master, tmp_path)
    fresh, kept = (
        json.loads((folder / master.student_file).read_bytes())
        for folder in (tmp_path / "student", generate.PUBLISHED)
    )
    assert fresh == kept, "Run: python homework/generate.py --publish"
    assert (
        variants.secret(None) not in json.dumps(kept) and "tests" not in kept["metadata"]["otter"]
    )

    by_hand = sum(q.points for q in master.questions if q.by_hand)
    assert sum(q.points for q in master.questions) == 30
    listed = f"`{name}` | {30 - by_hand} | {by_hand} |"
    assert listed in (ROOT / "chapters" / "instructors.md").read_text(encoding="utf-8")
    for q in (q for q in master.questions if q.by_hand):
        assert sum(map(int, re.findall(r"\((\d)\)", q.solution[-1].source))) == q.points


def test_nothing_is_generated_if_a_model_answer_falls_short(tmp_path, monkeypatch):
    master = masters.read("fairness")
    (cell,) = (cell for cell in master.cells if "unlucky = " in cell.source)
    cell.source += "\nunlucky = assign.cycle_elimination(trio)"
    monkeypatch.setattr(masters, "read", lambda *_: master)
    with pytest.raises(generate.FallsShort, match="1-LEF holds"):
        generate.generate("fairness", tmp_path)
    assert not list(tmp_path.iterdir())
