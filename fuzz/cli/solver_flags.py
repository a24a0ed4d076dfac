"""The flags that describe someone else's solver."""

from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from msadh.cli.flag_groups import flag_group
from msadh.errors import InputError

if TYPE_CHECKING:
    from ..solvers.solver import Solver

SolverFlags = Mapping[str, Any]
"""The fields of a `Solver`."""
_SPELLINGS = {"weights": "weighted", "format": "solver-format"}


def _one_solver(flags: dict[str, Any]) -> dict[str, Any]:
    """They are lists only so that a second solver is refused, and not taken for the first."""
    given = {name: flags[name] for name in ("command", "function") if name in flags}
    if any(len(solvers) > 1 for solvers in given.values()):
        raise InputError("a run tests one solver: give --solver or --callable once")
    return flags | {name: solvers[0] for name, solvers in given.items()}


@flag_group("flags", _one_solver)
def takes_solver(
    *,
    command: Annotated[
        list[str] | None,
        Option(
            "--solver",
            metavar="'COMMAND {}'",
            help="Test this program. {} is a matrix file; it prints a cost, Newick or arcs.",
        ),
    ] = None,
    function: Annotated[
        list[str] | None,
        Option("--callable", metavar="MODULE:NAME", help="Test this function of an Instance."),
    ] = None,
    ratio: Annotated[
        float | None, Option(metavar="R", help="The solver claims this ratio, not exactness.")
    ] = None,
    bound: Annotated[
        str | None,
        Option(
            metavar="FORMULA",
            help="The solver claims at most this cost, such as '(1 + q) * opt' or 'opt + p'.",
        ),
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
        float | None,
        Option(metavar="S", help="A call that takes longer hangs.  [default: 5; a claim's own]"),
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


def make_solver(flags: SolverFlags, free: Collection[str] = ()) -> "Solver | None":
    """None if there is no solver. Then only the `free` flags may be given."""
    from ..solvers.solver import Solver

    if "command" in flags and "function" in flags:
        raise InputError("give --solver or --callable, not both")
    if "heuristic" in flags and "ratio" in flags:
        raise InputError("a heuristic claims no ratio: give --heuristic or --ratio, not both")
    if not ("command" in flags or "function" in flags):
        if idle := [_SPELLINGS.get(flag, flag) for flag in flags if flag not in free]:
            named = ", ".join("--" + flag.replace("_", "-") for flag in idle)
            raise InputError(
                f"{named}: the options that describe a solver need --solver or --callable"
            )
        if "timeout" in flags:
            Solver(timeout=flags["timeout"]).validate()
        return None
    solver = Solver(**flags)
    solver.validate()
    return solver
