"""`msadh solve`."""

from typing import Annotated

import typer

from msadh.atomic import write_atomically
from msadh.cli.common import (
    ExitCode,
    JsonOption,
    MatrixArgument,
    SeedOption,
    ThreadsOption,
    TimeLimitOption,
    load_matrix,
    print_json,
    say,
)
from msadh.cli.reading import Reading, reads_matrix
from msadh.options import DEFAULT_TIME_LIMIT, SolveOptions


@reads_matrix
def solve(
    matrix: MatrixArgument,
    reading: Reading,
    method: Annotated[str, typer.Option()] = "auto",
    q: Annotated[int | None, typer.Option("-q")] = None,
    p: Annotated[int | None, typer.Option("-p")] = None,
    time_limit: TimeLimitOption = DEFAULT_TIME_LIMIT,
    threads: ThreadsOption = None,
    seed: SeedOption = 0,
    newick: Annotated[str | None, typer.Option()] = None,
    require_optimal: Annotated[bool, typer.Option("--require-optimal")] = False,
    as_json: JsonOption = False,
) -> None:
    """Find a cheapest tree for a matrix."""
    from msadh.solving import solve_instance

    options = SolveOptions(method, q, p, time_limit, threads, seed)
    result = solve_instance(load_matrix(matrix, reading), options)
    if newick and result.newick:
        write_atomically(newick, result.newick + "\n")
    keys = ("status", "cost", "lower_bound", "method", "seconds", "stopped", "details", "newick")
    report = {key: getattr(result, key) for key in keys}
    if as_json:
        print_json(report)
    else:
        say("\n".join(f"{key}: {value}" for key, value in report.items()))
    if require_optimal and result.status != "optimal":
        raise typer.Exit(ExitCode.NOT_OPTIMAL)
