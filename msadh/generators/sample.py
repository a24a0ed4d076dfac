"""A generated instance, with what its construction proves."""

from dataclasses import dataclass, field
from typing import Self

from msadh.model.instance import Instance
from msadh.model.topology import Topology


@dataclass(frozen=True)
class Sample:
    """A generated instance.

    Attributes
    ----------
    upper_bound
        A cost that the planted tree does not exceed, if a tree was planted.
    optimum
        The least cost, if the construction proves it.
    true_tree
        The cell divisions that a lineage matrix was simulated on.
    """

    instance: Instance
    upper_bound: float | None = None
    optimum: float | None = None
    true_tree: Topology | None = field(default=None, compare=False, repr=False)

    @classmethod
    def solved(cls, instance: Instance, optimum: float) -> Self:
        return cls(instance, optimum, optimum)
