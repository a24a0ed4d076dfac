"""What a solve found, and what it proved."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import Any

from msadh.errors import MsadhError
from msadh.methods.outputs import TreeOutputs
from msadh.model.arborescence import Arborescence
from msadh.model.instance import Instance
from msadh.model.phylogeny import Phylogeny
from msadh.text.display import align_columns
from msadh.writers import summary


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
class Result(TreeOutputs):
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
    def phylogeny(self) -> Phylogeny | None:
        """The tree as it is written and drawn."""
        return None if self.tree is None else self.tree.phylogeny

    @cached_property
    def newick(self) -> str | None:
        """The tree, with each taxon as one leaf and branch lengths that sum to the cost."""
        return None if self.tree is None else self.tree.to_newick()

    def to_dict(self) -> dict[str, Any]:
        """JSON values, under the keys that ``msadh solve --json`` uses."""
        tree = self.tree
        return {
            "status": str(self.status),
            "cost": self.cost,
            "lower_bound": self.lower_bound,
            "gap": self.gap,
            "method": self.method,
            "seconds": round(self.seconds, 6),
            "stopped": self.stopped,
            "num_taxa": self.instance.num_taxa,
            "num_characters": self.instance.num_characters,
            "penalty": None if tree is None else tree.penalty,
            "num_steiner_nodes": None if tree is None else tree.num_steiner_nodes,
            "num_good_characters": None if tree is None else len(tree.good_characters),
            "num_bad_characters": None if tree is None else len(tree.bad_characters),
            "details": dict(self.details),
            "newick": self.newick,
        }

    def summary(self) -> str:
        """The lines that ``msadh solve`` prints."""
        lines = align_columns(summary.facts(self))
        if "steps" not in self.details:
            return lines
        from msadh.paper.step_words import steps_text

        return steps_text(self.details) + lines

    def _title(self, name: str) -> str:
        return summary.headline(self, name)

    @property
    def _has_tree(self) -> bool:
        return self.tree is not None

    def _require_tree(self) -> Phylogeny:
        if self.tree is None:
            raise MsadhError(f"there is no tree: the status is {self.status}")
        return self.tree.phylogeny

    def _repr_html_(self) -> str:
        return summary.to_html(self)

    def __repr__(self) -> str:
        return f"<Result: {self.status}, cost {self.cost}, lower bound {self.lower_bound}>"


def conclude(
    instance: Instance,
    method: str,
    tree: Arborescence | None,
    bound_units: int,
    stopped: str | None = None,
    details: Mapping[str, Any] | None = None,
) -> Result:
    """The Result whose status follows from a tree and a bound."""
    if tree is None:
        status = Status.UNKNOWN
    else:
        status = Status.OPTIMAL if tree.units == bound_units else Status.FEASIBLE
    return Result(
        instance, status, method, tree, bound_units, stopped=stopped, details=details or {}
    )
