"""Draw a table, spell it in a format with random directives and conventions, and read it back.

Only the public `msadh.read` is called, so the readers are judged by the manual alone.
"""

import tempfile
import warnings
from collections import Counter
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import msadh

from ..cases.spelling import costs, flaws, inputs, long_tables, objects, strings, tables
from ..cases.spelling.meaning import Speller, SpeltInput
from ..cases.spelling.nexus import nexus
from ..cases.spelling.tnt import tnt
from ..cases.spelling.vcf import vcf
from ..checks.property import Property, Violation, expect, given_that

SPELLERS: dict[str, Speller] = {
    "lineage-table": tables.lineage_table,
    "mutation-table": tables.mutation_table,
    "ordered-table": tables.ordered_table,
    "chosen-part": tables.chosen_part,
    "allele-table": long_tables.allele_table,
    "melted-table": long_tables.melted_table,
    "tapes": long_tables.tapes,
    "pairs": long_tables.pairs,
    "gestalt": long_tables.gestalt,
    "nexus": nexus,
    "tnt": tnt,
    "phylip": strings.phylip,
    "fasta": strings.fasta,
    "bit-strings": strings.bit_strings,
    "bare-genotypes": strings.bare_genotypes,
    "vcf": vcf,
    "priors-by-site": costs.priors_by_site,
    "priors-by-allele": costs.priors_by_allele,
    "weights": costs.weights,
    "flawed-table": flaws.flawed_table,
    "flawed-file": flaws.flawed_file,
    "flawed-costs": flaws.flawed_costs,
}
# AnnData brings pandas and scipy with it.
if find_spec("anndata"):
    SPELLERS |= {"in-memory": objects.in_memory, "anndata": objects.annotated}


def reads_as_meant(spelling: SpeltInput) -> None:
    if spelling.flaw:
        _expect_refusal(spelling)
        return
    given_that(spelling.characters)
    found = _read(spelling)
    expect(sorted(found.taxa) == sorted(spelling.taxa), f"the taxa are {found.taxa}")
    rows = found.select(taxa=list(map(found.taxa.index, spelling.taxa))).to_strings()
    columns = [
        (character, "".join(digits), round(found.to_cost(weight), 6))
        for character, *digits, weight in zip(found.characters, *rows, found.weights, strict=True)
        if "1" in digits
    ]
    named = {
        (name, *column)
        for (site, state), *column in columns
        for name in ("", site, f"{site}:{state or 1}")
    }
    meant = [(name, digits, round(weight, 6)) for name, digits, weight in spelling.characters]
    for name, digits, weight in meant:
        expect((name, digits, weight) in named, f"it lacks {name} = {digits} at a cost of {weight}")
    extra = Counter(column[1:] for column in columns) - Counter(column[1:] for column in meant)
    expect(
        len(columns) == len(meant) and not extra,
        f"it has {len(columns)} edits for {len(meant)}, such as {list(extra)[:2]}",
    )


def _expect_refusal(spelling: SpeltInput) -> None:
    try:
        found = _read(spelling)
    except Violation:
        return
    raise Violation(f"it has {spelling.flaw}, yet is read as {found.to_strings()}")


def _read(spelling: SpeltInput) -> msadh.Instance:
    """To refuse is a fault too, unless the spelling is ambiguous and its statement settles it."""
    attempts: list[dict[str, Any]] = [{}, spelling.stated] if spelling.stated else [{}]
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        matrix, options = inputs.lay_out(spelling, Path(folder))
        for stated in attempts:
            try:
                return msadh.read(matrix, **options | stated)
            except msadh.InputError as error:
                refusal = str(error).replace(f"{folder}/", "")
    raise Violation(f"it is refused{f', even with {stated}' * bool(stated)}: {refusal}")


PROPERTIES = [
    Property(
        f"read_back.{name}", partial(inputs.draw, speller), reads_as_meant, inputs.kind_of(speller)
    )
    for name, speller in SPELLERS.items()
]
