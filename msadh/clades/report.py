"""Support as people read it: the summary, the warnings, the tables and the files."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from typing import Any

from msadh.clades.findings import Findings
from msadh.errors import InputError
from msadh.model import bits
from msadh.runtime.files import PathLike
from msadh.text.display import align_columns, format_cost, format_support, shorten
from msadh.text.quoting import newick_word
from msadh.text.spreadsheets import to_spreadsheet_text
from msadh.writers import tree_files, tree_text
from msadh.writers.phylogeny import Phylogeny
from msadh.writers.tree_tables import to_delimited

KINDS = ("newick", "nexus", "graphml", "dot", "clades", "cells", "trees", "h5td", "plot")
_FIRM = 0.95


def supports(result: Findings) -> Sequence[float]:
    """Of the tree's clades, which leave out the single taxa and the whole."""
    num_taxa = result.instance.num_taxa
    num_clades = result._consensus.num_nodes - num_taxa - 1
    return result._tree.support[-num_taxa - num_clades : -num_taxa]


def facts(result: Findings) -> list[tuple[str, str]]:
    details, shares = result.details, supports(result)
    rows = [("support", _meaning(result))]
    if result.stopped:
        rows.append(("stopped", result.stopped))
    if result.num_optimal_trees is not None:
        count = f"{result.num_optimal_trees:,} rooted binary"
        rows.append(("optimal trees", f"{count}, of cost {format_cost(details['best_cost'])}"))
    elif details.get("best_cost") is not None:
        cost, bound = (format_cost(details[key]) for key in ("best_cost", "lower_bound"))
        rows.append(("sampled trees", f"cost {cost}, lower bound {bound}"))
    if details.get("num_replicates"):
        proved = f"{details['num_proved']:,} of them proved optimal"
        rows.append(("replicates", f"{details['num_samples']:,} solved, {proved}"))
    if details.get("num_chains"):
        verdict = "agree" if details["chains_agree"] else "do not agree"
        chains = f"{details['num_chains']} of {details['sweeps']:,} sweeps {verdict}"
        rows.append(("chains", f"{chains} ({_distance(details)})"))
    firm, most = sum(s >= _FIRM for s in shares), sum(s > 0.5 for s in shares)
    rows.append(("clades", f"{len(shares):,}: {most:,} above 0.5, {firm:,} at {_FIRM} or more"))
    return [*rows, ("time", f"{result.seconds:.2f} s")]


def _meaning(result: Findings) -> str:
    if result.by == "bootstrap":
        return "bootstrap (the share of replicates that have the clade)"
    if result.is_exact and result.by == "ties":
        return "ties, exact (the share of all optimal trees that have the clade)"
    if result.is_exact:
        return "probability, exact (under a model, and no proof)"
    sample = f"from a sample of {result.details['num_samples']:,} trees"
    if result.by == "ties":
        return f"ties, {sample} (others as cheap may lack even a clade at 1)"
    return f"probability, {sample} (under a model, and no proof)"


def _distance(details: Mapping[str, Any]) -> str:
    if details["spread"] is None:
        return "too short to compare"
    return f"spread {details['spread']:.3f}, largest difference {details['largest_difference']:.2f}"


def warnings(result: Findings) -> list[str]:
    details, found = result.details, []
    if details["num_samples"] == 0:
        return ["the run ended before it had seen a tree, so no clade has any support"]
    remedies = {None: "a higher --sweeps", "time limit": "a higher --time-limit"}
    remedy = remedies.get(result.stopped, "a longer run")
    if details.get("chains_agree") is False:
        found.append(
            f"the chains do not agree ({_distance(details)}), so another seed would give other "
            f"figures: {remedy} may help"
        )
    if details.get("best_cost") != details.get("lower_bound"):
        found.append("the sampled trees are the cheapest found, and may not be optimal")
    if details.get("num_replicates") and details["num_proved"] < details["num_replicates"]:
        short = f"{details['num_replicates'] - details['num_proved']:,}"
        found.append(
            f"{short} of {details['num_replicates']:,} replicates were cut short or not run: "
            "a higher --time-limit may help"
        )
    return found


def clades(result: Findings) -> Iterator[Sequence[Any]]:
    """One row for each clade of the tree, from the top down."""
    instance, phylogeny = result.instance, Phylogeny.of(result._tree)
    sizes, leaves = phylogeny.clade_sizes(), [taxon for _, taxon in phylogeny.leaves()]
    leaves_before = [0, *accumulate(taxon is not None for taxon in phylogeny.taxa)]
    bremer_units = result._evidence.bremer_units
    yield "node", "parent", "size", "support", *["bremer"] * (result.by == "ties"), "taxa"
    for node, support in phylogeny.support.items():
        if sizes[node] < instance.num_taxa:
            taxa = sorted(leaves[leaves_before[node] : leaves_before[node] + sizes[node]])
            bremer = bremer_units and instance.to_cost(bremer_units(bits.from_members(taxa)))
            names = phylogeny.names[node], phylogeny.names[phylogeny.parents[node]]
            listed = [instance.taxa[taxon] for taxon in taxa]
            yield *names, sizes[node], support, *[bremer] * (result.by == "ties"), listed


def cells(result: Findings) -> Iterator[Sequence[Any]]:
    """One row for each taxon, in the matrix's order."""
    phylogeny = Phylogeny.of(result._tree)
    firmness, ranges = result._consensus.place_taxa(result._evidence.tally)
    parent_of = {taxon: phylogeny.parents[node] for node, taxon in phylogeny.leaves()}
    yield "taxon", "parent", "firmness", "range"
    for taxon, name in enumerate(result.instance.taxa):
        parent = phylogeny.names[parent_of[taxon]]
        yield name, parent, round(float(firmness[taxon]), 6), int(ranges[taxon])


TABLES = {"clades": clades, "cells": cells}


def to_drawing(result: Findings, width: int) -> str:
    """The tree for a terminal, and below it the Bremer support, if that is known."""
    drawing = tree_text.to_text(result._tree, width)
    if result._evidence.bremer_units is None or not supports(result):
        return drawing
    _, *found = clades(result)
    rows = [
        (node, str(size), format_support(share), format_cost(bremer))
        for node, _, size, share, bremer, _ in found
    ]
    table = align_columns([("clade", "taxa", "share", "Bremer"), *rows], right={1, 2, 3})
    return f"{drawing}\n\n{table}"


def check_outputs(paths: Mapping[str, PathLike], by: str) -> None:
    if "trees" in paths and by != "ties":
        raise InputError(f"--trees is for --by ties, not {by}")
    tree_files.check_writable(paths)


def render(result: Findings, kind: str, path: PathLike, name: str = "") -> bytes:
    """The content of one of the `KINDS` of file. `name` is the matrix's, for a picture's title."""
    if kind == "trees":
        return tree_files.encode("".join(f"{tree}\n" for tree in result.trees), path)
    if kind in TABLES:
        rows = ([_to_cell(value) for value in row] for row in TABLES[kind](result))
        return tree_files.encode(to_delimited(rows, tree_files.delimiter(path)), path)
    title = f"{shorten(name, 40)}: clade support" if name else "Clade support"
    how = (
        "exact" if result.is_exact else f"from a sample of {result.details['num_samples']:,} trees"
    )
    return tree_files.render(result._tree, kind, path, f"{title} by {result.by}, {how}")


def _to_cell(value: Any) -> Any:
    if isinstance(value, list):
        value = " ".join(map(newick_word, value))
    return to_spreadsheet_text(value) if isinstance(value, str) else value
