"""What users' trees cost on a matrix, and how far that is from the optimum."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from msadh.errors import InputError
from msadh.methods.given_trees import GivenTrees
from msadh.methods.result import Result, Status
from msadh.model.instance import Instance
from msadh.model.matching import nodes_by_taxon
from msadh.text.display import align_columns, format_cost, format_gap, list_some
from msadh.text.wording import counted


@dataclass(frozen=True, repr=False)
class Scores:
    """The outcome of `score_trees`.

    Attributes
    ----------
    instance
        The matrix, with only the taxa that were scored.
    only_in_tree, only_in_matrix
        The names that `shared_taxa` left out.
    best
        With `gap`: the solve that started from the cheapest tree.
    """

    instance: Instance
    only_in_tree: tuple[str, ...] = ()
    only_in_matrix: tuple[str, ...] = ()
    best: Result | None = None
    _units: Sequence[int] = ()

    @property
    def costs(self) -> list[float]:
        """Of each tree, in the order given."""
        return [self.instance.to_cost(units) for units in self._units]

    @property
    def cost(self) -> float:
        """Of the cheapest tree."""
        return min(self.costs)

    def to_dict(self) -> dict[str, Any]:
        """JSON values, under the keys that ``msadh score --json`` uses."""
        instance, best, units = self.instance, self.best, min(self._units)
        report = {
            "cost": self.cost,
            "costs": self.costs,
            "num_taxa": instance.num_taxa,
            "num_characters": instance.num_characters,
            "only_in_tree": list(self.only_in_tree),
            "only_in_matrix": list(self.only_in_matrix),
        }
        if best is None or best.tree is None:
            return report
        return report | {
            "best_cost": best.cost,
            "lower_bound": best.lower_bound,
            "excess_at_least": instance.to_cost(units - best.tree.units),
            "excess_at_most": instance.to_cost(units - best.bound_units),
            "gap": (units - best.bound_units) / max(units, 1),
            "stopped": best.stopped,
        }

    def summary(self) -> str:
        """The lines that ``msadh score`` prints."""
        rows, costs, report = [("cost", format_cost(self.cost))], self.costs, self.to_dict()
        if len(costs) > 1:
            which = f"number {costs.index(self.cost) + 1} is the cheapest"
            dearest = f"the dearest costs {format_cost(max(costs))}"
            rows.append(("trees", f"{len(costs)}: {which}; {dearest}"))
        if self.best is None:
            return align_columns(rows)
        keys = ("lower_bound", "best_cost", "excess_at_least", "excess_at_most")
        bound, best, least, most = (format_cost(report[key]) for key in keys)
        gap = format_gap(report["gap"])
        if self.best.status is Status.OPTIMAL:
            optimum = f"{best} (proved)"
            excess = f"{most} (gap {gap})" if report["gap"] else "0 (this tree is optimal)"
        else:
            stopped = f" ({self.best.stopped})" if self.best.stopped else ""
            optimum = f"between {bound} and {best}{stopped}"
            excess = f"between {least} and {most} (gap at most {gap})"
        return align_columns([*rows, ("optimum", optimum), ("excess", excess)])

    def __repr__(self) -> str:
        return f"<Scores: {counted(len(self._units), 'tree')}, cost {self.cost}>"


def on_shared_taxa(instance: Instance, given: GivenTrees) -> Scores:
    """With no costs yet: the matrix of the taxa that every tree has, so that the costs compare."""
    shared, leaves = set(instance.taxa), dict[str, int]()
    for tree in given.trees:
        leaves |= (own := nodes_by_taxon(tree, instance.taxa))
        shared &= own.keys()
    if not shared:
        some = f"leaves are {list_some(list(leaves), 3)}; taxa are {list_some(instance.taxa, 3)}"
        raise InputError(f"the tree and the matrix have no taxon in common: {some}", given.source)
    known = set(instance.taxa)
    strangers = tuple(leaf for leaf in leaves if leaf not in known)
    absent = tuple(taxon for taxon in instance.taxa if taxon not in shared)
    notes = [
        f"warning: left out {counted(len(names), *what)} that {lacks} lacks: {list_some(names)}"
        for names, what, lacks in (
            (strangers, ("leaf", "leaves"), "the matrix"),
            (absent, ("taxon", "taxa"), "the tree" if len(given.trees) == 1 else "some tree"),
        )
        if names
    ]
    is_nested = any(tree.parents[tree.names.index(x)] for x in strangers[:1] if x in tree.names)
    if len(strangers) == 1 and is_nested:
        notes.append(f"warning: if it stands for the root, give --root {strangers[0]!r}")
    part = instance.select(taxa=[row for row, name in enumerate(instance.taxa) if name in shared])
    return Scores(replace(part, notes=(*instance.notes, *notes)), strangers, absent)
