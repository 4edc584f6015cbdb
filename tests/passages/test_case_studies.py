"""Claims in the prose of Chapters 13 and 15. Those on real data are of the stored figures."""

from fractions import Fraction
from statistics import NormalDist

import numpy as np
import pytest
from scipy.stats import rankdata

import assign
from assign import snsf, studies, wpi
from assign.priority import fit_panel
from assign.studies import _grants

MARKET, GRANTS = studies.stored("market"), studies.stored("grants")
FIRST, SECOND, LAST = MARKET["years"].values()
NO_DATA = "REAL DATA NOT TESTED: run `make data`, or set ASSIGN_DATA"


def column(rules, name):
    return [result[name] for result in rules.values()]


@pytest.fixture
def chapter(first_cell, monkeypatch, tmp_path):
    monkeypatch.setenv("ASSIGN_DATA", str(tmp_path))
    return first_cell("grants", ("grades = ", "def awards"))


def test_market_opening():
    opinions = column(MARKET["years"], "opinions")
    assert opinions[-1] == MARKET["opinions"]
    # The middle of the field is the middle two of the twenty groups.
    gaps = [np.subtract(found["harsh"], found["kind"])[9:11].mean() for found in opinions]
    assert [round(gap, -1) for gap in gaps] == [100, 240, 460]
    assert [round(100 * found["leads"]["100"]["dominates"]) for found in opinions] == [78, 46, 18]
    assert max(found["leads"]["10"]["dominates"] for found in opinions) < 0.1
    assert min(found["leads"]["100"]["ahead"] for found in opinions) > 0.5


def test_market_from_records_to_a_market():
    assert [round(size) for size in column(MARKET["years"], "first tier")] == [6, 5, 5]
    assert column(MARKET["years"], "layers") == [67, 33, 22]
    assert (LAST["centres"], LAST["scores"]["independent columns"]) == (57, 20)
    for year in MARKET["years"].values():
        different, independent = year["scores"].values()
        assert different < year["centres"] and independent < year["centres"] / 2


@pytest.mark.parametrize("year", wpi.YEARS)
def test_market_the_lots_between_equal_scores_do_not_make_the_bands(year):
    folder = wpi.folder() or pytest.skip(NO_DATA)
    file = folder / f"IQP{year}" / "project_preference.csv"
    ranks = rankdata(-np.loadtxt(file, delimiter=",", skiprows=1)[:, 1:], axis=0)
    widths = np.ptp(np.quantile(ranks[ranks.mean(axis=1).argsort()], [0.1, 0.9], axis=1), axis=0)
    shared = np.concatenate(np.array_split(widths, 20)[9:11]).mean()
    found = MARKET["years"][year]["opinions"]
    by_lot = np.subtract(found["harsh"], found["kind"])[9:11].mean()
    assert shared == pytest.approx(by_lot, rel=0.05)


def test_market_the_rules_compared():
    rules = LAST["rules"]
    assert list(rules) == ["PS", "Mean rank", "RSD", "CE", "UTE"]
    assert (LAST["students"], LAST["seats"]) == (1126, 1208)
    assert abs(rules["PS"]["first tier"] - rules["UTE"]["first tier"]) < 1
    gaps = [np.ptp(column(year["rules"], "first tier")) for year in (FIRST, SECOND, LAST)]
    assert [round(gap) for gap in gaps] == [2, 0, 1]
    assert set(column(SECOND["rules"], "first tier")) == {SECOND["students"]}
    assert not any(column(SECOND["rules"], "envy pairs") + column(SECOND["rules"], "below PROP"))
    assert column(rules, "envy pairs") == [0, 0, 7, 0, 0]
    short = column(rules, "below PROP")
    assert [count > 0 for count in short] == [1, 1, 0, 1, 0] and short[0] == max(short)


def test_market_who_misses_out():
    for year, per_cent in (FIRST, 5), (LAST, 7):
        even, *others = column(year["rules"], "missed by fifth")
        assert {round(100 * share) for share in even} == {per_cent}
        assert all(fifths[-1] > 0.85 * sum(fifths) for fifths in others)
    _, mean, rsd, ce, ute = column(FIRST["rules"], "in doubt")
    assert (mean, ce, round(rsd, -1), round(ute, -1)) == (0, 12, 70, 70)
    _, mean, rsd, ce, ute = column(LAST["rules"], "in doubt")
    assert (mean, ce) == (0, 35) and min(rsd, ute) > 400
    assert 0 < LAST["rules"]["UTE"]["missed by fifth"][0] < 0.01


def test_market_breaking_the_ties():
    placed = np.mean(list(MARKET["tie-breaks"].values()), axis=1)
    assert round(placed[0]) == 1045 and (np.diff(placed) < -25).all()
    assert round(lost := placed[0] - placed[-1], -1) == 170 and lost > LAST["students"] / 7
    kept, *_, broken = MARKET["missed after tie-breaks"].values()
    assert kept == LAST["rules"]["UTE"]["missed by fifth"] and broken[0] - kept[0] < 0.01
    assert (round(100 * kept[3]), round(100 * broken[3])) == (3, 33)
    for year in MARKET["years"].values():
        assert min(column(year["rules"], "first tier")) - year["ties broken"] > 140


