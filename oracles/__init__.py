"""Ground truth on plain ints and lists. Nothing here imports msadh or the fuzzer.

Start with `tree`, which says from the definition what a valid tree is, and `brute_force`. `flow`
and `tree_sat` reach further, on CP-SAT and SAT. `certificate` and `rup` check proofs, and
`export` writes the models for other solvers.

Import this as `msadh_oracles`. This file runs only for the short name, `oracles`.
"""

from msadh_oracles.short_names import share_name

__path__ = share_name(__name__)
