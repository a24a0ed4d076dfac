"""Run one claim's check, and turn however it ends into a finding."""

from msadh.arborescence import InvalidTree
from msadh.claims.case import Case
from msadh.claims.claim import Claim, Finding, NotApplicable, Outcome, Skipped, Violated
from msadh.deadline import Deadline, OutOfTime
from msadh.errors import RefusedError
from msadh.hypercube import NEVER
from oracles.matrix import TooLarge
from oracles.tree import TreeError

OUT_OF_TIME = "out of time"


def judge(claim: Claim, case: Case, deadline: Deadline = NEVER) -> Finding:
    """Only Ctrl-C gets past this. An algorithm that crashes has violated its claim."""
    case.deadline = deadline
    try:
        if claim.needs_paper_data:
            _require_paper_data(case)
        deadline.check()
        return Finding(claim.name, Outcome.HELD, *claim.check(case))
    except NotApplicable as reason:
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
        raise NotApplicable(f"the paper has no weights{also}")
    if not case.instance.is_complete:
        raise NotApplicable("the paper has no unknowns; try --missing zero")
