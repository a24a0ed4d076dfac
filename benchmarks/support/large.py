"""Whole tumours, and a simulation of 200,000 cells."""

import re
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.harness import show_seconds, table
from benchmarks.process import Finished
from benchmarks.support.truth import run_support
from msadh.api.generate import generate
from msadh.clades.consensus import Consensus
from msadh.clades.tally import CladeTally, keys_of
from msadh.readers.newick import parse_tree

_HEADER = ["", "seconds", "MB", "rate found", "sweeps", "spread", "clades", "cost", "stopped"]


def _figures(run: Finished, report: dict) -> list[str]:
    sizes = (report[key] for key in ("sweeps", "spread", "num_clades", "cost", "stopped"))
    rate = f"{report['model']['error_rate']:.2%}"
    return [show_seconds(run.seconds), f"{run.megabytes:.0f}", rate, *map(str, sizes)]


def tumours(folder: Path, wanted: Sequence[str]) -> None:
    rows = []
    for name in ("3513_NT_T1_Fam", "3724_NT_All"):
        if any(text in name for text in wanted):
            files = folder / f"{name}_character_matrix.txt", folder / f"{name}_priors.csv"
            rows.append([name, *_figures(*run_support(*files))])
    print(table("Tumours", _HEADER, rows))


def simulated(num_taxa: int) -> None:
    with TemporaryDirectory() as scratch:
        matrix, priors, true, found = (Path(scratch, n) for n in ("m.csv", "p.csv", "t", "f.nwk"))
        made = generate("lineage", matrix, taxa=num_taxa, error_rate=0.01, priors=priors, tree=true)
        run, report = run_support(matrix, priors, "--time-limit", 600, "--newick", found)
        print(table("A large simulation", _HEADER, [[f"{num_taxa:,}", *_figures(run, report)]]))
        trees = [
            Consensus.of(parse_tree(path.read_text(), made.instance)) for path in (true, found)
        ]
    keys = keys_of(made.instance)
    tally = CladeTally.of_trees(trees[0].children()[None], keys)
    is_true = trees[1].support(tally, keys)[num_taxa + 1 :] > 0
    # A tree that is read has its clades in the order of their opening brackets.
    support = _labels_in_preorder(report["newick"])[1:]
    for least in (0.5, 0.95):
        firm = is_true[support >= least]
        print(f"Of {len(firm):,} clades at {least} or more, {firm.mean():.1%} are true.")


def _labels_in_preorder(newick: str) -> np.ndarray:
    labels: list[float] = []
    unclosed = []
    for mark in re.finditer(r"\(|\)([\d.]*)", newick):
        if mark[0] == "(":
            unclosed.append(len(labels))
            labels.append(0.0)
        else:
            labels[unclosed.pop()] = float(mark[1])
    return np.array(labels)
