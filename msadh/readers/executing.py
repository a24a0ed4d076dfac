"""Carry a plan out: make the Instance of the wanted rows, and say what was understood."""

import os
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace

from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.model.legend import Legend
from msadh.model.reading_plan import ReadingPlan
from msadh.readers.choices import Choices
from msadh.readers.costs.site_keys import CountedSites
from msadh.readers.filters import without_sparse
from msadh.readers.grid import check_names
from msadh.readers.planning import Planned
from msadh.readers.states.binarising import to_rows
from msadh.readers.states.columns import Columns
from msadh.text.values import UNKNOWN, Sense, to_value
from msadh.text.wording import counted


def execute(planned: Planned) -> Instance:
    content, choices, notes = planned.content, planned.choices, list(planned.notes)
    if isinstance(content, Columns):
        columns = content if planned.rows is None else content.part(planned.rows)
    else:
        from msadh.readers.long.pivoting import pivot

        columns = pivot(content, planned.rows, choices, notes)
        if content.priors:
            choices = replace(choices, priors=content.priors, estimate_priors=False)
    notes = list(dict.fromkeys(notes))
    if planned.rows is not None:
        check_names(columns.grid.taxa, "taxa")
    # An index in the priors counts the sites that a filter drops.
    sites = CountedSites(columns.names_of_sites(), columns.every_site, columns.grid.is_tape)
    columns = without_sparse(columns, choices, notes)
    grid, characters, must, allowed = to_rows(columns)
    gaps = columns.count_in_sites(UNKNOWN)
    share = gaps.total() / (grid.taxa.size * grid.sites.size or 1)
    unknown = f"{share:.1%}" if share >= 0.001 else "under 0.1%" if share else "0%"
    sizes = f"{counted(grid.taxa.size, 'taxon', 'taxa')}, {counted(grid.sites.size, 'site')}"
    sizes += f", {counted(len(characters), 'character')}"
    notes.insert(0, f"{sizes}, {unknown} unknown ({planned.title})")
    if count := sum(n for c, n in gaps.items() if columns.values[c].kind is Sense.POLYMORPHIC):
        entries = counted(count, "polymorphic entry", "polymorphic entries")
        between = ", within their states where those are ordered" if columns.ordered else ""
        notes.append(f"{entries} read as unknown{between}")
    taxa = tuple(grid.taxa.names or map(grid.taxon_name, range(grid.taxa.size)))
    legend = _legend(planned, columns, taxa, {site for site, _ in characters}, gaps)
    rows, weights = (tuple(must), tuple(allowed)), (1,) * len(characters)
    instance = Instance(taxa, tuple(characters), *rows, weights, legend=legend)
    if (own := grid.weights) is not None:
        of_site = dict(zip(legend.sites, own, strict=True))
        own = own if columns.is_binary else [of_site[site] for site, _ in characters]
        instance = instance.with_weights(own)
    if columns.is_binary and any(state for _, state in characters):
        sites = CountedSites.of(instance)
    return finish(instance, sites, choices, notes, grid.metadata)


def _legend(
    planned: Planned, columns: Columns, taxa: Sequence[str], edited: set[str], gaps: Counter[str]
) -> Legend:
    values, cells = columns.values, columns.grid.cells
    missing = [cells[c].strip() for c, _ in gaps.most_common() if values[c].kind is Sense.MISSING]
    unknown_at = {
        name: frozenset(t for t, code in zip(taxa, columns.column(j), strict=True) if code in gaps)
        for j in ([] if columns.is_binary else columns.sites)
        if (name := columns.name(j)) not in edited
    }
    unedited, zeros = columns.unedited, {c for c in columns.used() if values[c].kind is Sense.ZERO}
    if len(zeros) == 1 and not (unedited or columns.grid.coding or columns.is_binary):
        kind, word = to_value(cells[min(zeros)])
        is_word = kind in (Sense.TEXT, Sense.DOUBTFUL) and columns.grid.spellings is None
        unedited = dict.fromkeys(columns.names_of_sites() if is_word else (), word)
    return Legend(
        unedited,
        columns.ordered,
        container=planned.container,
        sites=tuple(columns.names_of_sites()),
        unknown_at=unknown_at,
        unknown=next(iter(missing), None),
        plan=_describe(planned, columns),
    )


def _describe(planned: Planned, columns: Columns) -> ReadingPlan:
    grid = columns.grid
    options = {**planned.given, **grid.stated, "annotate": None}
    for name in ("priors", "weights"):
        if isinstance(costs := options.get(name), str | os.PathLike):
            options[name] = os.fspath(costs)
        elif costs is not False:
            options[name] = None
    # What the input itself declares needs no flag.
    declared = set(planned.choices.unedited) - set(planned.given.get("unedited", ()))
    options["unedited"] = [each for each in options.get("unedited", ()) if each not in declared]
    if options.get("states") == "lineage" and columns.is_binary:
        # A part may have no edit but 1, and then keeps a character for each site.
        del options["states"]
    symbols: dict[str, set[str]] = {"unedited": set(), "unknown": set(), "edit": set()}
    meanings = {Sense.ZERO: "unedited", Sense.EDIT: "edit"}
    spellings = grid.spellings
    if spellings is None:
        spellings = {code: [grid.cells[code].strip()] for code in columns.used()}
    for code in columns.used():
        texts = spellings.get(code, ())
        symbols[meanings.get(columns.values[code].kind, "unknown")].update(texts)
    roles = {"site": columns.names_of_sites(), **grid.roles}
    given = ((each.name, options.get(each.name)) for each in fields(Choices))
    return ReadingPlan(
        {name: value for name, value in given if value not in (None, (), [])},
        {role: tuple(headings) for role, headings in roles.items() if headings},
        {meaning: tuple(sorted(texts)) for meaning, texts in symbols.items() if texts},
    )


def finish(
    instance: Instance,
    sites: CountedSites,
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
    may_be_free = (has_costs or labels is not None) and not all(instance.weights)
    if may_be_free and instance.present and not instance.units_of(instance.present):
        cause = "prior is 1" if choices.has_priors else "weight is 0"
        notes.append(
            f"warning: every edit is free, since its {cause}: all trees cost 0, and the one "
            "that is found means nothing"
        )
    if choices.missing == "zero" and not instance.is_complete:
        instance = replace(instance, legend=replace(instance.legend, unknown_at={}))
        instance = instance.with_unknowns_as_zero()
        notes.append("unknown entries were read as 0")
    if choices.annotate is not None:
        from msadh.readers.annotations import with_annotations

        instance = with_annotations(instance, choices.annotate, notes, labels, choices.encoding)
    return instance if instance.notes == tuple(notes) else replace(instance, notes=tuple(notes))
