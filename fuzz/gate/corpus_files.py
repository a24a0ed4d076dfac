"""A corpus is a folder of matrices. Its baseline records what each is known to cost."""

import hashlib
import json
import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path

from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.readers.former import read_as_stored
from msadh.readers.text import read_text
from msadh.runtime.files import write_atomically

OWN_CORPUS = Path(__file__).parents[1] / "corpus"
BASELINE_NAME = "baseline.json"
VERSION = 1
_SUFFIXES = ".csv .tsv .txt .bits .nex .nexus .nxs .phy .phylip .fa .fasta .h5ad"
_PRIORS = ".priors.csv"


@dataclass(frozen=True)
class Record:
    """One matrix's line in a baseline. `costs` has an entry for each approximation or solver."""

    digest: str
    optimum: float
    costs: Mapping[str, float]


def read_corpus(folder: Path, records: Mapping[str, Record] | None = None) -> dict[str, Instance]:
    """The matrices in a folder and below it. NAME.priors.csv holds the priors of NAME.csv.

    A file is read as msadh 0.1 did if only that reading has the digest in its record.
    """
    if not folder.is_dir():
        raise InputError("the corpus must be a folder", str(folder))
    corpus = {}
    for path in sorted(folder.rglob("*")):
        name, plain = path.relative_to(folder), Path(path.name.removesuffix(".gz"))
        is_hidden = any(part.startswith(".") for part in name.parts)
        is_matrix = plain.suffix.lower() in _SUFFIXES.split() and not plain.name.endswith(_PRIORS)
        if is_matrix and not is_hidden and path.is_file():
            priors = path.with_name(plain.stem + _PRIORS)
            is_stored = partial(_is_recorded, (records or {}).get(name.as_posix()))
            corpus[name.as_posix()] = read_as_stored(
                path, is_stored, priors=priors if priors.exists() else None
            )
    if not corpus:
        raise InputError(f"it holds no matrix, that is, no file ending in {_SUFFIXES}", str(folder))
    return corpus


def _is_recorded(record: Record | None, instance: Instance) -> bool:
    return record is None or record.digest == digest_of(instance)


def digest_of(instance: Instance) -> str:
    """Of the entries and weights, so that line ends and names may change."""
    digest = hashlib.sha256(f"{instance.scale} {instance.weights}".encode())
    for must, allowed in zip(instance.must, instance.allowed, strict=True):
        digest.update(f" {must:x}/{allowed:x}".encode())
    return digest.hexdigest()[:16]


def read_baseline(path: Path) -> dict[str, Record]:
    try:
        content = json.loads(read_text(path))
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"the baseline is not JSON: {error}", str(path)) from None
    if not (isinstance(content, dict) and isinstance(content.get("matrices"), dict)):
        raise InputError("this is not a baseline", str(path))
    if content.get("version") != VERSION:
        raise InputError(
            f"the baseline has version {content.get('version')}; this msadh reads {VERSION}",
            str(path),
        )
    for name, entry in content["matrices"].items():
        if not _is_record(entry):
            raise InputError("it needs a digest, an optimum and costs", str(path), name)
    return {
        name: Record(entry["digest"], entry["optimum"], entry["costs"])
        for name, entry in content["matrices"].items()
    }


def write_baseline(path: Path, records: Mapping[str, Record]) -> None:
    matrices = {name: asdict(record) for name, record in records.items()}
    content = {"version": VERSION, "matrices": matrices}
    write_atomically(path, json.dumps(content, indent=1, sort_keys=True) + "\n")


def _is_record(entry: object) -> bool:
    return (
        isinstance(entry, dict)
        and isinstance(entry.get("digest"), str)
        and isinstance(entry.get("costs"), dict)
        and all(
            isinstance(cost, int | float) and 0 <= cost < math.inf
            for cost in (entry.get("optimum"), *entry["costs"].values())
        )
    )
