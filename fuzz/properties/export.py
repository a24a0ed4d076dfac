"""Exported models, read back and solved by the libraries that they are meant for."""

import math
import tempfile
from pathlib import Path

import msadh
from msadh.model.instance import Instance

from ..cases import hard_matrices
from ..checks import truth
from ..checks.property import expect, given_that, holds

_MOST_TAXA = 6
_MOST_UNITS = 10**9
"""Beyond this, floating point cannot tell two costs apart."""


@holds("export.linear", hard_matrices.draw_tiny, oracle=True)
def highs_finds_the_optimum(instance: Instance) -> None:
    import highspy

    given_that(instance.num_taxa <= _MOST_TAXA and sum(instance.weights) <= _MOST_UNITS)
    best = instance.to_cost(truth.optimum(instance))
    with tempfile.TemporaryDirectory() as folder:
        for model in (msadh.export(instance, to="lp"), msadh.export(instance, to="mps")):
            model.save(path := Path(folder, f"model.{model.format}"))
            highs = highspy.Highs()
            highs.silent()
            highs.setOptionValue("mip_rel_gap", 0)
            highs.readModel(str(path))
            highs.run()
            found = highs.getObjectiveValue()
            is_right = math.isclose(found, best, rel_tol=1e-7, abs_tol=1e-5)
            expect(is_right, f"the optimum of the {model.format} file is {found}, not {best}")


@holds("export.clausal", hard_matrices.draw_tiny, oracle=True)
def pysat_finds_the_optimum(instance: Instance) -> None:
    from pysat.examples.rc2 import RC2Stratified
    from pysat.formula import CNF, WCNF
    from pysat.solvers import Glucose4

    given_that(instance.num_taxa <= _MOST_TAXA and sum(instance.weights) <= _MOST_UNITS)
    best = truth.optimum(instance)
    weighted = WCNF(from_string=msadh.export(instance, to="wcnf").text)
    with RC2Stratified(weighted) as maxsat:
        maxsat.compute()
        expect(maxsat.cost == best, f"the optimum of the wcnf file is {maxsat.cost}, not {best}")
    for units in {best, max(best - 1, 0)}:
        text = msadh.export(instance, to="cnf", max_cost=instance.to_cost(units)).text
        with Glucose4(bootstrap_with=CNF(from_string=text)) as solver:
            expect(solver.solve() == (units == best), f"the cnf file errs on {units}, of {best}")
