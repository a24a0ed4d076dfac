"""Measure the fuzzer: plant each bug in turn, and see whether generated instances expose it."""

import time
from collections.abc import Iterator, Sequence
from concurrent.futures import as_completed
from dataclasses import dataclass
from itertools import count

from msadh.errors import InputError
from msadh.runtime.deadline import Deadline

from .. import properties
from ..campaigns.batch import Batch, run_batch, shrink
from ..campaigns.judge import Judge, own_judge, resolve
from ..campaigns.tally import Failure
from ..campaigns.workers import Workers
from ..sandbox import Sandbox
from .edits import Mutant, StaleMutant

_TURN_SECONDS = 1.0
_SHRINK_SECONDS = 10.0
_PATIENCE = 0.125
# These mean that the edit is not a working program, which would prove nothing about the fuzzer.
_BROKEN_EDIT = {"NameError", "ImportError", "ModuleNotFoundError", "StaleMutant"}


@dataclass(frozen=True)
class Fate:
    """A mutant's fate: killed, survived, or broken when its edit no longer fits the code."""

    name: str
    description: str
    status: str
    message: str
    property: str | None = None
    instance: str | None = None
    tried: int = 0
    seconds: float = 0.0


def hunt_all(
    mutants: Sequence[Mutant], workers: Workers, seed: int, seconds: float
) -> Iterator[Fate]:
    """The fates, as they come."""
    futures = [workers.submit(hunt, mutant, seed, seconds) for mutant in mutants]
    return (future.result() for future in as_completed(futures))


def hunt(mutant: Mutant, seed: int, seconds: float) -> Fate:
    """Give `seconds` to the suspected properties, and as much again to all of them."""
    start = time.monotonic()
    tried = 0

    def fate(status: str, message: str, name: str | None = None, case: str | None = None) -> Fate:
        elapsed = round(time.monotonic() - start, 3)
        return Fate(mutant.name, mutant.description, status, message, name, case, tried, elapsed)

    try:
        mutant.sources()
        suspects = [found.name for found in properties.select([mutant.suspects])]
    except (StaleMutant, InputError) as error:
        return fate("broken", str(error))
    already_failing: set[str] = set()
    with Sandbox(mutant.plant) as sandbox:
        judge = Judge(sandbox, 1.0 if mutant.compiled else _PATIENCE)
        for batch in _batches(suspects, seed, seconds):
            name = str(batch.subject)
            if name in already_failing:
                continue
            [tally] = run_batch(batch, judge)
            tried += tally.tried
            if tally.failure is None:
                continue
            failure = shrink(name, tally.failure, _SHRINK_SECONDS, judge)
            if failure.fault.kind in _BROKEN_EDIT:
                return fate("broken", str(failure.fault), name)
            if _passes_unmutated(name, failure):
                return fate(
                    "killed", str(failure.fault), name, resolve(name).kind.show(failure.case)
                )
            already_failing.add(name)
    if already_failing:
        return fate("survived", f"these fail without it too: {', '.join(sorted(already_failing))}")
    return fate("survived", "no property noticed it")


def _batches(suspects: list[str], seed: int, seconds: float) -> Iterator[Batch]:
    numbers = count()
    for names in (suspects, [found.name for found in properties.select()]):
        turn = min(_TURN_SECONDS, seconds / len(names))
        deadline = None
        while deadline is None or not deadline.expired:
            number = next(numbers)
            yield from (Batch(name, seed, number, turn) for name in names)
            # The first round may have gone on imports and compiling.
            deadline = deadline or Deadline(seconds)


def _passes_unmutated(name: str, failure: Failure) -> bool:
    return own_judge().check(name, failure.case).fault is None
