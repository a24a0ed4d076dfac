"""Find the reading of a file under which a certificate, a proof or a baseline was stored."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.readers.files import read_matrix
from msadh.text.decoding import Piped

FORMER_READING = (
    "warning: this was stored under msadh 0.1's reading of the matrix (--legacy-reading), so it "
    "was checked against that"
)
"""How the note starts."""
READ_DIFFERENTLY = (
    "if the file and the options are the same, msadh may now read the file differently than when "
    "this was stored: msadh convert shows how it is read"
)
"""What to add wherever something that was stored does not fit the matrix."""


def read_as_stored(matrix: Any, is_stored: Callable[[Instance], bool], **options: Any) -> Instance:
    """Today's reading of a file or object, unless only the former one is what `is_stored` wants.

    The last note of a former reading says so. If neither fits, this is just today's reading, or
    its refusal.
    """
    matrix, options = _kept(matrix), {name: _kept(value) for name, value in options.items()}
    today: Instance | InputError
    try:
        today = read_matrix(matrix, **options)
    except InputError as refusal:
        today = refusal
    if isinstance(today, Instance) and is_stored(today):
        return today
    former = None
    with suppress(InputError):
        former = read_matrix(matrix, **options | {"legacy_reading": True})
    if former is not None and former != today and is_stored(former):
        now = f"reads {today.notes[0]}" if isinstance(today, Instance) else f"refuses: {today}"
        note = f"{FORMER_READING}. It says nothing of the matrix otherwise, and msadh now {now}"
        return replace(former, notes=(*former.notes, note))
    if isinstance(today, InputError):
        is_readable = not today.cause.startswith("cannot read")
        cause = f"{today.cause}; {READ_DIFFERENTLY}" if is_readable else today.cause
        raise InputError(cause, today.source, today.place)
    return today


def _kept(given: Any) -> Any:
    """Standard input can be read only once."""
    return Piped() if isinstance(given, str) and given == "-" else given
