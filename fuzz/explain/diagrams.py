"""An answer as nodes and arcs on the hypercube, just as it was given. Nothing is repaired."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from msadh.errors import InputError
from msadh.model import bits
from msadh.model.arborescence import Arborescence
from msadh.model.instance import Instance
from msadh.model.topology import Topology
from msadh.readers.newick import parse_tree
from msadh.text.display import list_some

Arcs = Sequence[tuple[int, int]]


@dataclass
class Diagram:
    """Node 0 is the root. Two nodes may lie at one vertex, if the answer pays for it twice.

    Attributes
    ----------
    arcs
        Pairs of nodes.
    taxa
        The taxa at each node that has any.
    stranded
        The nodes that no path from the root reaches.
    faults
        Why the answer is no solution.
    """

    vertices: list[int] = field(default_factory=lambda: [0])
    arcs: list[tuple[int, int]] = field(default_factory=list)
    taxa: dict[int, list[int]] = field(default_factory=dict)
    stranded: set[int] = field(default_factory=set)
    faults: list[str] = field(default_factory=list)

    def gained(self, tail: int, head: int) -> int:
        """The characters on an arc, or 0 if it does not lead away from the root."""
        lower, upper = self.vertices[tail], self.vertices[head]
        return upper ^ lower if lower & upper == lower else 0

    def count_gains(self) -> Counter[int]:
        return Counter(j for arc in self.arcs for j in bits.members(self.gained(*arc)))

    def units(self, instance: Instance) -> int:
        return sum(instance.units_of(self.gained(*arc)) for arc in self.arcs)


def to_diagram(instance: Instance, answer: Arborescence | Arcs | str) -> Diagram:
    if isinstance(answer, Arborescence):
        return _of_arcs(instance, answer.edges())
    if not isinstance(answer, str):
        return _of_arcs(instance, answer)
    try:
        return _of_topology(instance, parse_tree(answer, instance))
    except InputError as error:
        diagram = _of_arcs(instance, [])
        diagram.faults = [str(error)]
        return diagram


def _of_topology(instance: Instance, topology: Topology) -> Diagram:
    """The cheapest labelling. Paths that meet stay apart, as they do in the answer's cost."""
    diagram, labels = Diagram(), topology.labels(instance)

    def descend(node: int, vertex: int) -> int:
        if vertex == diagram.vertices[node]:
            return node
        diagram.arcs.append((node, len(diagram.vertices)))
        diagram.vertices.append(vertex)
        return len(diagram.vertices) - 1

    node_of = {0: 0}
    for parent, child in topology.edges():
        node_of[child] = descend(node_of[parent], labels[child])
    for taxon, parent in enumerate(topology.placement.tolist()):
        node = descend(node_of[parent], labels[parent] | instance.must[taxon])
        diagram.taxa.setdefault(node, []).append(taxon)
    return diagram


def _of_arcs(instance: Instance, given: Arcs) -> Diagram:
    size = 1 << instance.num_characters
    inside = [(tail, head) for tail, head in given if 0 <= tail < size and 0 <= head < size]
    reached = {0}
    # An arc that leads away from the root ends at a larger number.
    for tail, head in sorted(inside):
        if tail in reached and tail & head == tail:
            reached.add(head)
    rising = sorted(reached)

    def place(must: int, allowed: int) -> int:
        completions = (
            vertex for vertex in rising if vertex & must == must and vertex & allowed == vertex
        )
        return must if must in reached else next(completions, must)

    places = list(map(place, instance.must, instance.allowed))
    vertices = sorted({0, *places, *(end for arc in inside for end in arc)})
    node_of = {vertex: node for node, vertex in enumerate(vertices)}
    diagram = Diagram(vertices, [(node_of[tail], node_of[head]) for tail, head in inside])
    diagram.stranded = {node_of[vertex] for vertex in vertices if vertex not in reached}
    for taxon, vertex in enumerate(places):
        diagram.taxa.setdefault(node_of[vertex], []).append(taxon)
    if outside := len(given) - len(inside):
        diagram.faults.append(f"arcs outside the hypercube: {outside}")
    if backward := sum(not diagram.gained(*arc) for arc in diagram.arcs):
        diagram.faults.append(f"arcs that do not lead away from the root: {backward}")
    if lost := [name for name, v in zip(instance.taxa, places, strict=True) if v not in reached]:
        diagram.faults.append(f"not reached: {list_some(lost, 4)}")
    return diagram
