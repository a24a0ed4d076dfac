"""Lowered size thresholds, drawn with each case, so that tiny matrices run the code of huge ones.

They are found in their homes by their annotations, so a new one is drawn with no change here.
"""

import importlib
import json
import pkgutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from random import Random
from types import ModuleType
from typing import NamedTuple, get_type_hints

import msadh.thresholds
from msadh.errors import InputError
from msadh.readers.text import read_text

Lowered = Mapping[str, int]
"""Values by name, such as ``graph_sizes.TILE_WORDS``. The other thresholds keep their defaults."""

ENDING = ".thresholds.json"
VERSION = 1
# A path often needs one threshold lowered and another left alone, so the share varies by case.
_SHARES = (0, 0, 0.15, 0.4, 0.4, 0.8)
# On more rows than this, a tiny chunk would take minutes, so a default is only divided.
_FEW_ROWS = 45
_MOST_HALVINGS = 8


class Threshold(NamedTuple):
    home: ModuleType
    name: str
    default: int
    values: tuple[int, ...]
    weakens: bool


@cache
def known() -> dict[str, Threshold]:
    modules = pkgutil.iter_modules(msadh.thresholds.__path__)
    homes = {module.name: f"msadh.thresholds.{module.name}" for module in modules}
    found = {}
    for label, path in (homes | {"oracles": "msadh_oracles.thresholds"}).items():
        home = importlib.import_module(path)
        for name, hint in get_type_hints(home, include_extras=True).items():
            values, *marks = hint.__metadata__
            weakens = msadh.thresholds.WEAKENS in marks
            found[f"{label}.{name}"] = Threshold(home, name, getattr(home, name), values, weakens)
    return found


def draw(rng: Random, rows: int, may_weaken: bool) -> dict[str, int]:
    share, lowered = rng.choice(_SHARES), {}
    may_weaken &= rng.random() < 0.5
    for label, threshold in known().items() if share else ():
        if rng.random() < share and (may_weaken or not threshold.weakens):
            lowered[label] = rng.choice(threshold.values)
            if rows > _FEW_ROWS:
                divided = threshold.default >> rng.randint(1, _MOST_HALVINGS)
                lowered[label] = max(lowered[label], divided)
    return lowered


@contextmanager
def applied(lowered: Lowered) -> Iterator[None]:
    changed = [(known()[label], value) for label, value in lowered.items()]
    try:
        for threshold, value in changed:
            setattr(threshold.home, threshold.name, value)
        yield
    finally:
        for threshold, _ in changed:
            setattr(threshold.home, threshold.name, threshold.default)


def are_lowered() -> bool:
    """Then a run may take more steps than usual."""
    return any(_in_force())


def are_weakened() -> bool:
    """Then a run, or its certificate, may leave a gap."""
    return any(threshold.weakens for threshold in _in_force())


def _in_force() -> Iterator[Threshold]:
    return (one for one in known().values() if getattr(one.home, one.name) != one.default)


def show(lowered: Lowered) -> str:
    return ", ".join(f"{label} = {value}" for label, value in lowered.items())


def to_file(lowered: Lowered) -> bytes:
    return json.dumps({"version": VERSION, "thresholds": lowered}, indent=1).encode() + b"\n"


def saved_beside(case: Path) -> dict[str, int]:
    """Those of a saved failure. One that this version no longer has is passed over."""
    path = case.with_name(case.stem + ENDING)
    if not path.exists():
        return {}
    try:
        content = json.loads(read_text(path))
        version, lowered = content["version"], dict(content["thresholds"])
    except (ValueError, RecursionError, LookupError, TypeError):
        raise InputError("this is not a file of thresholds", str(path)) from None
    if version != VERSION:
        raise InputError(f"it has version {version}; this msadh reads {VERSION}", str(path))
    kept = {label: value for label, value in lowered.items() if label in known()}
    for label, value in kept.items():
        ends = known()[label].default, *known()[label].values
        if type(value) is not int or not min(ends) <= value <= max(ends):
            raise InputError(
                f"expected a whole number, {min(ends)} to {max(ends)}", str(path), label
            )
    return kept
