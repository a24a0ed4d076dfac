"""The optimum of a tiny matrix in microseconds, for the worst-case search.

It only steers: every failure and witness is judged again by the oracles. Loading the kernel takes
most of a second, so a search does so only once the oracles have cost it a while.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from msadh.model.instance import Instance
from msadh_oracles.matrix import distinct_rows

from . import truth
from .property import NotApplicable

_MOST_ROWS, _MOST_COLUMNS = 14, 62
_SECONDS_WITHOUT_KERNEL = 0.3

_kernel: Callable[..., int] | None = None
_is_searching = False
_oracle_seconds = 0.0


def load() -> None:
    global _kernel
    from .recurrence_kernel import least_cost

    _kernel = least_cost


def load_if_worthwhile() -> None:
    """For between two checks, so that it counts toward no time limit."""
    if _kernel is None and _oracle_seconds > _SECONDS_WITHOUT_KERNEL:
        load()


@contextmanager
def searching() -> Iterator[None]:
    global _is_searching
    _is_searching = True
    try:
        yield
    finally:
        _is_searching = False


def units(instance: Instance) -> int | None:
    """By the kernel within a search, or else by an oracle. None if the matrix is too large."""
    global _oracle_seconds
    rows = {row for row in zip(instance.must, instance.allowed, strict=True) if row[0]}
    is_tiny = len(rows) <= _MOST_ROWS and instance.num_characters <= _MOST_COLUMNS
    if _kernel and _is_searching and is_tiny:
        entries = [entry for row in rows for entry in row]
        return _kernel(np.array([*entries, *instance.weights], np.int64), len(rows))
    if len(distinct_rows(instance.must, instance.allowed)) > truth.MOST_ROWS:
        return None
    start = time.process_time()
    try:
        return truth.optimum(instance)
    except NotApplicable:
        return None
    finally:
        _oracle_seconds += (time.process_time() - start) * (_is_searching and is_tiny)
