"""What every public function does with its arguments before it runs."""

import functools
import inspect
from collections.abc import Callable, Mapping
from typing import Any, ParamSpec, TypeVar, get_args

from msadh.errors import InputError
from msadh.runtime.scalars import takes_numpy_scalars

Arguments = ParamSpec("Arguments")
T = TypeVar("T")


def public(function: Callable[Arguments, T]) -> Callable[Arguments, T]:
    """Take numpy's numbers, and refuse an unknown keyword with an `InputError`."""
    known = keywords_of(function)

    @functools.wraps(function)
    def with_known_keywords(*args: Any, **keywords: Any) -> T:
        for name in keywords.keys() - known:
            from difflib import get_close_matches

            guess = "".join(f"; is it {near!r}?" for near in get_close_matches(name, known, 1))
            raise InputError(f"{function.__name__}() has no keyword {name!r}{guess}")
        return function(*args, **keywords)

    return takes_numpy_scalars(with_known_keywords)


def keywords_of(function: Callable[..., Any]) -> set[str]:
    """With those that a ``**`` parameter unpacks from a `TypedDict`."""
    names: set[str] = set()
    for name, parameter in inspect.signature(function).parameters.items():
        is_many = parameter.kind is parameter.VAR_KEYWORD
        names.update(get_args(parameter.annotation)[0].__annotations__ if is_many else [name])
    return names


def fields_from(kind: type[T], arguments: Mapping[str, Any], **others: Any) -> T:
    """A dataclass of settings, from those of a call's arguments that it has fields for."""
    names = inspect.signature(kind).parameters.keys() & arguments.keys()
    return kind(**{name: arguments[name] for name in names} | others)
