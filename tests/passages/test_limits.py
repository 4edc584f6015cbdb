"""What the prose of Chapters 5, 8 and 9 says of its figures."""

import random
from fractions import Fraction
from itertools import permutations
from pathlib import Path

import pytest

import assign
from assign import examples, satisfiable

MARKET = examples.four_students()
HALF, THIRD = Fraction(1, 2), Fraction(1, 3)


def envies(market, f, i, j):
    return market.position(i, f[j]) < market.position(i, f[i])


def matchings(market):
    """Every way to give each agent a seat, named by the seats in the agents' order."""
    seatings = permutations(sorted(market.items))
    return {"".join(seats): dict(zip(market.agents, seats, strict=True)) for seats in seatings}


@pytest.fixture(scope="module")
def three():
    rota = [["Finn", "Eve", "Gus"], ["Eve", "Gus", "Finn"], ["Gus", "Finn", "Eve"]]
    lists = {"Eve": list("bac"), "Finn": list("abc"), "Gus": list("acb")}
    return assign.Instance(lists, assign.RandomPriority(rota))


@pytest.mark.parametrize("chapter", ["impossibility", "map", "choosing"])
def test_the_four_students_table_is_their_market(chapter):
    text = (Path(__file__).parents[2] / "chapters" / f"{chapter}.ipynb").read_text("utf-8")
    places = ["1st", "2nd", "3rd", "4th"]
    for i, row in MARKET.preferences.items():
        first, second = (places[order.index(i)] for order in MARKET.priority.orders)
        assert f"| {i} | ${', '.join(row)}$ | {first} | {second} |" in text


def test_impossibility_start_with_two_each_attempt_wins_one_half(first_cell):
    attempts = first_cell("impossibility", "coin =")["attempts"].values()
    verdicts = [[assign.check(lottery, a).holds for a in ("OE", "LEF")] for lottery, _ in attempts]
    assert verdicts == [[False, True], [True, False]]


def test_impossibility_make_your_own_demands_any_one_axiom_can_be_had():
    assert all(satisfiable(MARKET, [axiom]) for axiom in assign.AXIOMS)


def test_theorem_5_2_and_proposition_8_1_need_everybody_to_get_a_seat(three):
    for market in (MARKET, three):
        nothing = assign.Lottery(market, [({}, 1)])
        assert assign.check(nothing, "SEF")
        assert assign.check(nothing, "LEF")
        assert satisfiable(market, ["SEF", "LEF"]).holds is False


def test_impossibility_does_the_coin_matter():
    for percent in (0, 1, 25, 50, 75, 99, 100):
        priority = assign.RandomPriority(MARKET.priority.orders, [percent, 100 - percent])
        for axioms in (["OE", "LEF"], ["SEF", "LEF"], ["OE", "1-LEF", "PROP"]):
            assert satisfiable(MARKET.with_priority(priority), axioms).holds == (
                percent in (0, 100)
            )


def test_impossibility_a_rare_shuffle_ends_only_the_conflict_that_needs_a_sure_lead():
    uniform = assign.RandomPriority.uniform(MARKET.agents)
    for percent in (0, 1, 25, 50, 75, 99, 100):
        coin = assign.RandomPriority(MARKET.priority.orders, [percent, 100 - percent])
        shuffled = MARKET.with_priority(coin.mix(uniform, "1/100"))
        assert satisfiable(shuffled, ["OE", "1-LEF", "PROP"])
        if percent == 50:
            assert shuffled.priority.precedence("Ann", "Cy") == Fraction(1, 200)
            assert shuffled.priority.precedence("Di", "Ann") == HALF
            assert not satisfiable(shuffled, ["OE", "LEF"])
            assert not satisfiable(shuffled, ["SEF", "LEF"])
        if percent == 100:
            assert satisfiable(shuffled, assign.AXIOMS)


def test_impossibility_theorem_5_1_and_5_2_who_is_ahead():
    ahead = MARKET.priority.precedence
    assert ahead("Cy", "Ann") == ahead("Di", "Bo") == 1
    assert ahead("Cy", "Bo") == ahead("Di", "Ann") == HALF
    assert MARKET.priority.rank_distribution("Ann") == MARKET.priority.rank_distribution("Bo")


def test_map_the_blank_tile_is_the_only_one_that_the_paper_leaves_open(first_cell):
    names = first_cell("map")
    assert [s for s in names["subsets"] if s not in names["known"]] == [{"SEF", "1-LEF", "PROP"}]


def test_map_three_agents_are_enough_ranks_and_who_is_ahead(three):
    assert set(three.priority.rank_matrix().flat) == {THIRD}
    ahead = three.priority.precedence
    assert ahead("Eve", "Finn") == ahead("Finn", "Gus") == THIRD


def test_map_three_agents_are_enough_the_table_of_scores(first_cell):
    names = first_cell("map", ("lists =", "def envies"))

    def total(scores):
        return sum(y * score for y, score in zip(names["weights"], scores, strict=True))

    scores = {name: names["scores"](f) for name, f in names["six"].items()}
    assert scores["bca"] == [1, -1, -1, 0]
    assert total(scores["bca"]) == max(map(total, scores.values())) == -2
    assert total(names["needed"]) == Fraction(-5, 3)
    terms = satisfiable(names["three"], ["SEF", "LEF"]).witness.proof.terms
    assert {demand: y for y, demand in terms} == {
        ("SEF", "Eve", "Finn", 2): 1,
        ("SEF", "Finn", "Gus", 1): 1,
        ("LEF", "Finn", "Eve", None): 2,
        ("LEF", "Gus", "Finn", None): 3,
    }


