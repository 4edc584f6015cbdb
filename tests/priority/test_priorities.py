"""Random priorities against their literal definitions."""

from fractions import Fraction
from itertools import permutations, product

import literal
import networkx as nx
import numpy as np
import pytest

from assign import RandomPriority, definitions
from assign.definitions import plain


@pytest.mark.parametrize("seed", range(40))
def test_ranks_precedence_and_graphs(seed):
    priority = literal.market(seed, most=7).priority
    agents, orders = priority.agents, plain(priority)
    for i, row in zip(agents, priority.rank_matrix(), strict=True):
        assert tuple(row) == priority.rank_distribution(i)
        assert list(row) == definitions.rank_distribution(orders, i)
    edges = set()
    for i, j in product(agents, repeat=2):
        assert priority.precedence(i, j) == definitions.precedence(orders, i, j)
        assert priority.dominates(i, j) == definitions.agent_dominates(orders, i, j)
        if i != j and definitions.agent_dominates(orders, i, j):
            edges.add((i, j))
    graph, condensed = priority.dominance_graph(), priority.condensation()
    assert (set(graph), set(graph.edges)) == (set(agents), edges)
    components = nx.strongly_connected_components(graph)
    assert set(map(frozenset, condensed)) == set(map(frozenset, components))
    assert set(condensed.edges) == {
        (c, d) for c, d in permutations(condensed, 2) if (c[0], d[0]) in edges
    }
    assert [set(layer) for layer in priority.layers()] == literal.layers(priority)


@pytest.mark.parametrize("q", [1, 2, 3])
@pytest.mark.parametrize("seed", range(4))
def test_both_searches_for_layers_agree_with_peeling(q, seed):
    """With one or two orders a profile has as many numbers, and takes the short cut."""
    rng = np.random.default_rng(seed)
    priority = RandomPriority(np.argsort(np.arange(16) + 3 * rng.normal(size=(q, 16))))
    assert [set(layer) for layer in priority.layers()] == literal.layers(priority)


def test_uniform_matches_the_list_of_all_orders():
    uniform, listed = RandomPriority.uniform(range(4)), RandomPriority(permutations(range(4)))
    assert np.array_equal(uniform.rank_matrix(), listed.rank_matrix())
    assert uniform.layers() == listed.layers() == [(0, 1, 2, 3)]
    assert list(uniform.condensation()) == [(0, 1, 2, 3)]
    assert uniform.precedence(0, 3) == listed.precedence(0, 3) == Fraction(1, 2)


def test_uniform_never_lists_its_orders():
    assert set(RandomPriority.uniform(range(500)).rank_distribution(7)) == {Fraction(1, 500)}


def test_float_weights_are_the_decimals_as_typed():
    priority = RandomPriority([[0, 1], [0, 1], [1, 0]], [0.1, 0.2, 0.3])
    assert priority.weights == (Fraction(1, 6), Fraction(1, 3), Fraction(1, 2))
    assert priority.layers() == [(0, 1)]


def test_dominance_sees_a_gap_too_small_for_floats():
    assert RandomPriority([[0, 1], [1, 0]], [10**30, 10**30 + 1]).layers() == [(1,), (0,)]


def test_scores_rank_higher_first():
    priority = RandomPriority.from_scores([[1, 3, 2], [9, -1, 0]], agents=["z", "y", "x"])
    assert priority.orders == (("y", "x", "z"), ("z", "x", "y"))


def test_equal_scores_are_ordered_by_the_seed():
    first, again, other = (
        RandomPriority.from_scores(np.ones((2000, 2)), seed=s) for s in (0, 0, 1)
    )
    assert first.orders == again.orders != other.orders
    assert abs(first.precedence(0, 1) - 0.5) < 0.05


def test_mixing_and_sampling_follow_the_weights():
    mixed = RandomPriority([[0, 1, 2]]).mix(RandomPriority.uniform([2, 1, 0]), 0.3)
    assert mixed.rank_distribution(0) == (Fraction(4, 5), Fraction(1, 10), Fraction(1, 10))
    assert abs(mixed.sample(4000, seed=0).rank_matrix() - mixed.rank_matrix()).max() < 0.03
