"""Find cheap trees. Nothing here proves anything. docs/internals/tree-search.md has the method.

Start with `walker`, which shakes a tree and lets it settle; `annealing` runs one on each thread.
`sites` packs the matrix, `workbench` holds a tree and its moves, and `outlines` fuses two trees.
"""
