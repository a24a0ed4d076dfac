"""What a claim is, and how it is judged."""

from collections.abc import Callable
from dataclasses import dataclass

from msadh.claims.case import Case
from msadh.claims.findings import Finding, Held, HypothesisUnmet, Outcome, Skipped, Violated
from msadh.errors import RefusedError
from msadh.model.arborescence import InvalidTree
from msadh.runtime.deadline import NEVER, Deadline, OutOfTime
from msadh_oracles.matrix import TooLarge
from msadh_oracles.tree import TreeError

OUT_OF_TIME = "out of time"
Check = Callable[[Case], Held]


@dataclass(frozen=True)
class Claim:
    name: str
    statement: str
    check: Check
    needs_paper_data: bool = True
    """It is stated only for complete data with unit weights."""
    effort: int = 0
    """Under a time limit, claims of less effort are judged first."""


def claim(name: str, statement: str, effort: int = 0) -> Callable[[Check], Claim]:
    return lambda check: Claim(name, statement, check, effort=effort)


def judge(claim: Claim, case: Case, deadline: Deadline = NEVER) -> Finding:
    """Only Ctrl-C gets past this. An algorithm that crashes has violated its claim."""
    case.deadline = deadline
    try:
        if claim.needs_paper_data:
            _require_paper_data(case)
        deadline.check()
        return Finding(claim.name, Outcome.HELD, *claim.check(case))
    except HypothesisUnmet as reason:
        outcome, detail = Outcome.NOT_APPLICABLE, str(reason)
    except (Skipped, RefusedError, TooLarge) as reason:
        # A refusal ends with advice on which method to use instead, which is no help here.
        outcome, detail = Outcome.SKIPPED, str(reason).partition("; use --")[0]
    except (OutOfTime, TimeoutError):
        outcome, detail = Outcome.SKIPPED, OUT_OF_TIME
    except MemoryError:
        outcome, detail = Outcome.SKIPPED, "out of memory"
    except Violated as witness:
        outcome, detail = Outcome.VIOLATED, str(witness)
    except (InvalidTree, TreeError) as fault:
        outcome, detail = Outcome.VIOLATED, f"not a tree: {fault}"
    except Exception as crash:
        outcome, detail = Outcome.VIOLATED, f"crashed: {crash!r}"
    return Finding(claim.name, outcome, detail)


def _require_paper_data(case: Case) -> None:
    if not case.instance.is_unit_weight:
        also = "" if case.instance.is_complete else " and unknowns"
        raise HypothesisUnmet(f"the paper has no weights{also}")
    if not case.instance.is_complete:
        raise HypothesisUnmet("the paper has no unknowns; try --missing zero")
