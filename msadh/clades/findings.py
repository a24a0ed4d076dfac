"""What one run found, before it is put into words."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from msadh.clades.consensus import Consensus
from msadh.clades.tally import Evidence, Keys, Trees
from msadh.model.instance import Instance
from msadh.model.phylogeny import Phylogeny
from msadh.text.quoting import newick_word

# The keys of each way's JSON, with their values when a run ends before it knows them.
_CHAINS = {
    "num_chains": None,
    "sweeps": None,
    "chains_agree": None,
    "spread": None,
    "largest_difference": None,
}
_KEYS: dict[str, dict[str, Any]] = {
    "probability": {**_CHAINS, "model": None, "error_rate_estimated": None, "num_corrected": 0},
    "ties": {**_CHAINS, "num_optimal_trees": None, "best_cost": None, "lower_bound": None},
    "bootstrap": {"num_replicates": None, "num_proved": 0},
}


@dataclass(frozen=True, repr=False, eq=False)
class Findings:
    instance: Instance
    by: str
    phylogeny: Phylogeny
    _evidence: Evidence
    _consensus: Consensus
    _keys: Keys
    seconds: float = 0.0
    stopped: str | None = None

    @property
    def details(self) -> Mapping[str, Any]:
        """How the support was found, under the keys that JSON has."""
        return {"exact": False, "num_samples": None, **_KEYS[self.by], **self._evidence.facts}

    @property
    def is_exact(self) -> bool:
        """Whether all trees were weighed or counted, and not a sample of them."""
        return self.details["exact"]

    @property
    def num_optimal_trees(self) -> int | None:
        """The number of optimal rooted binary trees, where ties were counted exactly."""
        return self.details.get("num_optimal_trees")

    @cached_property
    def trees(self) -> list[str]:
        """Up to `max_trees` binary trees as Newick: a sample or, by ties, the cheapest ones."""
        return _to_newicks(self._evidence.trees, self.instance.taxa)


def _to_newicks(trees: Trees, taxa: Sequence[str]) -> list[str]:
    words, num_taxa = [newick_word(name) for name in taxa], len(taxa)
    newicks = []
    for tree in trees:
        children = tree.tolist()
        # Every node but the top is a child once.
        stack: list[int | str] = [";", (2 * num_taxa - 1) * (num_taxa - 1) - int(tree.sum())]
        pieces = []
        while stack:
            if isinstance(item := stack.pop(), str):
                pieces.append(item)
            elif item < num_taxa:
                pieces.append(words[item])
            else:
                left, right = children[item - num_taxa]
                stack += ")", left, ",", right, "("
        newicks.append("".join(pieces))
    return newicks
