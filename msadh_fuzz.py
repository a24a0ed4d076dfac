"""The folder `fuzz`, under a name that no folder of a user's can take.

The interface is the names in `__all__`. Each is imported when it is first used.
"""

import sys
from importlib import import_module
from pathlib import Path
from typing import Any

__path__ = [str(Path(__file__).with_name("fuzz"))]
_HOMES = {
    "api": ["fuzz_claims", "fuzz_solver"],
    "checks.chance": ["expect_chance"],
    "checks.property": ["expect", "given_that", "holds"],
    "checks.quantities": [
        "conflict_graph",
        "least_penalty",
        "least_steiner_nodes",
        "minimum_cover",
        "optimal_tree",
        "optimum",
    ],
    "gating.api": ["gate"],
    "solvers.answers": ["cost_of"],
}
__all__ = sorted(["strategies", *(name for names in _HOMES.values() for name in names)])


def __getattr__(name: str) -> Any:
    # A process that plants a bug imports this package before the code that it edits.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    home = next((home for home, names in _HOMES.items() if name in names), None)
    if home not in ("api", "gating.api"):
        import_module("msadh_fuzz.extra").require_hypothesis()
    module = import_module(f"msadh_fuzz.{home or name}")
    return getattr(module, name) if home else module


def __dir__() -> list[str]:
    return __all__


if __name__ == "__main__":
    from msadh_fuzz.cli import main

    sys.exit(main())
