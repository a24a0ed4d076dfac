"""Lowered size thresholds, drawn with each case, so that tiny matrices run the code of huge ones.

They are found in their homes by their annotations, so a new one is drawn with no change here.
"""

import importlib
import json
import pkgutil
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from functools import cache
from pathlib import Path
from random import Random
from types import ModuleType
from typing import NamedTuple, get_type_hints

import msadh.thresholds
from msadh.errors import InputError
from msadh.text.decoding import read_text

Lowered = Mapping[str, int]
"""Values by name, such as ``graph_sizes.TILE_WORDS``. The other thresholds keep their defaults."""

SHORT_SEARCH = {"search_sizes.FRUITLESS_SWEEPS": 40}
"""On a few taxa, the tree search would otherwise go on for seconds after finding the optimum."""
ENDING = ".thresholds.json"
VERSION = 1
# A path often needs one threshold lowered and another left alone, so the share varies by case.
_SHARES = (0, 0.2, 0.5, 0.5, 0.8)
# On more rows than these, tiny chunks would take minutes, so a default above `_CHUNK` is only
# divided. The oracles' work is exponential, so there they also keep their small defaults.
_FEW_ROWS, _ORACLE_ROWS = 45, 9
_CHUNK, _MOST_HALVINGS = 4096, 8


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
    """`rows` is the size of the case."""
    share, lowered = rng.choice(_SHARES), {}
    may_weaken &= rng.random() < 0.3
    for label, threshold in known().items() if share else ():
        if rng.random() < share and (may_weaken or not threshold.weakens):
            value = rng.choice(threshold.values)
            is_oracles = label.startswith("oracles.")
            if rows > (_ORACLE_ROWS if is_oracles else _FEW_ROWS) and threshold.default > _CHUNK:
                lowered[label] = max(value, threshold.default >> rng.randint(1, _MOST_HALVINGS))
            elif rows <= _ORACLE_ROWS or not is_oracles:
                lowered[label] = value
    return lowered


@contextmanager
def applied(lowered: Lowered) -> Iterator[None]:
    changed = [(known()[label], value) for label, value in lowered.items()]
    before = [(one, getattr(one.home, one.name)) for one, _ in changed]
    try:
        for threshold, value in changed:
            setattr(threshold.home, threshold.name, value)
        yield
    finally:
        for threshold, value in before:
            setattr(threshold.home, threshold.name, value)


def defaults() -> AbstractContextManager[None]:
    return applied({label: threshold.default for label, threshold in known().items()})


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
