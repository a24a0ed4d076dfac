"""From the rows of a long table to a grid with a row a cell and a column a site."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import repeat

from msadh.errors import InputError
from msadh.readers.choices import Choices
from msadh.readers.grid import TAPE_JOINER, Axis, Coder, Grid
from msadh.readers.long.clones import warn_of_clones
from msadh.readers.long.rows import LongRows, value_of
from msadh.readers.states.symbols import Declared, is_allele
from msadh.text import limits
from msadh.text.display import list_some
from msadh.text.values import STATES, Kind, Value, to_value
from msadh.text.wording import counted, shown


def pivot(rows: LongRows, choices: Choices, notes: list[str]) -> Grid:
    cells = list(dict.fromkeys(rows.cells))
    if rows.format == "gestalt":
        rows = _by_target(rows)
    fill = _from_pairs if rows.format == "pairs" else _from_sites
    grid = fill(rows, Axis(len(cells), cells), choices, notes)
    warn_of_clones(rows, notes)
    for names in (cells, set(rows.barcodes or ()), grid.sites.names if fill is _from_pairs else ()):
        _warn_of_lookalikes(names or (), notes)
    metadata = {}
    for heading in choices.labels_wanted:
        if heading in rows.metadata:
            of_cell = dict(zip(rows.cells[::-1], rows.metadata[heading][::-1], strict=True))
            metadata[heading] = list(map(of_cell.__getitem__, cells))
    return replace(grid, metadata=metadata, is_pivoted=True)


def _warn_of_lookalikes(names: Iterable[str], notes: list[str]) -> None:
    """Here a slip in a name makes another cell or barcode, where a matrix would show it."""
    seen: dict[str, str] = {}
    for name in names:
        other = seen.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), name)
        if other != name:
            first, second = map(shown, sorted((name, other)))
            notes.append(f"warning: {first} and {second} were read as different names")
            return


def _check_size(num_cells: int, num_sites: int) -> None:
    limits.check_size(num_cells, num_sites)
    if num_cells * num_sites > limits.MAX_CELLS:
        size = f"{num_cells:,} cells by {num_sites:,} sites"
        raise InputError(f"{size} are over the limit of {limits.MAX_CELLS:,} entries")


def _by_target(rows: LongRows) -> LongRows:
    """Take GESTALT's strings apart."""
    (strings,) = rows.sites.values()
    split = {text: re.split("[-_]", text) for text in set(strings)}
    lacking = [text for text in split if to_value(text).kind is Kind.MISSING]
    width = next((len(split[text]) for text in strings if text not in lacking), 1)
    split |= dict.fromkeys(lacking, ["?"] * width)
    for row, text in enumerate(strings):
        if len(split[text]) != width:
            targets = counted(len(split[text]), "target")
            cause = f"{shown(text)} has {targets}, but the first has {width}"
            raise InputError(f"ragged row: {cause}", place=rows.place(row))
    sites = {f"target{j + 1}": [split[text][j] for text in strings] for j in range(width)}
    return replace(rows, sites=sites)


def _from_pairs(rows: LongRows, taxa: Axis, choices: Choices, notes: list[str]) -> Grid:
    """A cell has the mutations that are listed for it, and no others."""
    if choices.unknown:
        raise InputError("--unknown does not apply to pairs, which list only what is present")
    declared = Declared(choices)
    names = list(map(":".join, zip(*rows.sites.values(), strict=True)))
    mutations = sorted(
        name
        for name in set(names)
        # A row with no mutation lists a cell that has none.
        if name == "0" or value_of(name, declared, False).kind not in (Kind.ZERO, Kind.MISSING)
    )
    _check_size(taxa.size, len(mutations))
    column = {name: j for j, name in enumerate(mutations)}
    filled = {cell: bytearray(b"0" * len(mutations)) for cell in taxa.names or ()}
    for cell, name in zip(rows.cells, names, strict=True):
        if name in column:
            filled[cell][column[name]] = ord("1")
    notes.append("a mutation that is not listed for a cell was read as absent")
    return Grid(taxa, Axis(len(mutations), mutations), [row.decode() for row in filled.values()])


