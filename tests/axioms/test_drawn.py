"""The audit of a draw, the budget of work, and the short cuts of a large market."""

from dataclasses import replace
from itertools import product

import literal
import numpy as np
import pytest
from scipy.optimize import linprog

import assign
from assign import Instance, RandomAssignment, RandomPriority, definitions
from assign.axioms import _budget, stochastic
from assign.axioms._closing import vouched
from assign.axioms._envy import envy_range
from assign.definitions import plain

PS, CE, UTE = assign.probabilistic_serial, assign.cycle_elimination, assign.unit_time_eating


def most_envy(market, p, i, j):
    """The most that any lottery with these chances makes i envy j."""
    lists = market.preferences
    pool = list(definitions.matchings(lists, market.capacities))
    sums, targets = literal.inducing(market, p, pool)
    envy = [-int(definitions.prefers(lists[i], f[j], f[i])) for f in pool]
    return -linprog(envy, A_eq=sums, b_eq=targets).fun


@pytest.mark.parametrize("seed", range(24))
def test_a_draw_is_credited_only_with_what_it_is_sure_to_have(seed):
    market = (literal.tied_market if seed % 3 == 0 else literal.market)(seed, most=3)
    for rule, axiom in product((PS, UTE), ("LEF", "1-LEF")):
        P = rule(market)
        verdict = assign.check(P, axiom, drawn=True)
        assert (verdict.holds is False) == (assign.check(P, axiom).holds is False)
        for (i, j), limit in literal.envy_limits(market, axiom).items() if verdict.holds else ():
            alike = P.row(i) == P.row(j) and limit >= 0.5
            assert alike or most_envy(market, plain(P), i, j) <= limit + 1e-9


def test_lef_that_only_another_lottery_has_is_undecided_for_the_draw():
    priority = RandomPriority([[0, 1, 2], [1, 2, 0], [2, 0, 1]])
    P = UTE(Instance([["a", "b", "c"]] * 3, priority))
    assert assign.audit(P)["LEF"].holds and assign.audit(P, drawn=True)["LEF"].holds is None
    draws = [assign.hold_draw(P, seed) for seed in range(300)]
    assert sum(f[1] < f[0] for f in draws) / 300 > priority.precedence(1, 0) + 0.1
    assert envy_range(P.numbered, 0, 1) == (0, pytest.approx(2 / 3))


def test_a_draw_of_rsd_is_judged_by_its_own_lottery_alone():
    market = Instance([["a", "b", "c"]] * 3, RandomPriority([[0, 1, 2], [1, 2, 0], [2, 0, 1]]))
    assert assign.check(assign.random_serial_dictatorship(market), "LEF", drawn=True)
    others = [dict(zip(order, "abc")) for order in ([2, 1, 0], [0, 2, 1], [1, 0, 2])]
    P = assign.Lottery(market, [(f, "1/3") for f in others]).assignment()
    assert assign.check(P, "LEF") and not assign.check(P, "LEF", drawn=True)


def test_ce_keeps_sure_precedence_in_every_draw():
    for seed in range(20):
        assert assign.check(CE(literal.market(seed, most=8)), "1-LEF", drawn=True)


def test_past_its_budget_a_check_is_undecided(monkeypatch):
    P = assign.random_serial_dictatorship(assign.examples.random_instance(30, 10))
    assert assign.check(P, "LEF")
    monkeypatch.setattr(_budget, "BUDGET", 10**6)
    for subject in (P, P.lottery()):
        assert "limit of work" in assign.check(subject, "LEF").reason
        assert assign.check(subject, "LEF").holds is None


@pytest.mark.parametrize("rule", [PS, CE, UTE])
@pytest.mark.parametrize("seed", range(6))
def test_closing_times_vouch_for_right_chances_and_never_hide_envy(rule, seed, monkeypatch):
    market = (literal.tied_market if seed % 3 == 0 else literal.market)(seed, most=25)
    chances, rng = rule(market, exact=False).numbered, np.random.default_rng(seed)
    own, lists = market.numbered.running(chances.amounts), market.numbered
    unsure = lists.ends_tier & (own < 1 - 1e-9)
    assert vouched(chances, own, market.priority.numbered)[unsure].all()
    assert not vouched(chances, own, RandomPriority.uniform(market.agents).numbered).any()
    for _ in range(6):  # Spoil a few chances, and keep the record of the meal.
        factors = rng.choice([1, 0.5, 1.5], len(own), p=[0.9, 0.05, 0.05])
        P = RandomAssignment(market, replace(chances, amounts=chances.amounts * factors))
        monkeypatch.setattr(stochastic, "MOST_TABULATED", 1000)
        expected = assign.envy_pairs(P)
        monkeypatch.setattr(stochastic, "MOST_TABULATED", 0)
        assert assign.envy_pairs(P) == expected
