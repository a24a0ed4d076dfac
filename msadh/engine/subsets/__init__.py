"""Dynamic programming over the subsets of a few rows.

Start with `recurrence`, which solves a small block exactly. `block_bounds` uses it on a few rows of
a large block at a time, for a lower bound.
"""