class _Segments(dict[tuple[str, ...], str]):
    """The codes for the values of one row. `of_code` has what each code means."""

    def __init__(self, rows: LongRows, choices: Choices) -> None:
        self._rows = rows
        self._is_tape = rows.format == "tapes"
        self.declared = Declared(choices)
        self.coder = Coder()
        self.of_code: dict[str, Value] = {}
        self.missing = self._code(Value(Kind.MISSING, "?"))
        self.disputed = self._code(Value(Kind.POLYMORPHIC, "?"))
        self.meanings = {
            text: value_of(text, self.declared, self._is_tape)
            for text in set().union(*rows.sites.values())
        }
        self.num_gapped = 0

    def __missing__(self, texts: tuple[str, ...]) -> str:
        values = list(map(self.meanings.__getitem__, texts))
        for (name, column), text, value in zip(
            self._rows.sites.items(), texts, values, strict=True
        ):
            if value.kind not in STATES:
                place = f"{self._rows.place(column.index(text))}, column {shown(name)}"
                cause = "is not an allele: correct it, or say what it means with --unknown"
                raise InputError(f"{shown(text)} {cause}", place=place)
        codes = self[texts] = "".join(map(self._code, self._prefixes(values)))
        return codes

    def _prefixes(self, values: list[Value]) -> Iterator[Value]:
        """On a tape, an edit is all that has been written up to its position."""
        if not self._is_tape:
            yield from values
            return
        length = next((j for j, v in enumerate(values) if v.kind is not Kind.EDIT), len(values))
        for end in range(1, length + 1):
            yield Value(Kind.EDIT, TAPE_JOINER.join(value.state for value in values[:end]))
        rest = [value.kind for value in values[length:]]
        self.num_gapped += Kind.EDIT in rest
        is_blank = rest[:1] == [Kind.ZERO] and Kind.EDIT not in rest
        yield from repeat(Value(Kind.ZERO if is_blank else Kind.MISSING, "?"), len(rest))

    def _code(self, value: Value) -> str:
        kind, state = value
        code = self.coder[f"{kind.name} {state if kind is Kind.EDIT else ''}"]
        self.coder.cells[code] = state
        self.of_code[code] = Value(kind, "0") if kind is Kind.ZERO else value
        return code

    def merged(self, first: str, second: str) -> str:
        """Rows for one cell and barcode. What they disagree on is ambiguous."""
        return "".join(
            a if b in (a, self.missing) else b if a == self.missing else self.disputed
            for a, b in zip(first, second, strict=True)
        )


def _from_sites(rows: LongRows, taxa: Axis, choices: Choices, notes: list[str]) -> Grid:
    """A site is a barcode and a column. A cell with no row for a barcode is unknown there."""
    barcodes = sorted(set(rows.barcodes or [""]))
    _check_size(taxa.size, len(barcodes) * len(rows.sites))
    segments = _Segments(rows, choices)
    _check_values(rows, segments, choices, notes)
    absent = segments.missing * len(rows.sites)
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
    names = [
        _site_name(barcode, name, len(rows.sites)) for barcode in barcodes for name in rows.sites
    ]
    edits = {state for kind, state in segments.of_code.values() if kind is Kind.EDIT}
    # One column of numbers is an ordinary matrix that was melted, and may hold genotypes.
    is_melted = len(rows.sites) == 1 and all(map(str.isdigit, edits))
    grid = Grid(
        taxa,
        Axis(len(names), names),
        list(map("".join, filled.values())),
        segments.coder.cells,
        None if is_melted else "lineage",
        values=segments.of_code,
        is_tape=rows.format == "tapes",
    )
    if not grid.is_tape:
        return grid
    written = {code for code, value in segments.of_code.items() if value.kind is Kind.EDIT}
    return grid.without({j for j, codes in enumerate(grid.columns()) if written.isdisjoint(codes)})


def _site_name(barcode: str, heading: str, num_headings: int) -> str:
    return barcode if barcode and num_headings == 1 else f"{barcode}_{heading}".removeprefix("_")


def _check_values(rows: LongRows, segments: _Segments, choices: Choices, notes: list[str]) -> None:
    def texts(kind: Kind) -> Sequence[str]:
        return sorted(text for text, value in segments.meanings.items() if value.kind is kind)

    segments.declared.note_unseen(notes)
    blanks = [text for text in texts(Kind.MISSING) if text.lower() in ("", "na", "nan")]
    if not texts(Kind.ZERO) and rows.format == "alleles":
        if blanks and not choices.unknown:
            raise InputError(
                "no allele is uncut, and some are empty or NA, which is what pandas makes of None: "
                f"say what {shown(blanks[0])} means with --unedited or --unknown"
            )
        notes.append(
            "warning: no row says unedited; an absent row was read as unknown (see --missing), "
            "and --unedited names a value that means unedited"
        )
    edits = texts(Kind.EDIT)
    odd = [text for text in edits if not is_allele(text)]
    if odd and len(odd) <= len(edits) / 5:
        notes.append(
            f"read as edits, though not written like the other alleles: {list_some(odd)} "
            "(see --unknown)"
        )
