"""The fast exact solver behind the method `auto`, on packed bits.

Start with `driver`. `reducing` cuts the matrix into independent blocks, and `schedule` lets routes
take turns at each block: `subsets` solves few rows exactly, `tree_search` finds trees, and `graph`
proves bounds, on a very large block in `parts`. The hot loops are in `kernels`.
docs/internals/engine.md has the arguments, and docs/architecture.md a glossary.
"""
