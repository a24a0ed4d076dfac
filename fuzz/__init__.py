"""Property-based fuzzing of msadh, its oracles and other solvers.

The interface is `fuzz_solver` and `fuzz.strategies`. The other modules may change.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fuzz.api import fuzz_solver

__all__ = ["fuzz_solver"]


def __getattr__(name: str) -> Any:
    # A process that plants a bug imports this package before the code that it edits.
    if name == "fuzz_solver":
        from fuzz.api import fuzz_solver

        return fuzz_solver
    raise AttributeError(f"module 'fuzz' has no attribute {name!r}")
