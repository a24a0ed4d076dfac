"""The compiled loops of `msadh support`. Importing one loads numba.

Start with `forks`, which prices one fork. `places` and `walk` sample trees, `truth` samples the
true entries, and `subsets` sums over all trees. `counting` reads clades off the trees, and
`nearness` finds those that are almost there. `msadh_oracles.clade_support` is their plain twin.
"""
