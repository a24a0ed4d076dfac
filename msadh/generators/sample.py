"""A generated instance, with what its construction proves."""

from dataclasses import dataclass
from typing import Self

from msadh.model.instance import Instance


@dataclass(frozen=True)
class Sample:
    """A generated instance.

    Attributes
    ----------
    upper_bound
        A cost that the planted tree does not exceed, if a tree was planted.
    optimum
        The least cost, if the construction proves it.
    """

    instance: Instance
    upper_bound: float | None = None
    optimum: float | None = None

    @classmethod
    def solved(cls, instance: Instance, optimum: float) -> Self:
        return cls(instance, optimum, optimum)
