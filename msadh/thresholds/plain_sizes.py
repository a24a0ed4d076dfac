"""Thresholds of the model and of the paper's methods."""

from typing import Annotated

FEW_BITS: Annotated[int, (0, 2)] = 24
"""Up to here, a set's members are peeled off one at a time."""
CONFLICT_ROWS: Annotated[int, (1, 2)] = 16
"""The conflict graph passes over this many rows at once."""
CHEAP_PENALTY: Annotated[int, (0, 1)] = 6
"""Up to here, guessing takes next to no time however it goes."""
