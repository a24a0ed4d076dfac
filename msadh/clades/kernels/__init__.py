"""The compiled loops of `msadh support`. Importing one loads numba.

Start with `forks`, which prices one fork. `places` and `walk` sample trees, `subsets` sums over all
trees, and `counting` reads clades off the trees. `msadh_oracles.clade_support` is their plain twin.
"""
