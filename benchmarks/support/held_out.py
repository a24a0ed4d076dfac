"""Judge trees on real matrices, which have no true tree, by sites that they were built without."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

import msadh
from benchmarks.harness import table
from benchmarks.support.joining import neighbour_joining
from msadh.clades.ways.sites import MISSING, SiteMatrix, site_numbers
from msadh.model.instance import Instance
from msadh.model.topology import Topology
from msadh.readers.newick import parse_tree

FOLDS = 4
_MOST_TAXA, _SITES_PER_BARCODE = 800, 3
_MATRICES = (
    "truth/noisy/imaging_colony.csv",
    "dense/3432_NT_T1.csv",
    "dense/petracer_clone4.csv",
    "dense/metastasis_lg6.csv",
    "dense/metastasis_lg8.csv",
)


def compare(data: Path, wanted: Sequence[str], sweeps: int | None) -> None:
    rows = []
    for name in (name for name in _MATRICES if any(text in name for text in wanted)):
        changes = np.zeros(2, int)
        for kept, hidden in folds(msadh.read(data / name)):
            ours = parse_tree(msadh.support(kept, binary=True, sweeps=sweeps).newick, kept)
            changes += [fitch_changes(tree, hidden) for tree in (ours, neighbour_joining(kept))]
        rows.append([Path(name).stem, *map(str, changes)])
    header = ["", "msadh support", "neighbour joining"]
    print(table(f"Changes at held-out sites, over {FOLDS} folds", header, rows))


def folds(instance: Instance) -> Iterator[tuple[Instance, Instance]]:
    """Of up to 800 taxa: all but a quarter of the barcodes, and that quarter."""
    taxa = np.sort(np.random.default_rng(0).permutation(instance.num_taxa)[:_MOST_TAXA]).tolist()
    fold_of = site_numbers(instance) // _SITES_PER_BARCODE % FOLDS
    some = instance.select(taxa=taxa)
    is_present = np.array([some.present >> j & 1 for j in range(len(fold_of))], bool)
    for fold in range(FOLDS):
        sides = (np.flatnonzero(is_present & side) for side in (fold_of != fold, fold_of == fold))
        kept, hidden = (some.select(characters=side.tolist()) for side in sides)
        yield kept, hidden


def fitch_changes(tree: Topology, instance: Instance) -> int:
    """The fewest changes between any states on a binary tree. Missing entries are free."""
    changes, edges = 0, list(tree.edges())[::-1]
    for column in SiteMatrix.of(instance, blur=True).entries.T.tolist():
        states = [-1] * len(tree.parents)
        leaves = (-1 if entry == MISSING else 1 << entry for entry in column)
        for node, own in zip(tree.placement.tolist(), leaves, strict=True):
            changes += _join(states, node, own)
        for node, child in edges:
            changes += _join(states, node, states[child])
    return changes


def _join(states: list[int], node: int, child: int) -> bool:
    common = states[node] & child
    states[node] = common or states[node] | child
    return not common
