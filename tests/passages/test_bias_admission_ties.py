"""Claims in Chapters 10 and 11 that their own cells do not assert."""

import random
from fractions import Fraction as F
from itertools import accumulate, permutations, product

import numpy as np

import assign
from assign.experiments import Market, Setting, rooney


def within_top(laws):
    """Each agent's S_i(r), over every outcome of the scores and every way to break ties."""
    n = len(laws)
    counts = [[0] * n for _ in laws]
    for scores, tickets in product(product(*laws), permutations(range(n))):
        order = sorted(range(n), key=lambda i: (scores[i], tickets[i]), reverse=True)
        for rank, i in enumerate(order):
            counts[i][rank] += 1
    return [list(accumulate(row)) for row in counts]


def test_theorem_10_1_larger_scores_dominate_even_with_ties():
    rng = random.Random(0)
    for _ in range(40):
        laws = [rng.choices(range(4), k=3) for _ in range(rng.randint(1, 3))]
        larger = [score + rng.randint(0, 1) for score in laws[0]]
        first, second, *_ = within_top([larger, *laws])
        assert all(a >= b for a, b in zip(first, second, strict=True))


def test_corollary_10_1_layers_are_the_groups_of_equal_marks():
    rng = random.Random(0)
    for noise in (0.5, 3, 50):
        marks = rng.choices(range(60, 70), k=12)
        levels = sorted(set(marks), reverse=True)
        groups = [tuple(i for i in range(12) if marks[i] == level) for level in levels]
        assert assign.RandomPriority.from_marks(marks, noise).layers() == groups


def test_bias_opening_areas_are_the_chances_of_the_sampled_model(first_cell):
    names = first_cell("bias")

    def chances(worst, mark):
        priority = names["priority_of"](*names["posterior"](mark, worst))
        return np.array([priority.rank_distribution(i) for i in ["Eve", *names["others"]]], float)

    assert all(set(chances(0.9, mark).flat) == {0, 1} for mark in (0.4, 0.8, 1.2, 1.6))
    assert np.count_nonzero(chances(0.3, 0.8), axis=1).tolist() == [4, 2, 2, 2, 1]
    for worst, mark in product((0.3, 0.6), (0.4, 0.8, 1.2, 1.6)):
        biases = [names["stats"].uniform(worst, 1 - worst), *[None] * 4]
        model = names["MultiplicativeBias"](names["ability"], biases)
        sampled = model.priority([mark, *names["others"].values()], samples=10_000)
        assert np.allclose(chances(worst, mark), sampled.rank_matrix().astype(float), atol=0.02)


def test_overlapping_disadvantage_the_quota_gives_its_share_to_within_one_place():
    for n in range(1, 15):
        for size in range(n + 1):
            group = range(n - size, n)  # The worst case: they all start last.
            (after,) = rooney(assign.RandomPriority([range(n)]), group).orders
            placed = accumulate(i in group for i in after)
            assert all(count >= F(size * k, n) - 1 for k, count in enumerate(placed, 1))


def test_exercise_11_5_the_quota_moves_no_member_down():
    for order, size in product(permutations(range(5)), range(6)):
        (after,) = rooney(assign.RandomPriority([order]), range(size)).orders
        assert all(after.index(i) <= order.index(i) for i in range(size))


def test_admission_marks_falls_short_and_ce_overshoots_in_the_additive_market():
    found = Market(Setting("additive", schools=2, beta=0.5, disadvantaged=10)).outcomes()
    naive, truth, ce = (found[rule]["admitted, disadvantaged"] for rule in ("N", "truth", "CE"))
    assert naive < truth < ce


def test_why_ce_overshoots_any_chance_of_being_first_wins_a_sure_seat():
    for trial in range(5):
        market = Market(Setting(beta_is="mean", jacobian=True), trial=trial)
        priority, P = market.schools.priority, market.by_school("CE")
        early = [i for layer in priority.layers()[:11] for i in layer]
        hopeful = [i for i in range(10) if priority.rank_distribution(i)[0] > 0]
        assert hopeful and set(hopeful) <= set(early) and len(early) <= 21
        assert np.allclose(P.matrix[hopeful, -1].astype(float), 0)


def test_proposition_11_1_needs_a_seat_for_everybody():
    def envy(schools):
        market = assign.Instance([schools] * 3, assign.RandomPriority([[0, 2, 1]]))
        by_mark = assign.serial_dictatorship(market, range(3))
        table = [[int(by_mark[i] == a) for a in schools] for i in range(3)]
        return len(assign.envy_pairs(assign.RandomAssignment(market, table)))

    assert envy(["a"]) < envy(["a", "b"])
