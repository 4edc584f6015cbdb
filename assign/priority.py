"""Random priorities: distributions over orders of the agents."""

from __future__ import annotations

import copy
import itertools
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import networkx as nx
import numpy as np

from ._names import lookup, names, natural_order, numbered, permutation
from ._numbers import Array, Name, common_denominator, fraction, text, whole
from ._tables import Tabular, count

#: A uniform priority lists its orders, when asked to, for up to this many agents.
MOST_LISTED = 8


class RandomPriority(Tabular):
    """A probability distribution over orders of the agents.

    Parameters
    ----------
    orders : sequence of sequences, or a (q, n) integer array
        Each order holds every agent once, highest priority first.
    weights : sequence of numbers or strings, optional
        Non-negative, and scaled to sum to 1. A float is the decimal as typed. Equal by default.

    Attributes
    ----------
    agents : tuple
        The agents, in the order of the rows of :meth:`rank_matrix`.
    is_uniform : bool
        Whether the priority was made by :meth:`uniform`, and so lists no orders.

    Examples
    --------
    >>> priority = RandomPriority([["ann", "bo"], ["bo", "ann"]], weights=[2, 1])
    >>> priority.precedence("ann", "bo")
    Fraction(2, 3)
    >>> priority.layers()
    [('ann',), ('bo',)]
    """

    def __init__(self, orders: Iterable[Any], weights: Iterable[Any] | None = None) -> None:
        if _permutations(orders):
            rows = np.array(orders, dtype=np.int32)
            self._name(tuple(range(rows.shape[1])))
        else:
            listed = [names(order, f"order {k}") for k, order in enumerate(orders, 1)]
            if not listed:
                raise ValueError("a random priority needs at least one order")
            self._name(natural_order(itertools.chain.from_iterable(listed)))
            numbers = [permutation(o, self._index, f"order {k}") for k, o in enumerate(listed, 1)]
            rows = np.array(numbers, dtype=np.int32)
        self.is_uniform = False
        self._orders: Array = rows
        # Weights are whole numbers of tickets, so that every comparison is between integers.
        tickets = [1] * len(rows)
        if weights is not None:
            tickets, _ = common_denominator(
                fraction(weight, f"the weight of order {k}") for k, weight in enumerate(weights, 1)
            )
        if len(tickets) != len(rows):
            raise ValueError(f"got {count(len(rows), 'order')} but {count(len(tickets), 'weight')}")
        self._total = sum(tickets)
        if not self._total:
            raise ValueError("every weight is zero; at least one order needs a positive weight")
        self._tickets: Array = np.array(tickets, np.int64 if self._total < 2**62 else object)

    def _name(self, agents: tuple[Name, ...]) -> None:
        self.agents = agents
        self._index = numbered(agents)

    @classmethod
    def uniform(cls, agents: Iterable[Name] | int) -> RandomPriority:
        """Every order equally likely, without listing them. A number n means agents 0 to n-1."""
        given = names(
            range(agents) if isinstance(agents, int | np.integer) else agents, "the list of agents"
        )
        priority = cls([given])._over(given)
        priority.is_uniform, priority._total = True, max(len(given), 1)
        return priority

    @classmethod
    def from_scores(
        cls, samples: Any, agents: Iterable[Name] | None = None, seed: int = 0
    ) -> RandomPriority:
        """One equally likely order for each row of a (q, n) table of scores, higher first.

        Equal scores within a row are ordered at random from `seed`. The columns are `agents`,
        by default 0 to n-1.
        """
        try:
            scores = np.asarray(samples, dtype=float)
        except (TypeError, ValueError) as error:
            raise ValueError(f"scores must be a table of numbers: {error}") from None
        if scores.ndim != 2:
            raise ValueError("scores must be a table: a row for each draw, a column for each agent")
        n = scores.shape[1]
        given = names(range(n) if agents is None else agents, "the list of agents")
        if len(given) != n:
            raise ValueError(f"got {count(len(given), 'agent')} but {count(n, 'column')} of scores")
        for draw, i in np.argwhere(np.isnan(scores)):
            raise ValueError(f"the score of agent {given[i]!r} in draw {draw + 1} is NaN")
        lots = np.random.default_rng(seed).random(scores.shape)
        priority = cls(np.lexsort((lots, -scores)))
        priority._name(given)
        return priority

    def _over(self, agents: tuple[Name, ...]) -> RandomPriority:
        """The same priority with its agents numbered as in `agents`."""
        if agents == self.agents:
            return self
        renumber = np.array(permutation(self.agents, numbered(agents), "the priority"), np.int32)
        other = self._with_orders(renumber[self._orders])
        other._name(agents)
        return other

    def _with_orders(self, orders: Array) -> RandomPriority:
        """The same agents and weights, with other orders."""
        other = copy.copy(self)
        for cached in ("_ranks", "_cumulative", "_dominance"):
            vars(other).pop(cached, None)
        other._orders = orders
        return other

    def _listed(self) -> RandomPriority:
        if not self.is_uniform:
            return self
        if len(self.agents) > MOST_LISTED:
            raise ValueError(
                f"a uniform priority over more than {MOST_LISTED} agents has too many orders "
                "to list; take sample(count, seed) of it"
            )
        return RandomPriority(itertools.permutations(self.agents))._over(self.agents)

    @property
    def orders(self) -> tuple[tuple[Name, ...], ...]:
        """The orders. A uniform priority lists them for up to 8 agents."""
        return tuple(tuple(self.agents[i] for i in row) for row in self._listed()._orders.tolist())

    @property
    def weights(self) -> tuple[Fraction, ...]:
        """The probability of each order."""
        listed = self._listed()
        return tuple(Fraction(tickets, listed._total) for tickets in listed._tickets.tolist())

    def sample(self, count: int, seed: int | None = None) -> RandomPriority:
        """A priority of `count` equally likely orders drawn from this one."""
        count = whole(count, "the number of samples", least=1)
        rng = np.random.default_rng(seed)
        if self.is_uniform:
            rows = rng.permuted(np.tile(np.arange(len(self.agents)), (count, 1)), axis=1)
        else:
            rows = rng.choice(self._orders, size=count, p=np.array(self.weights, dtype=float))
        priority = RandomPriority(rows)
        priority._name(self.agents)
        return priority

    def mix(self, other: RandomPriority, weight: Any) -> RandomPriority:
        """Follow `other` with probability `weight`, and this priority otherwise."""
        share = fraction(weight, "the weight of the mixture")
        if share > 1:
            raise ValueError(f"the weight of the mixture is {weight}, which is more than 1")
        chances: dict[tuple[Name, ...], Fraction] = {}
        for part, scale in ((self, 1 - share), (other._over(self.agents), share)):
            for order, chance in zip(part.orders, part.weights, strict=True):
                if scale * chance:
                    chances[order] = chances.get(order, 0) + scale * chance
        return RandomPriority(chances, chances.values())._over(self.agents)

    @cached_property
    def _ranks(self) -> Array:
        return np.argsort(self._orders, axis=1)

    def _tally(self, row: Array) -> Array:
        """Tickets by value, where `row` has a value from 0 to n-1 for each order."""
        if self.is_uniform:
            return np.ones(len(self.agents), dtype=np.int64)
        tally = np.zeros(len(self.agents), dtype=self._tickets.dtype)
        np.add.at(tally, row, self._tickets)
        return tally

    @cached_property
    def _cumulative(self) -> Array:
        """Entry (i, r): the tickets on which agent i is among the first r + 1."""
        n = len(self.agents)
        return np.array([self._tally(row) for row in self._ranks.T]).reshape(n, n).cumsum(axis=1)

    def _ahead_of(self, i: int) -> tuple[Array, int]:
        """Each agent's chance of being ahead of agent i, as numerators and their denominator."""
        if self.is_uniform:
            return (np.arange(len(self.agents)) != i).astype(np.int64), 2
        return self._tickets @ (self._ranks < self._ranks[:, [i]]), self._total

    @cached_property
    def _dominance(self) -> Array:
        """Entry (i, j): whether i dominates j. Only the ranks that j can take need comparing."""
        n = len(self.agents)
        result = np.ones((n, n), dtype=bool)
        if not self.is_uniform:
            by_rank = np.ascontiguousarray(self._cumulative.T)
            for j in range(n):
                steps = by_rank[np.unique(self._ranks[:, j])]
                result[:, j] = (steps >= steps[:, [j]]).all(axis=0)
        return result

    def _number(self, agent: Name) -> int:
        return lookup(self._index, agent, "agent")

    def rank_distribution(self, agent: Name) -> tuple[Fraction, ...]:
        """The agent's chance of each rank, first rank first."""
        tally = self._tally(self._ranks[:, self._number(agent)])
        return tuple(Fraction(tickets, self._total) for tickets in tally.tolist())

    def rank_matrix(self) -> Array:
        """Every rank distribution, as an agents-by-ranks array of fractions."""
        return np.array([self.rank_distribution(agent) for agent in self.agents], dtype=object)

    def at_rank(self, rank: int) -> dict[Name, Fraction]:
        """The agents that can hold a rank (1 is first), each with its chance of doing so."""
        rank = whole(rank, "the rank", least=1)
        if rank > len(self.agents):
            raise ValueError(f"there is no rank {rank} among {count(len(self.agents), 'agent')}")
        tally = self._tally(self._orders[:, rank - 1])
        return {self.agents[i]: Fraction(int(tally[i]), self._total) for i in np.flatnonzero(tally)}

    def precedence(self, first: Name, second: Name) -> Fraction:
        """The chance that `first` is ahead of `second`."""
        tickets, total = self._ahead_of(self._number(second))
        return Fraction(int(tickets[self._number(first)]), total)

    def dominates(self, first: Name, second: Name) -> bool:
        """Whether, for each r, `first` is at least as likely as `second` to be in the top r."""
        return bool(self._dominance[self._number(first), self._number(second)])

    def dominance_graph(self) -> nx.DiGraph:
        """The graph with an edge from each agent to every other that it dominates."""
        return _graph(self.agents, self._dominance)

    def condensation(self) -> nx.DiGraph:
        """The dominance graph with each strongly connected component as one node.

        A node is a tuple of agents. Dominance is transitive, so a component is a class of agents
        with equal rank distributions.
        """
        classes: dict[int, list[Name]] = {}
        for agent, equals in zip(self.agents, self._dominance & self._dominance.T, strict=True):
            classes.setdefault(int(equals.argmax()), []).append(agent)
        first = np.array(list(classes), dtype=int)
        nodes = [tuple(members) for members in classes.values()]
        return _graph(nodes, self._dominance[np.ix_(first, first)])

    def layers(self) -> list[tuple[Name, ...]]:
        """The agents that nobody strictly dominates, then the same among the rest, and so on."""
        strict = self._dominance & ~self._dominance.T
        above = strict.sum(axis=0)
        layers = []
        while (layer := np.flatnonzero(above == 0)).size:
            layers.append(tuple(self.agents[i] for i in layer))
            above -= strict[layer].sum(axis=0)
            above[layer] = -1
        return layers

    def _table(self) -> tuple[str, Iterable[Sequence[object]]]:
        title = f"Random priority over {count(len(self.agents), 'agent')}"
        if self.is_uniform:
            return title, [["chance", "order"], ["equal", "every order"]]
        header = ["chance", *(f"rank {r + 1}" for r in range(len(self.agents)))]
        rows = (
            [text(weight), *(self.agents[i] for i in order)]
            for weight, order in zip(self.weights, self._orders, strict=True)
        )
        return title, itertools.chain([header], rows)


def _permutations(orders: object) -> bool:
    """Whether this is an integer array in which each row holds 0 to n-1."""
    if not (isinstance(orders, np.ndarray) and orders.ndim == 2 and orders.dtype.kind in "iu"):
        return False
    return bool(orders.size and (np.sort(orders, axis=1) == np.arange(orders.shape[1])).all())


def _graph(nodes: Sequence[Name], edges: Array) -> nx.DiGraph:
    graph = nx.DiGraph()
    graph.add_nodes_from(nodes)
    graph.add_edges_from((nodes[i], nodes[j]) for i, j in np.argwhere(edges).tolist() if i != j)
    return graph
