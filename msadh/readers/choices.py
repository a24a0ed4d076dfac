"""The options that say how to read a matrix, checked and brought into one form."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

from msadh.errors import InputError
from msadh.model.reading_plan import to_flags

LONG_FORMATS = ("alleles", "tapes", "pairs", "gestalt")
ANNDATA_FORMATS = ("h5ad", "h5td", "zarr")
FORMATS = (
    *("csv", "tsv", "table", *LONG_FORMATS, "events", "bits", "fasta", "nexus", "phylip", "tnt"),
    *("vcf", "mtx", "sphyr", "scite", *ANNDATA_FORMATS),
)
STATES = ("lineage", "genotype", "ordered", "binary")

_LISTS = (
    *("ignore_columns", "keep_columns", "site_columns", "cell_column", "barcode_column"),
    *("unedited", "unknown", "mutated"),
)
_SHARE, _COUNT = (0, 1), (0, math.inf)
_RANGES = {
    **dict.fromkeys(("default_prior", "max_cell_missing", "max_site_missing"), _SHARE),
    **dict.fromkeys(("threshold", "min_umi", "min_depth", "min_quality"), _COUNT),
}
# The options that only some formats can obey.
_ONLY_FOR = {
    "layer": ("AnnData and TreeData", ANNDATA_FORMATS),
    "barcode_column": ("tables of alleles or tapes", LONG_FORMATS[:2]),
    "estimate_priors": ("tables of alleles or tapes", LONG_FORMATS[:2]),
    "top_umi": ("tables of alleles or tapes", LONG_FORMATS[:2]),
    **dict.fromkeys(("min_umi", "umi_column"), ("long tables", LONG_FORMATS)),
    **dict.fromkeys(("min_depth", "min_quality", "passed_only"), ("VCF", ("vcf",))),
}


@dataclass(frozen=True)
class Choices:
    """The keywords of `msadh.read`, which describes them."""

    format: str | None = None
    layer: str | None = None
    encoding: str | None = None
    header: bool | None = None
    names: bool | None = None
    transpose: bool | None = None
    cell_column: Sequence[str] = ()
    barcode_column: Sequence[str] = ()
    site_columns: Sequence[str] = ()
    ignore_columns: Sequence[str] = ()
    keep_columns: Sequence[str] = ()
    states: str | None = None
    unedited: Sequence[str] = ()
    unknown: Sequence[str] = ()
    mutated: Sequence[str] = ()
    threshold: float | None = None
    missing: str = "free"
    only: Mapping[str, str] | None = None
    umi_column: str | None = None
    min_umi: float | None = None
    top_umi: bool = False
    max_site_missing: float | None = None
    max_cell_missing: float | None = None
    min_depth: float | None = None
    min_quality: float | None = None
    passed_only: bool = False
    priors: Any = None
    estimate_priors: bool = False
    weights: Any = None
    default_prior: float | None = None
    count_sites_from: int | None = None
    annotate: Any = None
    legacy_reading: bool = False

    def __post_init__(self) -> None:
        settled = vars(self)
        settled |= {name: tuple(map(str, as_list(settled[name]))) for name in _LISTS}
        for names, kind in ((("transpose", "header", "names"), bool), (("layer",), str)):
            settled |= {name: kind(settled[name]) for name in names if settled[name] is not None}
        settled |= {f.name: bool(settled[f.name]) for f in fields(self) if f.default is False}
        settled |= {name: _number(name, settled[name]) for name in _RANGES}
        settled["format"] = self.format and self.format.lower()
        if self.only is not None:
            if not isinstance(self.only, Mapping):
                raise InputError("only must be a dictionary {column: value}")
            settled["only"] = {str(column): str(value) for column, value in self.only.items()}
        if self.count_sites_from not in (None, 0, 1):
            raise InputError(f"sites count from 0 or 1, not from {self.count_sites_from!r}")
        if self.count_sites_from is not None:
            settled["count_sites_from"] = int(self.count_sites_from)
        self._check()

    @property
    def given(self) -> dict[str, Any]:
        """Those that differ from their defaults."""
        pairs = ((each, getattr(self, each.name)) for each in fields(self))
        return {f.name: v for f, v in pairs if type(v) is not type(f.default) or v != f.default}

    @property
    def has_priors(self) -> bool:
        return self.priors is not None and self.priors is not False

    @property
    def says_what_values_mean(self) -> bool:
        return bool(self.states or self.unedited or self.unknown or self.makes_calls)

    @property
    def makes_calls(self) -> bool:
        """Whether each entry is to become mutated or not, with no alleles."""
        return bool(self.mutated) or self.threshold is not None

    @property
    def labels_wanted(self) -> list[str]:
        """What `annotate` names, which may be columns of the matrix's own file."""
        return [each for each in as_list(self.annotate) if isinstance(each, str)]

    def check_obeyed_by(self, format: str | None) -> None:
        for name in self.given.keys() & _ONLY_FOR.keys():
            if format not in _ONLY_FOR[name][1]:
                raise InputError(f"{to_flags({name: True})[0]} is only for {_ONLY_FOR[name][0]}")

    def _check(self) -> None:
        if self.missing not in ("free", "zero"):
            raise InputError(f"missing must be 'free' or 'zero', not {self.missing!r}")
        for name, value, known in (
            ("states", self.states, STATES),
            ("the format", self.format, FORMATS),
        ):
            if value not in (None, *known):
                raise InputError(f"{name} must be one of {', '.join(known)}, not {value!r}")
        if self.has_priors + self.estimate_priors + (self.weights is not None) > 1:
            raise InputError("priors and weights both set the cost of a change: give only one")
        for one, other in ("unedited", "unknown"), ("unedited", "mutated"), ("mutated", "unknown"):
            if both := set(getattr(self, one)) & set(getattr(self, other)):
                raise InputError(f"{min(both)!r} cannot be both {one} and {other}")
        if self.threshold is not None and self.states not in (None, "binary"):
            raise InputError(f"--threshold makes each entry 0 or 1, and not --states {self.states}")
        if self.umi_column is not None and self.min_umi is None and not self.top_umi:
            raise InputError("--umi-column goes with --min-umi or --top-umi")


def _number(name: str, given: Any) -> float | None:
    if given is None:
        return None
    try:
        # Through its text, so that a float32 keeps the digits that it shows.
        number = float(str(given))
    except ValueError:
        number = math.nan
    (low, high), is_open = _RANGES[name], name in ("default_prior", "threshold")
    if not low <= number <= high or number == math.inf or (is_open and not number):
        span = f"{'(' if is_open else '['}{low}, {'1]' if high == 1 else 'inf)'}"
        raise InputError(f"the {name.replace('_', ' ')} {given!r} is outside {span}")
    return int(number) if number.is_integer() else number


def as_list(given: Any) -> list[Any]:
    """One value or several. A dictionary, a series and a data frame are each one."""
    if given is None:
        return []
    is_one = isinstance(given, str | bytes | os.PathLike | Mapping) or hasattr(given, "to_dict")
    if is_one or not isinstance(given, Iterable) or getattr(given, "ndim", 1) == 0:
        return [given]
    return list(given)
