"""`msadh-fuzz replay`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from msadh.cli.common import ExitCode, JsonOption, print_json, say
from msadh.errors import InputError
from msadh.model import bits
from msadh.text.display import printable

from ..extra import require_hypothesis
from . import options
from .run import choose_subjects
from .solver_flags import SolverFlags, make_solver, takes_solver

if TYPE_CHECKING:
    from ..campaigns.judge import Judgement
    from ..solvers.solver import Solver


@takes_solver
def replay(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A saved failure, or any matrix.")],
    patterns: options.Patterns = None,
    claims: Annotated[
        Path | None, typer.Option(metavar="CLAIMS.py", help="Check it against this file's claims.")
    ] = None,
    *,
    flags: SolverFlags,
    as_json: JsonOption = False,
) -> None:
    """Check one file against properties, claims or a solver."""
    require_hypothesis()
    from .. import properties
    from ..campaigns.replay import replay_file
    from ..campaigns.workers import local_workers

    solver = make_solver(flags, ["timeout"] * bool(claims))
    subjects = choose_subjects(solver, patterns or [], claims, flags.get("timeout"))
    if solver and flags.keys() & {"max_taxa", "max_characters"}:
        _check_size(file, solver, flags)
    with local_workers(1) as pool:
        chosen = subjects if solver or patterns or claims else properties.of_matrices()
        outcomes = pool.submit(replay_file, chosen, file).result()
    results = [_result(name, judgements) for name, judgements in outcomes.items()]
    if all(result["status"] == "not applicable" for result in results):
        raise InputError("nothing was checked: it meets no hypothesis, or is too large", str(file))
    passed = all(result["status"] != "failed" for result in results)
    if as_json:
        print_json({"passed": passed, "properties": results})
    for result in () if as_json else results:
        head = ": ".join(filter(None, [result["name"], result["status"], result["message"]]))
        say("\n  ".join(map(printable, [head, *(result["traceback"] or "").splitlines()])))
    raise typer.Exit(ExitCode.DONE if passed else ExitCode.FAILED)


def _check_size(file: Path, solver: "Solver", flags: SolverFlags) -> None:
    matrix = solver.to_property().kind.load(file)
    sites = {matrix.characters[column].site for column in bits.members(matrix.present)}
    for flag, size in ("max_taxa", len(matrix.terminals) - 1), ("max_characters", len(sites)):
        if size > flags.get(flag, size):
            raise InputError(f"it has {size}, beyond --{flag.replace('_', '-')}", str(file))


def _result(name: str, judgements: "list[Judgement]") -> dict[str, Any]:
    from ..campaigns.review import flakiness

    fault = next((judgement.fault for judgement in judgements if judgement.fault), None)
    applied, flaky = any(judgement.applied for judgement in judgements), flakiness(judgements)
    return {
        "name": name,
        "status": "failed" if fault else "held" if applied else "not applicable",
        "message": "; ".join(filter(None, [fault and str(fault), flaky and f"flaky: {flaky}"]))
        or None,
        "flaky": bool(flaky),
        "traceback": fault.traceback or None if fault else None,
    }
