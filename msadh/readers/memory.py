"""Make an Instance of data that is already in memory."""

from collections.abc import Sequence
from typing import Any

from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.readers.interpreting import Choices, finish, interpret
from msadh.readers.objects import to_grid
from msadh.readers.site_keys import Sites


def to_instance(
    data: Any,
    *,
    priors: Any = None,
    weights: Any = None,
    missing: str = "free",
    transpose: bool = False,
    ignore_columns: Sequence[str] = (),
    states: str | None = None,
) -> Instance:
    """Take an array, a data frame, or a list or dictionary of rows or of bit strings.

    Values mean what they do in a file, and None and NaN are missing. The other arguments are
    those of `read_matrix`.
    """
    choices = Choices(transpose, priors, weights, missing, ignore_columns, states)
    if not isinstance(data, Instance):
        return interpret(to_grid(data), type(data).__name__, choices, [])
    if transpose or ignore_columns or states:
        raise InputError("transpose, ignore_columns and states do not apply to an Instance")
    return finish(data, Sites.of(data), choices, list(data.notes))
