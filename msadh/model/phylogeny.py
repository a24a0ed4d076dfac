"""The tree that people see. Tree readers make one, and every writer and plot takes one."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from itertools import count, islice
from operator import mul, xor
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from msadh.errors import InputError
from msadh.model import bits
from msadh.model.instance import Instance
from msadh.model.layout import lay_out, summed_upward
from msadh.model.topology import Topology
from msadh.text.display import format_cost, format_support, list_some
from msadh.text.quoting import nested, newick_words
from msadh.text.values import is_text

if TYPE_CHECKING:
    import networkx


@dataclass(frozen=True, repr=False)
class Phylogeny:
    """A rooted tree in which each taxon is one named leaf.

    Nodes are numbered in preorder, and each list has an entry for every node.

    Attributes
    ----------
    instance
        The matrix. That of a tree which was read has the leaves for taxa, and no characters.
    parents
        -1 for node 0, which is the root.
    names
        No two are the same. Ancestors are ``root``, ``node1``, ``node2`` and so on.
    taxa
        A leaf's row of the matrix, and None for an ancestor.
    states
        The characters that the node has, with character j at bit j.
    lengths
        Of the edge into the node: the cost of its changes, or what the tree's file says.
    columns
        Further values of the ancestors by name, such as "support", with None for a leaf.
    """

    instance: Instance
    parents: list[int]
    names: list[str]
    taxa: list[int | None]
    states: list[int]
    lengths: list[float]
    columns: Mapping[str, Sequence[float | None]] = field(default_factory=dict)
    _label: str | None = field(default=None, compare=False)

    @classmethod
    def from_topology(
        cls,
        instance: Instance,
        topology: Topology,
        states: Sequence[int] | None = None,
        **columns: Sequence[float],
    ) -> Self:
        """The topology's clades as they stand. `states` and each column go by its nodes.

        By default each change is as early as it can be.
        """
        is_labelled = states is not None
        if states is None:
            states = topology.labels(instance)
            has_stem = np.count_nonzero(topology.parents == 0) == 1 and topology.placement.all()
            if has_stem and not states[1]:
                topology = Topology(topology.parents[1:] - 1, topology.placement - 1)
                states, columns = states[1:], {name: own[1:] for name, own in columns.items()}
        parents, sources, rows = lay_out(topology).tolist()
        held = list(map(states.__getitem__, sources))
        for node, row in () if is_labelled else enumerate(rows):
            held[node] |= 0 if row < 0 else instance.must[row]
        gains = map(xor, held, map(held.__getitem__, [0, *parents[1:]]))
        return cls(
            instance,
            parents,
            _named([None if row < 0 else instance.taxa[row] for row in rows]),
            [None if row < 0 else row for row in rows],
            held,
            [instance.to_cost(gained and instance.units_of(gained)) for gained in gains],
            {
                name: [
                    float(values[at]) if row < 0 else None
                    for at, row in zip(sources, rows, strict=True)
                ]
                for name, values in columns.items()
            },
        )

    @classmethod
    def from_labels(
        cls, parents: list[int], labels: Sequence[str | None], lengths: Sequence[float | None]
    ) -> Self:
        """A tree as a file has it, in preorder. An edge with no length gets 1.

        An ancestor keeps a label that no other node has, unless it is a number.
        """
        inner = set(parents) if labels[0] is not None or len(parents) > 1 else {0}
        rows, uses = count(), Counter(labels)
        taxa = [None if node in inner else next(rows) for node in range(len(parents))]
        leaves = [label for node, label in enumerate(labels) if node not in inner]
        if None in leaves:
            raise InputError(f"leaf {leaves.index(None) + 1} has no name")
        if twice := [str(name) for name, times in Counter(leaves).items() if times > 1]:
            raise InputError(f"{len(twice):,} more than once in the tree: {list_some(twice)}")
        names = [
            label if node not in inner or (uses[label] == 1 and is_text(label or "")) else None
            for node, label in enumerate(labels)
        ]
        return cls(
            Instance.from_bits(0, [0] * len(leaves), taxa=map(str, leaves)),
            parents,
            _named(names),
            taxa,
            [0] * len(parents),
            [0, *(1 if length is None else length for length in lengths[1:])],
        )

    def __len__(self) -> int:
        return len(self.parents)

    def edges(self) -> Iterator[tuple[int, int]]:
        """(parent, child) for each edge, in preorder."""
        return zip(islice(self.parents, 1, None), count(1))

    def leaves(self) -> list[tuple[int, int]]:
        """(node, taxon) for each leaf, in preorder."""
        return [(node, taxon) for node, taxon in enumerate(self.taxa) if taxon is not None]

    def gained(self, node: int) -> int:
        """The characters gained on the edge into a node."""
        return self.states[node] ^ self.states[self.parents[node]] if node else 0

    def gained_names(self, node: int) -> list[str]:
        return [self.instance.characters[j].name for j in bits.members(self.gained(node))]

    def values(self, node: int) -> dict[str, float]:
        """What the columns say of a node."""
        return {name: x for name, own in self.columns.items() if (x := own[node]) is not None}

    @cached_property
    def clade_sizes(self) -> list[int]:
        """How many taxa are at or below each node."""
        return summed_upward([int(taxon is not None) for taxon in self.taxa], self.parents)

    @cached_property
    def changes(self) -> list[int]:
        """How often each character is gained."""
        gains = list(filter(None, map(self.gained, range(len(self)))))
        return bits.column_sums(gains, self.instance.num_characters)

    @property
    def cost(self) -> float:
        """Of all the changes."""
        return self.instance.to_cost(sum(map(mul, self.changes, self.instance.weights)))

    def labelled(self, labels: str | None) -> Self:
        """The same tree, whose ancestors are labelled with "names", or with a column's values.

        None leaves the labels as they are: at first the first column, or names if there is none.
        """
        if labels not in (None, *(known := ["names", *self.columns])):
            raise InputError(f"this tree's labels can be {' or '.join(known)}, not {labels!r}")
        return self if labels is None else replace(self, _label=labels)

    @property
    def label_column(self) -> str | None:
        """The column that labels the ancestors. None if their names do."""
        return None if self._label == "names" else self._label or next(iter(self.columns), None)

    def to_newick(self, labels: str | None = None) -> str:
        """The tree as Newick, with branch lengths. `labels` is as for `labelled`.

        "names" suits Cassiopeia and ConvexML. They take a quote for a part of the name, so only
        a name that Newick's own marks or a blank would break is then quoted.
        """
        return self.labelled(labels)._newick

    @cached_property
    def _newick(self) -> str:
        return self._nested(newick_words(self.names, is_sparing=self._label == "names"))

    def _nested(self, words: Iterable[str]) -> str:
        """With these words in place of the names."""
        if self.label_column is not None:
            shares = zip(self.columns[self.label_column], words, strict=True)
            words = (word if share is None else format_support(share) for share, word in shares)
        spell = cache(lambda length: f":{format_cost(length)}")
        root, *rest = words
        texts = [root, *map(str.__add__, rest, map(spell, self.lengths[1:]))]
        # Programs that want a binary tree refuse a top node with one child.
        is_stem = bool(self.columns) and self.parents.count(0) == 1 and self.taxa[1] is None
        return nested(self.parents, texts, top=int(is_stem)) if self.instance.taxa else ";"

    def to_networkx(self, has_bits: bool = True) -> "networkx.DiGraph":
        """The tree as a graph whose edges lead away from the root.

        Nodes have `is_taxon` and `bits`, and edges `length` and `changes`. An ancestor's columns
        are both on the node and on the edge into it.
        """
        import networkx

        names, graph = self.names, networkx.DiGraph(root=self.names[0], cost=self.cost)
        spell = cache(lambda state: bits.to_string(state, self.instance.num_characters))
        for node, (name, parent) in enumerate(zip(names, self.parents, strict=True)):
            values: dict[str, Any] = self.values(node)
            state = {"bits": spell(self.states[node])} if has_bits else {}
            graph.add_node(name, is_taxon=self.taxa[node] is not None, **state, **values)
            if node:
                values |= {"length": self.lengths[node], "changes": self.gained_names(node)}
                graph.add_edge(names[parent], name, **values)
        return graph

    def __repr__(self) -> str:
        return f"<Phylogeny: {self.instance.num_taxa} taxa, {len(self)} nodes>"


def _named(names: Sequence[str | None]) -> list[str]:
    """Name the ancestors, with the fewest underscores that keep them apart from the rest."""
    clash = re.compile(r"(_*)(?:root|node\d+)", re.IGNORECASE)
    taken = {match[1] for match in filter(None, map(clash.fullmatch, filter(None, names)))}
    prefix = next("_" * length for length in count() if "_" * length not in taken)
    fresh = (f"{prefix}node{number}" for number in count(1))
    top = f"{prefix}root" if names[0] is None else names[0]
    return [top, *(next(fresh) if name is None else name for name in islice(names, 1, None))]