def test_map_proposition_8_1_the_first_two_matchings_crossed_out(three):
    def further_envy(i, j):
        six = matchings(three).items()
        return [name for name, f in six if envies(three, f, i, j) and f[j] != "a"]

    assert further_envy("Gus", "Finn") == ["acb"]
    assert further_envy("Finn", "Eve") == ["bca"]


def test_map_efficiency_needs_cases_the_computers_proof_is_ours():
    cases = satisfiable(MARKET, ["OE", "LEF"]).witness.proof.cases
    sure = {(1, "Cy", "Ann"), (1, "Di", "Bo")}
    clashes = [{(y, c.agent, c.other) for y, c in case.terms} for case in cases]
    assert clashes == [sure | {(1, "Ann", "Di")}, sure | {(1, "Bo", "Cy")}]
    assert sum("b" in (f["Bo"], f["Di"]) for f in matchings(MARKET).values()) == 12


def test_choosing_opening_what_each_rule_fails(first_cell):
    names = first_cell("choosing")

    def failures(weights, first):
        priority = assign.RandomPriority(names["orders"], weights)
        market = assign.Instance(names["lists"] | {"Ann": list(first)}, priority)
        audits = {name: assign.audit(rule(market)) for name, rule in names["rules"].items()}
        return {name: [a for a, v in audit.items() if not v] for name, audit in audits.items()}

    assert [len(failed) for failed in failures([1, 1], "abcd").values()] == [2, 2, 2]
    assert not any([*failures([0, 1], "abcd").values(), *failures([1, 0], "abcd").values()])
    assert failures([1, 1], "bacd")["RSD"] == failures([1, 1], "cabd")["RSD"] == ["SEF"]


def test_choosing_what_each_rule_guarantees_the_chances_in_the_complaints():
    ce, ute = assign.cycle_elimination(MARKET), assign.unit_time_eating(MARKET)
    rsd = assign.random_serial_dictatorship(MARKET)
    assert (ce.row("Ann"), ce.row("Di")) == ({"c": HALF, "d": HALF}, {"b": 1})
    assert ute["Ann", "a"] == ute["Bo", "b"] == HALF
    assert (rsd["Ann", "a"], rsd["Ann", "b"], rsd["Bo", "a"]) == (0, HALF, HALF)


def test_choosing_which_to_use_from_marks_still_samples_rsds_table():
    priority = assign.RandomPriority.from_marks({"Jo": 81, "Kai": 80}, noise=3)
    market = assign.Instance({"Jo": ["seat"], "Kai": ["seat"]}, priority)
    ahead = priority.precedence("Jo", "Kai")
    assert assign.unit_time_eating(market)["Jo", "seat"] == ahead
    sampled = assign.random_serial_dictatorship(market)["Jo", "seat"]
    assert sampled != ahead
    assert (1000 * sampled).denominator == 1


def test_choosing_when_one_mark_is_noisier_mean_rank_only_reduces_the_taste_for_doubt(first_cell):
    names = first_cell("choosing", "# Setup\nmarks")
    markets = {noise: names["school"](noise) for noise in (1, 2, 4, 6, 8, 10)}
    chances = [names["kais_chances"](market) for market in markets.values()]
    assert [kai["By mean rank"] for kai in chances] == [0, 0, 0, 0, 1, 1]
    assert [kai["CE"] > 0 for kai in chances] == [False, True, True, True, True, True]
    assert all(kai["CE"] >= kai["By mean rank"] for kai in chances)
    assert all(kai["UTE"] == kai["Top three"] for kai in chances)
    assert round(float(chances[-1]["UTE"]), 2) == 0.42

    noisy = markets[10]
    means = [round(float(names["mean_rank"](noisy, i)), 2) for i in ("Kai", "Jo")]
    assert means == [3.22, 3.42]
    passes = [round(float(noisy.priority.precedence("Kai", i)), 2) for i in ("Jo", "Ivo", "Hana")]
    assert passes == [0.42, 0.24, 0.12]


def test_choosing_lies_that_pay_the_chances_before_and_after():
    def row(report):
        told = assign.Instance({"Eve": list("abc"), "Finn": list("acb"), "Gus": list(report)})
        return assign.unit_time_eating(told).row("Gus")

    assert row("bac") == {"b": Fraction(3, 4), "c": Fraction(1, 4)}
    assert row("abc") == {"a": Fraction(1, 3), "b": Fraction(1, 2), "c": Fraction(1, 6)}
    assert all(row(report)["c"] >= Fraction(1, 4) for report in ("acb", "bca", "cba"))


def test_choosing_lies_that_pay_only_gus_can_gain():
    market = assign.Instance({"Eve": list("abc"), "Finn": list("acb"), "Gus": list("bac")})
    gains = [assign.find_misreport(assign.unit_time_eating, market, i) for i in market.agents]
    assert [gain.agent for gain in gains if gain] == ["Gus"]


@pytest.mark.parametrize("rule", [assign.cycle_elimination, assign.unit_time_eating])
def test_choosing_exercise_9_5_no_lie_wins_more_of_a_first_choice(rule):
    rng = random.Random(0)
    reports = [report for k in range(4) for report in permutations("abc", k)]
    for _ in range(25):
        lists = {i: rng.sample("abc", rng.randint(1, 3)) for i in range(4)}
        priority = assign.RandomPriority([rng.sample(range(4), 4) for _ in range(3)])
        seats = {a: rng.randint(1, 2) for a in "abc"}
        chance = {
            report: rule(assign.Instance(lists | {0: report}, priority, seats))[0, lists[0][0]]
            for report in reports
        }
        assert chance[tuple(lists[0])] == max(chance.values())
