"""Hypothesis strategies for `msadh.Instance`, for our properties and for your own tests.

Each takes the most taxa and characters that it may use, and shrinks toward few rows and few ones.
"""

from functools import cache
from typing import Any

from hypothesis import strategies as st

from msadh.generators import constructed, simulated, variations
from msadh.model import bits
from msadh.model.instance import Instance

from .tape import marks, tapes, thin

__all__ = [
    "crowded",
    "degenerate",
    "evolved",
    "instances",
    "perfect",
    "tight",
    "uniform",
    "vertex_cover",
    "wide",
    "with_unknowns",
    "with_weights",
]

Instances = st.SearchStrategy[Instance]
WORD_EDGE_WIDTHS = (63, 64, 65, 127, 128, 129)
_DENSITIES = st.sampled_from([None, 0.5, 0.5, 0.375, 0.625])


def instances(
    max_taxa: int = 7,
    max_characters: int = 6,
    *,
    unknowns: bool = False,
    weights: bool = False,
    widths: bool = False,
) -> Instances:
    """Every family, mixed.

    Parameters
    ----------
    unknowns, weights
        Some of the instances have them.
    widths
        Some of the instances are `wide`, whatever `max_characters` says.
    """
    if max_taxa < 1 or max_characters < 1:
        raise ValueError("max_taxa and max_characters must be at least 1")
    size = max_taxa, max_characters
    families = [uniform(*size)] * 5 + [evolved(*size)] * 4 + [perfect(*size), degenerate(*size)]
    if min(size) >= 3:
        families += [vertex_cover(*size), tight(*size)]
    if widths:
        families.append(wide(*size))
    mixed = _one_of(st.sampled_from(families))
    if unknowns:
        mixed |= with_unknowns(mixed)
    if weights:
        mixed |= with_weights(mixed)
    return _filling(mixed, *size, unknowns, weights)


def _filling(strategy: Instances, *limits: int, conditions: tuple[Any, ...] = ()) -> Instances:
    """Mark a strategy that can make any matrix within its limits that meets the conditions.

    A search may then edit its matrices freely. The mark outlasts a `filter`.
    """

    def filtered(condition: Any) -> Instances:
        narrower = type(strategy).filter(strategy, condition)
        return _filling(narrower, *limits, conditions=(*conditions, condition))

    vars(strategy).update(fills_box=limits, box_conditions=conditions, filter=filtered)
    return strategy


def _widened(strategy: Instances, base: Instances, unknowns: bool, weights: bool) -> Instances:
    limits = vars(base).get("fills_box")
    if not limits or vars(base)["box_conditions"]:
        return strategy
    return _filling(strategy, *limits[:2], limits[2] or unknowns, limits[3] or weights)


@st.composite
def _one_of(draw: st.DrawFn, families: st.SearchStrategy[Instances]) -> Instance:
    """Unlike `st.one_of`, it takes a family that is listed twice twice as often."""
    return draw(draw(families))


@cache
def _sizes(most: int, least: int = 1) -> st.SearchStrategy[int]:
    """Mostly large, because small matrices are few and rarely have conflicts."""
    return st.sampled_from([n for n in range(least, most + 1) for _ in range(min(n + 1, 20))])


def uniform(max_taxa: int = 7, max_characters: int = 6) -> Instances:
    """Independent entries: any matrix without unknowns or weights."""
    return _filling(_uniform(max_taxa, max_characters), max_taxa, max_characters, False, False)


@st.composite
def _uniform(draw: st.DrawFn, max_taxa: int, max_characters: int) -> Instance:
    width = draw(_sizes(max_characters))
    if density := draw(_DENSITIES):
        height, marked = draw(_sizes(max_taxa)), draw(marks)
        return thin(simulated.uniform(draw(tapes), height, width, density).instance, marked)
    # Rows drawn one by one are what Hypothesis can best copy, nudge and steer.
    rows = st.lists(st.integers(0, (1 << width) - 1), min_size=1, max_size=max_taxa)
    return Instance.from_bits(width, draw(rows))


@st.composite
def crowded(draw: st.DrawFn, max_characters: int = 4) -> Instance:
    """A large share of a small hypercube's vertices, so the penalty is high for its size."""
    width, share = draw(_sizes(max_characters)), draw(st.sampled_from([0.5, 0.75]))
    vertices = variations.random_bits(draw(tapes), (1 << width) - 1, share)
    return Instance.from_bits(width, bits.members(vertices << 1))


