"""Decide what the values of a grid mean, or refuse and name the option that would settle it."""

import re

from msadh.errors import InputError
from msadh.readers.choices import Choices
from msadh.readers.grid import Grid, check_names
from msadh.readers.guards import check_outcome
from msadh.readers.states import symbols
from msadh.readers.states.columns import WORDS, Columns
from msadh.readers.states.metadata import separate_metadata
from msadh.readers.tables.labels import heads_genotypes, metadata_likeness
from msadh.readers.tables.orientation import chosen_sites, oriented
from msadh.text.values import STATES, UNKNOWN, Sense, Value, to_value
from msadh.text.wording import shown

_OPTIONS = {Sense.ZERO: "unedited", Sense.MISSING: "unknown"}
_MUTATED = Value(Sense.EDIT, "1")


def plan_grid(grid: Grid, choices: Choices, notes: list[str]) -> Columns:
    """Which way round, which columns are sites, and what each value means. Then the guards."""
    columns = chosen_sites(oriented(grid, choices, notes), choices, notes)
    is_table = grid.coding is None
    if not grid.is_selected:
        check_names(columns.grid.taxa, "taxa", is_table)
    if choices.unedited or choices.unknown or choices.mutated:
        symbols.read_declared(columns, choices, notes)
    symbols.read_tuples(columns, choices)
    is_spelled = is_table and separate_metadata(columns, choices, notes)
    if choices.threshold is not None and not is_table:
        symbols.read_threshold(columns, choices)
    if not choices.says_what_values_mean:
        _check_conventions(columns)
    settle(columns, choices, notes)
    if not is_spelled:
        check_guessed_lineage(columns, choices, notes)
    check_outcome(columns, choices, notes)
    if is_table:
        _state_in_full(columns, choices)
    return columns


def settle(columns: Columns, choices: Choices, notes: list[str]) -> None:
    """Make each value in a site unedited, an edit or unknown, or refuse it."""
    coding = choices.states or ("binary" if choices.makes_calls else columns.grid.coding)
    if coding == "binary" and choices.unedited and not (choices.states or choices.makes_calls):
        coding = "lineage"
    if coding == "ordered":
        columns.ordered = frozenset(columns.names_of_sites())
    elif choices.states is None:
        columns.ordered = columns.grid.ordered
    columns.coding = coding
    _check_values(columns, coding, choices, notes)


def _state_in_full(columns: Columns, choices: Choices) -> None:
    """Write what was guessed of a table as the options that say the same."""
    grid, sites = columns.grid, columns.names_of_sites()
    said = {name: list(getattr(choices, name)) for name in ("unedited", "unknown", "mutated")}
    declared = symbols.Declared(choices)
    for code in sorted(columns.used(), key=grid.cells.__getitem__):
        text, (kind, state) = grid.cells[code].strip(), columns.values[code]
        is_word = to_value(text).kind in {*WORDS, Sense.POLYMORPHIC} and not declared.value(text)
        option = "mutated" if (kind, state) == _MUTATED else _OPTIONS.get(kind)
        if is_word and option and not symbols.tuple_members(text):
            said[option].append(text)
    unused = sorted(set(map(grid.site_name, range(grid.sites.size))) - set(sites))
    doubtful = [name for name in sites if not name[-1].isdigit() and metadata_likeness(name)]
    grid = grid.with_role("unused", unused)
    columns.grid = grid.stating(
        **said,
        states=columns.coding or ("binary" if columns.is_binary else "lineage"),
        ignore_columns=[] if choices.site_columns else list(filter(None, grid.roles["unused"])),
        keep_columns=sorted({*choices.keep_columns, *([] if grid.is_turned else doubtful)}),
    )


def _check_conventions(columns: Columns) -> None:
    """Some files show by their headings that their numbers do not mean what ours do."""
    corner = columns.grid.corner or ""
    if heads_genotypes(corner) and columns.edits() in ({"2"}, {"1", "2"}):
        raise InputError(
            f"in a table headed {shown(corner)}, 2 usually means missing: give --unknown 2, or "
            "say otherwise with --states"
        )
    is_headed = columns.grid.coding == "binary" and corner.lower().split()[:2] == ["cell", "state"]
    if is_headed and (columns.commonest() == "1" or "2" in columns.edits()):
        raise InputError(
            "these are headed like the states of intMEMOIR, in which 1 is unedited: say which "
            "state is, as in --unedited 1"
        )


