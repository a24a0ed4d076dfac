"""Grids from Python objects. numpy, pandas and scipy are recognised without being imported."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from msadh.errors import InputError
from msadh.readers.choices import Choices
from msadh.readers.grid import Axis, Coder, Grid
from msadh.readers.long.rows import LongRows, find_long_rows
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
        return _from_sparse(data)
    if getattr(data, "ndim", None) == 2:
        check_size(*data.shape)
        # numpy's matrix class keeps each row two-dimensional.
        rows = (row.tolist() for row in getattr(data, "A", data))
        return _from_rows(rows, data.shape[1])
    if hasattr(data, "items"):
        pairs = list(data.items())
        grid = to_grid([row for _, row in pairs])
        return replace(grid, taxa=Axis(len(pairs), [str(name) for name, _ in pairs]))
    if (
        isinstance(data, str | bytes)
        or not isinstance(data, Iterable)
        or getattr(data, "ndim", 1) != 1
    ):
        raise InputError(f"the data must be {_EXPECTED}, not {_describe(data)}")
    # A set has no order of its own, and the names t1, t2, ... must not change from run to run.
    items = sorted(data, key=str) if isinstance(data, set | frozenset) else list(data)
    if items and all(isinstance(row, str) for row in items):
        return to_string_grid(Axis(len(items)), [to_symbols(row) for row in items])
    return _from_rows(map(_to_cells, items), None)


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
    has_gaps = any(str(dtype) == "category" for dtype in frame.dtypes) and frame.isna().any(
        axis=None
    )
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


def _from_sparse(matrix: Any) -> Grid:
    check_size(*matrix.shape)
    by_row = matrix.tocsr()

    def rows() -> Iterator[list[object]]:
        for start in range(0, matrix.shape[0], _ROWS_AT_ONCE):
            yield from (row.tolist() for row in by_row[start : start + _ROWS_AT_ONCE].toarray())

    return _from_rows(rows(), matrix.shape[1])


def _from_rows(rows: Iterable[Sequence[object]], width: int | None) -> Grid:
    coder = Coder()
    coded = []
    for number, row in enumerate(rows, 1):
        width = len(row) if width is None else width
        if len(row) != width:
            cause = f"ragged row: {counted(len(row), 'entry', 'entries')}, but row 1 has {width}"
            raise InputError(cause, place=f"row {number}")
        try:
            coded.append(coder.encode(row))
        except TypeError:
            # A list or a set of states cannot be a key, but its text can.
            coded.append(coder.encode(c if isinstance(c, Hashable) else str(c) for c in row))
    return Grid(Axis(len(coded)), Axis(width or 0), coded, coder.cells, None)
