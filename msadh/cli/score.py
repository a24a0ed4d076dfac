"""`msadh score`."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from msadh.cli.common import (
    JsonOption,
    MatrixArgument,
    MemoryLimitOption,
    SeedOption,
    ThreadsOption,
    TimeLimitOption,
    check_one_standard_input,
    load_matrix,
    print_json,
    say,
)
from msadh.cli.reading import Reading, reads_matrix
from msadh.methods.options import DEFAULT_TIME_LIMIT, SolveOptions
from msadh.runtime.deadline import Deadline
from msadh.text.display import align_columns, format_cost, format_gap

if TYPE_CHECKING:
    from msadh.methods.result import Result


@reads_matrix
def score(
    matrix: MatrixArgument,
    tree: Annotated[
        str, typer.Argument(metavar="TREE", help="A Newick or NEXUS file, or - for standard input.")
    ],
    *,
    gap: Annotated[
        bool, typer.Option("--gap", help="Also solve, and say how far the tree is from optimal.")
    ] = False,
    time_limit: TimeLimitOption = DEFAULT_TIME_LIMIT,
    memory_limit: MemoryLimitOption = None,
    threads: ThreadsOption = None,
    seed: SeedOption = 0,
    as_json: JsonOption = False,
    reading: Reading,
) -> None:
    """Give the cost of a tree as it stands.

    The edge from the all-zero root is charged once, polytomies stay as they are, and branch
    lengths are ignored. Of several trees in one file, the cheapest is reported.
    """
    from msadh.methods.given_trees import load_trees

    clock = Deadline(time_limit)
    check_one_standard_input([matrix, tree, reading.get("priors"), reading.get("weights")])
    instance = load_matrix(matrix, reading)
    trees = load_trees(tree, instance, reading.get("encoding"), "legacy_reading" in reading)
    units = [topology.units(instance) for topology in trees]
    best = units.index(min(units))
    costs = [instance.to_cost(each) for each in units]
    report: dict[str, Any] = {
        "cost": costs[best],
        "costs": costs,
        "num_taxa": instance.num_taxa,
        "num_characters": instance.num_characters,
        "notes": list(instance.notes),
    }
    is_proved = False
    if gap:
        from msadh.cli.solve_one import solve_with_display

        options = SolveOptions(
            time_limit=clock.remaining,
            memory_limit=memory_limit,
            threads=threads,
            seed=seed,
            start=trees[best],
        )
        result = solve_with_display(instance, options)
        report |= _distance_from_optimum(units[best], result)
        is_proved = result.status == "optimal"
    if as_json:
        print_json(report)
    else:
        say(align_columns(_facts(report, is_proved)))


def _distance_from_optimum(units: int, result: "Result") -> dict[str, Any]:
    assert result.tree is not None, "a solve with a start tree always has a tree"
    return {
        "best_cost": result.cost,
        "lower_bound": result.lower_bound,
        "excess_at_least": result.instance.to_cost(units - result.tree.units),
        "excess_at_most": result.instance.to_cost(units - result.bound_units),
        "gap": (units - result.bound_units) / max(units, 1),
        "stopped": result.stopped,
    }


def _facts(report: dict[str, Any], is_proved: bool) -> list[tuple[str, str]]:
    cost, costs = report["cost"], report["costs"]
    rows = [("cost", format_cost(cost))]
    if len(costs) > 1:
        which = f"number {costs.index(cost) + 1} is the cheapest"
        rows.append(
            ("trees", f"{len(costs)}: {which}; the dearest costs {format_cost(max(costs))}")
        )
    if "gap" not in report:
        return rows
    keys = ("lower_bound", "best_cost", "excess_at_least", "excess_at_most")
    bound, best, least, most = (format_cost(report[key]) for key in keys)
    gap = format_gap(report["gap"])
    if is_proved:
        excess = f"{most} (gap {gap})" if report["gap"] else "0 (this tree is optimal)"
        return [*rows, ("optimum", f"{best} (proved)"), ("excess", excess)]
    stopped = f" ({report['stopped']})" if report["stopped"] else ""
    return [
        *rows,
        ("optimum", f"between {bound} and {best}{stopped}"),
        ("excess", f"between {least} and {most} (gap at most {gap})"),
    ]
