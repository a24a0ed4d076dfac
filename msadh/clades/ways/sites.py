"""A matrix as sites, each unedited, missing or in one edited state for each taxon."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from msadh.model.instance import Instance

MISSING = -1
BYTES_PER_ENTRY = 24
"""What reading takes at its peak, for each taxon and character."""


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
    def of(cls, instance: Instance, *, blur: bool = False) -> Self:
        """A site with an entry of any other kind becomes one binary site for each of its edits.

        Every tree then costs what it does on the instance. With `blur`, an entry that allows some
        edits and has none is read as missing instead, and leaves its site whole.
        """
        site_of = site_numbers(instance)
        columns = np.argsort(site_of, kind="stable")
        if not len(columns):
            return cls(np.zeros((instance.num_taxa, 0), np.int32), columns, columns)
        must = _to_flags(instance.must, len(columns))[:, columns]
        allowed = _to_flags(instance.allowed, len(columns))[:, columns]
        site_of = site_of[columns]
        is_first = np.diff(site_of, prepend=-1) > 0
        ones, possible = (_by_site(flags, is_first) for flags in (must, allowed))
        is_open = blur | (possible == 0) | (possible == np.bincount(site_of))
        is_plain = np.where(ones > 0, possible == 1, is_open).all(0)
        is_first |= ~is_plain[site_of]

        first = np.flatnonzero(is_first)
        numbers = (np.arange(len(columns)) - first[np.cumsum(is_first) - 1] + 1).astype(np.int32)
        entries = _by_site(must * numbers, is_first)
        entries[(entries == 0) & (_by_site(allowed, is_first) > 0)] = MISSING
        return cls(entries, first, columns)

    @property
    def num_taxa(self) -> int:
        return len(self.entries)

    def characters(self) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        """By taxon and character: whether it has it, and whether it may."""
        site_of = np.repeat(np.arange(len(self.first)), np.diff([*self.first, len(self.columns)]))
        entries = self.entries[:, site_of]
        must = entries == np.arange(len(site_of)) - self.first[site_of] + 1
        return must, must | (entries == MISSING)

    def states(self) -> NDArray[np.uint64]:
        """Each taxon's state, as the kernels hold it."""
        numbers = np.maximum(self.entries - 1, 0)
        places = reversed(range(int(numbers.max(initial=0)).bit_length()))
        fields = [self.entries == 0, self.entries > 0, *(numbers >> at & 1 > 0 for at in places)]
        return np.stack([to_words(flags) for flags in fields], axis=2)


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


def _by_site(values: np.ndarray, is_first: NDArray[np.bool_]) -> NDArray[np.int32]:
    return np.add.reduceat(values, np.flatnonzero(is_first), axis=1, dtype=np.int32)
