"""Reject settings that make no sense, before any work is done."""

from collections.abc import Callable, Sequence
from numbers import Integral, Real
from typing import Any

from msadh.errors import InputError
from msadh.methods.options import COVERS, HITTING_SETS, METHODS, PAPER_METHODS, SolveOptions
from msadh.model.instance import Instance

_METHODS_TAKING = {
    "scheduler": ("auto",),
    "cover": ("cover-approx",),
    "hitting_set": ("hitting-approx",),
    "confidence": ("random-fpt",),
    "trials": ("random-fpt",),
    "preprocess": PAPER_METHODS,
    "steps": PAPER_METHODS,
}
_RANGES: dict[str, tuple[type, Callable[[Any], bool], str]] = {
    "q": (Integral, lambda value: value >= 0, "a whole number, 0 or more"),
    "p": (Integral, lambda value: value >= 0, "a whole number, 0 or more"),
    "seed": (Integral, lambda value: True, "a whole number"),
    "threads": (Integral, lambda value: value >= 1, "a whole number, 1 or more"),
    "trials": (Integral, lambda value: value >= 1, "a whole number, 1 or more"),
    "time_limit": (Real, lambda value: value >= 0, "a number of seconds, 0 or more"),
    "memory_limit": (Real, lambda value: value > 0, "a number of gigabytes above 0"),
    "confidence": (Real, lambda value: 0 < value < 1, "above 0 and below 1"),
}


def check_options(instance: Instance, options: SolveOptions) -> None:
    check_settings(options)
    if options.start is not None and len(options.start.placement) != instance.num_taxa:
        raise InputError(
            f"the start tree has {len(options.start.placement)} taxa, "
            f"but the matrix has {instance.num_taxa}"
        )


def check_settings(options: SolveOptions) -> None:
    """All that can be judged before the matrix is read."""
    _check_choice("method", options.method, METHODS)
    for name, choices in (("cover", COVERS), ("hitting_set", HITTING_SETS)):
        if getattr(options, name) is not None:
            _check_choice(name, getattr(options, name), choices)
    for name in _RANGES:
        check_setting(name, getattr(options, name))
    for name, methods in _METHODS_TAKING.items():
        if getattr(options, name) and options.method not in methods:
            raise InputError(
                f"{_flag(name)} is for --method {', '.join(methods)}, not {options.method}"
            )
    for one, other in (("q", "p"), ("confidence", "trials")):
        if getattr(options, one) is not None and getattr(options, other) is not None:
            raise InputError(f"give {_flag(one)} or {_flag(other)}, not both")


def check_setting(name: str, value: object) -> None:
    """One of the numbers in `SolveOptions`."""
    kind, is_in_range, expected = _RANGES[name]
    if value is None and name != "seed":
        return
    if isinstance(value, bool) or not isinstance(value, kind) or not is_in_range(value):
        raise InputError(f"{_flag(name)} must be {expected}, not {value!r}")


def _check_choice(name: str, value: str, choices: Sequence[str]) -> None:
    if value not in choices:
        raise InputError(f"{_flag(name)} must be one of {', '.join(choices)}, not {value!r}")


def _flag(name: str) -> str:
    return f"-{name}" if len(name) == 1 else f"--{name.replace('_', '-')}"
