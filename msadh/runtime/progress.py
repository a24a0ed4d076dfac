"""What a long run reports while it works."""

from typing import NamedTuple


class Progress(NamedTuple):
    """A running solve's state. `cost` is None until there is a tree."""

    phase: str
    cost: float | None
    lower_bound: float
    seconds: float
