"""Rows of codes to bit sets, a column at a time with numpy. `binarising` has its plain twin."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from msadh.thresholds import format_sizes

Site = tuple[range, Mapping[str, int], Sequence[str]]
"""A site's characters, the one that each code gains, and the codes that mean unknown."""

_MOST_PACKED_BYTES = 2**24


def pack(rows: Sequence[str], sites: Sequence[Site]) -> tuple[list[int], list[int]]:
    """Each row's ones, and its ones and unknowns."""
    stride = sites[-1][0].stop // 8 + 1
    size = max(1, min(format_sizes.PACKED_ROWS, _MOST_PACKED_BYTES // stride))
    gains = [_table(site_gains, gaps) for _, site_gains, gaps in sites]
    masks = [((1 << len(span)) - 1) << span.start % 8 for span, _, _ in sites]
    must: list[int] = []
    allowed: list[int] = []
    # Its last entry stays 0, for all the codes beyond.
    lookup = np.zeros(max(int(codes.max(initial=0)) for codes, _ in gains) + 2, np.int64)
    for start in range(0, len(rows), size):
        text = "".join(rows[start : start + size]).encode("utf-32-le", "surrogatepass")
        columns = np.frombuffer(text, "<u4").reshape(-1, len(sites)).T.astype(np.intp, order="C")
        packed = np.zeros((columns.shape[1], stride), np.uint8)
        unknown = []
        for (codes, marks), column in zip(gains, columns, strict=True):
            lookup[codes] = marks
            found = lookup.take(column, mode="clip")
            lookup[codes] = 0
            edited = np.flatnonzero(found > 0)
            gained = found[edited] - 1
            packed.ravel()[edited * stride + (gained >> 3)] |= (1 << (gained & 7)).astype(np.uint8)
            unknown.append(np.flatnonzero(found < 0))
        ones = list(_to_ints(packed))
        must += ones
        for (span, _, _), mask, gaps in zip(sites, masks, unknown, strict=True):
            if len(gaps):
                filled = np.frombuffer(
                    mask.to_bytes((mask.bit_length() + 7) // 8, "little"), np.uint8
                )
                packed[gaps, span.start // 8 : span.start // 8 + len(filled)] |= filled
        # A row with no unknown shares one number for both.
        is_open = np.zeros(len(packed), bool)
        is_open[np.concatenate(unknown)] = True
        for row, bits in zip(
            np.flatnonzero(is_open).tolist(), _to_ints(packed[is_open]), strict=True
        ):
            ones[row] = bits
        allowed += ones
    return must, allowed


def _table(
    gains: Mapping[str, int], gaps: Sequence[str]
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Codes and their marks: one more than the character that is gained, or -1 for unknown."""
    marks = [position + 1 for position in gains.values()] + [-1] * len(gaps)
    return np.array(list(map(ord, [*gains, *gaps])), np.intp), np.array(marks, np.intp)


def _to_ints(packed: NDArray[np.uint8]) -> Iterator[int]:
    from_the_top = np.ascontiguousarray(packed[:, ::-1]).view(f"V{packed.shape[1]}")
    return map(int.from_bytes, from_the_top.ravel().tolist())
