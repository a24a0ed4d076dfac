"""The `msadh` command: arguments and printing only.

Each command is a module. Start with `solve`; `common` has the shared options and the exit codes,
and `reading` the flags that say how to read a matrix.
"""

import atexit
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from msadh.cli.common import make_app, run_app

COMMANDS = (
    *("solve", "support", "score", "convert", "verify", "check"),
    *("generate", "proof", "check_proof", "export", "compile"),
)
"""Each is a module here, with a function of the same name."""


def main(args: Sequence[str] | None = None) -> int:
    """Run the command line, by default the process's own, and return the exit code."""
    app = make_app("Most parsimonious Camin-Sokal trees, with proof that they are.")
    if args is None:
        args = sys.argv[1:]
        # Nothing here uses BLAS, and starting its threads slows a small run.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        # Looking for cycles among numba's modules, as they load and at exit, takes a third of a
        # small run, and finds next to none.
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
    # Loading only the command that is asked for keeps a small run quick.
    for name in [name for name in COMMANDS if name.replace("_", "-") in args[:1]] or COMMANDS:
        app.command()(getattr(import_module(f"msadh.cli.{name}"), name))
    return run_app(app, "msadh", args)
