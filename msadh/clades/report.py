"""Support as people read it: the summary, the warnings, the tables and the files."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import accumulate
from typing import Any

from msadh.clades.findings import Findings
from msadh.clades.tally import DoubtfulCall
from msadh.errors import InputError
from msadh.model import bits
from msadh.text.display import align_columns, format_cost, format_support, shorten
from msadh.text.quoting import newick_word
from msadh.text.spreadsheets import to_spreadsheet_text
from msadh.writers import tree_text

_FIRM = 0.95


def supports(result: Findings) -> Sequence[float]:
    """Of the tree's clades, which leave out the single taxa and the whole."""
    tree = result.phylogeny
    pairs = zip(tree.columns["support"], tree.clade_sizes, strict=True)
    return [share for share, size in pairs if share is not None and size < tree.instance.num_taxa]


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
        chains = f"{details['num_chains']} chains, each of {details['sweeps']:,} sweeps, {verdict}"
        rows.append(("sampling", f"{chains} ({_distance(details)})"))
    if (rate := (details.get("model") or {}).get("error_rate")) is not None:
        how = "estimated" if details["error_rate_estimated"] else "as given"
        found = (
            f"{details['num_corrected']:,} corrected, {len(result._evidence.doubtful):,} doubtful"
        )
        rows.append(("wrong calls", f"{rate:.2%} ({how}); {found}"))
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
    largest = f"they differ on a clade by at most {details['largest_difference']:.2f}"
    return f"{largest}; ASDSF {details['spread']:.3f}"


def warnings(result: Findings) -> list[str]:
    details, found = result.details, []
    is_by_clock = result.stopped in (None, "time limit")
    advice = "a higher --time-limit may help" if is_by_clock else f"stopped ({result.stopped})"
    if details["num_samples"] == 0:
        is_chain = result.by != "bootstrap"
        early = "the chains had left their starting trees" if is_chain else "it had seen a tree"
        return [f"the run ended before {early}, so no clade has any support: {advice}"]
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
        count = details["num_replicates"]
        short = f"{count - details['num_proved']:,} of {count:,} replicates"
        found.append(f"{short} were cut short or not run: {advice}")
    return found


def clades(result: Findings) -> Iterator[Sequence[Any]]:
    """One row for each clade of the tree, from the top down."""
    instance, tree = result.instance, result.phylogeny
    sizes, leaves = tree.clade_sizes, [taxon for _, taxon in tree.leaves()]
    leaves_before = [0, *accumulate(taxon is not None for taxon in tree.taxa)]
    bremer_units = result._evidence.bremer_units
    yield "node", "parent", "size", *tree.columns, *["bremer"] * (result.by == "ties"), "taxa"
    for parent, node in tree.edges():
        if tree.taxa[node] is None and sizes[node] < instance.num_taxa:
            taxa = sorted(leaves[leaves_before[node] : leaves_before[node] + sizes[node]])
            bremer = bremer_units and instance.to_cost(bremer_units(bits.from_members(taxa)))
            figures = *tree.values(node).values(), *[bremer] * (result.by == "ties")
            listed = [instance.taxa[taxon] for taxon in taxa]
            yield tree.names[node], tree.names[parent], sizes[node], *figures, listed


def cells(result: Findings) -> Iterator[Sequence[Any]]:
    """One row for each taxon, in the matrix's order."""
    tree = result.phylogeny
    firmness, ranges = result._consensus.place_taxa(result._evidence.tally)
    parent_of = {taxon: tree.names[tree.parents[node]] for node, taxon in tree.leaves()}
    yield "taxon", "parent", "firmness", "range"
    for taxon, name in enumerate(result.instance.taxa):
        yield name, parent_of[taxon], round(float(firmness[taxon]), 6), int(ranges[taxon])


def calls(result: Findings) -> Iterator[Sequence[Any]]:
    """One row for each entry that may be wrong, the most doubtful first."""
    yield DoubtfulCall._fields
    yield from result._evidence.doubtful


TABLES = {"clades": clades, "cells": cells, "calls": calls}


def to_drawing(result: Findings, width: int) -> str:
    """The tree for a terminal, and below it the Bremer support, if that is known."""
    drawing = tree_text.to_text(result.phylogeny, width)
    if result._evidence.bremer_units is None or not supports(result):
        return drawing
    _, *found = clades(result)
    rows = [
        (node, str(size), format_support(share), format_cost(bremer))
        for node, _, size, share, *_, bremer, _ in found
    ]
    table = align_columns([("clade", "taxa", "share", "Bremer"), *rows], right={1, 2, 3})
    return f"{drawing}\n\n{table}"


def check_outputs(kinds: Collection[str], by: str | None) -> None:
    for kind in ("calls", "corrected"):
        if kind in kinds and by not in (None, "probability"):
            raise InputError(f"--{kind} is for --by probability, not {by}")


def title(result: Findings, name: str) -> str:
    """For a picture. `name` is the matrix's."""
    start = f"{shorten(name, 40)}: clade support" if name else "Clade support"
    count = result.details["num_samples"]
    how = "exact" if result.is_exact else f"from a sample of {count:,} trees"
    return f"{start} by {result.by}, {how}"


def to_cell(value: Any) -> Any:
    if isinstance(value, list):
        value = " ".join(map(newick_word, value))
    return to_spreadsheet_text(value) if isinstance(value, str) else value
