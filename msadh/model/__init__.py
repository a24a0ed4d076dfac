"""The problem and its solutions. Nothing here knows a file or a solver.

Start with `instance`, the matrix, and `phylogeny`, the tree that people see. Solvers work on a
`topology`, which says only how the taxa are grouped, and prove an `arborescence`, whose nodes are
vertices of the hypercube. Sets of characters are Python ints, with character j at bit j (`bits`).
"""
