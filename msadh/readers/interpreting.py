"""From a Grid of any format to the Instance, with the notes on what was understood."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.readers.binarising import one_character_a_site, one_character_an_edit
from msadh.readers.columns import Columns
from msadh.readers.grid import Axis, Grid
from msadh.readers.limits import check_size
from msadh.readers.site_keys import Sites
from msadh.writers.display import list_some
from msadh.writers.values import UNKNOWN
from msadh.writers.wording import counted, shown


@dataclass(frozen=True)
class Choices:
    """The arguments that `read_matrix` and `to_instance` share."""

    transpose: bool = False
    priors: Any = None
    weights: Any = None
    missing: str = "free"
    ignore_columns: Sequence[str] = ()
    states: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        if self.missing not in ("free", "zero"):
            raise InputError(f"missing must be 'free' or 'zero', not {self.missing!r}")
        if self.states not in (None, "lineage", "genotype"):
            raise InputError(f"states must be 'lineage' or 'genotype', not {self.states!r}")
        if self.priors is not None and self.weights is not None:
            raise InputError("priors and weights both set the cost of a change: give only one")


def interpret(grid: Grid, origin: str, choices: Choices, notes: list[str]) -> Instance:
    check_size(grid.taxa.size, grid.sites.size)
    grid, every_site = _oriented(grid, choices, notes)
    _check_names(grid.taxa, "taxa")
    if grid.characters is None or choices.states == "lineage":
        _check_names(grid.sites, "sites")
    columns = Columns(grid, choices.states, choices.priors is not None, notes)
    metadata = {grid.site_name(j) for j in columns.metadata}
    grid = grid.without(columns.metadata)
    codes = [found for j, found in enumerate(columns.codes) if j not in columns.metadata]
    if columns.is_binary:
        rows = one_character_a_site(grid, columns.values)
    else:
        rows = one_character_an_edit(grid, columns.values, codes)
    summary = _summary(grid, len(rows.characters), columns.count_in_sites(UNKNOWN))
    notes.insert(0, f"{summary} ({origin})")
    instance = Instance(
        taxa=tuple(grid.taxa.names or map(grid.taxon_name, range(grid.taxa.size))),
        characters=tuple(rows.characters),
        must=tuple(rows.must),
        allowed=tuple(rows.allowed),
        weights=(1,) * len(rows.characters),
        notes=tuple(notes),
    )
    sites = Sites(list(grid.sites.names or ()), [s for s in every_site if s not in metadata])
    if grid.weights is not None:
        own = grid.weights
        if not columns.is_binary:
            of_site = dict(zip(sites.kept, own, strict=True))
            own = [of_site[character.site] for character in instance.characters]
        instance = instance.with_weights(own)
    if columns.is_binary and any(character.state for character in instance.characters):
        sites = Sites.of(instance)
    return finish(instance, sites, choices, notes)


def finish(instance: Instance, sites: Sites, choices: Choices, notes: list[str]) -> Instance:
    """Apply the priors or weights, and the reading of unknowns."""
    if not instance.is_unit_weight and (choices.priors is not None or choices.weights is not None):
        notes.append("the matrix's own weights were replaced")
    if choices.priors is not None:
        from msadh.readers.priors import with_priors

        instance = with_priors(instance, sites, choices.priors, choices.encoding, notes)
    if choices.weights is not None:
        from msadh.readers.weights import with_weights

        instance = with_weights(instance, sites, choices.weights, choices.encoding, notes)
    if choices.missing == "zero" and not instance.is_complete:
        instance = instance.with_unknowns_as_zero()
        notes.append("unknown entries were read as 0")
    return instance if instance.notes == tuple(notes) else replace(instance, notes=tuple(notes))


def _oriented(grid: Grid, choices: Choices, notes: list[str]) -> tuple[Grid, list[str]]:
    """Taxa in rows, less the ignored columns; and the names of the sites before any was ignored."""
    asked = choices.ignore_columns or ()
    ignored = {asked} if isinstance(asked, str) else set(map(str, asked))
    unmatched = set(ignored)
    if choices.transpose:
        names = grid.sites.names or ()
        unmatched -= set(names)
        grid = grid.without({j for j, name in enumerate(names) if name in ignored}).transposed()
    sites = [grid.site_name(j) for j in range(grid.sites.size)]
    if unmatched := unmatched - set(sites):
        raise InputError(
            f"there is no column {list_some(sorted(unmatched))} to ignore, only {list_some(sites)}"
        )
    if ignored:
        notes.append(f"left out as asked: {list_some(sorted(ignored))}")
    grid = replace(grid, sites=replace(grid.sites, names=sites))
    return grid.without({j for j, name in enumerate(sites) if name in ignored}), sites


def _check_names(axis: Axis, what: str) -> None:
    names = axis.names or ()
    if all(names) and len(set(names)) == len(names):
        return
    first: dict[str, int] = {}
    for index, name in enumerate(names):
        place = axis.place(index) or f"number {index + 1} of the {what}"
        if not name:
            raise InputError("a taxon has no name", place=place)
        if first.setdefault(name, index) != index:
            earlier = axis.place(first[name]) or f"number {first[name] + 1}"
            cause = f"duplicate name: two {what} are named {shown(name)} (see {earlier})"
            raise InputError(cause, place=place)


def _summary(grid: Grid, num_characters: int, num_unknown: int) -> str:
    share = num_unknown / (grid.taxa.size * grid.sites.size or 1)
    unknown = f"{share:.1%}" if share >= 0.001 else "under 0.1%" if share else "0%"
    return (
        f"{counted(grid.taxa.size, 'taxon', 'taxa')}, {counted(grid.sites.size, 'site')}, "
        f"{counted(num_characters, 'character')}, {unknown} unknown"
    )
