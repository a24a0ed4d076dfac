"""The `msadh-fuzz` command: arguments and printing only."""

from collections.abc import Sequence

from fuzz.cli.gate import gate
from fuzz.cli.listing import list_names
from fuzz.cli.mutants import mutants
from fuzz.cli.replay import replay
from fuzz.cli.run import run
from msadh.cli.common import make_app, run_app


def main(args: Sequence[str] | None = None) -> int:
    """Run the command line, by default the process's own, and return the exit code."""
    app = make_app("Hunt for wrong answers in msadh, or in your own solver.")
    for command in (run, replay, mutants, gate):
        app.command()(command)
    app.command("list")(list_names)
    return run_app(app, "msadh-fuzz", args)
