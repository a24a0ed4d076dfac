"""Choose the characters among the matrices of an AnnData, and apply what its `uns` says of them."""

import re
from contextlib import suppress
from dataclasses import replace
from typing import Any, Protocol

from msadh.errors import InputError
from msadh.readers.choices import Choices, as_list
from msadh.readers.costs.priors import OwnPriors
from msadh.readers.grid import Axis, Grid
from msadh.readers.objects import is_frame, to_grid, to_texts
from msadh.readers.planning import Parsed
from msadh.readers.states.metadata import warn_of_clones
from msadh.readers.states.symbols import Declared, spelled_kind
from msadh.readers.tables.labels import heads_clones
from msadh.text.display import list_some
from msadh.text.values import Sense, Value, to_value
from msadh.text.wording import shown

# Where Cassiopeia and its relatives keep the characters, beside the expression in X.
_USUAL = ("obsm/characters", "obsm/character_matrix", "layers/characters", "X")
_is_likely = re.compile(r"char|allele|genotype|lineage|indel|edit|mutation|/n?gt$", re.I).search
_SYMBOLS = {
    "unedited": ["unmodified_state"],
    "unknown": ["missing_state", "missing_state_indicator"],
}
# No recorder has this many sites, and every transcriptome has.
_MANY_GENES = 1000


class AnnotatedStore(Protocol):
    """An object or a file. Keys are paths, such as ``obsm/characters``."""

    def matrices(self) -> list[str]: ...
    def index(self, axis: str) -> list[str]: ...
    def obs_columns(self) -> list[str]: ...
    def get(self, key: str) -> Any: ...


def read_annotated(store: AnnotatedStore, format: str, choices: Choices, is_heeded: bool) -> Parsed:
    """`is_heeded` is whether what the store holds beside the matrix has a say."""
    import pandas

    keys = store.matrices()
    key = _choose(keys, choices)
    others = [other for other in keys if other != key]
    notes = [
        f"the matrix is {shown(key)}"
        + (f"; --layer chooses among the others: {list_some(others)}" if others else "")
    ]
    is_chosen_for_them = choices.layer is None and is_heeded
    if is_chosen_for_them and key == "X":
        _check_not_expression(store, others, notes)
    grid = _read_grid(store, key)
    if is_heeded:
        own, choices = choices, _with_conventions(store, key, grid, choices, notes)
        if len(choices.unedited) > len(own.unedited):
            # uns names the one unedited state, so 0 is a state like any other.
            zeros = [code for code, cell in grid.cells.items() if to_value(cell).kind is Sense.ZERO]
            grid = replace(grid, values=dict.fromkeys(zeros, Value(Sense.EDIT, "0")))
    if is_chosen_for_them and not _has_edits(grid, choices):
        _check_no_better_layer(store, key, others, choices)
    columns = store.obs_columns()
    wanted = {*choices.labels_wanted, *(choices.only or ())}
    clones = [] if choices.only or not is_heeded else list(filter(heads_clones, columns))
    metadata = {
        name: to_texts(pandas.Series(store.get(f"obs/{name}")))
        for name in columns
        if name in wanted or name in clones
    }
    warn_of_clones({name: metadata[name] for name in clones}, grid.taxa.size, notes)
    grid = replace(grid, metadata=metadata, corner="cell", other_headings=columns)
    return Parsed(grid.stating(format=format, layer=key), "", choices, notes)


def _choose(keys: list[str], choices: Choices) -> str:
    if choices.layer is None:
        fitting = [key for key in _USUAL if key in keys][:1] or keys
    else:
        fitting = [key for key in keys if choices.layer in (key, key.partition("/")[2])]
    if len(fitting) != 1:
        listing = list_some(keys) or "none"
        raise InputError(f"choose one matrix with --layer; the file has {listing}")
    return fitting[0]


def _read_grid(store: AnnotatedStore, key: str) -> Grid:
    matrix, taxa, sites = store.get(key), store.index("obs"), store.index("var")
    if not is_frame(matrix) and not hasattr(matrix, "toarray"):
        matrix = matrix[...]
    grid = to_grid(matrix)
    is_own = key.startswith("obsm")
    if grid.taxa.size != len(taxa) or (not is_own and grid.sites.size != len(sites)):
        raise InputError(f"the shape of {shown(key)} does not match obs and var")
    grid = replace(grid, taxa=Axis(len(taxa), taxa))
    return grid if is_own else replace(grid, sites=Axis(len(sites), sites))


