"""Small lineage matrices with every feature of the model that `msadh support` weighs trees by."""

from collections.abc import Sequence
from random import Random

from msadh.generators import variations
from msadh.generators.lineage import lineage
from msadh.model.instance import Instance

from .weights import weighted


def draw(
    rng: Random,
    most_taxa: int,
    sites: Sequence[int] = (2, 5, 12, 70),
    states: Sequence[int] = (1, 2, 5),
) -> Instance:
    """Few sites or several words of them: dropped, silenced, miscalled, and at times ambiguous."""
    size = rng.randint(3, most_taxa), rng.choice(sites), rng.choice(states)
    shares = rng.uniform(0.2, 0.8), rng.choice([0, 0.1, 0.4]), rng.choice([0, 0, 0.1])
    instance = lineage(rng, *size, *shares).instance
    masks = [0] * instance.num_taxa
    for site in site_masks(instance) if rng.random() < 0.6 else ():
        # The site is silenced in the taxa that have some edit.
        edit = rng.randrange(instance.num_characters)
        masks = [m | site * (row >> edit & 1) for m, row in zip(masks, instance.must, strict=True)]
    instance = variations.hide(instance, masks)
    if rng.random() < 0.2:
        instance = variations.with_unknowns(rng, instance, 1 / 16)
    return weighted(rng, instance) if rng.random() < 0.4 else instance


def site_masks(instance: Instance) -> list[int]:
    masks: dict[str, int] = {}
    for j, character in enumerate(instance.characters):
        masks[character.site] = masks.get(character.site, 0) | 1 << j
    return list(masks.values())
