"""Measure the worst-case search.

Start with `compare`, which holds it against `reference`, a long plain annealing, and against the
sweep, on the `heuristics`. `approximations` turns it on Algorithms 4 and 5.
"""
