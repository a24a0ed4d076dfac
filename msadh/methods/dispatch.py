"""The one way in to every method: check the options, run, and check what comes back."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib import import_module

from msadh.methods.decision import budget_units, decide
from msadh.methods.option_checks import check_options
from msadh.methods.options import PAPER_METHODS, SolveOptions
from msadh.methods.result import Result, conclude
from msadh.model.arborescence import Arborescence, InvalidTree
from msadh.model.instance import Instance
from msadh.runtime import compiler
from msadh.runtime.deadline import Deadline
from msadh.runtime.stops import STOPS, despite_interrupt, stop_reason
from msadh_oracles.tree import TreeError, check_tree

_Method = Callable[[Instance, SolveOptions, Deadline], Result]
# Imported on use, as some of them load heavy libraries.
_HOMES = {
    "auto": ("msadh.methods.auto", "solve"),
    "cpsat": ("msadh.methods.oracle_methods", "solve_cpsat"),
    "sat": ("msadh.methods.oracle_methods", "solve_sat"),
    **dict.fromkeys(PAPER_METHODS, ("msadh.methods.paper_methods", "solve")),
}


def solve_instance(
    instance: Instance, options: SolveOptions, *, within: Deadline | None = None
) -> Result:
    """Run one method. A time limit or Ctrl-C gives a Result with what was known by then.

    Another thread can end the run by cancelling `within`.

    Raises
    ------
    InputError
        The options make no sense.
    RefusedError
        The method is not defined for this instance, or would blow up on it.
    """
    check_options(instance, options)
    deadline = Deadline(options.time_limit, within=within)
    budget = budget_units(instance, options)
    result = despite_interrupt(partial(_finish, _run(instance, options, deadline), options))
    if budget is not None:
        result = decide(result, budget, options.method)
    if options.certify and options.method != "auto" and result.tree and not result.stopped:
        # Only the engine's bounds can be written down, so it proves what the method found.
        proving = replace(options, method="auto", start=result.tree.topology)
        result = replace(result, _proof=_run(instance, proving, deadline)._proof)
    if result.stopped and (waited := round(compiler.seconds_waited(deadline), 1)):
        result = replace(result, details={**result.details, "compiling_seconds": waited})
    return replace(result, seconds=deadline.elapsed)


def _run(instance: Instance, options: SolveOptions, deadline: Deadline) -> Result:
    module, name = _HOMES[options.method]
    try:
        method: _Method = getattr(import_module(module), name)
        return method(instance, options, deadline)
    except STOPS as stop:
        each_once = instance.units_of(instance.present)
        return conclude(instance, options.method, None, each_once, stopped=stop_reason(stop))


def _finish(result: Result, options: SolveOptions) -> Result:
    # The engine improves on the start itself.
    if options.start is not None and (options.method != "auto" or result.tree is None):
        result = _no_worse_than(result, Arborescence.from_topology(result.instance, options.start))
    if result.tree is not None:
        _validate(result.tree)
    return result


def _no_worse_than(result: Result, start: Arborescence) -> Result:
    if result.tree is not None and result.tree.units <= start.units:
        return result
    details = {**result.details, "kept_start": True}
    return conclude(
        result.instance, result.method, start, result.bound_units, result.stopped, details
    )


def _validate(tree: Arborescence) -> None:
    """Have the independent validator rescore the tree."""
    instance = tree.instance
    vertices = [tree.nodes[node] for node in tree.placement]
    try:
        units = check_tree(
            instance.must, instance.allowed, instance.weights, tree.edges(), vertices
        )
    except TreeError as error:
        raise InvalidTree(str(error)) from error
    if units != tree.units:
        raise InvalidTree(f"the tree claims {tree.units} units, but rescoring gives {units}")
