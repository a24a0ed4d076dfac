"""Only until `clades.consensus` calls `Phylogeny.from_topology` itself."""

from typing import Any

from msadh.model.phylogeny import Phylogeny
from msadh.model.topology import Topology


def SupportedTree(instance: Any, nodes: Any, parents: Any, placement: Any, support: Any) -> Any:
    return Phylogeny.from_topology(
        instance, Topology.of(parents, placement), nodes, support=support
    )
