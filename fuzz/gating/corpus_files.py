"""A corpus is a folder of matrices. Every other file in it is accounted for too."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.readers.former import read_as_stored

from .baselines import BaselineEntry, digest_of

OWN_CORPUS = Path(__file__).parents[1] / "corpus"
BASELINE_NAME = "baseline.json"
_SUFFIXES = ".csv .tsv .txt .bits .nex .nexus .nxs .phy .phylip .fa .fasta .tnt .vcf .h5ad .h5td"
# The keyword of `read` that takes each file beside a matrix.
_COSTS = {"priors": ".priors.csv", "weights": ".weights.csv"}


@dataclass
class Corpus:
    """`others` are the files that are neither a matrix nor its costs, and links to folders."""

    matrices: dict[str, Instance] = field(default_factory=dict)
    files: list[Path] = field(default_factory=list)
    others: list[Path] = field(default_factory=list)


def read_corpus(folder: Path, entries: Mapping[str, BaselineEntry] | None = None) -> Corpus:
    """The matrices in a folder and below it. NAME.priors.csv holds the priors of NAME.csv.

    A file is read as msadh 0.1 did if only that reading has the digest in its entry.
    """
    if not folder.is_dir():
        raise InputError("the corpus must be a folder", str(folder))
    corpus = Corpus()
    for path in sorted(folder.rglob("*")):
        name, plain = path.relative_to(folder), Path(path.name.removesuffix(".gz"))
        if any(part.startswith(".") for part in name.parts):
            continue
        is_costs = plain.name.endswith(tuple(_COSTS.values()))
        if plain.suffix.lower() in _SUFFIXES.split() and not (is_costs or path.is_dir()):
            beside = {key: path.with_name(plain.stem + ending) for key, ending in _COSTS.items()}
            costs = {key: file for key, file in beside.items() if file.exists()}
            is_stored = partial(_is_recorded, (entries or {}).get(name.as_posix()))
            corpus.matrices[name.as_posix()] = read_as_stored(path, is_stored, **costs)
            corpus.files += path, *costs.values()
        elif path.is_symlink() or not path.is_dir():
            corpus.others.append(path)
    if not corpus.matrices:
        raise InputError(f"it holds no matrix, that is, no file ending in {_SUFFIXES}", str(folder))
    corpus.others = sorted({*corpus.others} - {*corpus.files})
    return corpus


def _is_recorded(entry: BaselineEntry | None, instance: Instance) -> bool:
    return entry is None or entry.digest == digest_of(instance)
