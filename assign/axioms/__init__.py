"""The axioms, checked quickly, each with a witness.

Read an axiom in `assign.definitions` first, where it takes a few lines. The checks here give the
same answers in a market of any size, and say why. `checks.check` hands each to its own file:

==========  =====================  ==========================================================
Axiom       File                   How it avoids trying every case
==========  =====================  ==========================================================
OE          `efficiency`           It looks for waste or a cycle in a graph (`_trades`).
SEF         `stochastic`           Floats rule out most pairs of agents (`_suspects`).
PROP        `_proportionality`     Floats rule out most top sets.
LEF, 1-LEF  `likelihood`           It skips pairs that cannot envy (`_pairs`), bounds the
                                   envy of the rest (`_envy`), and only then searches.
==========  =====================  ==========================================================

Agents and items are numbers here, as `_support/view.py` explains. As in the book, i and j are
agents, a and b are items, and an agent *holds* an item if it has a positive chance of it.
"""
