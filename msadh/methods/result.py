"""What a solve found, and what it proved."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from msadh.errors import MsadhError
from msadh.methods.outputs import TreeOutputs
from msadh.model.arborescence import Arborescence
from msadh.model.instance import Instance
from msadh.model.phylogeny import Phylogeny
from msadh.text.display import align_columns, format_cost, format_gap, shorten


class Status(StrEnum):
    OPTIMAL = "optimal"
    """No tree is cheaper, and that is proved."""
    FEASIBLE = "feasible"
    """A valid tree, not proved the cheapest."""
    NO = "no"
    """Proved: no tree stays within the given q or p."""
    UNKNOWN = "unknown"
    """No tree was found and none was ruled out."""


_MEANINGS = {
    Status.OPTIMAL: "proved: no tree is cheaper",
    Status.FEASIBLE: "a valid tree, not proved the cheapest",
    Status.NO: "proved: no tree is within the budget",
    Status.UNKNOWN: "no tree found, and none ruled out",
}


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

    @property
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
        lines = align_columns(self._facts())
        if "steps" not in self.details:
            return lines
        from msadh.paper.step_words import steps_text

        return steps_text(self.details) + lines

    def _facts(self) -> list[tuple[str, str]]:
        rows, details = [("status", f"{self.status} ({_MEANINGS[self.status]})")], self.details
        if self.stopped:
            rows.append(("stopped", why_stopped(self.stopped, details)))
        if "answer" in details:
            needs = f"yes needs a cost of at most {format_cost(details['budget'])}"
            rows.append(("answer", f"{details['answer']} ({needs})"))
        if (tree := self.tree) is None:
            rows.append(("lower bound", format_cost(self.lower_bound)))
        else:
            once, again = len(tree.good_characters), len(tree.bad_characters)
            rows += [
                ("cost", format_cost(tree.cost)),
                ("lower bound", f"{format_cost(self.lower_bound)} (gap {format_gap(self.gap)})"),
                ("characters", f"{once:,} gained once, {again:,} more than once"),
                ("penalty q", f"{format_cost(tree.penalty)} (the cost of the repeated gains)"),
                (
                    "Steiner nodes p",
                    f"{tree.num_steiner_nodes} (ancestral states that no taxon has)",
                ),
            ]
        return [*rows, ("method", self.method), ("time", f"{self.seconds:.2f} s")]

    def _title(self, name: str) -> str:
        cost = (f"{shorten(name, 40)}: cost " if name else "Cost ") + format_cost(self.cost)
        if self.status is Status.OPTIMAL:
            return f"{cost}, proved optimal"
        return f"{cost}, lower bound {format_cost(self.lower_bound)} (gap {format_gap(self.gap)})"

    @property
    def _has_tree(self) -> bool:
        return self.tree is not None

    def _require_tree(self) -> Phylogeny:
        if self.tree is None:
            raise MsadhError(f"there is no tree: the status is {self.status}")
        return self.tree.phylogeny

    def __repr__(self) -> str:
        return f"<Result: {self.status}, cost {self.cost}, lower bound {self.lower_bound}>"


def why_stopped(stopped: str, details: Mapping[str, Any]) -> str:
    if "compiling_seconds" not in details:
        return stopped
    waited = f"{details['compiling_seconds']:.3g} s went on compiling, which only a first run needs"
    return f"{stopped}: {waited}; see msadh compile"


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
