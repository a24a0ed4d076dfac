"""A data folder's tables of real matrices, with their best known costs and their targets."""

import csv
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from benchmarks.process import ROOT
from msadh.errors import InputError

_DEFAULT_DATA = ROOT.parent / "shared" / "data"
Row = TypeVar("Row")


@dataclass(frozen=True)
class Reference:
    matrix: Path
    priors: Path | None
    taxa: int
    lower: float | None
    best: float
    target: str
    """`prove` the optimum, or `match` the best cost."""
    seconds: float

    @property
    def name(self) -> str:
        stem = self.matrix.stem.replace("_character_matrix", "")
        return f"{stem} + priors" if self.priors else stem


@dataclass(frozen=True)
class Dense:
    matrix: Path
    taxa: int
    best: float
    gap: float
    """To be reached within `seconds`; 0 is a proof."""
    seconds: float
    published: float | None
    """The cost of the cheapest published tree."""


def read_references(data: Path | None) -> list[Reference]:
    return _read(data, "reference.tsv", _parse)


def read_dense(data: Path | None) -> list[Dense]:
    """A data folder need not have any."""
    name = "dense/targets.tsv"
    return _read(data, name, _parse_dense) if ((data or _DEFAULT_DATA) / name).exists() else []


def _read(data: Path | None, name: str, parse: Callable[[dict[str, str], Path], Row]) -> list[Row]:
    """With no folder given: the default folder's rows, or none if it is absent."""
    if data is None and not _DEFAULT_DATA.is_dir():
        return []
    path = (data or _DEFAULT_DATA).resolve() / name
    try:
        with path.open(newline="") as stream:
            return [parse(row, path.parent) for row in csv.DictReader(stream, delimiter="\t")]
    except OSError as error:
        raise InputError(f"cannot read: {error.strerror}", str(path)) from None
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"a column is missing or malformed: {error}", str(path)) from None


def _parse_dense(row: dict[str, str], folder: Path) -> Dense:
    return Dense(
        matrix=folder / row["matrix"],
        taxa=int(row["taxa"]),
        best=float(row["best"]),
        gap=float(row["gap_target"]),
        seconds=float(row["seconds"]),
        published=float(row["best_published"]) if row["best_published"] else None,
    )


def _parse(row: dict[str, str], data: Path) -> Reference:
    return Reference(
        matrix=data / row["matrix"],
        priors=data / row["priors"] if row["priors"] else None,
        taxa=int(row["taxa"]),
        lower=float(row["lower"]) if row["lower"] else None,
        best=float(row["best"]),
        target=row["target"],
        seconds=float(row["seconds"]),
    )
