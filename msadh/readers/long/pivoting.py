"""From the rows of a long table to a grid with a row a cell and a column a site."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import repeat

from msadh.errors import InputError
from msadh.readers.choices import Choices
from msadh.readers.grid import TAPE_JOINER, Axis, Coder, Grid, check_names
from msadh.readers.guards import check_outcome
from msadh.readers.long.roles import find_blank, tape_positions
from msadh.readers.long.rows import LongRows, value_of
from msadh.readers.long.umis import estimate_priors, filtered
from msadh.readers.states.columns import Columns
from msadh.readers.states.meaning import check_guessed_lineage, settle
from msadh.readers.states.metadata import clones_warning
from msadh.readers.states.symbols import Declared, is_allele, spelled_kind
from msadh.readers.tables.labels import heads_clones
from msadh.text import limits
from msadh.text.display import list_some
from msadh.text.values import STATES, Sense, Value, to_value
from msadh.text.wording import counted, shown

# No file holds a NUL.
_NOT_READ = "\0"
_ABSENT = Value(Sense.MISSING, "?")


def plan_rows(
    rows: LongRows, choices: Choices, selecting: Sequence[str], notes: list[str]
) -> LongRows:
    """Settle what each value means, by the whole table."""
    if rows.format == "pairs":
        return replace(rows, meanings=_no_mutations(rows, choices, notes), coding="binary")
    rows = _by_target(rows) if rows.format == "gestalt" else rows
    texts, declared = set().union(*rows.sites.values()), Declared(choices)
    is_tape, blank = rows.format == "tapes", None
    if is_tape and (tapes := _whole_tapes(texts, declared)):
        blank = find_blank({text for text, tape in tapes.items() if _NOT_READ not in tape})
        texts = {symbol for tape in tapes.values() for symbol in tape} - {_NOT_READ}
        rows = replace(rows, tapes=tapes)
    meanings = {text: value_of(text, declared, is_tape) for text in texts}
    if (
        blank is not None
        and not any(kind is Sense.ZERO for kind, _ in meanings.values())
        and not declared.value(blank)
    ):
        meanings[blank] = Value(Sense.ZERO, blank)
        notes.append(
            f"{shown(blank)} fills the ends of the tapes, so it was read as not yet written"
        )
        rows = replace(rows, stated={**rows.stated, "unedited": [*choices.unedited, blank]})
    rows = replace(rows, meanings=meanings)
    declared.note_unseen(notes)
    _check_values(rows, choices, notes)
    # One column of numbers is an ordinary matrix that was melted, and may hold genotypes.
    edits = (state for kind, state in rows.meanings.values() if kind is Sense.EDIT)
    if len(rows.sites) == 1 and not rows.tapes and all(map(str.isdigit, edits)):
        rows = replace(rows, coding=None)
    if selecting and len(rows.sites) == 1 and _num_entries(rows) <= limits.MAX_CELLS:
        _judged(_from_sites(rows, choices, []), choices, [])
    if choices.estimate_priors:
        rows = replace(rows, priors=estimate_priors(rows, choices, selecting, notes))
    return rows


def pivot(
    rows: LongRows, wanted: Sequence[int] | None, choices: Choices, notes: list[str]
) -> Columns:
    rows = filtered(rows if wanted is None else rows.part(wanted), choices, notes)
    grid = (_from_pairs if rows.format == "pairs" else _from_sites)(rows, choices, notes)
    _warn_of_clones(rows, notes)
    cells = grid.taxa.names or ()
    for names in (
        cells,
        set(rows.barcodes or ()),
        grid.sites.names if rows.format == "pairs" else (),
    ):
        _warn_of_lookalikes(names or (), notes)
    metadata = {}
    for heading in set(choices.labels_wanted) & rows.metadata.keys():
        of_cell = dict(zip(rows.cells[::-1], rows.metadata[heading][::-1], strict=True))
        metadata[heading] = list(map(of_cell.__getitem__, cells))
    grid = replace(grid, metadata=metadata, stated=rows.stated, roles=rows.roles)
    check_names(grid.sites, "sites")
    if wanted is None:
        return _judged(grid, choices, notes)
    columns = Columns(grid)
    settle(columns, choices, notes)
    return columns


def _judged(grid: Grid, choices: Choices, notes: list[str]) -> Columns:
    columns = Columns(grid)
    settle(columns, choices, notes)
    check_guessed_lineage(columns, choices, notes)
    check_outcome(columns, choices, notes)
    return columns


def _num_entries(rows: LongRows) -> int:
    return len(set(rows.cells)) * len(set(rows.barcodes or "1"))


def _warn_of_clones(rows: LongRows, notes: list[str]) -> None:
    """One table may hold several clones, which no one tree should join."""
    for heading, labels in rows.metadata.items():
        count = sum(to_value(label).kind is not Sense.MISSING for label in set(labels))
        if heads_clones(heading) and count > 1:
            notes.append(clones_warning(heading, count))
            return
    # Join the barcodes that are seen together in some cell. One that is always alone is no group.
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


def _by_target(rows: LongRows) -> LongRows:
    """Take GESTALT's strings apart."""
    (strings,) = rows.sites.values()
    split = {text: re.split("[-_]", text) for text in set(strings)}
    lacking = [text for text in split if to_value(text).kind is Sense.MISSING]
    width = next((len(split[text]) for text in strings if text not in lacking), 1)
    split |= dict.fromkeys(lacking, ["?"] * width)
    for row, text in enumerate(strings):
        if len(split[text]) != width:
            targets = counted(len(split[text]), "target")
            cause = f"{shown(text)} has {targets}, but the first has {width}"
            raise InputError(f"ragged row: {cause}", place=rows.place(row))
    sites = {f"target{j + 1}": [split[text][j] for text in strings] for j in range(width)}
    return replace(rows, sites=sites)


