"""Declare related flags once, and hand them to a command as one mapping."""

import functools
import inspect
from collections.abc import Callable, Sequence
from typing import Any

Command = Callable[..., None]
Adjust = Callable[[dict[str, Any]], dict[str, Any]]


def flag_group(
    parameter: str, adjust: Adjust = dict
) -> Callable[[Command], Callable[[Command], Command]]:
    """Turn a function, of which only the signature is used, into a decorator for commands.

    Typer sees the function's flags in place of the command's `parameter`, which then receives
    those whose value is not None, after `adjust`.
    """

    def for_declaration(declaration: Command) -> Callable[[Command], Command]:
        flags = list(inspect.signature(declaration).parameters.values())
        return functools.partial(add_flags, parameter, adjust, flags)

    return for_declaration


def add_flags(
    parameter: str, adjust: Adjust, flags: Sequence[inspect.Parameter], command: Command
) -> Command:
    own = inspect.signature(command, eval_str=True).parameters

    @functools.wraps(command)
    def with_flags(**arguments: Any) -> None:
        values = {flag.name: arguments.pop(flag.name) for flag in flags}
        given = {name: value for name, value in values.items() if value is not None}
        command(**arguments, **{parameter: adjust(given)})

    parameters = [
        flag.replace(kind=flag.KEYWORD_ONLY)
        for name in own
        for flag in (flags if name == parameter else [own[name]])
    ]
    with_flags.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_flags.__annotations__ = {flag.name: flag.annotation for flag in parameters}
    return with_flags
