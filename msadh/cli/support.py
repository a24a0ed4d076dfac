"""`msadh support`."""

import typer

import msadh
from msadh.clades.report import check_outputs
from msadh.cli.common import ExitCode, JsonOption
from msadh.cli.flags import Spelling, flags_of
from msadh.cli.jobs import Keywords, Report, Verb
from msadh.cli.outputs import writes_outputs
from msadh.cli.reading import reads_matrix
from msadh.cli.running import MatricesArgument, run, takes_batch
from msadh.text.display import format_cost

_SPELLINGS = {"tree": Spelling("TREE"), "min_support": Spelling("P"), "error_rate": Spelling("R")}


@reads_matrix
@takes_batch
@writes_outputs()
@flags_of(msadh.support, "settings", ["key_added"], dict, **_SPELLINGS)
def support(
    matrices: MatricesArgument,
    *,
    settings: Keywords,
    as_json: JsonOption = False,
    saving: Keywords,
    batch: Keywords,
    reading: Keywords,
) -> None:
    """Say which clades to trust, and give the tree of the best supported ones.

    Support goes from 0 to 1, and is the label of each inner node. Ctrl-C or the time limit ends
    the run with what the trees seen so far support, and the outputs are still written. With
    several matrices, {} in a file's name stands for each matrix.
    """
    check_outputs(saving, settings.get("by"))
    columns = ("by", "exact", "num_samples", "chains_agree", "num_clades", "cost")
    verb = Verb(msadh.support, columns, _figures, _exit_code)
    raise typer.Exit(run(verb, matrices, settings, saving, reading, batch, as_json))


def _exit_code(result: msadh.Support) -> ExitCode:
    if result._has_tree:
        return ExitCode.DONE
    return ExitCode.INTERRUPTED if result.stopped == "interrupted" else ExitCode.NOT_OPTIMAL


def _figures(report: Report) -> dict[str, str]:
    how = "exact" if report["exact"] else f"{report['num_samples']:,} trees"
    return {"from": how, "clades": f"{report['num_clades']:,}", "cost": format_cost(report["cost"])}
