"""However a pipeline or a program spells a table of states, it reads as that table."""

import math
from collections.abc import Callable
from functools import partial
from random import Random

from msadh.model.instance import Instance

from ..cases import hard_matrices
from ..cases.kinds import rng_for
from ..cases.spelled_tables import WRITERS, Meant, Table, Written, to_table, to_text
from ..checks.property import Property, expect, given_that
from .readers import read_content


def expect_meant(found: Instance, meant: Meant) -> None:
    expect(set(found.taxa) == set(meant), f"the taxa are {found.taxa}")
    edits = {(s, e) for row in meant.values() for s, own in row.items() for e in own or ()}
    characters = [(site, state or "1") for site, state in found.characters]
    present = {c for j, c in enumerate(characters) if found.present >> j & 1}
    expect(present == edits, f"these edits are wrong or lacking: {sorted(present ^ edits)}")
    for taxon, digits in zip(found.taxa, found.to_strings(), strict=True):
        for (site, state), digit in zip(characters, digits, strict=True):
            own = meant[taxon][site]
            wanted = "?" if own is None else str(int(state in own))
            expect(digit == wanted, f"{taxon} has {digit} for {site}:{state}, not {wanted}")


def _reads_as_meant(write: Callable[[Table, Random], Written], instance: Instance) -> None:
    given_that(instance.num_taxa)
    text, options, meant = write(to_table(instance), rng_for(instance))
    expect_meant(read_content(text.encode(), **options), meant)


def _priors_go_by_allele(instance: Instance) -> None:
    given_that(instance.num_taxa)
    rng = rng_for(instance)
    text, options, _ = WRITERS["alleles"](to_table(instance), rng)
    priors = {f"GA[{x}:2D]TC": rng.uniform(0.001, 0.9) for x in (1, 2, 3)}
    table = to_text(rng, ["indel", "count", "freq"], ((name, 7, p) for name, p in priors.items()))
    found = read_content(text.encode(), priors=table.encode(), **options)
    wanted = [round(-math.log(priors[state or ""]), 6) for _, state in found.characters]
    expect(list(map(found.to_cost, found.weights)) == wanted, f"the weights are {found.weights}")


PROPERTIES = [
    *(
        Property(f"spellings.{name}", hard_matrices.draw_few, partial(_reads_as_meant, write))
        for name, write in WRITERS.items()
    ),
    Property("spellings.priors-by-allele", hard_matrices.draw_few, _priors_go_by_allele),
]
