"""Matrices for someone else's solver, with just as many distinct rows as were asked for."""

from dataclasses import dataclass
from random import Random

from msadh.generators import simulated, variations
from msadh.generators.lineage import lineage
from msadh.model import bits
from msadh.model.instance import Instance

# Past this many rows, only matrices that are close to a tree can be proved in moments.
_FEW_ROWS = 16
_ATTEMPTS = 4


@dataclass(frozen=True)
class Matrices:
    """`max_width` counts the sites of a lineage matrix, and the columns of any other."""

    max_rows: int
    max_width: int
    is_lineage: bool
    unknowns: bool
    weights: bool

    def largest(self, rng: Random) -> Instance:
        return self._with_rows(rng, self.max_rows)

    def smallest(self, rng: Random) -> Instance:
        return self._with_rows(rng, rng.randint(1, min(self.max_rows, _FEW_ROWS)))

    def between(self, rng: Random) -> Instance:
        """Each doubling of the size is as likely as any other."""
        least = max(min(self.max_rows // 2, _FEW_ROWS // 2), 1)
        return self._with_rows(rng, round(least * (self.max_rows / least) ** rng.random()))

    def _with_rows(self, rng: Random, count: int) -> Instance:
        """Fewer only if the width does not allow so many."""
        has_unknowns = self.unknowns and rng.random() < 0.5
        has_weights = self.weights and rng.random() < 0.75
        draw = self._lineage if self.is_lineage else self._binary
        for attempt in range(_ATTEMPTS):
            instance = _distinct(draw(rng, count, attempt, has_unknowns), count)
            if instance.num_taxa == count:
                break
        else:
            instance = _grown(rng, count, self.max_width)
        instance = instance.select(characters=bits.members(instance.present) or None)
        if not has_weights:
            return instance.with_weights([1] * instance.num_characters)
        if self.is_lineage and not instance.is_unit_weight:
            return instance
        return instance.with_weights([rng.uniform(0.5, 6) for _ in instance.characters])

    def _lineage(self, rng: Random, count: int, attempt: int, has_unknowns: bool) -> Instance:
        sites = rng.randint((self.max_width + 1) // 2, self.max_width)
        dropout = rng.uniform(0.2, 1) * min(0.25, 10 / count) * has_unknowns
        states = rng.choice([2, 5, 20] if count <= _FEW_ROWS else [20, 50])
        cells = (count + count // 2 + 1) << attempt
        return lineage(rng, cells, sites, states, rng.uniform(0.4, 0.7), dropout).instance

    def _binary(self, rng: Random, count: int, attempt: int, has_unknowns: bool) -> Instance:
        width, taxa = rng.randint((self.max_width + 1) // 2, self.max_width), 2 * count << attempt
        if count <= _FEW_ROWS and rng.random() < 0.5:
            instance = simulated.uniform(rng, taxa, width, rng.choice([0.375, 0.5])).instance
        else:
            width = min(width, rng.randint(2 * count, 3 * count + 8))
            repeats = round(rng.uniform(0.2, 1) * count)
            instance = simulated.evolved(rng, taxa, width, repeats).instance
        share = rng.uniform(0.2, 1) * min(0.25, 2 / count) * has_unknowns
        return variations.with_unknowns(rng, instance, share)


def _distinct(instance: Instance, most: int) -> Instance:
    """Rows count as distinct by their 1s, so that unknowns alone do not make them so."""
    taxon_of = {row: taxon for taxon, row in enumerate(instance.must) if row}
    return instance.select(taxa=list(taxon_of.values())[:most])


def _grown(rng: Random, count: int, width: int) -> Instance:
    """A random tree in the hypercube, which has room for more rows than any simulation fills."""
    vertices, seen = [0], {0}
    while len(vertices) <= min(count + count // 4, (1 << width) - 1):
        if (vertex := rng.choice(vertices) | 1 << rng.randrange(width)) not in seen:
            vertices.append(vertex)
            seen.add(vertex)
    return Instance.from_bits(width, rng.sample(vertices[1:], min(count, len(vertices) - 1)))
