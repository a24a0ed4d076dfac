"""What was read, once written as a plain table or as TreeData, is the same matrix and tree."""

import tempfile
from importlib.util import find_spec
from pathlib import Path
from random import Random
from xml.etree import ElementTree

from msadh.api.plain_tables import plain_table
from msadh.generators.simulated import random_tree
from msadh.model.arborescence import Arborescence
from msadh.model.instance import Instance
from msadh.model.topology import Topology
from msadh.readers.annotations import with_annotations
from msadh.writers import tree_files

from ..cases import hard_matrices
from ..cases.kinds import rng_for
from ..cases.spelled_tables import WRITERS, to_table
from ..checks.property import Property, expect, given_that, holds
from .readers import read_content


def _as_read(instance: Instance, rng: Random) -> Instance:
    """From any of the formats, and half the time with priors."""
    given_that(instance.num_taxa)
    text, options, _ = WRITERS[rng.choice(sorted(WRITERS))](to_table(instance), rng)
    found = read_content(text.encode(), **options)
    given_that(found.present)
    if rng.random() < 0.5:
        return found
    priors: dict[str, dict[str, float]] = {}
    for site, state in found.characters:
        priors.setdefault(site, {})[state or "1"] = rng.uniform(0.001, 0.9)
    return read_content(text.encode(), priors=priors, **options)


def _expect_same(found: Instance, instance: Instance) -> None:
    """Up to the order of the characters, and those that nobody has."""

    def columns(each: Instance) -> list[tuple[str, int]]:
        digits = map("".join, zip(*each.to_strings(), strict=True))
        return sorted(pair for pair in zip(digits, each.weights, strict=True) if "1" in pair[0])

    expect(found.taxa == instance.taxa, f"the taxa are {found.taxa}")
    expect(columns(found) == columns(instance), f"it reads back as {found.to_strings()}")


def _some_tree(instance: Instance, rng: Random) -> Arborescence:
    return Arborescence.from_topology(instance, Topology.of(*random_tree(rng, instance.num_taxa)))


@holds("conversions.plain-table", hard_matrices.draw_few)
def plain_table_reads_back(instance: Instance) -> None:
    rng = rng_for(instance)
    instance, delimiter = _as_read(instance, rng), rng.choice(",\t")
    table, reads_back = plain_table(instance, rng.random() < 0.3, delimiter)
    expect(reads_back, "no table reads back with no option")
    priors = table.costs_text().encode() if instance.legend.priors else None
    _expect_same(read_content(table.to_text(delimiter).encode(), priors=priors), instance)


@holds("conversions.stated-plan", hard_matrices.draw_few)
def plan_reads_the_same_again(instance: Instance) -> None:
    given_that(instance.num_taxa)
    rng = rng_for(instance)
    text, options, _ = WRITERS[rng.choice(sorted(WRITERS))](to_table(instance), rng)
    found = read_content(text.encode(), **options)
    plan = found.legend.plan
    assert plan is not None
    again = read_content(text.encode(), **plan.options)
    expect(again == found, f"{plan.flags} read it as {again.to_strings()}")


def _treedata_reads_back(instance: Instance) -> None:
    import treedata

    rng = rng_for(instance)
    tree = _some_tree(_as_read(instance, rng), rng)
    content = tree_files.render(tree.phylogeny, "h5td", "tree.h5td", "")
    _expect_same(read_content(content), tree.instance)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "tree.h5td").write_bytes(content)
        graph = treedata.read_h5td(Path(folder, "tree.h5td")).obst["msadh"]
    leaves = {node for node, degree in graph.out_degree if not degree}
    expect(leaves == set(tree.instance.taxa), f"the leaves are {leaves}")
    expect(abs(graph.size(weight="length") - tree.cost) < 1e-6, "the lengths miss the cost")
    steps = {graph.nodes[child]["depth"] - graph.nodes[up]["depth"] for up, child in graph.edges}
    expect(steps == {1}, "an edge does not add one to the depth")


if find_spec("treedata"):
    PROPERTIES = [
        Property("conversions.treedata", hard_matrices.draw_few, _treedata_reads_back, dear=True)
    ]


@holds("conversions.annotated-plot", hard_matrices.draw_tiny, dear=True)
def plot_counts_each_label(instance: Instance) -> None:
    given_that(0 < instance.num_taxa < 50 and instance.num_characters < 50)
    rng = rng_for(instance)
    labels = {taxon: rng.choice(["gut", "<b>&$x$", "7", "NA"]) for taxon in instance.taxa}
    tree = _some_tree(with_annotations(instance, labels, []), rng)
    texts = set(
        ElementTree.fromstring(tree_files.render(tree.phylogeny, "plot", "tree.svg", "")).itertext()
    )
    for label in set(labels.values()):
        line = f"{'no label' if label == 'NA' else label} ({list(labels.values()).count(label)})"
        expect(line in texts, f"the key lacks {line!r}")
