"""What the prose of Chapters 1 to 4 says of its figures."""

from fractions import Fraction as F
from graphlib import TopologicalSorter
from itertools import combinations, combinations_with_replacement, permutations, product
from math import comb, factorial

import pytest

import assign
from assign import definitions
from assign.display._playground.tasks import TASKS


def test_assignments_opening_table_is_the_meal_of_chapter_2(first_cell):
    names = first_cell("assignments")
    eaten = assign.probabilistic_serial(names["market"])
    assert (eaten.matrix == names["P"].matrix).all()
    assert eaten.trace.finished == {"a": F(1, 2), "b": F(3, 4), "c": 1}


def test_assignments_lemma_1_1_on_every_picture_of_three_agents_and_three_seats():
    subsets = [set(seats) for k in range(4) for seats in combinations(range(3), k)]
    for lines in product(subsets, repeat=3):
        seated = any(all(f[i] in lines[i] for i in range(3)) for f in permutations(range(3)))
        crowded = any(len(set().union(*(lines[i] for i in g))) < len(g) for g in subsets)
        assert seated != crowded


def test_assignments_ten_students_can_be_housed_in_more_than_three_million_ways():
    assert 3_000_000 < factorial(10) < 4_000_000


def test_assignments_peeling_the_tasks_table_with_no_plan_never_gets_stuck():
    task = TASKS["peel"]
    solution = task.solution["answer"]["moves"]
    sixths = tuple(
        int(sum(6 * F(move["amount"]) for move in solution if move["items"][i] == a))
        for i, a in product(range(3), repeat=2)
    )
    assert all(sixths), "the table has no zeros, so the first step has six matchings"
    tables = {sixths}
    for _ in range(6):  # A larger step is several steps of one sixth.
        after = set()
        for left in tables:
            peeled = [
                tuple(x - (f[k // 3] == k % 3) for k, x in enumerate(left))
                for f in permutations(range(3))
            ]
            assert (allowed := [table for table in peeled if min(table) >= 0])
            after.update(allowed)
        tables = after
    assert tables == {(0,) * 9}


@pytest.mark.parametrize("draws", [10, 30, 100, 300, 1000, 3000])
def test_assignments_holding_the_draw_the_band_is_right_about_19_times_in_20(draws):
    inside = [k for k in range(draws + 1) if (F(k, draws) - F(1, 2)) ** 2 <= F(1, draws)]
    assert 0.94 < sum(comb(draws, k) for k in inside) / 2**draws < 0.98


def test_efficiency_short_lists_sets_past_the_end_of_the_list_add_no_demand():
    halves = [F(k, 2) for k in range(3)]
    rows = [dict(zip("abc", r, strict=True)) for r in product(halves, repeat=3) if sum(r) <= 1]
    rows = [{**row, None: 1 - sum(row.values())} for row in rows]
    for own, other in product([row for row in rows if not row["c"]], rows):
        short = definitions.row_dominates(["a", "b"], own, other)
        assert short == definitions.row_dominates(["a", "b", None, "c"], own, other)


def test_efficiency_no_two_of_eve_finn_and_gus_would_both_gain_by_a_swap():
    lists, f = {"Eve": "bac", "Finn": "cba", "Gus": "acb"}, {"Eve": "a", "Finn": "b", "Gus": "c"}
    keen = {(i, j) for i, j in permutations(f, 2) if definitions.prefers(lists[i], f[j], f[i])}
    assert keen == {("Eve", "Finn"), ("Finn", "Gus"), ("Gus", "Eve")}


def small_market(seed):
    return assign.examples.random_instance(4, 3, seed=seed, max_capacity=2, short_lists=seed % 2)


@pytest.mark.parametrize("seed", range(30))
def test_efficiency_exercise_2_5_the_solutions_values_make_the_assignment_best(seed):
    market = small_market(seed)
    P, lists, seats = assign.unit_time_eating(market), market.preferences, market.capacities
    better = {b: set() for b in market.items}
    for i, row in lists.items():
        for b in P.row(i):
            better[b].update(row[: row.index(b)])
    price = {
        a: (len(seats) - t) * (sum(P[i, a] for i in lists) == seats[a])
        for t, a in enumerate(TopologicalSorter(better).static_order())
    }
    value = {}
    for i, row in lists.items():
        below = value[i, None] = 0
        for a in reversed(row):
            value[i, a] = (P[i, None] == 0) + price[a] if P[i, a] else below + F(1, 10)
            assert value[i, a] > below
            below = value[i, a]
    best = max(
        sum(value[pair] for pair in zip(lists, f, strict=True))
        for f in product(*([*row, None] for row in lists.values()))
        if all(f.count(a) <= seats[a] for a in seats)
    )
    assert sum(u * P[pair] for pair, u in value.items()) == best


def test_priorities_who_has_the_stronger_claim():
    orders = [
        ["Hana", "Ivo", "Jo", "Kai"],
        ["Jo", "Ivo", "Hana", "Kai"],
        ["Hana", "Ivo", "Kai", "Jo"],
    ]
    panel = assign.RandomPriority(orders, [2, 1, 1])
    assert panel.precedence("Ivo", "Jo") == F(3, 4)
    assert not any(
        panel.dominates(*pair) for pair in [("Ivo", "Jo"), ("Hana", "Ivo"), ("Ivo", "Hana")]
    )
    shifted = [assign.RandomPriority(orders, [4 - k, 2 * k, 4 - k]) for k in range(5)]
    assert set(shifted[1].dominance_graph().edges) == {
        ("Hana", "Jo"),
        *product(["Hana", "Ivo", "Jo"], ["Kai"]),
    }
    assert shifted[0].dominates("Jo", "Kai")
    assert shifted[0].dominates("Kai", "Jo")
    assert set(shifted[4].dominance_graph().edges) == set(combinations(orders[1], 2))
    assert all(p.dominates("Ivo", "Kai") for p in shifted)
    assert [p.dominates("Ivo", "Jo") for p in shifted] == [True, False, False, False, False]
    assert [p.dominates("Hana", "Jo") for p in shifted] == [True, True, True, False, False]


def test_priorities_exercise_3_5_a_dominant_agent_is_ahead_one_time_in_n():
    listed = combinations_with_replacement(permutations(range(3)), 4)
    rotations = [(1, 0, 2), (0, 2, 1), (2, 1, 0)]
    priorities = map(assign.RandomPriority, [*listed, rotations])
    assert min(p.precedence(0, 1) for p in priorities if p.dominates(0, 1)) == F(1, 3)


def test_fairness_what_rsd_achieves_three_verdicts_stay_and_two_fail(first_cell):
    rsd = first_cell("fairness")["rsd"]
    failed = [{a for a, v in assign.audit(rsd(F(k, 8))).items() if not v} for k in range(9)]
    assert failed[0] == set()
    assert failed[-1] == set().union(*failed) == {"OE", "SEF"}


def test_fairness_pleasing_everybody_three_tables_do_and_rsds_does_not():
    market = TASKS["complaints"].market
    lists, seats, priority = definitions.plain(market)
    rows = [row for row in product(range(5), repeat=3) if sum(row) == 4]  # PROP fills each row.
    pleasing = 0
    for quarters in product(rows, repeat=3):
        if all(sum(column) == 4 for column in zip(*quarters, strict=True)):
            table = {
                i: {a: F(k, 4) for a, k in zip("abc", row, strict=True)}
                for i, row in zip(lists, quarters, strict=True)
            }
            fair = definitions.sef(lists, priority, table)
            pleasing += fair and definitions.prop(lists, seats, priority, table)
    assert pleasing == 3
    P = assign.random_serial_dictatorship(market)
    assert assign.check(P, "PROP")
    assert ("Eve", "Finn") in assign.envy_pairs(P)
    assert [P[i, "a"] + P[i, "b"] for i in ("Eve", "Finn")] == [F(3, 4), 1]


def test_fairness_example_4_1_sef_accepts_any_larger_share_and_lef_only_one():
    for ahead, share in product([F(3, 4), F(1)], [F(k, 4) for k in range(5)]):
        priority = assign.RandomPriority([[0, 1], [1, 0]], [ahead, 1 - ahead])
        market = assign.Instance([["a", "b"]] * 2, priority)
        P = assign.RandomAssignment(market, [[share, 1 - share], [1 - share, share]])
        assert bool(assign.check(P, "SEF")) == (share >= F(1, 2))
        assert bool(assign.check(P, "LEF")) == (share == ahead)


@pytest.mark.parametrize("seats", [{"a": 1, "b": 1}, {"a": 2, "b": 1}])
def test_fairness_exercise_4_5_sef_and_no_waste_give_prop_under_a_uniform_priority(seats):
    rows = [(F(x, 2), F(y, 2)) for x in range(3) for y in range(3 - x)]
    tried = 0
    for lists in combinations_with_replacement(["ab", "ba", "b"], 3):
        market = assign.Instance([list(row) for row in lists], capacities=seats)
        for table in product(rows, repeat=3):
            chances = [dict(zip("ab", row, strict=True)) for row in table]
            spare = {a: seats[a] - sum(row[a] for row in chances) for a in seats}
            unlisted = any(c["a"] for c, row in zip(chances, lists, strict=True) if row == "b")
            waste = any(
                spare[a] and sum(c[b] for b in row[: k + 1]) < 1
                for c, row in zip(chances, lists, strict=True)
                for k, a in enumerate(row)
            )
            if unlisted or waste or min(spare.values()) < 0:
                continue
            P = assign.RandomAssignment(market, [[c[a] for a in market.items] for c in chances])
            if assign.check(P, "SEF"):
                tried += 1
                assert assign.check(P, "PROP")
    assert tried
