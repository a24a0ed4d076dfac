"""A baseline records what each matrix of a corpus is known to cost, and what has judged it.

Version 1 is version 2 with no named solver and no claim, and with no entry for a matrix that its
solver skipped.
"""

import hashlib
import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path

from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.runtime.files import write_atomically
from msadh.text.decoding import read_text

VERSION = 2
SOLVER = "solver"
"""The key of a user's solver among the costs. One that has a name is ``solver:NAME``."""


@dataclass(frozen=True)
class BaselineEntry:
    """One matrix's line.

    Attributes
    ----------
    optimum
        None if nothing has needed it.
    costs
        For each of msadh's approximations, and each solver.
    claims
        The user's claims whose preconditions it met.
    """

    digest: str
    optimum: float | None = None
    costs: Mapping[str, float] = field(default_factory=dict)
    claims: Sequence[str] = ()


@dataclass(frozen=True)
class Baseline:
    entries: Mapping[str, BaselineEntry] = field(default_factory=dict)
    version: int = VERSION

    @property
    def solvers(self) -> set[str]:
        return {key for entry in self.entries.values() for key in entry.costs if is_solver(key)}

    @property
    def claims(self) -> set[str]:
        return {name for entry in self.entries.values() for name in entry.claims}

    def expects(self, solver: str) -> bool:
        """Whether a solver must have its costs here: it has a name, or some solver has costs."""
        return solver != SOLVER or bool(self.solvers)


def is_solver(key: str) -> bool:
    return key.partition(":")[0] == SOLVER


def digest_of(instance: Instance) -> str:
    """Of the entries and weights, so that line ends and names may change."""
    digest = hashlib.sha256(f"{instance.scale} {instance.weights}".encode())
    for must, allowed in zip(instance.must, instance.allowed, strict=True):
        digest.update(f" {must:x}/{allowed:x}".encode())
    return digest.hexdigest()[:16]


def read_baseline(path: Path) -> Baseline:
    try:
        content = json.loads(read_text(path))
    except (ValueError, RecursionError) as error:
        raise InputError(f"the baseline is not JSON: {error}", str(path)) from None
    if not (isinstance(content, dict) and isinstance(content.get("matrices"), dict)):
        raise InputError("this is not a baseline", str(path))
    if (version := content.get("version")) not in range(1, VERSION + 1):
        raise InputError(
            f"the baseline has version {version}; this msadh reads 1 to {VERSION}", str(path)
        )
    entries = {}
    for name, one in content["matrices"].items():
        if not _is_entry(one):
            raise InputError("it needs a digest, an optimum and costs", str(path), name)
        claims = one.get("claims", [])
        entries[name] = BaselineEntry(one["digest"], one["optimum"], one["costs"], claims)
    return Baseline(entries, content["version"])


def write_baseline(path: Path, entries: Mapping[str, BaselineEntry]) -> None:
    matrices = {
        name: {key: value for key, value in asdict(entry).items() if value or key != "claims"}
        for name, entry in entries.items()
    }
    content = {"version": VERSION, "matrices": matrices}
    write_atomically(path, json.dumps(content, indent=1, sort_keys=True) + "\n")


def _is_entry(one: object) -> bool:
    def is_cost(cost: object) -> bool:
        return isinstance(cost, int | float) and 0 <= cost < math.inf

    return (
        isinstance(one, dict)
        and isinstance(one.get("digest"), str)
        and (one.get("optimum", "") is None or is_cost(one.get("optimum")))
        and isinstance(one.get("costs"), dict)
        and all(map(is_cost, one["costs"].values()))
        and isinstance(claims := one.get("claims", []), list)
        and all(isinstance(name, str) for name in claims)
    )
