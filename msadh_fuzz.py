"""The folder `fuzz`, under a name that no folder of a user's can take.

The interface is `fuzz_solver` and the module `strategies`.
"""

import sys
from pathlib import Path
from typing import Any

__path__ = [str(Path(__file__).with_name("fuzz"))]
__all__ = ["fuzz_solver"]  # noqa: F822


def __getattr__(name: str) -> Any:
    # A process that plants a bug imports this package before the code that it edits.
    if name == "fuzz_solver":
        from msadh_fuzz.api import fuzz_solver

        return fuzz_solver
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


if __name__ == "__main__":
    from msadh_fuzz.cli import main

    sys.exit(main())
