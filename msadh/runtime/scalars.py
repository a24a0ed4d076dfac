"""Take numpy's numbers wherever Python's are taken."""

import functools
import sys
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
T = TypeVar("T")


def plain(value: Any) -> Any:
    """numpy's integers wrap around, and neither `random` nor `json` takes them."""
    numpy = sys.modules.get("numpy")
    is_numpy = numpy is not None and isinstance(value, numpy.generic | numpy.ndarray)
    return value.item() if is_numpy and value.ndim == 0 else value


def takes_numpy_scalars(function: Callable[Arguments, T]) -> Callable[Arguments, T]:
    @functools.wraps(function)
    def with_plain_numbers(*args: Any, **keywords: Any) -> T:
        return function(*map(plain, args), **{k: plain(value) for k, value in keywords.items()})

    return with_plain_numbers
