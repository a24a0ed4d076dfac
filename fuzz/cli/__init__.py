"""The `msadh-fuzz` command: arguments and printing only.

Each command is a module. Start with `run`; `solver_flags` describes someone else's solver.
"""

from collections.abc import Sequence

from msadh.cli.common import make_app, run_app

from .gate import gate
from .listing import list_names
from .mutants import mutants
from .replay import replay
from .run import run


def main(args: Sequence[str] | None = None) -> int:
    """Run the command line, by default the process's own, and return the exit code."""
    app = make_app("Hunt for wrong answers in msadh, or in your own solver.")
    for command in (run, replay, mutants, gate):
        app.command()(command)
    app.command("list")(list_names)
    return run_app(app, "msadh-fuzz", args)
