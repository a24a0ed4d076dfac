"""Property-based fuzzing of msadh, its oracles and other solvers.

The interface is `fuzz_solver` and `strategies`; the other modules may change. Start with
`checks.property`, then `properties` and `campaigns`.

Import this as `msadh_fuzz`. This file runs only for the short name, `fuzz`.
"""

from typing import TYPE_CHECKING

from msadh_oracles.short_names import share_name

if TYPE_CHECKING:
    from .api import fuzz_solver
else:
    from msadh_fuzz import __getattr__  # noqa: F401

__path__ = share_name(__name__)
__all__ = ["fuzz_solver"]
