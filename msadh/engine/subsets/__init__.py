"""Dynamic programming over the subsets of a few rows.

Start with `recurrence`, which solves a small block exactly. `prices` bounds a larger one, and has
`contest` build only the sets that could undercut its prices.
"""
