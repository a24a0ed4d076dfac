"""Decide what the values of a grid mean, or refuse and name the option that would settle it."""

import re

from msadh.errors import InputError
from msadh.readers.choices import Choices
from msadh.readers.grid import Grid
from msadh.readers.states.columns import WORDS, Columns
from msadh.readers.states.metadata import separate_metadata
from msadh.readers.states.symbols import is_allele, read_declared, with_ancestors
from msadh.readers.tables.labels import heads_genotypes
from msadh.text.values import STATES, UNKNOWN, Kind, Value
from msadh.text.wording import counted, shown

_GENOTYPES = {
    "0": Value(Kind.ZERO, "0"),
    "1": Value(Kind.EDIT, "1"),
    "2": Value(Kind.EDIT, "1"),
    "3": Value(Kind.MISSING, "3"),
}
# In so many entries, it is no accident that none is unedited.
_MANY_ENTRIES = 30


def find_meaning(grid: Grid, choices: Choices, notes: list[str]) -> Columns:
    is_raw = not grid.is_pivoted
    is_table = is_raw and grid.coding is None
    columns = Columns(with_ancestors(grid) if grid.ancestors else grid)
    columns.unedited = dict(grid.ancestors)
    if is_raw and (choices.unedited or choices.unknown):
        read_declared(columns, choices, notes)
    is_spelled = is_table and separate_metadata(columns, choices, notes)
    coding = choices.states or grid.coding
    if coding == "binary" and choices.unedited:
        coding = "lineage"
    if coding == "ordered":
        columns.ordered = frozenset(map(columns.name, columns.sites))
    elif choices.states is None:
        columns.ordered = grid.ordered
    if not (choices.says_what_values_mean or choices.legacy_reading):
        _check_conventions(columns)
    _check_values(columns, coding, choices, notes)
    columns.is_binary = coding != "lineage" and columns.edits() <= {"1"} and not columns.unedited
    if coding is None and not (choices.has_priors or is_spelled):
        _check_for_bit_strings(columns)
        if not choices.says_what_values_mean:
            _check_for_genotypes(columns, notes)
    _note_values(columns, notes)
    return columns


def _check_conventions(columns: Columns) -> None:
    """Some files show by their headings that their numbers do not mean what ours do."""
    corner = columns.grid.corner or ""
    if heads_genotypes(corner) and columns.edits() in ({"2"}, {"1", "2"}):
        raise InputError(
            f"in a table headed {shown(corner)}, 2 usually means missing: give --unknown 2, or "
            "say otherwise with --states"
        )
    is_headed = columns.grid.coding == "binary" and corner.lower().split()[:2] == ["cell", "state"]
    if is_headed and (_commonest(columns) == "1" or "2" in columns.edits()):
        raise InputError(
            "these are headed like the states of intMEMOIR, in which 1 is unedited: say which "
            "state is, as in --unedited 1"
        )


def _commonest(columns: Columns) -> str | None:
    tally = columns.tally(columns.sites[:1000])
    return next((state for (kind, state), _ in tally.most_common() if kind not in UNKNOWN), None)


def _check_values(columns: Columns, coding: str | None, choices: Choices, notes: list[str]) -> None:
    if coding == "lineage" or columns.grid.alphabet:
        columns.accept(WORDS)
    values = columns.values
    known = {code for code in columns.used() if values[code].kind not in UNKNOWN}
    if coding == "binary":
        _check_binary(columns, known)
    elif coding == "genotype":
        zeros = {code for code in known if values[code].kind is Kind.ZERO}
        if bad := {code for code in known - zeros if values[code].state not in _GENOTYPES}:
            cause = "is not a genotype: 0 is absent, 1 and 2 are mutated, and 3 is missing"
            columns.refuse(bad, cause, columns.sites)
        # Where 2 is missing, as cyvcf2 and scphylo have it, 3 is the homozygous mutation.
        two, three = ("3", "2") if "2" in choices.unknown else ("2", "3")
        genotypes = _GENOTYPES | {two: _GENOTYPES["2"]}
        values.update({code: genotypes[values[code].state] for code in known - zeros})
        notes.append(f"genotypes 1 and {two} were read as mutated, and {three} as missing")
    elif bad := {code for code in known if values[code].kind not in STATES}:
        cause = "is not a state (0, a whole number, or -1, - or ? for missing): "
        columns.refuse(bad, cause + _advice(columns, bad, coding), columns.sites)


