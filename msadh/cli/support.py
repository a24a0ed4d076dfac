"""`msadh support`."""

import shutil
import sys
from collections.abc import Mapping
from dataclasses import replace
from pathlib import PurePath
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer
from typer import Option

from msadh.cli.common import (
    ExitCode,
    JsonOption,
    MatrixArgument,
    MemoryLimitOption,
    SchedulerOption,
    SeedOption,
    ThreadsOption,
    TimeLimitOption,
    check_one_standard_input,
    load_matrix,
    print_json,
    say,
    warn,
)
from msadh.cli.flag_groups import flag_group
from msadh.cli.interrupts import on_interrupt
from msadh.cli.outputs import (
    TREE_KINDS,
    Delivery,
    Outputs,
    check_standard_output,
    deliver_each,
    last_resort,
    put,
)
from msadh.cli.reading import Reading, reads_matrix
from msadh.methods.options import DEFAULT_TIME_LIMIT, SolveOptions
from msadh.runtime.deadline import Deadline
from msadh.runtime.destinations import check_destinations
from msadh.runtime.progress import Progress

if TYPE_CHECKING:
    from msadh.clades.options import SupportOptions
    from msadh.clades.result import Support
    from msadh.model.instance import Instance


def _file(purpose: str) -> Any:
    return Option(metavar="FILE", help=purpose)


def _count(purpose: str) -> Any:
    return Option(metavar="N", help=purpose)


@flag_group("settings")
def _takes_settings(
    by: Annotated[
        Literal["probability", "ties", "bootstrap"],
        Option(help="Under a model; among the optimal trees; or among resampled matrices."),
    ] = "probability",
    min_support: Annotated[
        float, Option(metavar="P", help="Leave out the clades below this, from 0 to 1.")
    ] = 0.0,
    binary: Annotated[
        bool, Option("--binary", help="Resolve what is left, as LAML and ConvexML need.")
    ] = False,
    chains: Annotated[int | None, _count("Chains to sample with.  [default: 4]")] = None,
    sweeps: Annotated[int | None, _count("Each one's length.  [default: until they agree]")] = None,
    replicates: Annotated[int | None, _count("For the bootstrap.  [default: 100]")] = None,
    max_trees: Annotated[
        int | None, _count("The most that --trees lists.  [default: 1000]")
    ] = None,
    scheduler: SchedulerOption = None,
) -> None:
    """The fields of `SupportOptions`."""


@flag_group("limits")
def _takes_limits(
    time_limit: TimeLimitOption = DEFAULT_TIME_LIMIT,
    memory_limit: MemoryLimitOption = None,
    threads: ThreadsOption = None,
    seed: SeedOption = 0,
) -> None:
    """The fields of `SolveOptions` that apply."""


@flag_group("outputs")
def _writes_outputs(
    newick: Annotated[str | None, _file("Write the tree as Newick; - is stdout.")] = None,
    nexus: Annotated[str | None, _file("Write the tree as NEXUS.")] = None,
    graphml: Annotated[str | None, _file("Write the tree as GraphML.")] = None,
    dot: Annotated[str | None, _file("Write the tree for Graphviz.")] = None,
    clades: Annotated[str | None, _file("Write each clade's support (.csv, .tsv).")] = None,
    cells: Annotated[str | None, _file("Write how firmly each cell is placed.")] = None,
    trees: Annotated[str | None, _file("With --by ties: list the optimal trees.")] = None,
    h5td: Annotated[str | None, _file("Write a TreeData with the tree in obst.")] = None,
    plot: Annotated[str | None, _file("Draw the tree and matrix (.svg, .png, .pdf).")] = None,
) -> None:
    """The quickest first."""


@reads_matrix
@_writes_outputs
@_takes_limits
@_takes_settings
def support(
    matrix: MatrixArgument,
    *,
    tree: Annotated[
        str | None,
        Option("--tree", metavar="TREE", help="Annotate this tree, in place of the consensus."),
    ] = None,
    settings: Mapping[str, Any],
    limits: Mapping[str, Any],
    as_json: JsonOption = False,
    outputs: Outputs,
    annotate: Annotated[
        list[str] | None,
        Option(metavar="FILE|COLUMN", help="Colour the plot's leaves, as for solve. Repeatable."),
    ] = None,
    reading: Reading,
) -> None:
    """Say which clades to trust, and give the tree of the best supported ones.

    Support goes from 0 to 1, and is the label of each inner node. Ctrl-C or the time limit ends
    the run with what the trees seen so far support, and the outputs are still written.
    """
    from msadh.clades import report
    from msadh.clades.options import SupportOptions
    from msadh.methods.given_trees import load_tree

    clock = Deadline(limits["time_limit"])
    inputs = [
        matrix,
        tree,
        reading.get("priors") or None,
        reading.get("weights"),
        *(annotate or ()),
    ]
    check_one_standard_input(inputs)
    check_standard_output(outputs, is_free=not as_json)
    report.check_outputs(outputs, settings["by"])
    check_destinations({f"--{kind}": path for kind, path in outputs.items() if path != "-"}, inputs)
    instance = load_matrix(matrix, {**reading, "annotate": annotate} if annotate else reading)
    given = None if tree is None else load_tree(tree, instance, reading.get("encoding"))
    solving = SolveOptions(**{**limits, "time_limit": clock.remaining})

    with on_interrupt():
        result = _assess_with_display(
            instance, SupportOptions(**settings, tree=given, limits=solving)
        )
        name = "" if matrix == "-" else PurePath(matrix).stem
        delivery = deliver_each(
            outputs, lambda kind, path: put(path, report.render(result, kind, path, name))
        )
        if as_json:
            known = {"matrix": matrix, "notes": list(instance.notes), "outputs": delivery.written}
            failed = {"error": "; ".join(delivery.errors)} if delivery.errors else {}
            print_json(result.to_dict() | known | failed)
        else:
            _print_result(result, outputs, delivery, name)
    for warning in result.warnings:
        warn(f"msadh: warning: {warning}")
    for error in delivery.errors:
        warn(f"msadh: error: {error}")
    if delivery.errors:
        raise typer.Exit(ExitCode.BAD_INPUT)


def _assess_with_display(instance: "Instance", options: "SupportOptions") -> "Support":
    from msadh.clades.dispatch import assess
    from msadh.cli.progress import Ticker, native_output_to_stderr

    with Ticker("estimating") as ticker, native_output_to_stderr():

        def show(progress: Progress) -> None:
            ticker.update(progress)
            if progress.cost is None:
                ticker.show(progress.phase)

        return assess(instance, replace(options, limits=replace(options.limits, progress=show)))


def _print_result(result: "Support", outputs: Outputs, delivery: Delivery, name: str) -> None:
    """The Newick comes last, unless a file has the tree, so that no run is lost."""
    from msadh.clades import report
    from msadh.writers import tree_text

    is_piping = "-" in outputs.values()
    show = warn if is_piping else say
    if 0 < result.instance.num_taxa <= tree_text.MOST_TAXA:
        drawing = report.to_drawing(result, shutil.get_terminal_size((100, 24)).columns)
        is_unicode = (sys.stdout.encoding or "").lower().startswith("utf")
        show((drawing if is_unicode else drawing.translate(tree_text.TO_ASCII)) + "\n")
    show(result.summary())
    for kind, path in delivery.written.items():
        if path != "-":
            show(f"wrote {path}" + (f" (trees: {len(result.trees):,})" if kind == "trees" else ""))
    if not delivery.written.keys() & TREE_KINDS:
        show(last_resort(result.newick, name or "tree", stream=sys.stderr if is_piping else None))
