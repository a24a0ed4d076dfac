"""The flags that describe someone else's solver."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from msadh.cli.flag_groups import flag_group
from msadh.errors import InputError

if TYPE_CHECKING:
    from ..solvers.solver import Solver

SolverFlags = Mapping[str, Any]
"""The fields of a `Solver`."""


@flag_group("flags")
def takes_solver(
    *,
    command: Annotated[
        str | None,
        Option(
            "--solver",
            metavar="'COMMAND {}'",
            help="Test this program. {} is a matrix file; it prints a cost or a Newick tree.",
        ),
    ] = None,
    function: Annotated[
        str | None,
        Option("--callable", metavar="MODULE:NAME", help="Test this function of an Instance."),
    ] = None,
    ratio: Annotated[
        float | None, Option(metavar="R", help="The solver claims this ratio, not exactness.")
    ] = None,
    heuristic: Annotated[
        bool | None, Option("--heuristic", help="The solver claims no ratio: report its excess.")
    ] = None,
    format: Annotated[
        str | None,
        Option(
            "--solver-format",
            metavar="F",
            help="csv, bits, phylip, nexus or lineage.  [default: csv]",
        ),
    ] = None,
    timeout: Annotated[
        float | None, Option(metavar="S", help="A call that takes longer hangs.  [default: 5]")
    ] = None,
    unknowns: Annotated[
        bool | None, Option("--unknowns", help="The solver takes unknown entries.")
    ] = None,
    weights: Annotated[bool | None, Option("--weighted", help="The solver takes weights.")] = None,
    max_taxa: Annotated[
        int | None,
        Option(metavar="N", help="Distinct rows to generate, up to 2,000.  [default: 8]"),
    ] = None,
    max_characters: Annotated[
        int | None,
        Option(metavar="N", help="Non-zero columns, or sites.  [default: 8; more past 14 taxa]"),
    ] = None,
) -> None:
    """Gives a command these flags in place of its `flags` parameter."""


def make_solver(flags: SolverFlags) -> "Solver | None":
    """None stands for msadh itself."""
    from ..solvers.solver import Solver

    if not flags:
        return None
    if "command" in flags and "function" in flags:
        raise InputError("give --solver or --callable, not both")
    if not ("command" in flags or "function" in flags):
        raise InputError("the options that describe a solver need --solver or --callable")
    solver = Solver(**flags)
    solver.validate()
    return solver