def _check_binary(columns: Columns, known: set[str]) -> None:
    values = columns.values
    edits = {code for code in known if values[code].kind is not Kind.ZERO}
    free = [j for j in columns.sites if columns.name(j) not in columns.ordered]
    if columns.unedited:
        free = [j for j in free if len(columns.codes[j] & edits) > 1]
    if bad := {code for code in columns.used(free) & edits if values[code].state != "1"}:
        advice = (
            "say with --states whether each state is an edit of its own (lineage) or a step beyond "
            "the one before (ordered), unless one means missing (--unknown)"
        )
        if not columns.unedited and _commonest(columns) != "0":
            advice += " or unedited (--unedited), as the commonest is not 0"
        what = "a third state" if columns.unedited else "not 0, 1 or missing"
        columns.refuse(bad, f"is {what}; {advice}", free)


def _advice(columns: Columns, bad: set[str], coding: str | None) -> str:
    """--states lineage would make an edit of anything, so it is offered only for alleles."""
    texts = [columns.values[code].state for code in bad]
    numeric = [j for j in columns.sites if Kind.EDIT in columns.kinds(j)]
    if coding is None and numeric and not columns.used(numeric) & bad:
        return (
            f"its column holds text and {columns.names(numeric)} numbers, so name the sites with "
            "--site-column, or leave the rest out with --ignore-column"
        )
    if coding is None and all(map(is_allele, texts)):
        return "correct it or, if text names your edits, give --states lineage"
    return (
        "correct it, say what it means with --unedited, --unknown or --states, or leave its "
        "column out with --ignore-column"
    )


def _check_for_bit_strings(columns: Columns) -> None:
    edits = columns.edits()
    if (
        len(columns.sites) == 1
        and edits
        and all(re.fullmatch("[01]{3,}|[012]{6,}", e) for e in edits)
    ):
        raise InputError(
            "these look like bit strings: keep only the names beside them and give --format bits "
            "(in Python, a dictionary of strings), or say with --states that each is one edit",
            place=f"column {columns.names(columns.sites)}",
        )


def _check_for_genotypes(columns: Columns, notes: list[str]) -> None:
    """Tumour genotypes use 2 or 3 for missing, and look just like a lineage matrix."""
    edits, has_missing = columns.edits(), columns.has(Kind.MISSING)
    if columns.is_binary or not edits <= {"1", "2", "3"} or (has_missing and "3" in edits):
        return
    threes = {code for code in columns.used() if columns.values[code].state == "3"}
    if edits == {"1", "3"} and sum(bool(columns.codes[j] & threes) for j in columns.sites) > 1:
        raise InputError(
            "the only values are 0, 1 and 3: say with --states whether 3 means missing "
            "(genotype) or is an edit (lineage)"
        )
    notes.append(
        "each state but 0 was read as an edit of its own; if these are genotypes, or one of them "
        "means missing or unedited, see --states, --unknown and --unedited"
    )


def _note_values(columns: Columns, notes: list[str]) -> None:
    if count := columns.count_in_sites({Kind.POLYMORPHIC}):
        entries = counted(count, "polymorphic entry", "polymorphic entries")
        between = ", within their states where those are ordered" if columns.ordered else ""
        notes.append(f"{entries} read as unknown{between}")
    is_of_genes = re.match("gene|orthogroup", columns.grid.corner or "", re.IGNORECASE)
    if is_of_genes and columns.grid.is_turned and not (columns.is_binary or columns.ordered):
        notes.append(
            "warning: each number was read as an allele of its own; counts of copies must be "
            "made 0 or 1 first"
        )
    is_large = columns.grid.taxa.size * len(columns.sites) >= _MANY_ENTRIES
    if is_large and not columns.has(Kind.ZERO) and len(edits := columns.edits()) > 1:
        commonest = _commonest(columns) or ""
        # A recorder can be edited to the full, and then has many numbered alleles.
        if edits <= set("1234") or not commonest.isdigit():
            notes.append(
                f"warning: no entry is unedited; if a value such as {shown(commonest)} means "
                "that, name it with --unedited"
            )
