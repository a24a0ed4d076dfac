"""How far each clade can be trusted: by its probability, among tied trees, or by the bootstrap.

Start with `dispatch`. Each of the `ways` gives a `tally` of clades: `exact` over all trees, or from
the trees of `chains` or `resolving`. `consensus` makes one tree of it, and `result` is what users
get. `weights` is the model of a tree's probability, over the `sites` of the matrix. `ways` and what
it imports load the compiled `kernels`, so they are imported late.
"""
