"""The inputs: real matrices, and generated families of growing size."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from benchmarks.reference import Reference
from msadh.generators import generate
from msadh.generators.lineage import to_priors_text
from msadh.model.instance import Instance
from msadh.readers.files import read_matrix
from msadh.runtime.files import write_atomically
from msadh.writers.matrices import to_matrix_text

_FAMILIES: list[tuple[str, dict[str, int]]] = [
    *(("uniform", {"taxa": taxa, "characters": 30}) for taxa in (8, 12, 16, 20)),
    *(
        ("evolved", {"taxa": taxa, "characters": taxa, "changes_per_edge": 1})
        for taxa in (12, 20, 100, 500)
    ),
    *(("lineage", {"taxa": taxa, "sites": 30}) for taxa in (20, 100, 1000)),
]


@dataclass(frozen=True)
class Input:
    name: str
    matrix: Path
    priors: Path | None = None

    @cached_property
    def instance(self) -> Instance:
        return read_matrix(self.matrix, priors=self.priors)

    @cached_property
    def distinct(self) -> Instance:
        """What the peers get: each row once, under a name that all of them can read."""
        whole = self.instance
        must, allowed = zip(
            *dict.fromkeys(zip(whole.must, whole.allowed, strict=True)), strict=True
        )
        taxa = tuple(f"t{number}" for number in range(len(must)))
        return replace(whole, taxa=taxa, must=must, allowed=allowed)


def real_inputs(references: list[Reference]) -> list[Input]:
    return [Input(row.name, row.matrix, row.priors) for row in references]


def generated_inputs(folder: Path) -> list[Input]:
    """Written to files, so that a whole process has to read them."""
    inputs = []
    for family, settings in _FAMILIES:
        instance = generate(family, seed=0, **settings).instance
        name = f"{family}-{settings['taxa']}"
        matrix, priors = folder / f"{name}.csv", None
        write_atomically(matrix, to_matrix_text(instance))
        if family == "lineage":
            priors = folder / f"{name}-priors.csv"
            write_atomically(priors, to_priors_text(instance))
        inputs.append(Input(name, matrix, priors))
    return inputs