@st.composite
def evolved(
    draw: st.DrawFn, max_taxa: int = 7, max_characters: int = 6, max_penalty: int = 8
) -> Instance:
    """Evolved on a tree. The optimal penalty is at most `max_penalty`."""
    size = draw(_sizes(max_taxa)), draw(_sizes(max_characters))
    penalty, marked = draw(_sizes(max_penalty, 0)), draw(marks)
    return thin(simulated.evolved(draw(tapes), *size, penalty).instance, marked)


def perfect(max_taxa: int = 7, max_characters: int = 6) -> Instances:
    """Perfect phylogenies: the optimum is the number of non-zero columns."""
    return evolved(max_taxa, max_characters, max_penalty=0)


@st.composite
def vertex_cover(draw: st.DrawFn, max_taxa: int = 7, max_characters: int = 6) -> Instance:
    """Graphs with a row for each edge: the optimum is the rows plus a minimum vertex cover."""
    vertices = draw(_sizes(max_characters, 2))
    edges = [1 << one | 1 << other for other in range(vertices) for one in range(other)]
    count = draw(_sizes(min(max_taxa, len(edges))))
    return Instance.from_bits(vertices, draw(tapes).sample(edges, count))


@st.composite
def tight(draw: st.DrawFn, max_taxa: int = 7, max_characters: int = 6) -> Instance:
    """The families on which the approximations can meet their bounds, in any order."""
    rng = draw(tapes)
    width = draw(_sizes(min(max_characters, max_taxa - 1), 2))
    if draw(st.booleans()):
        instance = constructed.tight_cover(rng, width, draw(st.integers(1, width // 2))).instance
    else:
        instance = constructed.tight_hitting(rng, width).instance
    # Whether a bound is met depends on how the algorithm breaks ties.
    columns = draw(st.sampled_from([range(width), range(width)[::-1], None]))
    return instance.select(characters=columns or variations.shuffled(rng, width))


@st.composite
def degenerate(draw: st.DrawFn, max_taxa: int = 7, max_characters: int = 6) -> Instance:
    """No taxa, no characters, only the root, duplicate rows or constant columns."""
    families = [constructed.root_only, simulated.duplicate_rows, simulated.constant_columns]
    size = draw(st.integers(0, max_taxa)), draw(st.integers(0, max_characters))
    instance = draw(st.sampled_from(families))(draw(tapes), *size).instance
    return thin(instance, draw(marks)) if all(size) else instance


@st.composite
def wide(draw: st.DrawFn, max_taxa: int = 7, max_characters: int = 6) -> Instance:
    """About 64 or 128 columns, of which at most `max_characters` are not zero."""
    core = draw(uniform(max_taxa, min(max_characters, WORD_EDGE_WIDTHS[0])))
    copies = draw(st.integers(0, max_characters - core.num_characters))
    return variations.widen(draw(tapes), core, draw(st.sampled_from(WORD_EDGE_WIDTHS)), copies)


def with_unknowns(base: Instances) -> Instances:
    """Hide entries, in the columns that some taxon has and in one that none has."""
    return _widened(_with_unknowns(base), base, unknowns=True, weights=False)


@st.composite
def _with_unknowns(draw: st.DrawFn, base: Instances) -> Instance:
    instance, rng = draw(base), draw(tapes)
    share = draw(st.sampled_from([0.125, 0.25, 0.5]))
    columns = instance.present | (instance.present + 1)
    width = instance.num_characters
    masks = [variations.random_bits(rng, width, share) & columns for _ in instance.taxa]
    return variations.hide(instance, masks)


def with_weights(base: Instances) -> Instances:
    """Small whole weights, zero among them, or real ones."""
    return _widened(_with_weights(base), base, unknowns=False, weights=True)


@st.composite
def _with_weights(draw: st.DrawFn, base: Instances) -> Instance:
    instance, rng = draw(base), draw(tapes)
    most, divisor = draw(st.sampled_from([(2, 1), (9, 1), (8_000_000, 1_000_000)]))
    return instance.with_weights([rng.randint(0, most) / divisor for _ in instance.characters])
