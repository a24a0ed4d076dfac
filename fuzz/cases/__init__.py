"""What properties are tried on.

Start with `kinds`, which says how a case is identified, saved and read back. `smaller` has the
steps of shrinking, and `hard_matrices` draws cases that reach deep into the engine.
"""
