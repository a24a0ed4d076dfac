"""The columns of a long table that matter."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from msadh.text.values import Value

_TITLES = {
    "alleles": "allele table",
    "tapes": "tapes",
    "pairs": "pairs of cell and mutation",
    "gestalt": "GESTALT strings",
}


@dataclass(frozen=True)
class LongRows:
    """Each list has an entry for each row.

    Attributes
    ----------
    sites, metadata
        Columns by their headings. `metadata` has those that were asked for, and those of clones.
    stated, roles
        As in `Grid`.
    parts, meanings, coding, priors
        What planning adds: the symbols of each value that joins several, the meaning of each
        symbol, `Grid.coding`, and any priors that were estimated.
    """

    cells: Sequence[str]
    barcodes: Sequence[str] | None
    sites: Mapping[str, Sequence[str]]
    metadata: Mapping[str, Sequence[str]]
    place: Callable[[int], str]
    stated: Mapping[str, Any]
    roles: Mapping[str, Sequence[str]]
    parts: Mapping[str, Sequence[str]] = field(default_factory=dict)
    meanings: Mapping[str, Value] = field(default_factory=dict)
    coding: str | None = "lineage"
    priors: Mapping[str, float] | None = None

    @property
    def format(self) -> str:
        return str(self.stated["format"])

    @property
    def headings(self) -> list[str]:
        return [heading for headings in self.roles.values() for heading in headings]

    @property
    def title(self) -> str:
        return _TITLES[self.format]

    def mutations(self) -> Iterator[str]:
        """Of a table of pairs."""
        return map(":".join, zip(*self.sites.values(), strict=True))

    def labels(self, heading: str) -> Sequence[str] | None:
        return self.metadata.get(heading)

    def part(self, rows: Sequence[int]) -> Self:
        def chosen(values: Sequence[str]) -> list[str]:
            return list(map(values.__getitem__, rows))

        return replace(
            self,
            cells=chosen(self.cells),
            barcodes=self.barcodes and chosen(self.barcodes),
            sites={name: chosen(values) for name, values in self.sites.items()},
            metadata={name: chosen(values) for name, values in self.metadata.items()},
            place=lambda row: self.place(rows[row]),
        )
