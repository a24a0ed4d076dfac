"""Choose the characters among the matrices of an AnnData, and apply what its `uns` says of them."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, Protocol

from msadh.errors import InputError
from msadh.model.legend import Container
from msadh.readers.choices import Choices, as_list
from msadh.readers.costs.priors import OwnPriors
from msadh.readers.grid import Axis, Grid
from msadh.readers.objects import is_frame, to_grid, to_texts
from msadh.readers.source import Source
from msadh.readers.states.symbols import Declared, spelled_kind
from msadh.text.display import list_some
from msadh.text.values import Kind, Value, to_value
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


class Store(Protocol):
    """An object or a file. Keys are paths, such as ``obsm/characters``."""

    def matrices(self) -> list[str]: ...
    def index(self, axis: str) -> list[str]: ...
    def obs_columns(self) -> list[str]: ...
    def get(self, key: str) -> Any: ...


class _Object:
    """A `Store`, and the container of a `Legend`."""

    def __init__(self, data: Any) -> None:
        self._data = data

    def matrices(self) -> list[str]:
        data = self._data
        named = [(part, name) for part in ("layers", "obsm") for name in getattr(data, part)]
        return ["X"] * (data.X is not None) + [f"{part}/{name}" for part, name in named if name]

    def index(self, axis: str) -> list[str]:
        return list(map(str, getattr(self._data, axis).index))

    def obs_columns(self) -> list[str]:
        return list(map(str, self._data.obs.columns))

    def get(self, key: str) -> Any:
        part, _, name = key.partition("/")
        found = getattr(self._data, part).get(name) if name else self._data.X
        # A backed matrix is still on disk.
        return found.to_memory() if hasattr(found, "to_memory") else found

    @property
    def obs(self) -> Any:
        return self._data.obs

    def __call__(self) -> Any:
        return self._data

    def __reduce__(self) -> Any:
        # A worker that is sent the matrix has no use for the expression data.
        return type(None), ()


def read_object(data: Any, choices: Choices) -> Source:
    store = _Object(data)
    return read_annotated(store, type(data).__name__, choices, choices.columns_wanted, store)


def read_annotated(
    store: Store, title: str, choices: Choices, wanted: Sequence[str], container: Container
) -> Source:
    """`wanted` are the columns of `obs` to keep, where it has them."""
    import pandas

    keys = store.matrices()
    key = _choose(keys, choices)
    others = [other for other in keys if other != key]
    notes = [
        f"the matrix is {shown(key)}"
        + (f"; --layer chooses among the others: {list_some(others)}" if others else "")
    ]
    is_chosen_for_them = choices.layer is None and not choices.legacy_reading
    if is_chosen_for_them and key == "X":
        _check_not_expression(store, others, notes)
    grid = _read_grid(store, key)
    if not choices.legacy_reading:
        own, choices = choices, _with_conventions(store, key, grid, choices, notes)
        if len(choices.unedited) > len(own.unedited):
            # uns names the one unedited state, so 0 is a state like any other.
            zeros = [code for code, cell in grid.cells.items() if to_value(cell).kind is Kind.ZERO]
            grid = replace(grid, values=dict.fromkeys(zeros, Value(Kind.EDIT, "0")))
    if is_chosen_for_them and not _has_edits(grid, choices):
        _check_no_better_layer(store, key, others, choices)
    columns = store.obs_columns()
    metadata = {n: to_texts(pandas.Series(store.get(f"obs/{n}"))) for n in wanted if n in columns}
    grid = replace(grid, metadata=metadata, corner="cell", other_headings=columns)
    return Source(grid, title, choices, notes, container)


def _choose(keys: list[str], choices: Choices) -> str:
    if choices.layer is None:
        fitting = [key for key in _USUAL if key in keys][:1] or keys
    else:
        fitting = [key for key in keys if choices.layer in (key, key.partition("/")[2])]
    if len(fitting) != 1:
        listing = list_some(keys) or "none"
        raise InputError(f"choose one matrix with --layer; the file has {listing}")
    return fitting[0]


def _read_grid(store: Store, key: str) -> Grid:
    matrix, taxa, sites = store.get(key), store.index("obs"), store.index("var")
    if not is_frame(matrix) and not hasattr(matrix, "toarray"):
        matrix = matrix[...]
    grid = to_grid(matrix)
    is_own = key.startswith("obsm")
    if grid.taxa.size != len(taxa) or (not is_own and grid.sites.size != len(sites)):
        raise InputError(f"the shape of {shown(key)} does not match obs and var")
    grid = replace(grid, taxa=Axis(len(taxa), taxa))
    return grid if is_own else replace(grid, sites=Axis(len(sites), sites))


def _check_not_expression(store: Store, others: list[str], notes: list[str]) -> None:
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
    blank = (Kind.ZERO, Kind.MISSING)
    return any(k not in blank and state != "0" and not spelled_kind(state) for k, state in values)


def _check_no_better_layer(store: Store, key: str, others: list[str], choices: Choices) -> None:
    for other in sorted(others, key=lambda other: not _is_likely(other)):
        try:
            grid = _read_grid(store, other)
        except InputError:
            continue
        is_whole = all(to_value(cell).kind is not Kind.FRACTION for cell in grid.cells.values())
        if is_whole and _has_edits(grid, choices):
            how = f"give --layer {shown(other)}" if _is_likely(other) else "choose with --layer"
            raise InputError(f"{shown(key)} has no edit, but {shown(other)} has: {how}")


def _with_conventions(
    store: Store, key: str, grid: Grid, choices: Choices, notes: list[str]
) -> Choices:
    """The user's own choices come first."""
    taken = {*choices.unedited, *choices.unknown}
    for option, names in _SYMBOLS.items():
        declared = [str(s) for name in names for s in as_list(store.get(f"uns/{name}"))]
        states = {to_value(cell).state for cell in grid.cells.values()}
        found = [s for s in declared if s not in taken and to_value(s).state in states]
        # Saying 0 or -1 says nothing new, and must not pass for saying what a 3 means.
        usual = Kind.ZERO if option == "unedited" else Kind.MISSING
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
        if priors is not None and (not hasattr(priors, "__len__") or len(priors)):
            choices = replace(choices, priors=OwnPriors(priors))
            notes.append("the priors are those in uns; --no-priors makes every edit cost 1")
    return choices
