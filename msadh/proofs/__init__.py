"""Write proofs, and hand them to the independent checkers.

Start with `certificate`, which serves matrices of any size. `sat_proofs` writes standard DIMACS and
DRUP files for small ones, and `export` models for other solvers. The checkers themselves are
among the oracles.
"""
