"""Measure the fuzzer: plant each bug in turn, and see whether generated instances expose it."""

from collections.abc import Iterator, Sequence
from concurrent.futures import as_completed
from dataclasses import dataclass

from msadh.errors import InputError

from .. import properties
from ..campaigns.batch import shrink
from ..campaigns.judge import Judge, own_sandbox, resolve
from ..campaigns.plans import Plan, RandomPlan
from ..campaigns.tally import Failure, Tally
from ..campaigns.workers import Workers
from ..cases import thresholds
from ..sandbox import Sandbox
from .edits import Mutant

_IMPORT_SECONDS = 600.0
_SHRINK_SECONDS = 10.0
_PATIENCE = 0.25
# These mean that the edit is not a working program, which would prove nothing about the fuzzer.
_BROKEN_EDIT = {"NameError", "ImportError", "ModuleNotFoundError", "StaleMutant"}


@dataclass(frozen=True)
class Fate:
    """A mutant's fate: killed, survived, or broken when its edit no longer fits the code.

    `seconds` is the processor time of the search, without shrinking.
    """

    name: str
    description: str
    status: str
    message: str
    property: str | None = None
    instance: str | None = None
    tried: int = 0
    seconds: float = 0.0


def hunt_all(
    mutants: Sequence[Mutant], workers: Workers, seed: int, seconds: float, is_aimed: bool = True
) -> Iterator[Fate]:
    """The fates, as they come."""
    futures = [workers.submit(hunt, mutant, seed, seconds, is_aimed) for mutant in mutants]
    return (future.result() for future in as_completed(futures))


def hunt(mutant: Mutant, seed: int, seconds: float, is_aimed: bool = True) -> Fate:
    """Give `seconds` to the suspected properties if it is aimed, and then as much to all."""
    try:
        stages = [[mutant.suspects]] * is_aimed + [[]]
        names = [[found.name for found in properties.select(stage)] for stage in stages]
    except InputError as error:
        return Fate(mutant.name, mutant.description, "broken", str(error))
    return pursue(mutant, names, seed, seconds, _SHRINK_SECONDS)


def pursue(
    mutant: Mutant, stages: Sequence[Sequence[str]], seed: int, seconds: float, shrinking: float
) -> Fate:
    """A campaign of `seconds` of processor time on each list of properties, until one fails."""
    tallies: list[Tally] = []

    def fate(status: str, message: str, name: str | None = None, case: str | None = None) -> Fate:
        spent = sum(t.tried for t in tallies), round(sum(t.cpu_seconds for t in tallies), 3)
        return Fate(mutant.name, mutant.description, status, message, name, case, *spent)

    with Sandbox(mutant.plant) as sandbox:
        try:
            sandbox.call(mutant.load, time_limit=_IMPORT_SECONDS)
        except Exception as error:
            return fate("broken", f"{type(error).__name__}: {error}")
        judge = Judge(sandbox, _PATIENCE)
        for names in stages:
            tallies += (stage := [Tally(name) for name in names])
            for name, failure in failures_of(stage, RandomPlan(seconds, seed, by_cpu=True), judge):
                if failure.fault.kind in _BROKEN_EDIT:
                    return fate("broken", str(failure.fault), name)
                if shrinking:
                    failure = shrink(name, failure, shrinking, judge)
                # A check that is slow anyway may have run out of time by chance.
                is_hang = failure.fault.kind == "hang"
                innocent = Judge(own_sandbox(), _PATIENCE / 3 if is_hang else 1.0)
                if not innocent.check(name, failure.case, failure.lowered).fault:
                    return fate("killed", str(failure.fault), name, _show(name, failure))
    if failing := sorted({tally.name for tally in tallies if not tally.is_open}):
        return fate("survived", f"these fail without it too: {', '.join(failing)}")
    return fate("survived", "no property noticed it")


def failures_of(tallies: list[Tally], plan: Plan, judge: Judge) -> Iterator[tuple[str, Failure]]:
    """A campaign in this process, on the code that the judge has."""
    tally_of = {tally.subject: tally for tally in tallies}
    while (still_open := [t for t in tallies if t.is_open]) and (
        task := plan.next_task(still_open, 1)
    ):
        [seen] = task.function(*task.args, judge)
        plan.finished(task)
        tally_of[seen.subject].absorb(seen)
        if seen.failure:
            yield seen.name, seen.failure


def _show(name: str, failure: Failure) -> str:
    case = resolve(name).kind.show(failure.case)
    return f"{case} with {thresholds.show(failure.lowered)}" if failure.lowered else case
