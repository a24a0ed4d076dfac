"""The optimum of a tiny matrix in microseconds, for the worst-case search.

It only steers: every failure and witness is judged again by the oracles. Loading the kernel takes
most of a second, so a search does so only once it has spent a while without.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from msadh.model.instance import Instance

MOST_ROWS, MOST_COLUMNS = 14, 62

_kernel: Callable[..., int] | None = None
_is_searching = False
is_wanted = False
"""A search has asked for an optimum that the kernel would have given."""


def load() -> None:
    global _kernel
    from .recurrence_kernel import least_cost

    _kernel = least_cost


def is_loaded() -> bool:
    return _kernel is not None


@contextmanager
def searching() -> Iterator[None]:
    global _is_searching
    _is_searching = True
    try:
        yield
    finally:
        _is_searching = False


def units(instance: Instance) -> int | None:
    """None outside a search, or if the matrix is too large."""
    global is_wanted
    if not _is_searching or instance.num_characters > MOST_COLUMNS:
        return None
    rows = {row for row in zip(instance.must, instance.allowed, strict=True) if row[0]}
    if len(rows) > MOST_ROWS:
        return None
    is_wanted = True
    if _kernel is None:
        return None
    entries = [entry for row in rows for entry in row]
    return _kernel(np.array([*entries, *instance.weights], np.int64), len(rows))
