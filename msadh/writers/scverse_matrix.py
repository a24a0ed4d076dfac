"""A matrix and its costs as a TreeData holds them, for Cassiopeia and pycea."""

from collections.abc import Mapping
from typing import Any

from msadh.model.instance import Instance
from msadh.writers.own_values import is_integer, own_columns

WEIGHTS = "msadh_weights"
"""In `uns`: the columns of a file of weights."""


def to_frame(instance: Instance) -> tuple[Any, dict[str, Any]]:
    """The matrix in its own values, and the `uns` that explains them.

    All columns have one type, as pycea needs: integers if every value is one, since Cassiopeia
    takes the text "0" for an edit, and otherwise one set of categories.
    """
    import pandas

    columns, keys, unedited, unknown = own_columns(instance)
    values = {unedited, unknown, *(state for _, state in keys)}
    own: Any = int if all(map(is_integer, values)) else str
    frame = pandas.DataFrame(
        {safe_name(site): column for site, column in columns.items()},
        pandas.Index(instance.taxa, dtype=object),
    ).astype("int64" if own is int else pandas.CategoricalDtype(sorted(values)))
    uns = {"unmodified_state": own(unedited), "missing_state": own(unknown)}
    priors, place = instance.legend.priors, {site: j for j, site in enumerate(columns)}
    # In HDF5 a slash would start a folder, so such a state cannot be a key.
    if priors and not any("/" in state for _, state in keys):
        for (site, state), character in zip(keys, instance.characters, strict=True):
            if character in priors:
                of_site = uns.setdefault("priors", {}).setdefault(place[site], {})
                of_site[own(state)] = priors[character]
    elif not instance.is_unit_weight:
        uns[WEIGHTS] = _weights(instance, [(safe_name(site), state) for site, state in keys])
    return frame, uns


def adapt(data: Any, instance: Instance) -> None:
    """Give a copy of the input the costs that its tree was built with, and its matrix one type."""
    import pandas

    data.uns.pop(WEIGHTS, None)
    priors = set(instance.legend.priors.values())
    if not instance.is_unit_weight and not (priors and priors <= _numbers(data.uns.get("priors"))):
        keys = [(site, state or "1") for site, state in instance.characters]
        data.uns[WEIGHTS] = _weights(instance, keys)
    for key in {"characters", "character_matrix"} & set(data.obsm):
        kinds = list(getattr(data.obsm[key], "dtypes", ()))
        if kinds and all(isinstance(kind, pandas.CategoricalDtype) for kind in kinds):
            values = dict.fromkeys(value for kind in kinds for value in kind.categories)
            shared = pandas.CategoricalDtype(list(values))
            data.obsm[key] = data.obsm[key].astype(object).astype(shared)


def safe_name(text: str) -> str:
    """In HDF5, a slash would start a folder."""
    return text.replace("/", ">")


def _weights(instance: Instance, keys: list[tuple[str, str]]) -> dict[str, list[Any]]:
    return {
        "character": [site for site, _ in keys],
        "state": [state for _, state in keys],
        "weight": [instance.to_cost(units) for units in instance.weights],
    }


def _numbers(priors: Any) -> set[Any]:
    if isinstance(priors, Mapping | list):
        inner = priors.values() if isinstance(priors, Mapping) else priors
        return set().union(*map(_numbers, inner))
    return {priors} if isinstance(priors, float) else set()
