"""The problem and its solutions. Nothing here knows a format or a solver.

Start with `instance`, the matrix. A `topology` says only how the taxa are grouped; an
`arborescence` also gives each node its vertex of the hypercube, and so has a cost. Sets of
characters are Python ints, with character j at bit j (`bits`).
"""
