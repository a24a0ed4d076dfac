"""What every command shares: options, printing and exit codes."""

import json
import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from enum import IntEnum
from typing import Annotated, Any

import typer

import msadh
from msadh.errors import InputError, MsadhError
from msadh.runtime import signals, streams
from msadh.text.display import printable


class ExitCode(IntEnum):
    DONE = 0
    FAILED = 1
    BAD_INPUT = 2
    NOT_OPTIMAL = 3
    INTERRUPTED = 130
    """After another signal than Ctrl-C's, 128 plus its number takes its place."""
    CLOSED_PIPE = 141


_SIGNAL_CODES = 128


MatrixArgument = Annotated[
    str, typer.Argument(metavar="MATRIX", help="A character matrix, or - for standard input.")
]
JsonOption = Annotated[
    bool, typer.Option("--json", help="Print one JSON object, and nothing else, on stdout.")
]
SeedOption = Annotated[
    int, typer.Option("--seed", metavar="N", min=0, help="The seed of every random choice.")
]
SchedulerOption = Annotated[
    str | None,
    typer.Option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
]


def check_one_standard_input(paths: Iterable[str | None]) -> None:
    if list(paths).count("-") > 1:
        raise InputError("only one file can come from standard input")


def say(text: str = "") -> None:
    """Print on standard output, with control codes made harmless."""
    print(_harmless(text), end="", flush=True)


def warn(text: str) -> None:
    """Print on standard error, with control codes made harmless."""
    with suppress(OSError):
        print(_harmless(text), end="", file=sys.stderr, flush=True)


def _harmless(text: str) -> str:
    return "".join(f"{printable(line)}\n" for line in text.split("\n"))


def print_json(report: Mapping[str, Any]) -> None:
    if signal := signals.heard():
        report = {**report, "signal": signal.name}
    print(json.dumps(report, allow_nan=False), flush=True)


def make_app(description: str) -> typer.Typer:
    """A group of commands, with --version."""
    # Plain help: the rich renderer would triple the time that --help takes.
    app = typer.Typer(
        help=description,
        add_completion=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )

    @app.callback()
    def options(
        version: Annotated[
            bool,
            typer.Option(
                "--version", is_eager=True, callback=_print_version, help="Show the version."
            ),
        ] = False,
    ) -> None:
        pass

    return app


def _print_version(is_asked: bool) -> None:
    if is_asked:
        say(f"msadh {msadh.__version__}")
        raise typer.Exit


def run_app(app: typer.Typer, name: str, args: Sequence[str] | None = None) -> int:
    """Run a command line and return its exit code. What a user can cause has no traceback."""
    args = list(sys.argv[1:] if args is None else args)
    with streams.guarded() as output, signals.listening():
        code = _invoke(app, name, args)
        with signals.finishing():
            return _conclude(name, code, output)


def _conclude(name: str, code: int, output: streams.Outlet) -> int:
    """Account for a signal, and for standard output that did not arrive."""
    if signal := signals.heard():
        warn(f"{name}: stopped by {signal.name.replace('SIGINT', 'Ctrl-C')}")
        code = _interrupted() if code == ExitCode.INTERRUPTED else code
    if output.fault is None:
        return code
    is_closed = isinstance(output.fault, BrokenPipeError)
    if not is_closed:
        warn(f"{name}: error: cannot write standard output: {output.fault.strerror}")
    # After a signal, the reader did not leave by choice.
    if (signal or output.is_precious) and (path := output.rescue(f"{name}-output")):
        warn(f"{name}: standard output did not all arrive, so it is kept in {path}")
    return code or (ExitCode.CLOSED_PIPE if is_closed else ExitCode.BAD_INPUT)


def _interrupted() -> int:
    signal = signals.heard()
    return _SIGNAL_CODES + signal if signal else ExitCode.INTERRUPTED


def _invoke(app: typer.Typer, name: str, args: list[str]) -> int:
    hint = ""
    code: int
    try:
        command = typer.main.get_command(app)
        with command.make_context(name, args.copy() or ["--help"]) as context:
            command.invoke(context)
        return ExitCode.DONE
    except typer.Exit as stop:
        return int(stop.exit_code) if args else ExitCode.BAD_INPUT
    except typer.TyperException as error:
        message, code = error.format_message(), ExitCode.BAD_INPUT
        hint = f"\nTry '{getattr(getattr(error, 'ctx', None), 'command_path', name)} --help'."
    except TimeoutError as error:
        message, code = str(error), ExitCode.BAD_INPUT if error.errno else ExitCode.NOT_OPTIMAL
    except (MsadhError, OSError) as error:
        message, code = str(error), ExitCode.BAD_INPUT
    except MemoryError:
        message, code = "out of memory", ExitCode.BAD_INPUT
    except KeyboardInterrupt:
        message, code = "interrupted", _interrupted()
    except Exception as error:
        if "--json" in args:
            print_json({"error": f"internal error: {error!r}", "exit_code": ExitCode.FAILED})
        raise
    warn(f"{name}: error: {message}{hint}")
    if "--json" in args:
        print_json({"error": message, "exit_code": code})
    return code
