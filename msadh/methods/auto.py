"""The engine as the method `auto`."""

from dataclasses import replace

from msadh.engine.control import Tuning
from msadh.engine.driver import Request, run_engine
from msadh.methods.options import SolveOptions
from msadh.methods.result import Result, conclude
from msadh.model.instance import Instance
from msadh.runtime.deadline import Deadline


def solve(
    instance: Instance, options: SolveOptions, deadline: Deadline, tuning: Tuning | None = None
) -> Result:
    request = Request(*(getattr(options, field) for field in Request._fields))
    answer = run_engine(instance, request, deadline, tuning or Tuning())
    method, details = "+".join(answer.routes), {"routes": answer.routes, **answer.details}
    result = conclude(instance, method, answer.tree, answer.bound_units, answer.stopped, details)
    return replace(result, _proof=answer.pieces)
