"""The flags that say how to read a matrix, for every command that reads one."""

from collections.abc import Mapping
from functools import partial
from inspect import Parameter
from typing import Annotated, Any

from typer import Option

from msadh.api.read import read
from msadh.cli.flag_groups import add_flags
from msadh.cli.flags import Spelling, flags_of
from msadh.errors import InputError

Reading = Mapping[str, Any]
"""Keywords for `msadh.read`."""


def _to_keywords(flags: dict[str, Any]) -> dict[str, Any]:
    if flags.pop("no_priors", False):
        if "priors" in flags:
            raise InputError("give --priors or --no-priors, not both")
        flags["priors"] = False
    if "only" in flags:
        if not all("=" in each for each in flags["only"]):
            raise InputError("--only takes a column and a value, as in --only lineageGrp=3")
        pairs = [each.split("=", 1) for each in flags["only"]]
        flags["only"] = dict(pairs)
        if len(flags["only"]) < len(pairs):
            raise InputError("--only takes one value for each column")
    return flags


_VALUES = Spelling("VALUE", kind=list[str])
_COLUMNS = Spelling(kind=list[str])
_of_read: Any = flags_of(
    read,
    "reading",
    ["annotate"],
    _to_keywords,
    **dict.fromkeys(("unedited", "unknown", "mutated"), _VALUES),
    **dict.fromkeys(("cell_column", "barcode_column"), _COLUMNS),
    **{f"{role}_columns": Spelling(flag=f"--{role}-column") for role in ("ignore", "keep", "site")},
    **dict.fromkeys(("max_site_missing", "max_cell_missing"), Spelling("SHARE")),
    only=Spelling("COLUMN=VALUE", kind=list[str]),
    default_prior=Spelling("P"),
    count_sites_from=Spelling("0|1"),
)
# In Python this is priors=False.
_NO_PRIORS = Parameter(
    "no_priors",
    Parameter.KEYWORD_ONLY,
    default=None,
    annotation=Annotated[
        bool | None, Option("--no-priors", help="Do not use an AnnData's own priors or weights.")
    ],
)
reads_matrix = partial(add_flags, "reading", _to_keywords, [*_of_read.args[-1], _NO_PRIORS])
"""Gives a command these flags in place of its `reading` parameter."""
