"""A fixed allowance of work for LEF and 1-LEF, so that a check ends, and ends alike everywhere.

A time limit would make a verdict depend on the machine. So each part of a check is charged a cost
in *steps*, which depends only on what is checked, and the check gives up when its steps are spent.
The last resort, `search`, is charged only for its pairs of agents. It has its own limits of size.

The costs are a model, in round numbers, and no exact count. Each has a fixed part, for setting up
and calling NumPy, and a part for each number handled. They have been timed only together: in 16
long checks of made-up markets in floats, with 300 to 6,000 agents, a step took from 0.8 to 2.2
nanoseconds of processor time. So a whole budget is a second or two. The costs of long fractions
follow how their arithmetic grows with their length, and were not part of that timing.

To change a cost is to change which large markets get a verdict, and which are undecided.
"""

from .._support.numbers import Array
from .._support.view import Chances

#: The steps that one check may take to reach its verdict.
BUDGET = 10**9

#: The fixed cost of one stage of work on one agent, which is some tens of calls to NumPy.
STAGE = 40_000

#: Looking up one other agent in the priority.
RANK_LOOKUP = 30

#: One sum of two floats in an array, and of two short Fractions.
FLOAT_SUM, FRACTION_SUM = 3, 1500

#: Putting one pair of agents into the linear program of the search.
PAIR_IN_SEARCH = 2000


class OutOfWork(Exception):
    """The budget is spent."""


class Budget:
    """The steps that a check has left, starting from a `share` of BUDGET."""

    def __init__(self, share: float = 1) -> None:
        self._left = BUDGET * share

    def spend(self, steps: float) -> None:
        """Count work, where possible before it is done."""
        self._left -= steps
        if self._left < 0:
            raise OutOfWork


def cost_of_a_sum(numbers: Array) -> int:
    """Adding two of these numbers. For long fractions it grows with the square of their length."""
    if numbers.dtype != object:
        return FLOAT_SUM
    machine_words = max((x.denominator.bit_length() for x in numbers.flat), default=0) // 64
    return FRACTION_SUM + 400 * machine_words + 4 * machine_words**2


def cost_of_finding_enviable(agents: int, items: int, positives: int) -> int:
    """Finding whom one agent might envy, which looks at every positive chance, agent and item."""
    return STAGE + 4 * positives + 3 * agents + items


def cost_of_precedences(others: int, priority_steps: int) -> int:
    """Finding how likely some others are to be ahead of one agent. The priority states its part."""
    return STAGE + RANK_LOOKUP * others + priority_steps


def cost_of_counting_envy(matchings: int, others: int, weight_cost: int) -> int:
    """Adding up one agent's envy of some others, over the matchings of a lottery."""
    return STAGE + weight_cost * matchings * others


#: The `weight_cost` of one matching, if its chance is a float or a whole number of 64 bits.
FLOAT_WEIGHT, INTEGER_WEIGHT = 6, 8


def cost_of_a_long_weight(denominator: int) -> int:
    """The `weight_cost` if it takes one of Python's own integers, which may be of any length."""
    return 60 + denominator.bit_length() // 16


def cost_of_rough_bounds(positives: int, table_cells: int) -> int:
    """Bounding one agent's envy in floats: adding the chances into a table, and reading it."""
    return 60_000 + 8 * positives + 10 * table_cells


def cost_of_an_exact_bound(chances: Chances) -> int:
    """Bounding one pair's envy in Python: four sums for each positive chance in an average row."""
    one_sum = cost_of_a_sum(chances.amounts[chances.held])
    return 30_000 + 4 * one_sum * len(chances.held) // max(1, len(chances.lists.agents))


def costs_of_decomposing(chances: Chances) -> tuple[int, int]:
    """Turning a matrix into a lottery: to set up, and for each unit of work that it reports."""
    one_sum = cost_of_a_sum(chances.amounts[chances.held])
    cells = len(chances.lists.agents) * len(chances.lists.items)
    setting_up = cells * (one_sum if chances.exact else 10) + 1000 * len(chances.held)
    # A unit is one look at a dictionary in Python. With long fractions the sums outweigh it.
    return setting_up, max(100, one_sum // 15)
