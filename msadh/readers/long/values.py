"""What each value of a long table means. The whole table decides, whichever rows are wanted."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from msadh.errors import InputError
from msadh.readers.choices import Choices
from msadh.readers.long.rows import LongRows
from msadh.readers.long.table import find_blank, heads_integrations, heads_tapes, tape_positions
from msadh.readers.states.symbols import Declared, is_allele, spelled_kind, tuple_members
from msadh.readers.tables.labels import stem
from msadh.text.display import list_some
from msadh.text.values import STATES, Sense, Value, to_value
from msadh.text.wording import counted, shown

_NOT_WRITTEN = ("", "na", "nan", "<na>", "n/a", "#n/a", "null")
# No file holds a NUL.
_NOT_READ = "\0"


def with_meanings(rows: LongRows, choices: Choices, notes: list[str]) -> LongRows:
    if rows.format == "pairs":
        return replace(rows, meanings=_no_mutations(rows, choices, notes), coding="binary")
    declared, is_tape = Declared(choices), rows.format == "tapes"
    texts = set().union(*rows.sites.values())
    if parts := _taken_apart(rows, texts, declared):
        texts = {symbol for symbols in parts.values() for symbol in symbols} - {_NOT_READ}
    meanings = {text: value_of(text, declared, is_tape) for text in texts}
    blank = is_tape and find_blank([text for text in parts if _NOT_READ not in parts[text]])
    if (
        blank
        and not declared.value(blank)
        and all(k is not Sense.ZERO for k, _ in meanings.values())
    ):
        meanings[blank] = Value(Sense.ZERO, blank)
        notes.append(f"{shown(blank)} fills the ends of the tapes, so it was read as not written")
        rows = replace(rows, stated={**rows.stated, "unedited": [*choices.unedited, blank]})
    # One column of numbers is an ordinary matrix that was melted, and may hold genotypes.
    edits = (state for kind, state in meanings.values() if kind is Sense.EDIT)
    is_melted = len(rows.sites) == 1 and not parts and all(map(str.isdigit, edits))
    rows = replace(rows, parts=parts, meanings=meanings, coding=None if is_melted else "lineage")
    declared.note_unseen(notes)
    _check_values(rows, choices, notes)
    return rows


def value_of(text: str, declared: Declared, is_tape: bool) -> Value:
    """What a value of a site's column means."""
    if (value := declared.value(text)) is not None:
        return value
    kind, state = to_value(text)
    if is_tape and text.lower() in _NOT_WRITTEN:
        return Value(Sense.ZERO, text)
    if members := tuple_members(text):
        values = {value_of(member, declared, is_tape) for member in members}
        is_uncut = all(each.kind is Sense.ZERO for each in values)
        return values.pop() if len(values) == 1 or is_uncut else Value(Sense.POLYMORPHIC, text)
    if "None" in text or "NONE" in text:
        return Value(Sense.ZERO, text)
    if kind is Sense.BOOLEAN:
        return to_value(state)
    if len(text) == 3 and text[1] in "/|" and set(text[::2]) <= set("01") and "1" in text:
        return Value(Sense.EDIT, "1")
    if kind in (Sense.TEXT, Sense.DOUBTFUL):
        is_slip = text.startswith(("#", "-"))
        return Value(spelled_kind(text) or (Sense.DOUBTFUL if is_slip else Sense.EDIT), text)
    return declared.called(Value(kind, state))


def alleles_or_tapes(
    barcode: str, sites: Mapping[str, Sequence[str]], choices: Choices, notes: list[str]
) -> str:
    """A tape is written in order, so nothing follows a blank."""
    is_headed = bool(heads_tapes(barcode))
    may_be = is_headed or all(stem(name) in ("site", "pos", "position") for name in sites)
    if heads_integrations(barcode) or len(sites) < 2 or not may_be:
        return "alleles"
    declared = Declared(choices)
    texts = set().union(*sites.values())
    if any("[None]" in text for text in texts):
        return "alleles"
    marks = {Sense.ZERO: "0", Sense.EDIT: "1"}
    mark = {text: marks.get(value_of(text, declared, True).kind, "") for text in texts}
    tapes = set(zip(*sites.values(), strict=True))
    gapped = sum("01" in "".join(map(mark.__getitem__, tape)) for tape in tapes)
    if is_headed and gapped > len(tapes) / 10:
        raise InputError(
            f"{shown(barcode)} heads tapes, but many are not written in order: say with --format "
            "whether these are tapes or alleles"
        )
    if not is_headed and not gapped:
        notes.append(
            "the sites are always written in order, so they were read as tapes (see --format)"
        )
    return "tapes" if is_headed or not gapped else "alleles"


def _taken_apart(rows: LongRows, texts: set[str], declared: Declared) -> dict[str, list[str]]:
    """The symbols of each text, all as many, if it is GESTALT's string or a whole tape."""
    if rows.format not in ("gestalt", "tapes"):
        return {}
    split = tape_positions if rows.format == "tapes" else re.compile("[-_]").split
    known = (t for t in texts if (declared.value(t) or to_value(t)).kind is not Sense.MISSING)
    parts = {text: split(text) for text in known}
    lengths = set(map(len, parts.values())) or {1}
    if rows.format == "tapes" and min(lengths) < 2:
        return {}
    if rows.format == "gestalt" and len(lengths) > 1:
        (column,) = rows.sites.values()
        widths = [(len(parts[text]), row) for row, text in enumerate(column) if text in parts]
        width, row = next(each for each in widths if each[0] != widths[0][0])
        have = f"{shown(column[row])} has {counted(width, 'target')}"
        cause = f"ragged row: {have}, but the first has {widths[0][0]}"
        raise InputError(cause, place=rows.place(row))
    padding = [_NOT_READ] * max(lengths)
    return {text: [*parts.get(text, ()), *padding][: len(padding)] for text in texts}


def _no_mutations(rows: LongRows, choices: Choices, notes: list[str]) -> dict[str, Value]:
    """The words with which a row lists a cell that has no mutation. Any other is a name."""
    if choices.unknown or choices.makes_calls:
        raise InputError(
            "pairs list only what is present, so --unknown does not apply, nor do --mutated and "
            "--threshold: for a column of calls, give --format alleles and --barcode-column"
        )
    blank = {":" * (len(rows.sites) - 1), *choices.unedited}
    words = blank | {
        ":".join(key)
        for key in set(zip(*rows.sites.values(), strict=True))
        if all(to_value(part).kind is Sense.MISSING or spelled_kind(part) for part in key)
    }
    pairs = list(zip(rows.cells, rows.mutations(), strict=True)) if words > blank else []
    mutated = {cell for cell, name in pairs if name not in words}
    if names := {name for cell, name in pairs if name in words and cell in mutated} - blank:
        notes.append(
            f"warning: read as mutations, since their cells have others too: "
            f"{list_some(sorted(names))}; --unedited names a word that means none"
        )
    return {word: Value(Sense.ZERO, word) for word in words - names}


def _check_values(rows: LongRows, choices: Choices, notes: list[str]) -> None:
    def texts(kind: Sense) -> Sequence[str]:
        return sorted(text for text, value in rows.meanings.items() if value.kind is kind)

    if bad := {text for text, value in rows.meanings.items() if value.kind not in STATES}:
        name, row, text = next(
            (name, row, text)
            for name, column in rows.sites.items()
            for row, text in enumerate(column)
            if not bad.isdisjoint(rows.parts.get(text, [text]))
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
