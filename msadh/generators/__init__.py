"""Families of instances, made from a seed.

Start with `generate`, below. `constructed` families have an optimum that follows from how they are
built; `simulated` and `lineage` evolve theirs on a random tree.
"""

import inspect
import random
from collections.abc import Callable

from msadh.errors import InputError
from msadh.generators import constructed, simulated
from msadh.generators.lineage import lineage
from msadh.generators.sample import Sample
from msadh.generators.variations import with_random_weights, with_unknowns

__all__ = ["FAMILIES", "Sample", "generate"]

MAX_ENTRIES = 1_000_000_000
MAX_COUNT = 5_000_000

FAMILIES: dict[str, Callable[..., Sample]] = {
    "uniform": simulated.uniform,
    "evolved": simulated.evolved,
    "perfect": simulated.perfect,
    "lineage": lineage,
    "vertex-cover": constructed.vertex_cover,
    "tight-cover": constructed.tight_cover,
    "tight-hitting": constructed.tight_hitting,
    "empty": constructed.empty,
    "root-only": constructed.root_only,
    "duplicate-rows": simulated.duplicate_rows,
    "constant-columns": simulated.constant_columns,
    "wide": simulated.wide,
}
_SHARES = {"density", "edited", "dropout", "error_rate", "unknowns"}


def generate(
    family: str,
    *,
    seed: int = 0,
    unknowns: float = 0.0,
    max_weight: int | None = None,
    **settings: float,
) -> Sample:
    """One member of a family. The same arguments always give the same matrix.

    Parameters
    ----------
    unknowns
        The share of entries to hide.
    max_weight
        Draw each character's weight from the whole numbers 0 to this.
    settings
        The family's own, such as `taxa` and `characters`.
    """
    if family not in FAMILIES:
        raise InputError(f"there is no family {family!r}; choose from {', '.join(FAMILIES)}")
    defaults = settings_of(family)
    for name in settings:
        if name not in defaults:
            raise InputError(f"{family} has no setting {name}; it has {', '.join(defaults)}")
    if family == "lineage" and (unknowns or max_weight is not None):
        raise InputError("lineage has its own weights, and loses whole sites by its dropout")
    _check_ranges({**defaults, **settings, "unknowns": unknowns, "max_weight": max_weight})

    # Random() gives a seed and its negative the same stream, which a string does not.
    rng = random.Random(str(seed))
    sample = FAMILIES[family](rng, **settings)
    if unknowns:
        sample = Sample(with_unknowns(rng, sample.instance, unknowns), sample.upper_bound)
    if max_weight is not None:
        sample = Sample(with_random_weights(rng, sample.instance, max_weight))
    return sample


def settings_of(family: str) -> dict[str, float | None]:
    """A family's settings, with their defaults."""
    _, *parameters = inspect.signature(FAMILIES[family]).parameters.values()
    return {parameter.name: parameter.default for parameter in parameters}


def _check_ranges(settings: dict[str, float | None]) -> None:
    given = {name: value for name, value in settings.items() if value is not None}
    for name, value in given.items():
        limit = 1 if name in _SHARES else MAX_COUNT
        if not 0 <= value <= limit:
            raise InputError(f"{name} must lie between 0 and {limit:,}, not {value}")
    # A site's states are written as one entry, and held as bits.
    width = given.get("characters", given.get("sites", 0) * -(-given.get("states", 0) // 8))
    height = given.get("taxa", width)
    if height * width > MAX_ENTRIES:
        counted = ", counting eight states of a site as one" if "sites" in given else ""
        raise InputError(f"the matrix would have more than {MAX_ENTRIES:,} entries{counted}")
    if height * given.get("changes_per_edge", 0) > MAX_COUNT:
        raise InputError(f"taxa times changes_per_edge must not exceed {MAX_COUNT:,}")
