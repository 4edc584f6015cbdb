"""Which axioms can hold together, and searches for instances where things go wrong."""
