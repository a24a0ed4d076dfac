"""Sets of characters as Python ints. Character j, the j-th from the left, is bit j."""

import re
from collections.abc import Iterable, Sequence

from msadh.thresholds import plain_sizes


def members(bits: int) -> list[int]:
    """The positions of the set bits, ascending."""
    if bits.bit_count() > plain_sizes.FEW_BITS:
        # Peeling bits one at a time is quadratic in the width.
        return [one.start() for one in re.finditer("1", bin(bits)[:1:-1])]
    positions = []
    while bits:
        top = bits.bit_length() - 1
        positions.append(top)
        bits ^= 1 << top
    positions.reverse()
    return positions


def from_members(positions: Iterable[int]) -> int:
    bits = 0
    for position in positions:
        bits |= 1 << position
    return bits


def from_string(digits: str) -> int:
    """Read a string of 0s and 1s whose leftmost digit is character 0."""
    return int(digits[::-1] or "0", 2)


def to_string(bits: int, width: int) -> str:
    return format(bits, f"0{width}b")[::-1] if width else ""


def project(rows: Iterable[int], columns: Sequence[int]) -> list[int]:
    """Keep the given columns of each row, renumbered in the given order."""
    width = max(columns, default=0) + 1
    digits = (to_string(row, width) for row in rows)
    return [from_string("".join([row[column] for column in columns])) for row in digits]


def transpose(rows: Sequence[int], width: int) -> list[int]:
    """For each column, the set of rows that have it."""
    digits = "".join([to_string(row, width) for row in rows])
    return [from_string(digits[column::width]) for column in range(width)]


def column_sums(rows: Sequence[int], width: int) -> list[int]:
    """How many rows have each column.

    Whole rows are added at once: `digits[k]` holds the k-th binary digit of every column's sum.
    """
    digits = [0] * len(rows).bit_length()
    for carry in rows:
        place = 0
        while carry:
            digits[place], carry = digits[place] ^ carry, digits[place] & carry
            place += 1
    sums = [0] * width
    for place, columns in enumerate(digits):
        for column in members(columns):
            sums[column] += 1 << place
    return sums
