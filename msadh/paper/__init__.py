"""The algorithms of Mahapatra, Narayanan and Narayanaswamy, one a module, in plain Python.

Start with `hypercube`, the paper's vocabulary, then `lemmas` and `conflicts`, then `dp`. They take
complete data with unit weights. Algorithms, lemmas and lines are numbered as in the paper,
arXiv:2110.02830, and docs/reference/paper.md maps each to its module. `steps` records a run.
"""
