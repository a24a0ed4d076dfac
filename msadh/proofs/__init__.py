"""Write proofs, and hand them to the independent checkers.

Start with `certificate`, which serves matrices of any size. `sat_proofs` writes standard DIMACS and
DRUP files for small ones. The checkers themselves are among the oracles.
"""
