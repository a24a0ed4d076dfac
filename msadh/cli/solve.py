"""`msadh solve`."""

from typing import Annotated

import typer

import msadh
from msadh.cli.common import ExitCode, JsonOption, warn
from msadh.cli.flags import Spelling, flags_of
from msadh.cli.jobs import Keywords, Report, Verb
from msadh.cli.outputs import writes_outputs
from msadh.cli.reading import reads_matrix
from msadh.cli.running import MatricesArgument, run, takes_batch
from msadh.methods.outputs import SUPPORT_KINDS
from msadh.text.display import format_cost, format_gap


@reads_matrix
@takes_batch
@writes_outputs(skip=SUPPORT_KINDS)
@flags_of(msadh.solve, "settings", ["key_added"], start=Spelling("TREE"), confidence=Spelling("P"))
def solve(
    matrices: MatricesArgument,
    *,
    settings: Keywords,
    require_optimal: Annotated[
        bool, typer.Option("--require-optimal", help="Exit 3 unless the tree is proved optimal.")
    ] = False,
    as_json: JsonOption = False,
    saving: Keywords,
    batch: Keywords,
    reading: Keywords,
) -> None:
    """Find a cheapest tree, and prove that it is.

    Ctrl-C or the time limit ends the search with the best tree so far and a lower bound, and the
    outputs are still written. With several matrices, {} in a file's name stands for each matrix.
    """

    def exit_code(result: msadh.Result) -> ExitCode:
        is_short = require_optimal and result.status != "optimal"
        return ExitCode.NOT_OPTIMAL if is_short else ExitCode.DONE

    columns = ("status", "cost", "lower_bound", "gap", "method")
    verb = Verb(msadh.solve, columns, _figures, exit_code)
    if "scheduler" in settings:
        batch = {**batch, "scheduler": settings["scheduler"]}
    code = run(verb, matrices, settings, saving, reading, batch, as_json)
    if code is ExitCode.NOT_OPTIMAL:
        warn("msadh: not proved optimal, which --require-optimal asks for")
    raise typer.Exit(code)


def _figures(report: Report) -> dict[str, str]:
    costs = {"cost": format_cost(report["cost"]), "bound": format_cost(report["lower_bound"])}
    return {"status": report["status"], **costs, "gap": format_gap(report["gap"])}
