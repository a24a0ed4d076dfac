"""Decide what the values of a grid mean, and which of its columns are not sites at all."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from typing import NoReturn

from msadh.errors import InputError
from msadh.readers.grid import Grid
from msadh.readers.labels import heads_metadata, stem
from msadh.writers.display import list_some
from msadh.writers.values import STATES, UNKNOWN, Kind, Value, to_value
from msadh.writers.wording import counted, shown

_GENOTYPES = {
    "0": Value(Kind.ZERO, "0"),
    "1": Value(Kind.EDIT, "1"),
    "2": Value(Kind.EDIT, "1"),
    "3": Value(Kind.MISSING, "3"),
}
_WORDS = frozenset({Kind.TEXT, Kind.BOOLEAN, Kind.DOUBTFUL})
# More columns than this, and than thrice the sites, are not metadata but a matrix of another kind.
_MUCH_METADATA = 10


class Columns:
    """The meaning of a grid.

    Attributes
    ----------
    codes
        The codes that occur in each column.
    values
        What each code means. In a site it is always a zero, an edit or unknown.
    metadata
        The columns to leave out.
    is_binary
        Whether each site is one character, and not one for each of its edits.
    """

    def __init__(self, grid: Grid, states: str | None, has_priors: bool, notes: list[str]) -> None:
        self._grid = grid
        self._notes = notes
        self._columns = grid.columns()
        self.codes = [set(column) for column in self._columns]
        self.values = {code: to_value(grid.cells[code]) for code in set().union(*self.codes)}
        self.metadata: set[int] = set()
        coding = states or grid.coding
        if grid.coding is None:
            self._separate_metadata(coding, has_priors)
        self._sites = [j for j in range(grid.sites.size) if j not in self.metadata]
        self._used: set[str] = set().union(*(self.codes[j] for j in self._sites))
        self._check_values(coding)
        self.is_binary = coding != "lineage" and self._edits() <= {"1"}
        if coding is None and not has_priors:
            self._check_for_bit_strings()
            self._check_for_genotypes()
        if grid.coding is None and not has_priors:
            self._note_odd_sites()
        if count := self.count_in_sites({Kind.POLYMORPHIC}):
            entries = counted(count, "polymorphic entry", "polymorphic entries")
            notes.append(f"{entries} read as unknown")

    def count_in_sites(self, kinds: Collection[Kind]) -> int:
        codes = {code for code in self._used if self.values[code].kind in kinds}
        return sum(self._columns[j].count(c) for j in self._sites for c in self.codes[j] & codes)

    def _kinds(self, column: int) -> set[Kind]:
        return {self.values[code].kind for code in self.codes[column]} - {Kind.MISSING}

    def _edits(self) -> set[str]:
        return {self.values[c].state for c in self._used if self.values[c].kind is Kind.EDIT}

    def _count(self, column: int, kinds: Collection[Kind]) -> int:
        counts = Counter(self._columns[column])
        return sum(count for code, count in counts.items() if self.values[code].kind in kinds)

    def _names(self, columns: Sequence[int]) -> str:
        return list_some([self._grid.site_name(column) for column in columns])

    def _separate_metadata(self, coding: str | None, has_priors: bool) -> None:
        if all(value.kind in STATES for value in self.values.values()):
            return
        kinds = [self._kinds(j) for j in range(self._grid.sites.size)]
        decimals = {j for j, found in enumerate(kinds) if self._holds_decimals(j, found)}
        rest = [found for j, found in enumerate(kinds) if j not in decimals]
        has_numbers = any(Kind.EDIT in found for found in rest)
        has_labels = any({Kind.ZERO, Kind.TEXT} <= found for found in rest)
        words = {j for j, found in enumerate(kinds) if found and found <= _WORDS}
        if coding == "lineage" or (coding is None and has_labels and not has_numbers):
            self._accept_labels(words, decimals, is_certain=coding is not None or has_priors)
            words = set()
        elif not has_numbers:
            words = {j for j in words if kinds[j] != {Kind.BOOLEAN}}
            self._accept({Kind.BOOLEAN})
        self.metadata = decimals | words
        left = len(kinds) - len(self.metadata)
        if not left or len(self.metadata) > max(_MUCH_METADATA, 3 * left):
            self._refuse(
                {code for code, value in self.values.items() if value.kind not in STATES},
                f"is not a state, and {'hardly any' if left else 'no'} column holds states (0 is "
                "unedited, a whole number is an edit, and -1, - or ? is missing); "
                "--ignore-column leaves out metadata",
                sorted(self.metadata),
            )
        for columns, what in ((words, "text"), (decimals, "decimals")):
            if columns:
                self._notes.append(
                    f"left out as metadata, {counted(len(columns), 'column')} of {what}: "
                    + self._names(sorted(columns))
                )

    def _holds_decimals(self, column: int, kinds: set[Kind]) -> bool:
        if Kind.FRACTION not in kinds or Kind.TEXT in kinds:
            return False
        return self._count(column, {Kind.FRACTION}) > self._count(column, {Kind.ZERO, Kind.EDIT})

    def _accept_labels(self, words: set[int], decimals: set[int], is_certain: bool) -> None:
        """Take text as the names of edits. Columns of nothing but text could still be metadata."""
        others = [j for j in range(len(self.codes)) if j not in words and j not in decimals]
        seen = set().union(*(self.codes[j] for j in others))
        labels = {code for code in seen if self.values[code].kind is Kind.TEXT}
        stems = {stem(self._grid.site_name(j)) for j in others} - {None}
        odd = sorted(
            j
            for j in words
            if not self.codes[j] & labels and stem(self._grid.site_name(j)) not in stems
        )
        if odd and not is_certain:
            raise InputError(
                "it holds only text, so it may be metadata or a site edited in every taxon: "
                "leave it out with --ignore-column, or keep it with --states lineage",
                place=f"column {self._names(odd[:1])}",
            )
        if labels:
            examples = sorted(self.values[code].state for code in labels)
            self._notes.append(f"text was read as the names of edits: {list_some(examples)}")
        if odd:
            self._notes.append(f"read as sites, but may be metadata: {self._names(odd)}")
        self._accept({Kind.TEXT})

    def _accept(self, kinds: Collection[Kind]) -> None:
        for code, (kind, state) in self.values.items():
            if kind in kinds:
                self.values[code] = Value(Kind.ZERO if state == "0" else Kind.EDIT, state)

    def _check_values(self, coding: str | None) -> None:
        if coding == "lineage":
            self._accept(_WORDS)
        known = [code for code in self._used if self.values[code].kind not in UNKNOWN]
        if coding == "binary":
            bad = [code for code in known if self.values[code].state not in ("0", "1")]
            cause = "is not 0, 1 or missing; --states lineage makes each state but 0 an edit"
        elif coding == "genotype":
            bad = [code for code in known if self.values[code].state not in _GENOTYPES]
            cause = "is not a genotype: 0 is absent, 1 and 2 are mutated, and 3 is missing"
        else:
            bad = [code for code in known if self.values[code].kind not in STATES]
            cause = (
                "is not a state (0, a whole number, or -1, - or ? for missing): correct it, "
                "leave its column out with --ignore-column, or, if text names your edits, give "
                "--states lineage"
            )
        if bad:
            self._refuse(set(bad), cause, self._sites)
        if coding == "genotype":
            self.values.update({code: _GENOTYPES[self.values[code].state] for code in known})
            self._notes.append("genotypes 1 and 2 were read as mutated, and 3 as missing")

    def _refuse(self, codes: Collection[str], cause: str, columns: Sequence[int]) -> NoReturn:
        column = next(j for j in columns if any(code in codes for code in self.codes[j]))
        row, code = next(pair for pair in enumerate(self._columns[column]) if pair[1] in codes)
        cell = shown(self._grid.cells[code].strip())
        raise InputError(f"{cell} {cause}", place=self._grid.place(row, column))

    def _check_for_bit_strings(self) -> None:
        edits = self._edits()
        if len(self._sites) == 1 and edits and all(re.fullmatch("[01]{3,}", e) for e in edits):
            raise InputError(
                "these look like bit strings: keep only the names beside them and give "
                "--format bits, or give --states lineage if each is one edit",
                place=f"column {self._names(self._sites)}",
            )

    def _check_for_genotypes(self) -> None:
        """Tumour genotypes use 3 for missing, and look just like a lineage matrix."""
        edits = self._edits()
        has_missing = any(self.values[code].kind is Kind.MISSING for code in self._used)
        if self.is_binary or not edits <= {"1", "2", "3"} or (has_missing and "3" in edits):
            return
        threes = {code for code in self._used if self.values[code].state == "3"}
        if edits == {"1", "3"} and sum(bool(self.codes[j] & threes) for j in self._sites) > 1:
            raise InputError(
                "the only values are 0, 1 and 3: give --states genotype if 3 means missing, "
                "or --states lineage if it is an edit"
            )
        self._notes.append(
            "each state but 0 was read as an edit of its own; if these are genotypes "
            "(1 and 2 mutated, 3 missing), give --states genotype"
        )

    def _note_odd_sites(self) -> None:
        """Metadata in whole numbers shows only by its name."""
        names = {j: self._grid.site_name(j) for j in self._sites}
        stems = Counter(map(stem, names.values()))
        is_series = len(names) > 3 and stems[None] <= len(names) / 4 and len(stems) == 2
        odd = [
            j
            for j, name in names.items()
            if stem(name) is None and (is_series or heads_metadata(name))
        ]
        if odd:
            self._notes.append(
                f"read as sites, but named like metadata: {self._names(odd)}; "
                "--ignore-column leaves a column out"
            )
