"""The numbers and claims in the prose of "Ties"."""

from fractions import Fraction as F
from itertools import combinations_with_replacement, permutations, product

import pytest

import assign


@pytest.fixture(scope="module")
def names(first_cell):
    return first_cell("ties", ("four = ",))


def rows(market):
    return [
        [i, *(" or ".join(sorted(tier)) for tier in tiers), *[""] * (3 - len(tiers))]
        for i, tiers in market.tiers.items()
    ]


def test_both_markets_are_shown_as_they_are(names, prose_table):
    assert prose_table("ties", "Likes best") == rows(names["three"])
    assert prose_table("ties", "Best tier") == rows(names["four"])


def test_opening_only_one_way_to_break_the_ties_is_efficient(names):
    three, efficient = names["three"], []
    for eve, gus in product(["abc", "bac"], ["bca", "cba"]):
        told = assign.Instance({"Eve": list(eve), "Finn": list("acb"), "Gus": list(gus)})
        assert told.items == three.items
        Q = assign.probabilistic_serial(told)
        if assign.check(assign.RandomAssignment(three, Q.matrix), "OE"):
            efficient.append(eve[0] + gus[0])
    assert efficient == ["bc"]


def test_example_12_1_has_one_way_to_pay():
    market = assign.Instance({"Hana": [{"a", "b"}], "Ivo": ["a"], "Jo": ["b"]})
    P = assign.probabilistic_serial(market)
    assert P.trace.finished == {"a": F(2, 3), "b": F(2, 3)}
    assert P.matrix.tolist() == [[F(1, 3), F(1, 3)], [F(2, 3), 0], [0, F(2, 3)]]


def test_a_whole_meal_its_stages_and_the_jump(names):
    P = names["P"]
    assert P.trace.finished == {"a": F(2, 3), "b": F(2, 3), "c": F(5, 6), "d": 1}
    assert P["Kai", "b"] == P["Ivo", "c"] == 0
    assert P["Ivo", "a"] == P["Jo", "b"] == F(2, 3)
    early = P.trace.until(F(2, 3))
    assert early["Kai", "c"] == F(2, 3)
    assert sum(early[i, a] for i in P.instance.agents for a in "abc") == F(8, 3)


def test_prices_hanas_cost_in_surcharges(names, prose_table):
    chances = [F(row[-1]) for row in prose_table("ties", "Surcharge")]
    assert chances == [sum(names["P"]["Hana", a] for a in top) for top in ("ab", "abc", "abcd")]
    assert sum(chances) == F(5, 2)


def test_queues_finn_comes_last_and_gets_a(names):
    assert assign.serial_dictatorship(names["three"], ["Eve", "Gus", "Finn"])["Finn"] == "a"


def prices(market, matching):
    """The most strict arrows on a path to each item, or None if there is no most."""
    arrows = [
        (own, a, market.position(i, a) < market.position(i, own))
        for i, own in matching.items()
        for a in market.items
        if market.position(i, a) <= market.position(i, own)
    ]
    price = dict.fromkeys([*market.items, None], 0)
    for _ in price:
        for own, a, strict in arrows:
            price[a] = max(price[a], price[own] + strict)
    return price if all(price[a] >= price[own] + strict for own, a, strict in arrows) else None


def test_exercise_12_2_the_arrows_give_prices_just_when_a_matching_is_efficient():
    lists = [[{"a", "b"}, "c"], ["a", "c", "b"], [{"b", "c"}, "a"], ["b", {"a", "c"}]]
    seen = set()
    for chosen in combinations_with_replacement(lists, 3):
        market = assign.Instance(list(chosen))
        for items in permutations([*"abc", None], 3):
            matching = dict(zip(market.agents, items, strict=True))
            price = prices(market, matching)
            priced = price is not None and not any(price[a] for a in "abc" if a not in items)
            assert priced == bool(assign.is_pareto_efficient(market, matching))
            seen.add(priced)
    assert seen == {False, True}
