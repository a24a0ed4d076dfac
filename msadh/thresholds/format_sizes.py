"""Thresholds of the readers: where plain Python gives way to numpy, and the sizes of blocks."""

from typing import Annotated

FEW_LETTERS: Annotated[int, (0, 40)] = 2_000_000
"""A shorter table is split in plain Python, which is done before numpy has loaded."""
BLOCK_LETTERS: Annotated[int, (1, 30)] = 1 << 17
"""About this much of a table is split at once."""
FEW_CELLS: Annotated[int, (0, 12)] = 300_000
"""Up to so many cells, and `FEW_CHARACTERS`, rows become bit sets in plain Python."""
FEW_CHARACTERS: Annotated[int, (0, 5)] = 10_000
"""See `FEW_CELLS`."""
PACKED_ROWS: Annotated[int, (1, 3)] = 4096
"""Rows that are packed into bits at once: few enough to stay in the cache."""
