"""The algorithms of Mahapatra, Narayanan and Narayanaswamy, one a module.

Each takes a set of terminals that holds the root, and returns a `msadh.hypercube.Tree`. Wherever
the paper leaves a choice open, the caller may make it.
"""