def _whole_tapes(texts: set[str], declared: Declared) -> dict[str, list[str]]:
    """The symbols of each text, all of one length, if each is a whole tape. Otherwise nothing."""
    known = {t for t in texts if (declared.value(t) or to_value(t)).kind is not Sense.MISSING}
    tapes = {text: tape_positions(text) for text in known}
    if not tapes or min(map(len, tapes.values())) < 2:
        return {}
    length = max(map(len, tapes.values()))
    return {text: [*tapes.get(text, ()), *[_NOT_READ] * length][:length] for text in texts}


def _no_mutations(rows: LongRows, choices: Choices, notes: list[str]) -> dict[str, Value]:
    """The words with which a row lists a cell that has no mutation. Any other is a name."""
    if choices.unknown or choices.makes_calls:
        raise InputError(
            "pairs list only what is present, so --unknown does not apply, nor do --mutated and "
            "--threshold: for a column of calls, give --format alleles and --barcode-column"
        )
    names = list(map(":".join, zip(*rows.sites.values(), strict=True)))
    blank = {":" * (len(rows.sites) - 1), *choices.unedited}
    words = {
        name
        for name in set(names) - blank
        if all(to_value(p).kind is Sense.MISSING or spelled_kind(p) for p in name.split(":"))
    }
    if words:
        mutated = {
            c
            for c, name in zip(rows.cells, names, strict=True)
            if name not in words and name not in blank
        }
        used = {
            name
            for c, name in zip(rows.cells, names, strict=True)
            if name in words and c in mutated
        }
        blank |= words - used
        if used:
            notes.append(
                f"warning: read as mutations, since their cells have others too: "
                f"{list_some(sorted(used))}; --unedited names a word that means none"
            )
    return {name: Value(Sense.ZERO, name) for name in blank}


def _from_pairs(rows: LongRows, _: Choices, notes: list[str]) -> Grid:
    """A cell has the mutations that are listed for it, and no others."""
    names = list(map(":".join, zip(*rows.sites.values(), strict=True)))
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
        parts = list(map(rows.tapes.__getitem__, texts)) if rows.tapes else [texts]
        codes = ""
        for part in parts:
            values = [rows.meanings.get(text, _ABSENT) for text in part]
            own = list(
                map(self._code, self._prefixes(values) if rows.format == "tapes" else values)
            )
            for code, text, value in zip(own, part, values, strict=True):
                if value.kind is self.of_code[code].kind and value is not _ABSENT:
                    self.spellings[code].add(text)
            codes += "".join(own)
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


def _from_sites(rows: LongRows, choices: Choices, notes: list[str]) -> Grid:
    """A site is a barcode and a column. A cell with no row for a barcode is unknown there."""
    cells, barcodes = list(dict.fromkeys(rows.cells)), sorted(set(rows.barcodes or [""]))
    headings = list(rows.sites)
    if rows.tapes:
        length = len(next(iter(rows.tapes.values())))
        headings = [f"{heading}_Site{j + 1}" for heading in headings for j in range(length)]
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
        notes.append(
            f"{repeats} a cell and barcode; a site on which rows disagree is polymorphic"
            + " (see --top-umi)" * (not choices.top_umi)
        )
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


def _check_values(rows: LongRows, choices: Choices, notes: list[str]) -> None:
    def texts(kind: Sense) -> Sequence[str]:
        return sorted(text for text, value in rows.meanings.items() if value.kind is kind)

    if bad := {text for text, value in rows.meanings.items() if value.kind not in STATES}:
        name, row, text = next(
            (name, row, text)
            for name, column in rows.sites.items()
            for row, text in enumerate(column)
            if not bad.isdisjoint(rows.tapes.get(text, [text]))
        )
        cause = "is not an allele: correct it, or say what it means with --unknown or --threshold"
        raise InputError(f"{shown(text)} {cause}", place=f"{rows.place(row)}, column {shown(name)}")
    blanks = [text for text in texts(Sense.MISSING) if text.lower() in ("", "na", "nan")]
    if not texts(Sense.ZERO) and rows.format == "alleles":
        if blanks and not choices.unknown:
            raise InputError(
                "no allele is uncut, and some are empty or NA, which is what pandas makes of None: "
                f"say what {shown(blanks[0])} means with --unedited or --unknown"
            )
        notes.append(
            "warning: no row says unedited; an absent row was read as unknown (see --missing), "
            "and --unedited names a value that means unedited"
        )
    edits = texts(Sense.EDIT)
    odd = [text for text in edits if not is_allele(text)]
    if odd and len(odd) <= len(edits) / 5:
        notes.append(
            f"read as edits, though not written like the other alleles: {list_some(odd)} "
            "(see --unknown)"
        )
