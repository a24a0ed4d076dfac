"""From the rows of a long table to a grid with a row a cell and a column a site."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import repeat

from msadh.readers.choices import Choices
from msadh.readers.grid import TAPE_JOINER, Axis, Coder, Grid, check_names
from msadh.readers.guards import check_outcome
from msadh.readers.long.rows import LongRows
from msadh.readers.long.umis import estimate_priors, filtered
from msadh.readers.long.values import with_meanings
from msadh.readers.states.columns import Columns
from msadh.readers.states.meaning import check_guessed_lineage, settle
from msadh.readers.states.metadata import warn_of_clones
from msadh.text import limits
from msadh.text.values import Sense, Value
from msadh.text.wording import counted, shown

_ABSENT = Value(Sense.MISSING, "?")


def plan_rows(
    rows: LongRows, choices: Choices, selecting: Sequence[str], notes: list[str]
) -> LongRows:
    """The whole is not pivoted if only parts are wanted, unless it is a melted matrix."""
    rows = with_meanings(rows, choices, notes)
    if selecting and rows.format == "alleles" and len(rows.sites) == 1:
        size = len(set(rows.cells)) * len(set(rows.barcodes or "1"))
        if size <= limits.MAX_CELLS:
            _settled(_from_sites(rows, []), choices, notes, is_whole=True)
    if choices.estimate_priors:
        rows = replace(rows, priors=estimate_priors(rows, choices, selecting, notes))
    return rows


def pivot(
    rows: LongRows, wanted: Sequence[int] | None, choices: Choices, notes: list[str]
) -> Columns:
    rows = filtered(rows if wanted is None else rows.part(wanted), choices, notes)
    grid = (_from_pairs if rows.format == "pairs" else _from_sites)(rows, notes)
    if not warn_of_clones(rows.metadata, len(rows.cells) + 1, notes):
        _warn_of_groups(rows, notes)
    cells = grid.taxa.names or ()
    mutations = grid.sites.names if rows.format == "pairs" else ()
    for names in cells, set(rows.barcodes or ()), mutations:
        _warn_of_lookalikes(names or (), notes)
    metadata = {}
    for heading in set(choices.labels_wanted) & rows.metadata.keys():
        of_cell = dict(zip(rows.cells[::-1], rows.metadata[heading][::-1], strict=True))
        metadata[heading] = list(map(of_cell.__getitem__, cells))
    grid = replace(grid, metadata=metadata, stated=rows.stated, roles=rows.roles)
    check_names(grid.sites, "sites")
    return _settled(grid, choices, notes, is_whole=wanted is None)


def _settled(grid: Grid, choices: Choices, notes: list[str], is_whole: bool) -> Columns:
    columns = Columns(grid)
    settle(columns, choices, notes)
    if is_whole:
        check_guessed_lineage(columns, choices, notes)
        check_outcome(columns, choices, notes)
    return columns


def _warn_of_groups(rows: LongRows, notes: list[str]) -> None:
    """Of barcodes that are seen together in some cell. A barcode that is always alone is none."""
    group_of: dict[str, set[str]] = {}
    barcodes = rows.barcodes or ()
    firsts = map(dict[str, str]().setdefault, rows.cells, barcodes)
    for pair in set(zip(firsts, barcodes, strict=False)):
        small, large = sorted((group_of.setdefault(b, {b}) for b in pair), key=len)
        if small is not large:
            large |= small
            group_of.update(dict.fromkeys(small, large))
    if (count := len({id(group) for group in group_of.values() if len(group) > 1})) > 1:
        notes.append(
            f"warning: the cells fall into {count:,} groups that share no barcode, and may be as "
            "many clones; --split COLUMN solves each on its own"
        )


def _warn_of_lookalikes(names: Iterable[str], notes: list[str]) -> None:
    """Here a slip in a name makes another cell or barcode, where a matrix would show it."""
    seen: dict[str, str] = {}
    for name in names:
        other = seen.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), name)
        if other != name:
            first, second = map(shown, sorted((name, other)))
            notes.append(f"warning: {first} and {second} were read as different names")
            return


def _from_pairs(rows: LongRows, notes: list[str]) -> Grid:
    """A cell has the mutations that are listed for it, and no others."""
    names = list(rows.mutations())
    cells, mutations = list(dict.fromkeys(rows.cells)), sorted(set(names) - rows.meanings.keys())
    limits.check_entries(len(cells), len(mutations))
    column = {name: j for j, name in enumerate(mutations)}
    filled = {cell: bytearray(b"0" * len(mutations)) for cell in cells}
    for cell, name in zip(rows.cells, names, strict=True):
        if name in column:
            filled[cell][column[name]] = ord("1")
    notes.append("a mutation that is not listed for a cell was read as absent")
    axes = Axis(len(cells), cells), Axis(len(mutations), mutations)
    spellings = {"0": sorted(rows.meanings.keys() & names)}
    return Grid(*axes, [row.decode() for row in filled.values()], spellings=spellings)


class _Segments(dict[tuple[str, ...], str]):
    """The codes for the values of one row. `of_code` has what each code means."""

    def __init__(self, rows: LongRows) -> None:
        self._rows = rows
        self.coder = Coder()
        self.of_code: dict[str, Value] = {}
        self.spellings: Mapping[str, set[str]] = defaultdict(set)
        self.missing = self._code(Value(Sense.MISSING, "?"))
        self.disputed = self._code(Value(Sense.POLYMORPHIC, "?"))
        self.num_gapped = 0

    def __missing__(self, texts: tuple[str, ...]) -> str:
        rows = self._rows
        codes = ""
        for part in map(rows.parts.__getitem__, texts) if rows.parts else [texts]:
            values = [rows.meanings.get(text, _ABSENT) for text in part]
            meant = self._prefixes(values) if rows.format == "tapes" else values
            for code, text, value in zip(map(self._code, meant), part, values, strict=True):
                codes += code
                if value.kind is self.of_code[code].kind and value is not _ABSENT:
                    self.spellings[code].add(text)
        self[texts] = codes
        return codes

    def _prefixes(self, values: list[Value]) -> Iterator[Value]:
        """On a tape, an edit is all that has been written up to its position."""
        length = next((j for j, v in enumerate(values) if v.kind is not Sense.EDIT), len(values))
        for end in range(1, length + 1):
            yield Value(Sense.EDIT, TAPE_JOINER.join(value.state for value in values[:end]))
        rest = [value.kind for value in values[length:]]
        self.num_gapped += Sense.EDIT in rest
        is_blank = rest[:1] == [Sense.ZERO] and Sense.EDIT not in rest
        yield from repeat(Value(Sense.ZERO if is_blank else Sense.MISSING, "?"), len(rest))

    def _code(self, value: Value) -> str:
        kind, state = value
        code = self.coder[f"{kind.name} {state if kind is Sense.EDIT else ''}"]
        self.coder.cells[code] = state
        self.of_code[code] = Value(kind, "0") if kind is Sense.ZERO else value
        return code

    def merged(self, first: str, second: str) -> str:
        """Rows for one cell and barcode. What they disagree on is ambiguous."""
        return "".join(
            a if b in (a, self.missing) else b if a == self.missing else self.disputed
            for a, b in zip(first, second, strict=True)
        )


def _from_sites(rows: LongRows, notes: list[str]) -> Grid:
    """A site is a barcode and a column. A cell with no row for a barcode is unknown there."""
    cells, barcodes = list(dict.fromkeys(rows.cells)), sorted(set(rows.barcodes or [""]))
    headings = list(rows.sites)
    if rows.parts:
        numbers = range(1, max(map(len, rows.parts.values())) + 1)
        stems = (
            [f"{heading}_Site" for heading in headings] if rows.format == "tapes" else ["target"]
        )
        headings = [f"{stem}{number}" for stem in stems for number in numbers]
    limits.check_entries(len(cells), len(barcodes) * len(headings))
    segments, taxa = _Segments(rows), Axis(len(cells), cells)
    absent = segments.missing * len(headings)
    filled = {cell: [absent] * len(barcodes) for cell in taxa.names or ()}
    positions = map({b: j for j, b in enumerate(barcodes)}.__getitem__, rows.barcodes or repeat(""))
    coded = map(segments.__getitem__, zip(*rows.sites.values(), strict=True))
    num_repeated = 0
    for row, position, codes in zip(map(filled.get, rows.cells), positions, coded, strict=False):
        assert row is not None
        if row[position] is not absent:
            codes = segments.merged(row[position], codes)
            num_repeated += 1
        row[position] = codes
    if num_repeated:
        repeats = counted(num_repeated, "row repeats", "rows repeat")
        notes.append(f"{repeats} a cell and barcode; a site on which rows disagree is polymorphic")
    if segments.num_gapped:
        tapes = counted(segments.num_gapped, "different tape")
        notes.append(f"{tapes} with a gap before a written site: unknown from the gap on")
    names = [_site_name(barcode, name, len(headings)) for barcode in barcodes for name in headings]
    grid = Grid(
        taxa,
        Axis(len(names), names),
        list(map("".join, filled.values())),
        segments.coder.cells,
        rows.coding,
        spellings=segments.spellings,
        values=segments.of_code,
        is_tape=rows.format == "tapes",
    )
    if not grid.is_tape:
        return grid
    written = {code for code, value in segments.of_code.items() if value.kind is Sense.EDIT}
    return grid.without({j for j, codes in enumerate(grid.columns()) if written.isdisjoint(codes)})


def _site_name(barcode: str, heading: str, num_headings: int) -> str:
    return barcode if barcode and num_headings == 1 else f"{barcode}_{heading}".removeprefix("_")
