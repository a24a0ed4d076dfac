"""A matrix as sites, each unedited, missing or in one edited state for each taxon."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from msadh.model.instance import Instance
from msadh.runtime.deadline import NEVER, Deadline
from msadh.thresholds import clade_sizes

MISSING = -1
# What a run takes at its peak before it has trees, for each taxon and site.
_BYTES_PER_ENTRY = 40


@dataclass(frozen=True)
class SiteMatrix:
    """
    Attributes
    ----------
    entries
        By taxon and site: `MISSING`, 0 for unedited, or the edit's number from 1.
    first
        Each site's first character; its others follow.
    columns
        Each character's column in the instance.
    """

    entries: NDArray[np.int32]
    first: NDArray[np.int64]
    columns: NDArray[np.int64]

    @classmethod
    def of(cls, instance: Instance, *, blur: bool = False, deadline: Deadline = NEVER) -> Self:
        """A site with an entry of any other kind becomes one binary site for each of its edits.

        Every tree then costs what it does on the instance. With `blur`, an entry that allows some
        edits and has none is read as missing instead, and leaves its site whole.
        """
        site_of = site_numbers(instance)
        columns = np.argsort(site_of, kind="stable")
        if not len(columns):
            return cls(np.zeros((instance.num_taxa, 0), np.int32), columns, columns)
        site_of = site_of[columns]
        is_first = np.diff(site_of, prepend=-1) > 0
        entries, is_plain = _read(instance, columns, is_first, blur, deadline)
        if not is_plain.all():
            is_first |= ~is_plain[site_of]
            entries, _ = _read(instance, columns, is_first, blur, deadline)
        first = np.flatnonzero(is_first)
        return cls(entries, first, columns)

    @property
    def num_taxa(self) -> int:
        return len(self.entries)

    @property
    def widths(self) -> NDArray[np.int64]:
        """Each site's number of edits."""
        return np.diff(self.first, append=len(self.columns))

    def characters(self) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        """By taxon and character: whether it has it, and whether it may."""
        site_of = np.repeat(np.arange(len(self.first)), self.widths)
        entries = self.entries[:, site_of]
        must = entries == np.arange(len(site_of)) - self.first[site_of] + 1
        return must, must | (entries == MISSING)

    def states(self) -> NDArray[np.uint64]:
        """Each taxon's state, as the kernels hold it."""
        numbers = np.maximum(self.entries - 1, 0)
        places = reversed(range(int(self.widths.max(initial=1) - 1).bit_length()))
        fields = [self.entries == 0, self.entries > 0, *(numbers >> at & 1 > 0 for at in places)]
        return np.stack([to_words(flags) for flags in fields], axis=2)


def _read(
    instance: Instance,
    columns: NDArray[np.int64],
    is_first: NDArray[np.bool_],
    blur: bool,
    deadline: Deadline,
) -> tuple[NDArray[np.int32], NDArray[np.bool_]]:
    """The entries, and for each site whether all of them are of the three kinds."""
    first = np.flatnonzero(is_first)
    widths = np.diff(first, append=len(columns))
    numbers = (np.arange(len(columns)) - np.repeat(first, widths) + 1).astype(np.int32)
    entries = np.empty((instance.num_taxa, len(first)), np.int32)
    is_plain = np.ones(len(first), bool)
    for rows in _pieces(instance.num_taxa, len(columns), deadline):
        must = _to_flags(instance.must[rows], len(columns)).take(columns, 1)
        possible = _by_site(_to_flags(instance.allowed[rows], len(columns)).take(columns, 1), first)
        edits, is_open = _by_site(must * numbers, first), (possible == 0) | (possible == widths)
        is_plain &= np.where(edits > 0, possible == 1, is_open | blur).all(0)
        entries[rows] = np.where((edits == 0) & (possible > 0), MISSING, edits)
    return entries, is_plain


def take_columns(
    rows: Sequence[int], width: int, columns: Sequence[int], deadline: Deadline
) -> tuple[int, ...]:
    """Each row with these of its bits, in this order."""
    if not columns:
        return (0,) * len(rows)
    taken, wanted = [], np.array(columns)
    for piece in _pieces(len(rows), max(width, len(columns)), deadline):
        words = to_words(_to_flags(rows[piece], width).take(wanted, 1))
        taken += [int.from_bytes(row.tobytes(), "little") for row in words]
    return tuple(taken)


def _pieces(num_rows: int, width: int, deadline: Deadline) -> Iterator[slice]:
    step = -(-clade_sizes.ENTRIES_AT_ONCE // width)
    for start in range(0, num_rows, step):
        deadline.check()
        yield slice(start, start + step)


def reading_bytes(instance: Instance) -> int:
    num_sites = len({character.site for character in instance.characters})
    return instance.num_taxa * num_sites * _BYTES_PER_ENTRY


def site_numbers(instance: Instance) -> NDArray[np.int64]:
    """For each character, the number of the file's column that it came from."""
    numbers: dict[str, int] = {}
    sites = [numbers.setdefault(character.site, len(numbers)) for character in instance.characters]
    return np.array(sites, np.int64)


def to_words(flags: NDArray[np.bool_]) -> NDArray[np.uint64]:
    """Pack each row, 64 flags to a word."""
    packed = np.zeros((len(flags), -(-flags.shape[1] // 64) * 8), np.uint8)
    packed[:, : -(-flags.shape[1] // 8)] = np.packbits(flags, axis=1, bitorder="little")
    return packed.view("<u8")


def _to_flags(rows: Sequence[int], width: int) -> NDArray[np.bool_]:
    length = -(-width // 8)
    packed = np.frombuffer(b"".join(row.to_bytes(length, "little") for row in rows), np.uint8)
    return np.unpackbits(packed.reshape(-1, length), 1, width, "little").view(bool)


def _by_site(values: np.ndarray, first: NDArray[np.int64]) -> NDArray[np.int32]:
    return np.add.reduceat(values, first, axis=1, dtype=np.int32)
