"""The weight of a binary tree. docs/reference/support-model.md gives the formula."""

import math

import numpy as np

from msadh.clades.kernels.forks import Model
from msadh.clades.ways.parameters import Parameters, watched_sites
from msadh.clades.ways.sites import SiteMatrix, site_numbers, to_words
from msadh.model.instance import Instance
from msadh.runtime.deadline import NEVER, Deadline

# At this price for the least step in cost, a dearer tree is never drawn.
_STEEP = 64.0


def probable_trees(instance: Instance, sites: SiteMatrix, parameters: Parameters) -> Model:
    units = np.array(instance.weights, np.int64)
    if instance.is_unit_weight:
        # With no priors, the edits of a site are taken as equally likely.
        site_of = site_numbers(instance)
        prices = np.log(np.maximum(np.bincount(site_of), 2))[site_of]
    else:
        prices = units / instance.scale
    sizes = np.arange(sites.num_taxa + 1)
    silence = np.zeros(len(sizes))
    if parameters.silencing:
        # Without silencing the dropouts cost every tree the same, so they are left out.
        silence = -np.log(parameters.silencing + parameters.dropout**sizes)
    model = Model(
        rows=sites.states(),
        calls=np.zeros((0, sites.num_taxa), np.int32),
        wrong=np.zeros((2, 0)),
        first=sites.first,
        units=units[sites.columns],
        prices=prices[sites.columns] + parameters.edit_price,
        watched=to_words(watched_sites(sites)[None])[0],
        logs=np.log(np.maximum(sizes, 1)),
        shape=np.log(np.maximum(sizes - 1, 1)),
        silence=silence,
        rate=parameters.unedited_price,
    )
    return with_wrong_calls(model, sites, parameters)


def with_wrong_calls(model: Model, sites: SiteMatrix, parameters: Parameters) -> Model:
    if not (rate := parameters.error_rate):
        return model
    lost = np.full(len(sites.first), parameters.lost_share)
    wrong = math.log1p(-rate) - math.log(rate) - np.log([lost, (1 - lost) / sites.widths])
    return model._replace(calls=sites.entries.T.copy(), wrong=wrong)


def cheapest_trees(instance: Instance, deadline: Deadline = NEVER) -> Model:
    """Under this model a chain never climbs, and gives equally cheap trees equal weight."""
    sites = SiteMatrix.of(instance, deadline=deadline)
    model = probable_trees(instance, sites, Parameters(0.0, 0.0, 0.0, 0.0))
    steps = model.units // max(math.gcd(*instance.weights), 1)
    return model._replace(prices=steps.astype(float) * _STEEP, shape=np.zeros_like(model.shape))
