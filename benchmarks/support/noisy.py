"""Simulations with wrong calls, beside neighbour joining; and a real matrix that is all noise."""

from collections.abc import Collection, Sequence
from pathlib import Path
from statistics import fmean

import msadh
from benchmarks.harness import show_seconds, table
from benchmarks.support.joining import neighbour_joining
from benchmarks.support.truth import LEAST_SUPPORT, run_support
from msadh.model import bits
from msadh.readers.newick import parse_tree
from msadh_fuzz.outputs.supported_tree import clades_of

_LARGE, _FIRM = 20, 0.95


def f1_and_overlap(found: Collection[int], true: frozenset[int]) -> list[str]:
    """The overlap is the mean Jaccard index of a large true clade with the most alike one found."""
    overlaps = [
        max(
            ((clade & other).bit_count() / (clade | other).bit_count() for other in found),
            default=0,
        )
        for clade in true
        if clade.bit_count() >= _LARGE
    ]
    f1 = 2 * len(true.intersection(found)) / (len(true) + len(found))
    return [f"{f1:.3f}", f"{fmean(overlaps):.3f}"]


def wrong_calls(folder: Path, wanted: Sequence[str]) -> None:
    rows = []
    for matrix in sorted(folder.glob("states*[0-9].csv")):
        if not any(text in matrix.name for text in wanted):
            continue
        flags = "--min-support", LEAST_SUPPORT, "--time-limit", 60
        run, report = run_support(matrix, matrix.with_suffix(".priors.csv"), *flags)
        instance = msadh.read(matrix)
        true = clades_of(parse_tree(matrix.with_suffix(".true.nwk").read_text(), instance))
        row_of = {name: row for row, name in enumerate(instance.taxa)}
        found = {bits.from_members(row_of[name] for name in c["taxa"]): c for c in report["clades"]}
        firm = [clade in true for clade, row in found.items() if row["support"] >= _FIRM]
        ours = [f"{report['model']['error_rate']:.2%}", *f1_and_overlap(found, true)]
        ours += [f"{fmean(firm):.1%} of {len(firm)}", show_seconds(run.seconds)]
        rows.append(
            [matrix.stem, *ours, *f1_and_overlap(clades_of(neighbour_joining(instance)), true)]
        )
    header = ["", "rate found", "F1", "overlap", f"true at {_FIRM}", "seconds"]
    print(table("Wrong calls", [*header, "joining, F1", "joining, overlap"], rows))
    if any(text in "preedited.csv" for text in wanted):
        _, report = run_support(folder / "preedited.csv", None)
        firm = [clade["support"] >= _FIRM for clade in report["clades"]]
        rate = report["model"]["error_rate"]
        print(f"preedited: {sum(firm)} of {len(firm)} clades at {_FIRM}; rate found {rate:.2%}\n")
