"""Property-based fuzzing of msadh, its oracles and other solvers."""
