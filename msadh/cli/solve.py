"""`msadh solve`."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

import typer
from typer import Option

from msadh.cli.common import (
    ExitCode,
    JsonOption,
    MemoryLimitOption,
    SchedulerOption,
    SeedOption,
    ThreadsOption,
    TimeLimitOption,
    warn,
)
from msadh.cli.flag_groups import flag_group
from msadh.cli.outputs import Outputs, check_standard_output, writes_outputs
from msadh.cli.reading import Reading, reads_matrix
from msadh.errors import InputError
from msadh.methods.options import (
    COVERS,
    DEFAULT_CONFIDENCE,
    DEFAULT_TIME_LIMIT,
    HITTING_SETS,
    METHODS,
    SolveOptions,
)


def _one_of(names: Sequence[str], purpose: str = "") -> Any:
    return Option(metavar="NAME", help=f"{purpose}{', '.join(names)}.  [default: {names[0]}]")


@flag_group("settings")
def _takes_settings(
    method: Annotated[str | None, _one_of(METHODS)] = None,
    q: Annotated[
        int | None, Option("-q", metavar="N", help="Is there a tree with at most N repeated gains?")
    ] = None,
    p: Annotated[
        int | None, Option("-p", metavar="N", help="Is there a tree with at most N Steiner nodes?")
    ] = None,
    time_limit: TimeLimitOption = DEFAULT_TIME_LIMIT,
    memory_limit: MemoryLimitOption = None,
    threads: ThreadsOption = None,
    seed: SeedOption = 0,
    cover: Annotated[str | None, _one_of(COVERS, "For cover-approx: ")] = None,
    hitting_set: Annotated[str | None, _one_of(HITTING_SETS, "For hitting-approx: ")] = None,
    confidence: Annotated[
        float | None,
        Option(metavar="P", help=f"For random-fpt.  [default: {DEFAULT_CONFIDENCE}]"),
    ] = None,
    trials: Annotated[
        int | None, Option(metavar="N", help="For random-fpt, in place of --confidence.")
    ] = None,
    preprocess: Annotated[
        bool, Option("--preprocess", help="For the paper's methods: reduce by Lemma 3 first.")
    ] = False,
) -> None:
    """The fields of `SolveOptions`."""


@reads_matrix
@writes_outputs
@_takes_settings
def solve(
    matrices: Annotated[
        list[str],
        typer.Argument(metavar="MATRIX", help="Character matrices, or - for standard input."),
    ],
    *,
    settings: Mapping[str, Any],
    start: Annotated[
        str | None, Option(metavar="TREE", help="Begin from this tree, and return none worse.")
    ] = None,
    require_optimal: Annotated[
        bool, Option("--require-optimal", help="Exit 3 unless the tree is proved optimal.")
    ] = False,
    as_json: JsonOption = False,
    outputs: Outputs,
    annotate: Annotated[
        list[str] | None,
        Option(
            metavar="FILE|COLUMN",
            help="Colour the plot's leaves by a table of labels, or by a column of the matrix or "
            "of obs. Repeatable.",
        ),
    ] = None,
    split: Annotated[
        str | None,
        Option(metavar="COLUMN", help="Solve the cells with each value of a column on their own."),
    ] = None,
    summary: Annotated[
        str | None, Option(metavar="FILE", help="Write a table with one row for each matrix.")
    ] = None,
    jobs: Annotated[
        int | None,
        Option(metavar="N", min=1, help="Matrices to solve at once.  [default: one a core]"),
    ] = None,
    scheduler: SchedulerOption = None,
    reading: Reading,
) -> None:
    """Find a cheapest tree, and prove that it is.

    Ctrl-C or the time limit ends the search with the best tree so far and a lower bound, and the
    outputs are still written. With several matrices, {} in a file's name stands for each matrix.
    """
    from msadh.cli.tasks import make_tasks

    options = SolveOptions(**settings)
    is_batch = len(matrices) > 1 or scheduler is not None or summary is not None or bool(split)
    check_standard_output(outputs, is_free=not as_json and not is_batch)
    if summary == "-":
        raise InputError("--summary needs a file's name, not -")
    if jobs is not None and scheduler is not None:
        raise InputError("--jobs is for local processes; a Dask cluster's size sets its own")
    if annotate:
        reading = {**reading, "annotate": annotate}
        if not outputs.keys() & {"plot", "h5td"}:
            warn("--annotate shows only in --plot and --h5td")
    tasks = make_tasks(matrices, reading, start, outputs, summary, split or None)
    if is_batch:
        from msadh.cli.solve_many import solve_many

        code = solve_many(tasks, options, jobs, scheduler, summary, as_json)
    else:
        from msadh.cli.solve_one import solve_one

        code = solve_one(tasks[0], options, as_json)
    if code is ExitCode.NOT_OPTIMAL:
        if not require_optimal:
            return
        warn("msadh: not proved optimal, which --require-optimal asks for")
    raise typer.Exit(code)
