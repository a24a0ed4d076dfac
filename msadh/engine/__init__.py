"""The fast exact solver behind the method `auto`. docs/engine.md explains it."""

from msadh.deadline import Deadline
from msadh.engine.control import Tuning
from msadh.engine.driver import run_engine
from msadh.instance import Instance
from msadh.options import SolveOptions
from msadh.result import Result


def solve(instance: Instance, options: SolveOptions, deadline: Deadline) -> Result:
    return run_engine(instance, options, deadline, Tuning())
