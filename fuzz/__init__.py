"""Property-based fuzzing of msadh, its oracles and other solvers.

The interface is the names in `__all__`; the other modules may change. Start with
`checks.property`, then `properties`, `claims` and `campaigns`.

Import this as `msadh_fuzz`. This file runs only for the short name, `fuzz`.
"""

from typing import TYPE_CHECKING

from msadh_oracles.short_names import share_name

if TYPE_CHECKING:
    from . import strategies as strategies
    from .api import fuzz_claims as fuzz_claims
    from .api import fuzz_solver as fuzz_solver
    from .checks.chance import expect_chance as expect_chance
    from .checks.property import expect as expect
    from .checks.property import given_that as given_that
    from .checks.property import holds as holds
    from .checks.quantities import conflict_graph as conflict_graph
    from .checks.quantities import least_penalty as least_penalty
    from .checks.quantities import least_steiner_nodes as least_steiner_nodes
    from .checks.quantities import minimum_cover as minimum_cover
    from .checks.quantities import optimal_tree as optimal_tree
    from .checks.quantities import optimum as optimum
    from .gating.api import gate as gate
    from .solvers.answers import cost_of as cost_of
else:
    from msadh_fuzz import __all__, __getattr__  # noqa: F401

__path__ = share_name(__name__)
