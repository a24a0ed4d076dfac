"""From a Grid of any format to the Instance, with the notes on what was understood."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.model.legend import Container, Legend
from msadh.readers.choices import Choices
from msadh.readers.costs.site_keys import Sites
from msadh.readers.grid import Axis, Grid
from msadh.readers.states.binarising import to_rows
from msadh.readers.states.meaning import find_meaning
from msadh.readers.tables.orientation import oriented
from msadh.text.limits import check_size
from msadh.text.values import UNKNOWN
from msadh.text.wording import counted, shown


def interpret(
    grid: Grid,
    origin: str,
    choices: Choices,
    notes: list[str],
    container: Container | None = None,
) -> Instance:
    check_size(grid.taxa.size, grid.sites.size)
    labels = {name: found for name in choices.labels_wanted if (found := grid.labels(name))}
    grid, every_site = oriented(grid, choices, notes)
    _check_names(grid.taxa, "taxa", grid.coding is None)
    if grid.characters is None or choices.states in ("lineage", "ordered"):
        _check_names(grid.sites, "sites", False)
    columns = find_meaning(grid, choices, notes)
    rows = to_rows(columns)
    num_unknown = columns.count_in_sites(UNKNOWN)
    notes.insert(0, f"{_summary(rows.grid, len(rows.characters), num_unknown)} ({origin})")
    instance = Instance(
        taxa=tuple(grid.taxa.names or map(grid.taxon_name, range(grid.taxa.size))),
        characters=tuple(rows.characters),
        must=tuple(rows.must),
        allowed=tuple(rows.allowed),
        weights=(1,) * len(rows.characters),
        notes=tuple(notes),
        legend=Legend(columns.unedited, columns.ordered, container=container),
    )
    uncounted = {grid.site_name(j) for j in columns.uncounted}
    every_site = [site for site in every_site if site not in uncounted]
    sites = Sites(list(rows.grid.sites.names or ()), every_site, grid.is_tape)
    if rows.grid.weights is not None:
        own = rows.grid.weights
        if not columns.is_binary:
            of_site = dict(zip(sites.kept, own, strict=True))
            own = [of_site[character.site] for character in instance.characters]
        instance = instance.with_weights(own)
    if columns.is_binary and any(character.state for character in instance.characters):
        sites = Sites.of(instance)
    return finish(instance, sites, choices, notes, {} if grid.is_turned else labels)


def finish(
    instance: Instance,
    sites: Sites,
    choices: Choices,
    notes: list[str],
    labels: Mapping[str, Sequence[str]] | None = None,
) -> Instance:
    """Apply the priors or weights, the reading of unknowns, and the annotations."""
    has_costs = choices.has_priors or choices.weights is not None
    if has_costs and not instance.is_unit_weight:
        notes.append("the matrix's own weights were replaced")
    if choices.has_priors:
        from msadh.readers.costs.priors import with_priors

        instance = with_priors(instance, sites, choices, notes)
    elif choices.default_prior is not None:
        raise InputError("--default-prior fills the gaps in priors, and there are none")
    if choices.weights is not None:
        from msadh.readers.costs.weights import with_weights

        instance = with_weights(instance, sites, choices, notes)
    if not all(instance.weights) and (has_costs or labels is not None):
        _warn_of_free_edits(instance, choices, notes)
    if choices.missing == "zero" and not instance.is_complete:
        instance = instance.with_unknowns_as_zero()
        notes.append("unknown entries were read as 0")
    if choices.annotate is not None:
        from msadh.readers.annotations import with_annotations

        instance = with_annotations(instance, choices.annotate, notes, labels, choices.encoding)
    return instance if instance.notes == tuple(notes) else replace(instance, notes=tuple(notes))


def _warn_of_free_edits(instance: Instance, choices: Choices, notes: list[str]) -> None:
    if instance.present and not instance.units_of(instance.present):
        cause = "prior is 1" if choices.has_priors else "weight is 0"
        notes.append(
            f"warning: every edit is free, since its {cause}: all trees cost 0, and the one "
            "that is found means nothing"
        )


def _check_names(axis: Axis, what: str, may_be_long: bool) -> None:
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
            if may_be_long and len(names) - len(set(names)) > min(1, len(names) / 4):
                cause += (
                    "; if there is a row for each cell and barcode, name the columns with "
                    "--cell-column, --barcode-column and --site-column"
                )
            raise InputError(cause, place=place)


def _summary(grid: Grid, num_characters: int, num_unknown: int) -> str:
    share = num_unknown / (grid.taxa.size * grid.sites.size or 1)
    unknown = f"{share:.1%}" if share >= 0.001 else "under 0.1%" if share else "0%"
    return (
        f"{counted(grid.taxa.size, 'taxon', 'taxa')}, {counted(grid.sites.size, 'site')}, "
        f"{counted(num_characters, 'character')}, {unknown} unknown"
    )