def _check_values(columns: Columns, coding: str | None, choices: Choices, notes: list[str]) -> None:
    if coding == "lineage" or columns.grid.alphabet:
        columns.accept(WORDS)
    values = columns.values
    known = {code for code in columns.used() if values[code].kind not in UNKNOWN}
    if coding == "binary":
        _check_binary(columns, known)
    elif coding == "genotype":
        _read_genotypes(columns, known, choices, notes)
    elif bad := {code for code in known if values[code].kind not in STATES}:
        cause = "is not a state (0, a whole number, or -1, - or ? for missing): "
        columns.refuse(bad, cause + _advice(columns, bad, coding), columns.sites)


def _read_genotypes(columns: Columns, known: set[str], choices: Choices, notes: list[str]) -> None:
    values = columns.values
    known = {code for code in known if values[code].kind is not Sense.ZERO}
    if bad := {code for code in known if values[code].state not in tuple("0123")}:
        cause = "is not a genotype: 0 is absent, 1 and 2 are mutated, and 3 is missing"
        columns.refuse(bad, cause, columns.sites)
    # Where another of the four is missing, as 2 is in cyvcf2 and 0 in VarTrix, 3 is mutated.
    missing = set("012") & set(choices.unknown) or {"3"}
    mutated = set("123") - missing - set(choices.unedited)
    for code, (kind, state) in values.items():
        members = set(re.findall(r"-?\d+|\?", state)) if kind is Sense.POLYMORPHIC else {state}
        if (code in known or kind is Sense.POLYMORPHIC) and set() < members <= mutated:
            values[code] = _MUTATED
        elif code in known:
            values[code] = Value(Sense.ZERO if state == "0" else Sense.MISSING, state)
    lists = (" and ".join(sorted(each)) for each in (mutated, missing))
    notes.append("genotypes {} were read as mutated, and {} as missing".format(*lists))


def _check_binary(columns: Columns, known: set[str]) -> None:
    values = columns.values
    edits = {code for code in known if values[code].kind is not Sense.ZERO}
    free = [j for j in columns.sites if columns.name(j) not in columns.ordered]
    if columns.unedited:
        free = [j for j in free if len(columns.codes[j] & edits) > 1]
    if bad := {code for code in columns.used(free) & edits if values[code].state != "1"}:
        advice = (
            "say with --states whether each state is an edit of its own (lineage) or a step beyond "
            "the one before (ordered), unless one means missing (--unknown)"
        )
        if not columns.unedited and columns.commonest() != "0":
            advice += " or unedited (--unedited), as the commonest is not 0"
        what = "a third state" if columns.unedited else "not 0, 1 or missing"
        columns.refuse(bad, f"is {what}; {advice}", free)


def _advice(columns: Columns, bad: set[str], coding: str | None) -> str:
    """--states lineage would make an edit of anything, so it is offered only for alleles."""
    texts = [columns.values[code].state for code in bad]
    numeric = [j for j in columns.sites if Sense.EDIT in columns.kinds(j)]
    if coding is None and numeric and not columns.used(numeric) & bad:
        return (
            f"its column holds text and {columns.names(numeric)} numbers, so name the sites with "
            "--site-column, or leave the rest out with --ignore-column"
        )
    if coding is None and all(map(symbols.is_allele, texts)):
        return "correct it or, if text names your edits, give --states lineage"
    return (
        "correct it, say what it means with --unedited, --unknown or --states, or leave its "
        "column out with --ignore-column"
    )


def check_guessed_lineage(columns: Columns, choices: Choices, notes: list[str]) -> None:
    """Nothing has said that each number is an allele."""
    if columns.coding is None and not choices.has_priors:
        _check_for_bit_strings(columns)
        if not choices.says_what_values_mean:
            _check_for_genotypes(columns, notes)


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
    edits, has_missing = columns.edits(), columns.has(Sense.MISSING)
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