def _check_not_expression(store: AnnotatedStore, others: list[str], notes: list[str]) -> None:
    """X is taken only for want of a usual name, and most often holds counts."""
    likely = [key for key in others if _is_likely(key)]
    is_wide = len(store.index("var")) > _MANY_GENES
    if not likely and not is_wide:
        return
    with suppress(InputError, TypeError, ValueError, AttributeError):
        matrix = store.get("X")
        values = matrix.data if hasattr(matrix, "toarray") else matrix[...]
        if not ((values > 3) | (values % 1 > 0)).any():
            return
    if likely:
        raise InputError(
            f"'X' may hold expression, and {list_some(likely)} the characters: choose one with "
            f"--layer, as in --layer {shown(likely[0])}"
        )
    notes.append(
        "warning: 'X' is wide and holds large numbers, as expression does and edits do not"
    )


def _has_edits(grid: Grid, choices: Choices) -> bool:
    declared = Declared(choices)
    values = (declared.value(cell) or to_value(cell) for cell in grid.cells.values())
    blank = (Sense.ZERO, Sense.MISSING)
    return any(k not in blank and state != "0" and not spelled_kind(state) for k, state in values)


def _check_no_better_layer(
    store: AnnotatedStore, key: str, others: list[str], choices: Choices
) -> None:
    for other in sorted(others, key=lambda other: not _is_likely(other)):
        try:
            grid = _read_grid(store, other)
        except InputError:
            continue
        is_whole = all(to_value(cell).kind is not Sense.FRACTION for cell in grid.cells.values())
        if is_whole and _has_edits(grid, choices):
            how = f"give --layer {shown(other)}" if _is_likely(other) else "choose with --layer"
            raise InputError(f"{shown(key)} has no edit, but {shown(other)} has: {how}")


def _with_conventions(
    store: AnnotatedStore, key: str, grid: Grid, choices: Choices, notes: list[str]
) -> Choices:
    """The user's own choices come first."""
    taken = {*choices.unedited, *choices.unknown}
    for option, names in _SYMBOLS.items():
        declared = [str(s) for name in names for s in as_list(store.get(f"uns/{name}"))]
        states = {to_value(cell).state for cell in grid.cells.values()}
        found = [s for s in declared if s not in taken and to_value(s).state in states]
        # Saying 0 or -1 says nothing new, and must not pass for saying what a 3 means.
        usual = Sense.ZERO if option == "unedited" else Sense.MISSING
        if found := [symbol for symbol in found if to_value(symbol).kind is not usual]:
            choices = replace(choices, **{option: [*getattr(choices, option), *found]})  # type: ignore[arg-type]
            notes.append(f"read as {option}, as uns says: {list_some(found)}")
    states = {to_value(cell).state for cell in grid.cells.values()}
    if key == "layers/genotype" and not choices.states and states <= set("0123"):
        choices = replace(choices, states="genotype", unknown=choices.unknown or ["2"])
        notes.append("the layer was read as scphylo writes it (see --states)")
    is_declared = key in _USUAL[:2] and store.get("uns/unmodified_state") is not None
    if is_declared and not choices.states and not states <= {"0", "1", "-1"}:
        choices = replace(choices, states="lineage")
    if choices.priors is None and choices.weights is None:
        priors = store.get("uns/priors")
        if (weights := store.get("uns/msadh_weights")) is not None:
            choices = replace(choices, weights=_by_site(weights))
            notes.append("the weights are those in uns; --no-priors makes every edit cost 1")
        elif priors is not None and (not hasattr(priors, "__len__") or len(priors)):
            choices = replace(choices, priors=OwnPriors(priors))
            notes.append("the priors are those in uns; --no-priors makes every edit cost 1")
    return choices


def _by_site(table: Any) -> dict[str, dict[str, float]]:
    weights: dict[str, dict[str, float]] = {}
    try:
        for site, state, weight in zip(
            *(table[k] for k in ("character", "state", "weight")), strict=True
        ):
            weights.setdefault(str(site), {})[str(state)] = weight
    except (LookupError, TypeError, ValueError):
        raise InputError(
            "uns/msadh_weights needs a character, a state and a weight for each edit"
        ) from None
    return weights
