"""The axioms, each checked with a witness."""
