"""What a solve found, and what it proved."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from msadh.arborescence import Arborescence
from msadh.instance import Instance


class Status(StrEnum):
    OPTIMAL = "optimal"
    """No tree is cheaper, and that is proved."""
    FEASIBLE = "feasible"
    """A valid tree, not proved the cheapest."""
    NO = "no"
    """Proved: no tree stays within the given q or p."""
    UNKNOWN = "unknown"
    """No tree was found and none was ruled out."""


@dataclass(frozen=True, repr=False)
class Result:
    """The outcome of one solve.

    Attributes
    ----------
    method
        What really ran.
    bound_units
        A proved lower bound on the optimum, in units of ``1 / instance.scale``.
    stopped
        Why the run ended early: "time limit", "interrupted" or "memory limit".
    details
        Facts about the run that depend on the method, as JSON values.
    """

    instance: Instance
    status: Status
    method: str
    tree: Arborescence | None
    bound_units: int
    seconds: float = 0.0
    stopped: str | None = None
    details: Mapping[str, Any] = field(default_factory=dict)
    _proof: Any = field(default=None, compare=False)

    def __post_init__(self) -> None:
        if (self.tree is not None) != (self.status in (Status.OPTIMAL, Status.FEASIBLE)):
            raise ValueError(f"the status {self.status} does not go with {self.tree}")
        if self.tree is not None and self.bound_units > self.tree.units:
            raise ValueError(f"the bound {self.lower_bound} exceeds the cost {self.cost}")
        if self.tree and self.status is Status.OPTIMAL and self.bound_units != self.tree.units:
            raise ValueError(f"optimal, yet the bound {self.lower_bound} is below {self.cost}")

    @property
    def cost(self) -> float | None:
        return None if self.tree is None else self.tree.cost

    @property
    def lower_bound(self) -> float:
        return self.instance.to_cost(self.bound_units)

    @property
    def gap(self) -> float | None:
        """The share of the cost that the bound does not account for."""
        if self.tree is None:
            return None
        return (self.tree.units - self.bound_units) / max(self.tree.units, 1)

    @property
    def newick(self) -> str | None:
        return None if self.tree is None else self.tree.to_newick()

    def __repr__(self) -> str:
        return f"<Result: {self.status}, cost {self.cost}, lower bound {self.lower_bound}>"
