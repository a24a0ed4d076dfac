"""Measure the fuzzer on bugs that nobody chose, and by the branches that it takes.

Start with `__main__`. `places` makes the mutants, `kills` hunts them, and `branches` runs a
campaign under coverage.py. docs/internals/mutants.md has the method and the figures.
"""
