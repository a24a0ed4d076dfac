"""The options that say how to read a matrix, checked and brought into one form."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from msadh.errors import InputError

LONG_FORMATS = ("alleles", "tapes", "pairs", "gestalt")
FORMATS = (
    *("csv", "tsv", *LONG_FORMATS),
    *("bits", "fasta", "nexus", "phylip", "tnt", "vcf", "sphyr", "scite", "h5ad", "h5td"),
)
STATES = ("lineage", "genotype", "ordered")

_LISTS = ("ignore_columns", "keep_columns", "site_columns", "unedited", "unknown")
_SWITCHES = ("transpose", "header", "names", "legacy_reading")
_NOT_LEGACY = (*_LISTS[1:], "cell_column", "barcode_column", "only")


@dataclass(frozen=True)
class Choices:
    """The keywords of `msadh.read`, which describes them."""

    priors: Any = None
    weights: Any = None
    default_prior: float | None = None
    count_sites_from: int | None = None
    missing: str = "free"
    states: str | None = None
    unedited: Sequence[str] = ()
    unknown: Sequence[str] = ()
    transpose: bool | None = None
    ignore_columns: Sequence[str] = ()
    keep_columns: Sequence[str] = ()
    cell_column: str | None = None
    barcode_column: str | None = None
    site_columns: Sequence[str] = ()
    format: str | None = None
    encoding: str | None = None
    header: bool | None = None
    names: bool | None = None
    layer: str | None = None
    only: Mapping[str, str] | None = None
    annotate: Any = None
    legacy_reading: bool = False

    def __post_init__(self) -> None:
        settled = vars(self)
        settled |= {name: tuple(map(str, as_list(settled[name]))) for name in _LISTS}
        for names, kind in ((_SWITCHES, bool), (("cell_column", "barcode_column", "layer"), str)):
            settled |= {name: kind(settled[name]) for name in names if settled[name] is not None}
        settled["format"] = self.format and self.format.lower()
        if self.only is not None:
            if not isinstance(self.only, Mapping):
                raise InputError("only must be a dictionary {column: value}")
            settled["only"] = {str(column): str(value) for column, value in self.only.items()}
        self._check_choices()
        self._check_numbers()
        if self.has_priors and self.weights is not None:
            raise InputError("priors and weights both set the cost of a change: give only one")
        if both := set(self.unedited) & set(self.unknown):
            raise InputError(f"{min(both)!r} cannot be both unedited and unknown")
        if self.legacy_reading and (
            any(settled[name] for name in _NOT_LEGACY)
            or self.states == "ordered"
            or self.format in (*LONG_FORMATS, "tnt", "vcf")
        ):
            raise InputError("--legacy-reading goes only with the reading options of msadh 0.1")

    @property
    def has_priors(self) -> bool:
        return self.priors is not None and self.priors is not False

    @property
    def says_what_values_mean(self) -> bool:
        return bool(self.states or self.unedited or self.unknown)

    @property
    def labels_wanted(self) -> list[str]:
        """What `annotate` names, which may be columns of the matrix's own file."""
        return [each for each in as_list(self.annotate) if isinstance(each, str)]

    @property
    def columns_wanted(self) -> list[str]:
        """Those that are no sites, and yet are needed."""
        return [*self.labels_wanted, *(self.only or ())]

    def _check_choices(self) -> None:
        if self.missing not in ("free", "zero"):
            raise InputError(f"missing must be 'free' or 'zero', not {self.missing!r}")
        for name, value, known in (
            ("states", self.states, STATES),
            ("the format", self.format, FORMATS),
        ):
            if value not in (None, *known):
                raise InputError(f"{name} must be one of {', '.join(known)}, not {value!r}")

    def _check_numbers(self) -> None:
        if self.count_sites_from is not None:
            if self.count_sites_from not in (0, 1):
                raise InputError(f"sites count from 0 or 1, not from {self.count_sites_from!r}")
            vars(self)["count_sites_from"] = int(self.count_sites_from)
        if self.default_prior is not None:
            try:
                # Through its text, so that a float32 keeps the digits that it shows.
                probability = float(str(self.default_prior))
            except ValueError:
                probability = 0
            if not 0 < probability <= 1:
                raise InputError(f"the default prior {self.default_prior!r} is outside (0, 1]")
            vars(self)["default_prior"] = probability


def as_list(given: Any) -> list[Any]:
    """One value or several. A dictionary, a series and a data frame are each one."""
    if given is None:
        return []
    is_one = isinstance(given, str | bytes | os.PathLike | Mapping) or hasattr(given, "to_dict")
    if is_one or not isinstance(given, Iterable) or getattr(given, "ndim", 1) == 0:
        return [given]
    return list(given)
