"""Dominance as a graph. NetworkX is loaded only when one is asked for."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._support.numbers import Array, Name


def graph_of(nodes: Sequence[Name], dominance: Array) -> Any:
    """The graph with an edge from node i to each other node j for which entry (i, j) is true."""
    import networkx as nx

    graph = nx.DiGraph()
    graph.add_nodes_from(nodes)
    pairs = np.argwhere(dominance).tolist()
    graph.add_edges_from((nodes[i], nodes[j]) for i, j in pairs if i != j)
    return graph


def condensed(agents: Sequence[Name], dominance: Array) -> Any:
    """The graph with a node for each class of agents that dominate one another."""
    classes: dict[int, list[Name]] = {}
    for agent, equals in zip(agents, dominance & dominance.T, strict=True):
        # A class is known by the number of its first member.
        classes.setdefault(int(equals.argmax()), []).append(agent)
    first = np.array(list(classes), dtype=int)
    return graph_of(list(map(tuple, classes.values())), dominance[np.ix_(first, first)])
