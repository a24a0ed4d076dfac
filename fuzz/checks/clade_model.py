"""Runs of `msadh support`, and its documented model in the oracles' terms."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any
from unittest import mock

from msadh.clades.dispatch import assess
from msadh.clades.options import SupportOptions
from msadh.clades.result import Support
from msadh.methods.options import SolveOptions
from msadh.model import bits
from msadh.model.instance import Instance
from msadh.thresholds import clade_sizes
from msadh_oracles import clade_support

from ..cases.kinds import rng_for
from ..cases.lineages import site_masks


def run(instance: Instance, **options: Any) -> Support:
    limits = SolveOptions(threads=1, seed=rng_for(instance).randrange(100))
    return assess(instance, SupportOptions(limits=limits, **options))


def sampled(instance: Instance, **options: Any) -> Support:
    with mock.patch.multiple(clade_sizes, EXACT_SUM_WORK=0, EXACT_TIES_TAXA=0):
        return run(instance, **options)


def all_support(result: Support) -> dict[int, float]:
    instance = result.instance
    sets = (taxa for taxa in range(1, (1 << instance.num_taxa) - 1) if taxa & taxa - 1)
    return {taxa: result.of(instance.taxa[t] for t in bits.members(taxa)) for taxa in sets}


def prices_of(instance: Instance, model: Mapping[str, float]) -> clade_support.Prices:
    """The documented model, with the parameters that the result reports."""
    rows, sites, gains = rows_of(instance), [], [0.0] * instance.num_characters
    for site in site_masks(instance):
        is_plain = all(not ones & site or (most & site).bit_count() == 1 for ones, most in rows)
        sites += [site] if is_plain else [1 << j for j in bits.members(site)]
        for j in bits.members(site):
            weight = instance.weights[j] / instance.scale
            even = math.log(max(site.bit_count(), 2))
            gains[j] = model["edit_price"] + (even if instance.is_unit_weight else weight)
    missed_by = {tuple(bool(most & s and not ones & s) for ones, most in rows): s for s in sites}
    others = model["unedited_price"], model["silencing"], model["dropout"]
    return clade_support.Prices(gains, sites, list(missed_by.values()), *others)


def rows_of(instance: Instance) -> list[tuple[int, int]]:
    return list(zip(instance.must, instance.allowed, strict=True))


def blur(instance: Instance) -> Instance:
    """An entry that allows some edits and has none counts as missing, unless its site is split."""
    allowed = list(instance.allowed)
    for site in site_masks(instance):
        rows = rows_of(instance)
        if all(not ones & site or (most & site).bit_count() == 1 for ones, most in rows):
            for taxon, (ones, most) in enumerate(rows):
                allowed[taxon] |= site * bool(most & site and not ones & site)
    return replace(instance, allowed=tuple(allowed))
