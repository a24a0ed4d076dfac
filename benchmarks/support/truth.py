"""Matrices with their true trees, and how close a tree comes to those."""

import csv
import json
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import msadh
from benchmarks.process import Finished, measure
from msadh.errors import InputError, MsadhError
from msadh.readers.newick import parse_tree
from msadh_fuzz.outputs.supported_tree import clades_of, names_of

Clade = frozenset[str]
LEAST_SUPPORT = 0.3


def run_support(
    matrix: Path, priors: Path | None, *flags: object
) -> tuple[Finished, dict[str, Any]]:
    costs = ["--priors", priors] if priors else []
    words = [sys.executable, "-m", "msadh", "support", matrix, *costs, *flags, "--json"]
    if (run := measure(words, 900)).exit_code:
        raise MsadhError(f"{matrix.name}: {run.complaint}")
    return run, json.loads(run.stdout)


@dataclass(frozen=True)
class Known:
    matrix: Path
    priors: Path | None
    published: Mapping[str, float]
    """Other programs' scores on it."""
    is_held_out: bool
    """The model was chosen without it."""

    def read(self) -> msadh.Instance:
        return msadh.read(self.matrix, priors=self.priors)

    def clades(self, newick: str) -> set[Clade]:
        instance = self.read()
        sets = clades_of(parse_tree(newick, instance))
        return {frozenset(names_of(instance, taxa)) for taxa in sets}

    def true_clades(self) -> set[Clade]:
        return self.clades(self.matrix.with_suffix(".true.nwk").read_text())


def read_known(listing: Path) -> list[Known]:
    """In the order of their names, of which every second is held out."""
    try:
        with listing.open(newline="") as stream:
            rows = sorted(csv.DictReader(stream, delimiter="\t"), key=lambda row: row["matrix"])
    except OSError as error:
        raise InputError(f"cannot read: {error.strerror}", str(listing)) from None
    known = []
    for number, row in enumerate(rows):
        matrix, priors = row.pop("matrix"), row.pop("priors", None)
        scores = {program: float(score) for program, score in row.items()}
        folder = listing.parent
        costs = folder / priors if priors else None
        known.append(Known(folder / matrix, costs, scores, number % 2 == 1))
    return known


@dataclass(frozen=True)
class Judged:
    known: Known
    f1: float
    calls: list[tuple[float, bool]]
    """Each clade's support, and whether it is true."""


def judge(known: Known, rows: Iterable[Mapping[str, Any]]) -> Judged:
    """`rows` is a table of clades."""
    true = known.true_clades()
    calls = [(row["support"], frozenset(row["taxa"]) in true) for row in rows]
    total = len(true) + len(calls)
    return Judged(known, 2 * sum(is_true for _, is_true in calls) / total if total else 1, calls)