def test_grants_opening():
    hard, funder = GRANTS["budgets"]["106"]["flats"].values()
    assert hard == {"edges": [0, 106, 353], "chances": [1, 0]}
    assert funder == {"edges": [0, 106 - 4, 106 - 4 + 12, 353], "chances": [1, 0.3333, 0]}
    flats = dict(zip(GRANTS["budgets"], column(GRANTS["budgets"], "flats")))
    assert [K for K in flats if len(flats[K]["Hard line"]["chances"]) == 3] == ["53", "140"]
    for grants, rules in flats.items():
        assert len(rules["Funder's rule"]["chances"]) == 3
        for rule in rules.values():
            assert np.diff(rule["edges"]) @ rule["chances"] == pytest.approx(int(grants), abs=0.01)


def test_grants_four_sections():
    sections = GRANTS["sections"]
    assert sum(column(sections, "size")) == 353 and sum(column(sections, "own line")) == 106
    gains = np.subtract(column(sections, "one line"), column(sections, "own line"))
    assert gains.argmax() == 2 and round(gains[2]) == 4 and abs(gains.sum()) < 0.001


def test_grants_the_third_section_has_the_highest_grades():
    if not snsf.folder():
        pytest.skip(NO_DATA)
    given = [(a.split()[0], y) for own in snsf.load().values() for a, y in own.items()]
    means = [np.mean([y for s, y in given if s == section]) for section in GRANTS["sections"]]
    assert np.argmax(means) == 2


def test_grants_the_real_grades():
    assert [GRANTS[name] for name in ("proposals", "grades", "assessors")] == [353, 2838, 4 * 9]
    merit, leniency, error = GRANTS["spreads"].values()
    assert leniency < 0.1 and error < merit / 2 and (merit, round(error, 2)) == (1.06, 0.44)
    assert round(GRANTS["doubt"], 2) == round(0.44 / 8**0.5, 2) == 0.16
    rules = GRANTS["budgets"]["106"]["rules"]
    assert rules["UTE"]["in doubt"] == 44 and column(rules, "shut out") == [23, 15, 0]
    assert round(rules["Hard line"]["deserved"] - rules["UTE"]["deserved"], 1) == 2.5
    assert [round(100 * chance) for chance in column(rules, "best shut out")] == [42, 19, 0]


def test_grants_one_changed_grade():
    moves = GRANTS["moves"]
    assert [round(100 * size) for size in column(moves, "largest")] == [100, 67, 32]
    assert [round(100 * size) for size in column(moves, "mean")] == [23, 26, 21]
    assert 0.77 < NormalDist(0, GRANTS["doubt"]).cdf(1 / 8) < 0.8
    assert {sum(sizes.values()) for sizes in column(moves, "sizes")} == {80}
    assert [sizes["under 1"] for sizes in column(moves, "sizes")][::2] == [61, 0]
    assert moves["Hard line"]["sizes"]["60 to 80"] == 2
    assert moves["Hard line"]["whole"] == 17 and not any(column(moves, "backwards"))


def test_grants_the_small_committee(chapter):
    grades, panel = chapter["grades"], chapter["panel"]
    assert panel.merit["Finn"] < 4 < 4.5 < panel.merit["Gus"] and panel.cautions
    found = []
    for grade in (4, 5, 6):
        regraded = fit_panel(grades | {"Finn": {"Xavier": 5, "Zoe": grade}}, spreads=panel.spreads)
        found.append(
            [round(100 * p[1]) for p in chapter["awards"](regraded.priority(), 2).values()]
        )
    assert found == [[0, 0, 8], [0, 50, 38], [100, 100, 79]]


def test_grants_the_sample_file_is_the_small_committee(chapter, here):
    market = assign.read_instance(scores=here / "panel.csv", seats=2, panel=True)
    assert (market.priority.rank_matrix() == chapter["panel"].priority().rank_matrix()).all()


@pytest.mark.parametrize("seed", range(3))
def test_grants_the_study_uses_the_rules_that_the_chapter_prints(chapter, seed):
    priority = fit_panel(snsf.made_up(40, 5, 3, seed)).priority()
    for seats in (1, 7, 12, 20, 40):
        printed, used = chapter["awards"](priority, seats), _grants.awards(priority, seats)
        assert list(printed) == list(used)
        for rule, p in used.items():
            assert p == pytest.approx(printed[rule]) and p.sum() == pytest.approx(seats)
            assert 0 <= p.min() <= p.max() <= 1 + 1e-9


@pytest.mark.parametrize("seed", range(10))
def test_grants_theorem_one_item(seed):
    priority, seats = assign.examples.random_instance(6, 1, seed=seed).priority, 1 + seed % 6
    market = assign.Instance({i: ["a"] for i in priority.agents}, priority, {"a": seats})
    P = assign.unit_time_eating(market)
    for i in priority.agents:
        orders = zip(priority.orders, priority.weights)
        assert P[i, "a"] == sum((w for order, w in orders if i in order[:seats]), Fraction(0))
