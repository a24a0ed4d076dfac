"""The decision forms: is there a tree with penalty at most q, or at most p Steiner nodes?"""

from dataclasses import replace

from msadh.errors import RefusedError
from msadh.methods.options import SolveOptions
from msadh.methods.result import Result, Status
from msadh.model.instance import Instance

# They promise a tree within a factor of the optimum, not one within the budget.
_APPROXIMATIONS = ("cover-approx", "hitting-approx")


def require_paper_data(instance: Instance, subject: str, alternative: str) -> None:
    """Refuse unknowns and weights, which the paper does not have."""
    faults = []
    if not instance.is_complete:
        faults.append("unknown entries")
    if not instance.is_unit_weight:
        faults.append("weights")
    if faults:
        raise RefusedError(
            f"{subject} is defined only for complete data with unit weights, and this matrix has "
            f"{' and '.join(faults)}; read unknowns as 0 with --missing zero and leave out any "
            f"priors or weights, or use {alternative}"
        )


def budget_units(instance: Instance, options: SolveOptions) -> int | None:
    """The highest cost that answers yes: m + q, or |R| - 1 + p. None when nothing is asked."""
    if options.q is not None:
        return instance.units_of(instance.present) + int(options.q) * instance.scale
    if options.p is not None:
        require_paper_data(instance, "-p", "-q")
        return (len(instance.terminals) - 1 + int(options.p)) * instance.scale
    return None


def decide(result: Result, budget: int, method: str) -> Result:
    """Hold the tree and the bound against the budget."""
    details = {**result.details, "budget": result.instance.to_cost(budget)}
    if result.bound_units > budget:
        return replace(result, status=Status.NO, tree=None, details=details | {"answer": "no"})
    if result.tree is not None and result.tree.units <= budget:
        return replace(result, details=details | {"answer": "yes"})
    details["answer"] = "unknown"
    if result.tree is None or method in _APPROXIMATIONS:
        return replace(result, details=details)
    details["best_cost"] = result.cost
    return replace(result, status=Status.UNKNOWN, tree=None, details=details)
