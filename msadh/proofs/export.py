"""A matrix as a model for other people's solvers."""

import math
import os
from dataclasses import dataclass, field, fields
from fractions import Fraction
from pathlib import PurePath
from typing import Any

from msadh.methods.oracle_methods import clock_for
from msadh.model.instance import Instance
from msadh.proofs.sat_proofs import Watcher, propose_tree, refusing
from msadh.runtime.deadline import Deadline
from msadh.runtime.files import PathLike, write_atomically
from msadh.text.display import format_cost
from msadh.writers.tree_files import encode
from msadh_oracles import flow, tree_sat
from msadh_oracles.export.clausal import TreeFormula
from msadh_oracles.export.legend import Subject
from msadh_oracles.export.linear import Program
from msadh_oracles.matrix import distinct_rows

FORMATS = ("lp", "mps", "cnf", "wcnf")


@dataclass(frozen=True)
class Export:
    """A model for another solver.

    Attributes
    ----------
    text
        The whole file. Its opening comments map the variables to vertices and arcs.
    scale
        Its optimum is this many times the cheapest tree's cost. It is 1, except that MaxSAT needs
        fractional weights in millionths.
    max_cost
        For cnf: the formula is satisfiable if some tree costs at most this.
    best_cost
        For cnf, by default: the cost of msadh's own tree, which is optimal if it is unsatisfiable.
    """

    format: str
    text: str = field(repr=False)
    num_variables: int
    num_constraints: int
    scale: int = 1
    max_cost: float | None = None
    best_cost: float | None = None

    def save(self, path: PathLike) -> None:
        """Gzipped if the name ends in .gz."""
        write_atomically(path, encode(self.text, path))

    def summary(self) -> str:
        rows = "clauses" if self.format.endswith("cnf") else "constraints"
        meaning = "its optimum is the cheapest tree's cost" + ", in millionths" * (self.scale > 1)
        if self.best_cost is not None:
            best = format_cost(self.best_cost)
            meaning = f"msadh's tree costs {best}, and is optimal if the formula is unsatisfiable"
        elif self.max_cost is not None:
            meaning = f"it is satisfiable if some tree costs at most {format_cost(self.max_cost)}"
        return f"{self.num_variables:,} variables, {self.num_constraints:,} {rows}\n{meaning}"

    def to_dict(self) -> dict[str, Any]:
        """All but the text."""
        return {each.name: getattr(self, each.name) for each in fields(self) if each.repr}


def format_of(path: PathLike) -> str | None:
    ending = PurePath(os.fspath(path).lower().removesuffix(".gz")).suffix.removeprefix(".")
    return ending if ending in FORMATS else None


def export_model(
    instance: Instance,
    format: str,
    deadline: Deadline,
    max_cost: float | None = None,
    progress: Watcher | None = None,
) -> Export:
    """Raises RefusedError past the models' sizes, and TimeoutError."""
    clock, rows = clock_for(deadline), distinct_rows(instance.must, instance.allowed)
    is_linear = format in ("lp", "mps")
    with refusing(f"a .{format} file"):
        if is_linear:
            network = flow.MODES[flow.choose_mode(rows)](rows, instance.weights, clock)
        else:
            network = tree_sat.small_closure(rows, instance.weights, clock)
        taxa = zip(instance.taxa, zip(instance.must, instance.allowed, strict=True), strict=True)
        names = [character.name for character in instance.characters]
        subject = Subject(network, names, list(taxa), instance.scale)
        if is_linear:
            program = Program(subject, clock)
            return Export(format, *(program.to_lp() if format == "lp" else program.to_mps()))
        formula = TreeFormula(subject)
        if format == "wcnf":
            return Export(format, *formula.to_wcnf(), instance.scale)
        if max_cost is None:
            best = propose_tree(instance, deadline, progress).units
            most, best_cost = best - 1, instance.to_cost(best)
        else:
            most, best_cost = math.floor(Fraction(str(max_cost)) * instance.scale), None
        return Export(format, *formula.to_cnf(most), 1, instance.to_cost(most), best_cost)
