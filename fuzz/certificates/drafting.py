"""Write certificates for a small matrix without the engine."""

import random
from collections.abc import Callable
from functools import cache
from math import gcd
from typing import Any

from msadh.model import bits
from msadh.model.instance import Instance
from msadh.proofs.certificate import matrix_of
from msadh_oracles.certificate.document import least_version

from ..checks import truth
from ..checks.property import given_that
from .graphs import Listing, PlainGraph, close, spell
from .pricing import optima
from .proving import Prover, Step

Document = dict[str, Any]
_MOST_TAXA = 8


class Drafter:
    """Its blocks hold every taxon and character, and its tree shares no gain."""

    def __init__(self, instance: Instance, seed: int) -> None:
        given_that(instance.num_taxa <= _MOST_TAXA)
        self.instance, self.matrix = instance, matrix_of(instance)
        self.optimum = truth.optimum(instance)
        self.rng = random.Random(seed)
        self.unit = gcd(*instance.weights) or 1
        self.precision = self.rng.choice([1, 2, 1000])
        self.weigh = cache(lambda characters: instance.units_of(characters) // self.unit)
        self.characters = list(range(instance.num_characters))

    def document(self, *blocks: Document, **changes: Any) -> Document:
        """Unless changed, it claims a lower bound of 0."""
        must = self.instance.must
        return {
            "format": "msadh-certificate",
            "version": self.rng.choice([least_version(list(blocks)), 2]),
            "matrix_sha256": self.matrix.digest(),
            "cost": sum(map(self.instance.units_of, must)),
            "lower_bound": 0,
            "tree": {
                "parents": [0] * len(must),
                "gains": [bits.members(row) for row in must],
                "placement": list(range(1, len(must) + 1)),
            },
            "blocks": list(blocks),
        } | changes

    def recurrence_block(self, **changes: Any) -> Document:
        taxa = list(range(self.instance.num_taxa))
        return {"method": "recurrence", "characters": self.characters, "taxa": taxa} | changes

    def prices_block(self, prices: list[int], margin: int = 0, **changes: Any) -> Document:
        block = self.recurrence_block(method="prices", prices=prices, margin=margin)
        return block | {"unit": self.unit, "precision": self.precision} | changes

    def priced_optima(self) -> list[int]:
        """The optimum of each set of taxa, in the units of a block's prices."""
        return [cost // self.unit * self.precision for cost in optima(self.instance)]

    def listing(self, radius_of: Callable[[int], int] = lambda weight: weight) -> Listing:
        rows = zip(self.instance.must, self.instance.allowed, strict=True)
        return close(rows, self.weigh, radius_of)

    def random_listing(self) -> Listing:
        share = self.rng.choice([0, 0.3, 1])
        return self.listing(lambda w: self.rng.randint(0, w) if self.rng.random() < share else w)

    def graph_block(self, listing: Listing, steps: list[Step], **changes: Any) -> Document:
        block = {"method": "graph", "characters": self.characters, "unit": self.unit}
        return (
            block
            | {"precision": self.precision, "states": spell(listing), "steps": steps}
            | changes
        )

    def solved_block(self, listing: Listing, goal: int | None = None) -> tuple[Document, int]:
        """The block and its bound. It aims past the optimum, unless given a goal in units."""
        goal = self.optimum + self.unit if goal is None else goal
        graph = PlainGraph.of(listing, self.weigh)
        steps, value = Prover(self.precision, self.rng).prove(graph, goal // self.unit)
        return self.graph_block(listing, steps), int(value) * self.unit
