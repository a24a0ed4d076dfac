"""The algorithms of Mahapatra, Narayanan and Narayanaswamy, one a module, in plain Python.

Start with `hypercube`, the paper's vocabulary, then `lemmas` and `conflicts`, then `dp`. They take
complete data with unit weights. docs/reference/paper.md maps each statement to its module.
"""
