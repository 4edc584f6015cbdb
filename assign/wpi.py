"""The first case study's market: students and project centres at Worcester Polytechnic Institute.

The data is not part of the package. ``assign data wpi`` downloads it, and nothing else does.
"""

from pathlib import Path

import numpy as np

from ._datasets import Dataset
from ._support.numbers import Array
from .instance import Instance
from .priority import RandomPriority

__all__ = ["CREDIT", "YEARS", "fetch", "folder", "load", "made_up"]

YEARS = ("2017-2018", "2018-2019", "2019-2020")
CREDIT = (
    "The data is from Wiratchotisatian, Atef Yekta and Trapp, doi:10.1287/ijoc.2022.1237.cd, "
    "under the MIT licence."
)

_COMMIT = "068edbe2cdf2dac6bedd6aa998ebe6ae7b2dd817"
_SOURCE = f"https://raw.githubusercontent.com/INFORMSJoC/2021.0058/{_COMMIT}/data/"
_DIGESTS = {
    "IQP2017-2018/project_capacity.csv": (
        "1168f6aff6c710d0649719db9f2696ef0cf552caca8cf2bc98e768d29bf5527f"
    ),
    "IQP2017-2018/project_preference.csv": (
        "c8616f43d23c94f297d73bebd2e94fbc60901d1bf812f8ac9d6fb47d74f150ae"
    ),
    "IQP2017-2018/student_preference.csv": (
        "027a2adbe33fa6d15f7d35b284076e2c5f3496f6444b5895c01b8cee632d8d3f"
    ),
    "IQP2018-2019/project_capacity.csv": (
        "a17977a7017b45330fc47d29acd434daf1909c329c4d0153915f96bc501993ca"
    ),
    "IQP2018-2019/project_preference.csv": (
        "2152f34ca8c7c3a7b501cfbadae1c4991e5b6a6cbac376ab9f725def074a9020"
    ),
    "IQP2018-2019/student_preference.csv": (
        "21a87e1449a7d3e145a58b1ae5127bd26b68393d3b73570d26d1cf93dd51fbaf"
    ),
    "IQP2019-2020/project_capacity.csv": (
        "6fa8094137b1fd65fe3ba7a70e09af36ffdbc2b6f549042c3140fae4bdc36c71"
    ),
    "IQP2019-2020/project_preference.csv": (
        "37fcb8eb743f88a5b3acdfaaf3b0bd161f452841c11ee5c06a02b2956bc2851b"
    ),
    "IQP2019-2020/student_preference.csv": (
        "9028acd77bbe51ce67e55208a5cf74ae2d7fbb66fdb28ebf6cb0359349611ef5"
    ),
}
_WPI = Dataset("wpi", _SOURCE, _DIGESTS)

#: How the files write "very interested" and "interested".
_TIER_RATINGS = (1, 0.5)


def folder() -> Path | None:
    """Where the data is, or None if this machine does not have it.

    That is ``wpi/`` in the folder that ``ASSIGN_DATA`` names, or else in the user's cache.
    """
    return _WPI.folder()


def fetch() -> Path:
    """Download the data from its pinned commit, check the digests, and give its folder.

    Files that are already right are not fetched again. A folder named by ``ASSIGN_DATA`` is only
    checked, and never written to.
    """
    return _WPI.fetch()


def load(year: str = YEARS[-1], seed: int = 0) -> Instance:
    """One year's market. It never downloads.

    A student's first tier is the centres rated "very interested", and the second those rated
    "interested". The rest are unacceptable. Each director's scores give one equally likely order,
    with equal scores ordered at random from `seed`.
    """
    if year not in YEARS:
        raise ValueError(f"there is no year {year!r}; choose from {', '.join(YEARS)}")
    ratings, seats, scores = (
        _WPI.verified(f"IQP{year}/{name}.csv")
        for name in ("student_preference", "project_capacity", "project_preference")
    )
    capacities = dict(zip(*_rows(seats)))
    centres, lists = np.array(list(capacities)), {}
    for student, row in zip(*_rows(ratings)):
        tiers = (set(centres[row == rating].tolist()) for rating in _TIER_RATINGS)
        lists[student] = [tier for tier in tiers if tier]
    students, table = _rows(scores)
    priority = RandomPriority.from_scores(table.T, students, seed)
    return Instance(lists, priority, {centre: int(row[0]) for centre, row in capacities.items()})


def _rows(path: Path) -> tuple[list[str], Array]:
    """The ids in a file's first column, and the numbers beside them.

    The digests fix the files, in which students and centres both stand in order of id.
    """
    table = np.loadtxt(path, delimiter=",", skiprows=1)
    return [str(int(number)) for number in table[:, 0]], table[:, 1:]


def made_up(students: int = 1126, centres: int = 57, seed: int = 0) -> Instance:
    """A made-up market of the same shape, and by default the size of the last year.

    Centres differ in appeal, each student rates a few in each of two tiers, there are a few more
    seats than students, and the directors' scores are one ability plus errors of their own.
    """
    rng = np.random.default_rng(seed)
    names = [str(k + 1) for k in range(max(students, centres))]
    appeal, lists = 1.5 * rng.normal(size=centres), {}
    for student in names[:students]:
        liked = [names[a] for a in np.argsort(-appeal - rng.gumbel(size=centres))]
        first, second = 1 + rng.binomial(centres, [0.06, 0.1])
        lists[student] = [
            set(tier) for tier in (liked[:first], liked[first : first + second]) if tier
        ]
    seats: Array = 1 + rng.multinomial(
        max(0, round(1.07 * students) - centres), [1 / centres] * centres
    )
    scores = rng.normal(size=students) + 0.4 * rng.normal(size=(centres, students))
    priority = RandomPriority.from_scores(scores, names[:students], seed)
    return Instance(lists, priority, dict(zip(names, seats.tolist())))
