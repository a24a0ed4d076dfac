"""Draw a table, spell it in a format with random directives and conventions, and read it back.

Only msadh's public functions are called, so the readers are judged by the manual alone.
"""

import tempfile
import warnings
from collections import Counter
from dataclasses import replace
from functools import partial, reduce
from importlib.util import find_spec
from operator import and_
from pathlib import Path
from random import Random
from typing import Any

import msadh

from ..cases import hard_matrices
from ..cases.kinds import rng_for
from ..cases.spelling import (
    calls,
    costs,
    flaws,
    inputs,
    long_tables,
    objects,
    strings,
    tables,
    trees,
)
from ..cases.spelling.meaning import Speller, SpeltInput, States, numbered
from ..cases.spelling.nexus import nexus
from ..cases.spelling.tnt import tnt
from ..cases.spelling.vcf import vcf
from ..checks.property import Property, Violation, expect, given_that, holds

_MOST_TAXA, _SECONDS = 40, 0.2

SPELLERS: dict[str, Speller] = {
    "lineage-table": tables.lineage_table,
    "mutation-table": tables.mutation_table,
    "ordered-table": tables.ordered_table,
    "chosen-part": tables.chosen_part,
    "allele-table": long_tables.allele_table,
    "melted-table": long_tables.melted_table,
    "target-rows": long_tables.target_rows,
    "raw-alleles": calls.raw_alleles,
    "counts": calls.counts,
    "sparse-table": calls.sparse_table,
    "events": strings.events,
    "separate-states": strings.separate_states,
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
    _expect_meant(_read(spelling), spelling)


def _expect_meant(found: msadh.Instance, spelling: SpeltInput) -> None:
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


def _any_sound_text(rng: Random, states: States) -> SpeltInput:
    names = [name for name in SPELLERS if not name.startswith(("flawed", "anndata"))]
    return SPELLERS[rng.choice(names)](rng, states)


def _survives_treedata(spelling: SpeltInput) -> None:
    """Whatever was read goes into a TreeData with its tree, and reads the same from there."""
    given_that(spelling.characters)
    result = msadh.solve(_read(spelling), time_limit=_SECONDS, threads=1)
    with warnings.catch_warnings(action="ignore"):
        found = msadh.read(result.to_treedata())
    nameless = [character._replace(name="") for character in spelling.characters]
    _expect_meant(found, replace(spelling, characters=nameless))


if find_spec("treedata"):
    _CASES, _KIND = partial(inputs.draw, _any_sound_text), inputs.kind_of(_any_sound_text)
    PROPERTIES.append(Property("read_back.through-treedata", _CASES, _survives_treedata, _KIND))


@holds("read_back.tree", hard_matrices.draw_few)
def tree_costs_what_its_clades_do(instance: msadh.Instance) -> None:
    """A clade gains what all its taxa have, less what the clade above it has gained."""
    given_that(1 < instance.num_taxa <= _MOST_TAXA)
    rng = rng_for(instance)
    taxa = numbered(rng.choice(["sp", "Mus m", "o'b(", "a_b"]), instance.num_taxa)
    instance = replace(instance.with_unknowns_as_zero(), taxa=tuple(taxa))

    def common(node: trees.Nested) -> int:
        return instance.must[node] if isinstance(node, int) else reduce(and_, map(common, node))

    def units(node: trees.Nested, above: int) -> int:
        below = 0 if isinstance(node, int) else sum(units(child, common(node)) for child in node)
        return instance.units_of(common(node) & ~above) + below

    for spell in (trees.newick, trees.nexus_trees, trees.tnt_trees, trees.graph):
        text = spell(rng, tree := trees.draw_nested(rng, len(taxa)), taxa)
        cost, meant = msadh.score(instance, text), instance.to_cost(units(tree, 0))
        expect(cost == meant, f"{text} costs {cost}, not {meant}")
