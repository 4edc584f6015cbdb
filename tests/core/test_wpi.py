"""CE and UTE on a real market: WPI's project centres in 2019-2020.

The data is not distributed with the book. ASSIGN_DATA names a folder that holds wpi/, a copy of
data/ in github.com/INFORMSJoC/2021.0058 (doi:10.1287/ijoc.2022.1237.cd).
"""

import os
import warnings
from pathlib import Path

import literal
import numpy as np
import pytest

import assign

BESIDE = Path(__file__).resolve().parents[3] / "shared" / "data"
FOLDER = Path(os.environ.get("ASSIGN_DATA", BESIDE)) / "wpi" / "IQP2019-2020"


def read(name):
    return np.loadtxt(FOLDER / f"{name}.csv", delimiter=",", skiprows=1)[:, 1:]


@pytest.fixture(scope="module", params=["every centre", "centres of interest"])
def market(request):
    if not FOLDER.is_dir():
        reason = f"REAL DATA NOT TESTED: {FOLDER} is missing; set ASSIGN_DATA"
        if "ASSIGN_DATA" in os.environ:
            pytest.fail(reason)
        warnings.warn(reason, stacklevel=1)
        pytest.skip(reason)
    ratings = read("student_preference")
    assert ratings.shape == (1126, 57)
    lists = np.lexsort((np.random.default_rng(0).random(ratings.shape), -ratings))
    if request.param == "centres of interest":
        lists = [row[: np.count_nonzero(r)] for row, r in zip(lists, ratings, strict=True)]
    priority = assign.RandomPriority.from_scores(read("project_preference").T, seed=0)
    return assign.Instance(lists, priority, read("project_capacity")[:, 0])


@pytest.mark.parametrize("rule", [assign.cycle_elimination, assign.unit_time_eating])
def test_efficient_fair_and_drawable(market, rule):
    P = rule(market)
    assert assign.check(P, "OE")
    assert assign.check(P, "SEF")
    if rule is assign.unit_time_eating:
        assert assign.check(P, "PROP")
    f = P.draw(seed=0)
    assert literal.is_matching(market, f)
    assert all(P[i, a] > 0 for i, a in f.items())
    assert abs(P.lottery().assignment().matrix - P.matrix).max() < 1e-9
