"""What the public functions share: the deadline of a call, and who hears its notes."""

import inspect
import os
import warnings
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from msadh.methods.option_checks import check_setting
from msadh.model.instance import Instance
from msadh.runtime.deadline import Deadline
from msadh.runtime.files import PathLike
from msadh.writers.durations import seconds_to_write

if TYPE_CHECKING:
    from msadh.methods.outputs import TreeOutputs

_WARNING = "warning: "
_MOST_FOR_WRITING = 0.25
"""Of the time that is left once the matrix is read."""


@dataclass(frozen=True)
class Caller:
    """A command that is calling a public function.

    Attributes
    ----------
    hear
        Gets every note as it is made.
    deadline
        Ends the call early.
    writes
        The kinds of file that it will write, the certificate included, within the same time limit.
    report
        Receives the `reading_report` of the matrix.
    """

    hear: Callable[[str], None] = field(default=lambda note: None)
    deadline: Deadline | None = None
    writes: Collection[str] = ()
    report: dict[str, Any] = field(default_factory=dict)


_caller: ContextVar[Caller | None] = ContextVar("caller", default=None)


@contextmanager
def called_by(caller: Caller) -> Iterator[Caller]:
    token = _caller.set(caller)
    try:
        yield caller
    finally:
        _caller.reset(token)


def is_from_python() -> bool:
    return _caller.get() is None


def start_clock(time_limit: float | None) -> Deadline:
    """The one deadline of a call. It starts before anything is read."""
    check_setting("time_limit", time_limit)
    return Deadline(time_limit, within=(_caller.get() or Caller()).deadline)


def until_writing(clock: Deadline, instance: Instance, kinds: Collection[str] = ()) -> Deadline:
    """The search's part of the clock, which leaves time for these files and the caller's."""
    needed = seconds_to_write(instance, {*kinds, *(_caller.get() or Caller()).writes})
    left = clock.remaining
    return Deadline(max(left - needed, left * (1 - _MOST_FOR_WRITING)), within=clock)


def announce(instance: Instance, source: object = None) -> None:
    """Tell what reading `source` has added to the notes."""
    if caller := _caller.get():
        caller.report.update(reading_report(instance))
    tell(instance.notes[len(source.notes) if isinstance(source, Instance) else 0 :])


def reading_report(instance: Instance) -> dict[str, Any]:
    """How the matrix was read, for the JSON of every command that reads one."""
    plan = instance.legend.plan
    return {"notes": list(instance.notes), "reading": None if plan is None else plan.to_dict()}


def tell(notes: Iterable[str]) -> None:
    """A command hears all. In Python, those that start with "warning: " are raised as such."""
    for note in notes:
        if caller := _caller.get():
            caller.hear(note)
        elif note.startswith(_WARNING):
            warn(note.removeprefix(_WARNING))


def warn(text: str) -> None:
    """Raise a Python warning at the user's own line."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("msadh."):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, stacklevel=level)


def paths_among(inputs: Iterable[object]) -> list[PathLike]:
    return [each for each in inputs if isinstance(each, str | os.PathLike)]


def put_in_obst(matrix: object, result: "TreeOutputs", key: str | None) -> None:
    """If the matrix is a TreeData. A failure is a warning, since raising would lose the result."""
    if key is None or not result._has_tree or not hasattr(matrix, "obst"):
        return
    from msadh.writers.scverse import add_tree

    try:
        if warning := add_tree(matrix, result._require_tree(), key):
            warn(warning)
    except ValueError as error:
        warn(f"the tree was not put into obst: {error}")
