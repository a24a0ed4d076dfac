"""A weighted matrix as packed bits: what the engine's routes work on."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from numpy.typing import NDArray

from msadh.model.instance import Instance
from msadh.thresholds import search_sizes

# The tags let `jit.kernel` turn annotations into numba signatures.
Words = Annotated[NDArray[np.uint64], "uint64", 1]
Rows = Annotated[NDArray[np.uint64], "uint64", 2]
Ints = Annotated[NDArray[np.int64], "int64", 1]
IntTable = Annotated[NDArray[np.int64], "int64", 2]
Indices = Annotated[NDArray[np.int32], "int32", 1]
Reals = Annotated[NDArray[np.float64], "float64", 1]
RealTable = Annotated[NDArray[np.float64], "float64", 2]
Flags = Annotated[NDArray[np.bool_], "boolean", 1]

# Each step swaps the off-diagonal squares of this side; the mask has the low half of each pair.
_TILE_SWAPS = [(side, np.uint64(2**64 // (2**side + 1))) for side in (32, 16, 8, 4, 2, 1)]


def num_words(width: int) -> int:
    return max(1, -(-width // 64))


def pack(table: NDArray[np.uint8] | NDArray[np.bool_]) -> Rows:
    packed = np.zeros((len(table), 8 * num_words(table.shape[1])), np.uint8)
    packed[:, : -(-table.shape[1] // 8)] = np.packbits(table, axis=1, bitorder="little")
    return packed.view(np.uint64)


def unpack(rows: Rows, width: int) -> NDArray[np.uint8]:
    return np.unpackbits(rows.view(np.uint8), axis=1, count=width, bitorder="little")


def pack_ints(rows: Sequence[int], width: int) -> Rows:
    words = num_words(width)
    data = bytearray().join(row.to_bytes(8 * words, "little") for row in rows)
    return np.frombuffer(data, np.uint64).reshape(len(rows), words)


def to_ints(rows: Rows) -> list[int]:
    return [int.from_bytes(row, "little") for row in as_strings(rows).tolist()]


def transpose(rows: Rows, width: int) -> Rows:
    """Flip tiles of 64 by 64 bits, as many at a time as stay in the cache."""
    words, height = -(-width // 64), num_words(len(rows))
    columns = np.zeros((words, 64, height), np.uint64)
    step = max(1, search_sizes.TILES_AT_ONCE // max(1, words))
    for first in range(0, height, step):
        part = rows[64 * first : 64 * (first + step), :words]
        count = num_words(len(part))
        padded = np.zeros((64 * count, words), np.uint64)
        padded[: len(part)] = part
        tiles = padded.reshape(count, 64, words).transpose(1, 2, 0).copy()
        for side, mask in _TILE_SWAPS:
            upper, lower = tiles.reshape(32 // side, 2, side * words * count).transpose(1, 0, 2)
            moved = (upper >> side ^ lower) & mask
            lower ^= moved
            upper ^= moved << side
        columns[:, :, first : first + count] = tiles.transpose(1, 0, 2)
    return columns.reshape(64 * words, height)[:width]


def column_counts(rows: Rows, width: int) -> Ints:
    return np.bitwise_count(transpose(rows, width)).sum(axis=1, dtype=np.int64)


def as_strings(rows: Rows) -> NDArray[np.void]:
    """Each row as one item, which compares byte by byte."""
    return np.ascontiguousarray(rows).view(f"V{8 * rows.shape[1]}")[:, 0]


def group_equal(rows: Rows) -> tuple[Ints, Ints]:
    """The first of each kind of row, in order of appearance, and each row's kind."""
    kinds: dict[bytes, int] = {}
    kind = np.array(
        [kinds.setdefault(row, len(kinds)) for row in as_strings(rows).tolist()], np.int64
    )
    return np.unique(kind, return_index=True)[1], kind


@dataclass(frozen=True)
class BitMatrix:
    must: Rows
    allowed: Rows
    weights: Ints

    @classmethod
    def of(cls, instance: Instance) -> Self:
        width = instance.num_characters
        must = pack_ints(instance.must, width)
        allowed = must if instance.is_complete else pack_ints(instance.allowed, width)
        return cls(must, allowed, np.array(instance.weights, np.int64))

    @property
    def num_rows(self) -> int:
        return len(self.must)

    @property
    def width(self) -> int:
        return len(self.weights)

    @property
    def is_complete(self) -> bool:
        return self.must is self.allowed or np.array_equal(self.must, self.allowed)

    def with_rows(self, rows: Ints) -> "BitMatrix":
        return BitMatrix(self.must[rows], self.allowed[rows], self.weights)

    def with_columns(self, columns: Ints) -> "BitMatrix":
        if np.array_equal(columns, np.arange(self.width)):
            return self

        def cut(rows: Rows) -> Rows:
            return transpose(transpose(rows, self.width)[columns], self.num_rows)

        must = cut(self.must)
        allowed = must if self.is_complete else cut(self.allowed)
        return BitMatrix(must, allowed, self.weights[columns])
