"""A data folder's reference.tsv: real matrices, their best known costs, and their targets."""

import csv
from dataclasses import dataclass
from pathlib import Path

from benchmarks.process import ROOT
from msadh.errors import InputError

_DEFAULT_DATA = ROOT.parent / "shared" / "data"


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


def read_references(data: Path | None) -> list[Reference]:
    """With no folder given: the default folder's rows, or none if it is absent."""
    if data is None and not _DEFAULT_DATA.is_dir():
        return []
    path = (data or _DEFAULT_DATA).resolve() / "reference.tsv"
    try:
        with path.open(newline="") as stream:
            return [_parse(row, path.parent) for row in csv.DictReader(stream, delimiter="\t")]
    except OSError as error:
        raise InputError(f"cannot read: {error.strerror}", str(path)) from None
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"a column is missing or malformed: {error}", str(path)) from None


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
