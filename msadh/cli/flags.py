"""Make a command's flags from the keywords of the public function that it calls.

An option is declared once, in that function: its type and default in the signature, and its help
in the first paragraph of its entry under Parameters. A `Spelling` adds what only a flag has.
"""

import functools
import inspect
import math
import re
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, NamedTuple, Union, get_args, get_origin

import typer

import msadh
from msadh.cli.flag_groups import Adjust, Command, add_flags
from msadh.runtime.keywords import keywords_of

_METAVARS = {int: "N", float: "X", str: "NAME"}


class Spelling(NamedTuple):
    """`flag` replaces the keyword's own name, and `kind` its type, such as ``list[str]``."""

    metavar: str | None = None
    flag: str | None = None
    kind: Any = None
    parser: Callable[[str], Any] | None = None


def _to_seconds(text: str) -> float:
    with suppress(ValueError):
        if float(text) > 0:
            return float(text)
    raise typer.BadParameter("give a number of seconds above 0, or inf for no limit")


def _to_gigabytes(text: str) -> float:
    size = re.fullmatch(r"(\d+\.?\d*|\.\d+) *(?:([MGT])i?B?)?", text, re.IGNORECASE)
    if not size or not 0 < float(size[1]) < math.inf:
        raise typer.BadParameter("give a size above 0, such as 4 (gigabytes), 4G or 500M")
    return float(size[1]) * {"M": 0.001, "G": 1, "T": 1000}[(size[2] or "G").upper()]


_USUAL = {
    "time_limit": Spelling("S", parser=_to_seconds),
    "memory_limit": Spelling("GB", parser=_to_gigabytes),
    "scheduler": Spelling("ADDRESS"),
}


def flags_of(
    function: Callable[..., Any],
    parameter: str,
    skip: Collection[str] = (),
    adjust: Adjust = dict,
    **spellings: Spelling,
) -> Callable[[Command], Command]:
    """A decorator that gives a command a flag for each keyword-only parameter of `function`.

    The command's `parameter` receives the flags that were given, after `adjust`, so the function
    applies its own defaults. `progress` gets no flag, nor what it passes on to `read`.
    """
    entries, keywords = described(function), inspect.signature(function).parameters
    skip = ["progress", *skip, *(keywords_of(msadh.read) if "reading" in keywords else ())]
    flags = [
        _to_flag(keyword, _resolved(name, entries), spellings.get(name) or _USUAL.get(name))
        for name, keyword in keywords.items()
        if keyword.kind is keyword.KEYWORD_ONLY and name not in skip
    ]
    return functools.partial(add_flags, parameter, adjust, flags)


def described(function: Callable[..., Any]) -> dict[str, str]:
    """The first paragraph on each parameter, in a NumPy docstring."""
    section = (inspect.getdoc(function) or "").partition("Parameters\n----------\n")[2]
    entries = re.findall(r"(?m)^(\S.*)\n((?: +\S.*\n?)+)", re.split(r"\n\w+\n---", section)[0])
    return {name: " ".join(text.split()) for names, text in entries for name in names.split(", ")}


def _resolved(name: str, entries: dict[str, str]) -> str:
    text = entries.get(name, "")
    if home := re.fullmatch(r"As for `(\w+)`\.", text):
        return _resolved(name, described(getattr(msadh, home[1])))
    return re.sub(r"`+([^`]+)`+", lambda m: _flag_for(m[1]) if m[1] in entries else m[1], text)


def _flag_for(name: str) -> str:
    return f"-{name}" if len(name) == 1 else f"--{name.replace('_', '-')}"


def _to_flag(keyword: inspect.Parameter, text: str, spelling: Spelling | None) -> inspect.Parameter:
    metavar, flag, kind, parser = spelling or Spelling()
    flag, default = flag or _flag_for(keyword.name), keyword.default
    if kind is None and (kind := _kind_of(keyword.annotation)) is None:
        kind, metavar = str, metavar or "FILE"
    if kind is bool and default is not False:
        flag += f"/--no-{flag[2:]}"
    if get_origin(kind) is list:
        text, metavar = f"{text} Repeatable.", metavar or "NAME"
    if default not in (None, (), "") and default is not False:
        text += f"  [default: {default:g}]" if kind is float else f"  [default: {default}]"
    option = typer.Option(flag, metavar=metavar or _METAVARS.get(kind), help=text, parser=parser)
    return keyword.replace(annotation=Annotated[kind | None, option], default=None)


def _kind_of(annotation: Any) -> Any:
    """None for a type that only Python can give, of which a command line has the file."""
    options = get_args(annotation) if get_origin(annotation) in (Union, UnionType) else [annotation]
    kind, *others = (option for option in options if option is not NoneType)
    if not others and get_origin(kind) is Sequence:
        return list[str]
    is_plain = kind in (bool, *_METAVARS) or get_origin(kind) is Literal
    return kind if is_plain and not others else None
