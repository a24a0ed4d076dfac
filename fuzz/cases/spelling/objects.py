"""Arrays, frames and AnnData. A spelling holds a recipe, from which `build` makes the object."""

import math
from pathlib import Path
from random import Random
from typing import Any

from .costs import draw_prior, set_costs
from .meaning import SpeltInput, States, binary, cell_names, lineage_characters, numbered
from .tables import site_names


def _edit(state: int) -> str:
    return str(4 * state)


def _numbers(states: States, missing: Any, unedited: Any = 0) -> list[list[Any]]:
    return [[(4 * x or unedited) if isinstance(x, int) else missing for x in row] for row in states]


def in_memory(rng: Random, states: States) -> SpeltInput:
    form = rng.choice(["lists", "array", "floats", "masked", "sparse", "frame", "frame"])
    rows = _numbers(states, -1 if form in ("array", "sparse") else None)
    taxa, sites = numbered("t", len(states)), numbered("c", len(states[0]))
    recipe: dict[str, Any] = {"form": form, "rows": rows}
    if form == "frame":
        taxa, sites = cell_names(rng, len(taxa)), site_names(rng, len(sites))
        recipe |= {"taxa": taxa, "sites": sites}
        recipe["dtype"] = rng.choice(["Int64", "float64", "object", "category", "tuples"])
    options = {}
    if form != "frame" and rng.random() < 0.3:
        recipe["rows"], options["transpose"] = list(map(list, zip(*rows, strict=True))), True
    return SpeltInput(recipe, taxa, lineage_characters(sites, states, _edit), options)


def annotated(rng: Random, states: States) -> SpeltInput:
    """In memory or in a file, with the conventions and the priors that `uns` may state."""
    taxa, sites = cell_names(rng, len(states)), site_names(rng, len(states[0]))
    place = rng.choice(
        [
            "X",
            "obsm/characters",
            "obsm/character_matrix",
            "layers/characters",
            "layers/mine",
            "layers/genotype",
        ]
    )
    clones = [rng.choice("AB") for _ in taxa]
    options: dict[str, Any] = rng.choice([{}, {}, {"only": {"clone": clones[0]}}])
    own = [i for i, clone in enumerate(clones) if clone == clones[0] or not options]
    kept = [states[i] for i in own]
    spelling = SpeltInput(
        "", [taxa[i] for i in own], lineage_characters(sites, kept, _edit), options
    )
    container = rng.choice(["anndata", "anndata", "h5ad", "zarr"])
    uns: dict[str, Any] = {}
    unedited: Any
    missing: Any
    missing, unedited, form = rng.choice([-1, -1, 99]), 0, rng.choice(["array", "sparse"])
    if place.startswith("obsm"):
        form, (missing, unedited) = "frame", rng.choice([(missing, 0), ("-", "*"), ("lost", "x")])
    if missing != -1:
        uns[rng.choice(["missing_state", "missing_state_indicator"])] = missing
    if unedited:
        uns["unmodified_state"] = unedited
    rows = _numbers(states, missing, unedited)
    if place == "layers/genotype":
        rows = [[2 if x is None else rng.choice([1, 3]) if x else 0 for x in r] for r in states]
        uns, spelling.characters = {}, lineage_characters(sites, binary(kept))
    elif rng.random() < 0.5:
        priors = [{_edit(x): draw_prior(rng) for x in (1, 2, 3)} for _ in sites]
        uns["priors"] = {str(j): of_site for j, of_site in enumerate(priors)}
        if container == "anndata" and rng.random() < 0.5:
            uns["priors"] = priors
        if rng.random() < 0.3:
            spelling.options["priors"] = False
        else:
            by_site = zip(sites, priors, strict=True)
            set_costs(
                spelling, {f"{s}:{x}": -math.log(p) for s, row in by_site for x, p in row.items()}
            )
    if place in ("layers/mine", "layers/genotype"):
        spelling.options["layer"] = place.partition("/")[2]
    matrix = {"form": form, "rows": rows, "taxa": taxa, "sites": sites}
    matrix["dtype"] = "str" if unedited else "int64"
    spelling.content = {
        "form": container,
        "matrix": matrix,
        "place": place,
        "uns": uns,
        "clones": clones,
    }
    return spelling


def build(recipe: dict[str, Any], folder: Path) -> Any:
    import numpy as np

    form = recipe["form"]
    if form in ("anndata", "h5ad", "zarr"):
        data = _build_annotated(recipe, folder)
        if form == "anndata":
            return data
        getattr(data, f"write_{form}")(path := folder / f"matrix.{form}")
        return path
    if form == "frame":
        return _build_frame(recipe)
    if form == "lists":
        return recipe["rows"]
    if form == "sparse":
        from scipy.sparse import csr_matrix

        return csr_matrix(recipe["rows"])
    if form == "array":
        return np.array(recipe["rows"])
    floats = np.array(recipe["rows"], float)
    if form == "floats":
        return floats
    # What lies under the mask would pass for an edit.
    return np.ma.masked_array(np.nan_to_num(floats, nan=4).astype(int), np.isnan(floats))


def _build_frame(recipe: dict[str, Any]) -> Any:
    import pandas as pd

    rows, dtype = recipe["rows"], recipe["dtype"]
    if dtype == "tuples":
        rows, dtype = [[(4, 8) if x is None else x for x in row] for row in rows], "object"
    return pd.DataFrame(rows, recipe["taxa"], recipe["sites"], dtype="object").astype(dtype)


def _build_annotated(recipe: dict[str, Any], folder: Path) -> Any:
    import anndata
    import numpy as np
    import pandas as pd

    matrix, (group, _, key) = recipe["matrix"], recipe["place"].partition("/")
    obs, var = (
        pd.DataFrame({"clone": recipe["clones"]}, matrix["taxa"]),
        pd.DataFrame(index=matrix["sites"]),
    )
    if group == "X":
        return anndata.AnnData(build(matrix, folder), obs, var, recipe["uns"])
    # Counts of expression, which are no characters.
    counts = np.arange(len(obs) * len(var)).reshape(len(obs), len(var)) % 7
    return anndata.AnnData(counts, obs, var, recipe["uns"], **{group: {key: build(matrix, folder)}})
