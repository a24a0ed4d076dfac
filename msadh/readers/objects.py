"""Grids from Python objects. numpy, pandas and scipy are recognised without being imported."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from msadh.errors import InputError
from msadh.readers.choices import Choices
from msadh.readers.grid import Axis, Grid
from msadh.readers.long.fetching import find_long_rows
from msadh.readers.long.rows import LongRows
from msadh.readers.long.table import Table
from msadh.readers.strings.sequences import to_string_grid, to_symbols
from msadh.readers.tables.labels import find_coordinates, heads_names
from msadh.readers.tables.orientation import with_joined_names
from msadh.text.limits import check_size
from msadh.text.records import column_named
from msadh.text.wording import counted

_HEAD_ROWS = 200
_ROWS_AT_ONCE = 256
_EXPECTED = "an array, a data frame, or a list or dictionary of rows or of bit strings"


def is_frame(data: Any) -> bool:
    return hasattr(data, "columns") and hasattr(data, "index") and hasattr(data, "to_numpy")


def to_texts(values: Any) -> list[str]:
    """A pandas series or index as text, with None and NaN as an empty one."""
    import pandas

    if isinstance(values, pandas.MultiIndex):
        values = values.to_flat_index()
    try:
        codes, distinct = pandas.factorize(values)
    except TypeError:
        codes, distinct = pandas.factorize(values.astype(str))
    # Whole numbers become floats in a column that has gaps.
    wholes = (int(v) if isinstance(v, float) and v.is_integer() else v for v in distinct)
    texts = [str(value).strip() for value in wholes] + [""]
    return list(map(texts.__getitem__, codes.tolist()))


def read_frame(frame: Any, choices: Choices, notes: list[str]) -> Grid | LongRows:
    index = frame.index
    is_unindexed = type(index).__name__ == "RangeIndex" and index.name is None
    levels = [] if is_unindexed else list(map(index.get_level_values, range(index.nlevels)))
    header = ["" if level.name is None else str(level.name) for level in levels]

    def part(j: int) -> Any:
        return levels[j] if j < len(levels) else frame.iloc[:, j - len(levels)]

    table = Table(
        [*header, *map(str, frame.columns)],
        lambda j: to_texts(part(j).take(range(min(_HEAD_ROWS, len(frame))))),
        lambda columns: [to_texts(part(j)) for j in columns],
        lambda row: f"row {row + 1}",
        None,
    )
    if rows := find_long_rows(table, choices, notes):
        return rows
    grid = _from_frame(frame, next(iter(choices.cell_column), None)).stating(format="table")
    return with_joined_names(grid.with_role("name", [grid.corner or ""]), choices, notes)


def to_grid(data: Any) -> Grid:
    if is_frame(data):
        return _from_frame(data, None)
    if hasattr(data, "toarray"):
        check_size(*data.shape)
        by_row, starts = data.tocsr(), range(0, data.shape[0], _ROWS_AT_ONCE)
        blocks = (by_row[start : start + _ROWS_AT_ONCE].toarray() for start in starts)
        return Grid.of_rows(((0, row.tolist()) for b in blocks for row in b), data.shape[1], None)
    if getattr(data, "ndim", None) == 2:
        check_size(*data.shape)
        # numpy's matrix class keeps each row two-dimensional.
        return Grid.of_rows(
            ((0, r.tolist()) for r in getattr(data, "A", data)), data.shape[1], None
        )
    if hasattr(data, "items"):
        pairs = list(data.items())
        grid = to_grid([row for _, row in pairs])
        return replace(grid, taxa=Axis(len(pairs), [str(name) for name, _ in pairs]))
    is_iterable = isinstance(data, Iterable) and not isinstance(data, str | bytes)
    if not is_iterable or getattr(data, "ndim", 1) != 1:
        raise InputError(f"the data must be {_EXPECTED}, not {_describe(data)}")
    # A set has no order of its own, and the names t1, t2, ... must not change from run to run.
    items = sorted(data, key=str) if isinstance(data, set | frozenset) else list(data)
    if items and all(isinstance(row, str) for row in items):
        return to_string_grid(Axis(len(items)), [to_symbols(row) for row in items])
    return Grid.of_rows(((0, _to_cells(row)) for row in items), None, None)


def _describe(data: Any) -> str:
    dimensions = f" with {counted(data.ndim, 'dimension')}" if hasattr(data, "ndim") else ""
    return f"{type(data).__name__}{dimensions}"


def _to_cells(row: Any) -> Sequence[object]:
    if hasattr(row, "tolist"):
        row = row.tolist()
    if isinstance(row, bytes | set | frozenset | Mapping) or not isinstance(row, Iterable):
        raise InputError(f"a row must be a list of states or a bit string, not {_describe(row)}")
    return list(row)


def _from_frame(frame: Any, cell_column: str | None) -> Grid:
    check_size(*frame.shape)
    is_unindexed = type(frame.index).__name__ == "RangeIndex"
    corner = "" if frame.index.name is None else str(frame.index.name)
    labels = list(map(str, frame.columns))
    name_column = None
    if cell_column and cell_column != corner:
        name_column = column_named(cell_column, labels)
    elif is_unindexed and len(labels) > 1 and heads_names(labels[0]):
        # As read_csv leaves it without index_col.
        name_column = 0
    # Such rows are variants, which are named by their place once the table has been turned.
    first = frame.iloc[:_HEAD_ROWS, :2].astype(str).to_numpy().tolist()
    is_by_place = is_unindexed and name_column is None and bool(find_coordinates(labels, first))
    if name_column is not None:
        rest = [j for j in range(len(labels)) if j != name_column]
        corner = labels[name_column]
        frame = frame.iloc[:, rest].set_axis(frame.iloc[:, name_column], axis=0)
    flags = [str(dtype) in ("bool", "boolean") for dtype in frame.dtypes]
    # pandas would make a huge number of a gap among categories that are whole numbers.
    has_gaps = "category" in map(str, frame.dtypes) and frame.isna().any(axis=None)
    values = (frame.astype(object) if has_gaps else frame).to_numpy()
    if any(flags) and not all(flags):
        # Among numbers, a column of True and False is metadata, just as it is in a file.
        values = values.astype(object)
        values[:, flags] = values[:, flags].astype(str)
    grid = to_grid(values)
    return replace(
        grid,
        taxa=Axis(len(frame.index), None if is_by_place else list(map(str, frame.index))),
        sites=Axis(len(frame.columns), list(map(str, frame.columns))),
        corner=corner,
    )
