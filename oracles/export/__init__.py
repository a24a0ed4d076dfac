"""The oracles' models, as files that other solvers read.

Start with `legend`, the comments that tie a file's variables to the hypercube. `linear` writes
the flow model as LP or MPS, and `clausal` the SAT formula as CNF or WCNF.
"""
