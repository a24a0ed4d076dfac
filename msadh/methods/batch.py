"""Solve several matrices at once."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import partial

from msadh.methods import dispatch
from msadh.methods.options import SolveOptions
from msadh.methods.result import Result
from msadh.model.instance import Instance
from msadh.runtime.deadline import Deadline
from msadh.runtime.pools import Failure, run_all
from msadh.runtime.tasks import Pool, Task, interrupting

Job = tuple[Instance, SolveOptions]
_GRACE_SECONDS = 1.0


def solve_all(
    loaders: Sequence[Callable[[], Job]], pool: Pool, interrupt: threading.Event
) -> Iterator[tuple[int, Result | str]]:
    """As `run_all`, with each failure as its message."""

    def to_task(load: Callable[[], Job]) -> Task[Result]:
        return partial(solve_job, load())

    for index, outcome in run_all([partial(to_task, load) for load in loaders], pool, interrupt):
        yield index, outcome.message if isinstance(outcome, Failure) else outcome


def solve_job(job: Job, leash: Deadline) -> Result:
    instance, options = job
    # The engine always notices, and must not be disturbed while it puts its tree together.
    with nullcontext() if options.method == "auto" else interrupting(leash, _GRACE_SECONDS):
        result = dispatch.solve_instance(instance, options, within=leash)
    return replace(result, stopped="interrupted") if result.stopped and leash.expired else result
