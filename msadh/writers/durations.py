"""About how long the outputs take to write, so that a search can leave time for them."""

from collections.abc import Iterable

from msadh.model.instance import Instance

# Seconds to load a kind's libraries, and for each taxon.
_SECONDS = {"plot": (2.0, 5e-5), "h5td": (3.0, 2e-4), "certificate": (0.1, 6e-5)}
_USUAL = 0.0, 3e-5


def seconds_to_write(instance: Instance, kinds: Iterable[str]) -> float:
    rates = (_SECONDS.get(kind, _USUAL) for kind in kinds)
    return sum(start + each * instance.num_taxa for start, each in rates)
