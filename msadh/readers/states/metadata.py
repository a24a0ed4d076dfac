"""Tell the sites of a table from its metadata, by their values and by their headings."""

from collections import Counter
from collections.abc import Collection

from msadh.errors import InputError
from msadh.readers.choices import Choices
from msadh.readers.states import leftovers
from msadh.readers.states.columns import WORDS, Columns
from msadh.readers.states.symbols import is_allele, read_usual_spellings
from msadh.readers.tables.labels import (
    Likeness,
    heads_clones,
    is_coordinate,
    is_numbered,
    metadata_likeness,
    stem,
)
from msadh.text.display import list_some
from msadh.text.values import STATES, Kind
from msadh.text.wording import counted, shown

# More columns than this, and than thrice the sites, are not metadata but a matrix of another kind.
_MUCH_METADATA = 10


def separate_metadata(columns: Columns, choices: Choices, notes: list[str]) -> bool:
    """Leave the metadata out. Gives whether the rest says unedited in words."""
    asked = {*choices.keep_columns, *choices.site_columns}
    kept = {j for j in columns.sites if columns.name(j) in asked}
    named: set[int] = set()
    is_spelled = False
    if not choices.legacy_reading:
        leftovers.check_cell_names(columns, kept)
        named = _named_like_metadata(columns, kept)
        columns.leave_out(named)
        is_spelled = read_usual_spellings(columns, notes)
    words, decimals = _by_values(columns, choices, kept, is_spelled, notes)
    columns.leave_out(words | decimals)
    left = len(columns.sites)
    if (words or decimals) and (not left or len(words | decimals) > max(_MUCH_METADATA, 3 * left)):
        leftovers.refuse_other_values(columns, words, decimals)
    if not choices.legacy_reading:
        leftovers.check_what_is_left(columns, kept, named, words, decimals)
        if not choices.has_priors:
            leftovers.check_odd_sites(columns, kept, notes)
    words |= {j for j in named if columns.kinds(j) and columns.kinds(j) <= WORDS}
    decimals |= {j for j in named if _holds_decimals(columns, j)}
    columns.uncounted = words | decimals
    _note(columns, {"text": words, "decimals": decimals, "": named - columns.uncounted}, notes)
    return is_spelled


def _note(columns: Columns, groups: dict[str, set[int]], notes: list[str]) -> None:
    for what, group in groups.items():
        if group:
            why = f"of {what}" if what else "by name (see --keep-column)"
            size, names = counted(len(group), "column"), columns.names(sorted(group))
            notes.append(f"left out as metadata, {size} {why}: {names}")
    for column in sorted(set().union(*groups.values())):
        count = len(columns.states(column))
        if heads_clones(columns.name(column)) and 1 < count < columns.grid.taxa.size:
            notes.append(clones_warning(columns.name(column), count))


def clones_warning(heading: str, count: int) -> str:
    return (
        f"warning: column {shown(heading)} has {count:,} clones, which were read as one matrix; "
        f"if they share no ancestor, --split {shown(heading)} solves each on its own"
    )


def _named_like_metadata(columns: Columns, kept: Collection[int]) -> set[int]:
    if not columns.grid.is_headed or columns.grid.is_turned:
        return set()
    likeness = {j: metadata_likeness(columns.name(j)) for j in columns.sites if j not in kept}
    suspects = {j for j, each in likeness.items() if each}
    if not suspects:
        return suspects
    others = [j for j in columns.sites if j not in suspects]
    are_numbered = 2 * sum(_is_coded(columns.name(j)) for j in others) > len(others)
    are_binary = bool(others) and all(columns.states(j) <= {"0", "1"} for j in others)
    are_named = any(Kind.TEXT in columns.kinds(j) for j in others) and not any(
        Kind.EDIT in columns.kinds(j) for j in others
    )
    # Such as cluster_A, cluster_B and cluster_C.
    families = Counter(columns.name(j)[:4].casefold() for j in suspects)

    def is_metadata(column: int) -> bool:
        name, states = columns.name(column), columns.states(column)
        if any(map(is_allele, states)):
            return False
        is_binary = states <= {"0", "1"}
        if families[name[:4].casefold()] > 2 and (is_binary or stem(name)):
            return False
        if is_binary:
            is_unlike = (are_numbered or are_named) and not name.isupper()
            return likeness[column] is Likeness.SURE or is_unlike
        is_small = columns.highest(column) < 10 and columns.kinds(column) <= STATES
        is_unlike = are_numbered or are_binary or are_named or not is_small
        return likeness[column] is Likeness.SURE or is_unlike

    return set(filter(is_metadata, suspects))


def _is_coded(name: str) -> bool:
    return is_numbered(name) or is_coordinate(name)


def _by_values(
    columns: Columns, choices: Choices, kept: set[int], is_spelled: bool, notes: list[str]
) -> tuple[set[int], set[int]]:
    """The columns of text and those of decimals, unless the text names edits."""
    if all(columns.values[code].kind in STATES for code in columns.used()):
        return set(), set()
    kinds = {j: columns.kinds(j) for j in columns.sites}
    decimals = {j for j in kinds if j not in kept and _holds_decimals(columns, j)}
    numeric = {j for j, found in kinds.items() if j not in decimals and Kind.EDIT in found}
    has_labels = is_spelled or any(
        Kind.TEXT in found and (Kind.ZERO in found or j in kept)
        for j, found in kinds.items()
        if j not in decimals
    )
    words = {j for j, found in kinds.items() if found and found <= WORDS and j not in kept}
    is_vouched_for = numeric <= kept and not any(Kind.TEXT in kinds[j] for j in numeric)
    if choices.states == "lineage" or (choices.states is None and has_labels and is_vouched_for):
        is_certain = choices.states is not None or choices.has_priors
        return _accept_labels(
            columns, words, decimals, is_certain, choices.legacy_reading, notes
        ), decimals
    if not numeric:
        words = {j for j in words if kinds[j] != {Kind.BOOLEAN}}
        columns.accept({Kind.BOOLEAN})
    return words, decimals


def _holds_decimals(columns: Columns, column: int) -> bool:
    kinds = columns.kinds(column)
    if Kind.FRACTION not in kinds or Kind.TEXT in kinds:
        return False
    counts: Counter[Kind] = Counter()
    for value, count in columns.tally([column]).items():
        counts[value.kind] += count
    return counts[Kind.FRACTION] > counts[Kind.ZERO] + counts[Kind.EDIT]


def _accept_labels(
    columns: Columns,
    words: set[int],
    decimals: set[int],
    is_certain: bool,
    is_legacy: bool,
    notes: list[str],
) -> set[int]:
    """Take text as the names of edits. Gives the columns of only text that are metadata even so."""
    others = [j for j in columns.sites if j not in words and j not in decimals]
    labels = {code for code in columns.used(others) if columns.values[code].kind is Kind.TEXT}
    stems = {stem(columns.name(j)) for j in others} - {None}
    odd = sorted(
        j
        for j in words
        if not columns.codes[j] & labels
        and stem(columns.name(j)) not in stems
        and (is_legacy or not all(map(is_allele, columns.states(j))))
    )
    metadata: set[int] = set()
    is_series = len(others) > 1 and all(_is_coded(columns.name(j)) for j in others)
    if is_series and columns.grid.is_headed and not is_legacy:
        metadata, odd = set(odd), []
    if odd and not is_certain:
        raise InputError(
            "it holds only text, so it may be metadata or a site edited in every taxon: "
            "say which with --ignore-column or --keep-column",
            place=f"column {columns.names(odd[:1])}",
        )
    if labels:
        examples = sorted(columns.values[code].state for code in labels)
        notes.append(f"text was read as the names of edits: {list_some(examples)}")
    if odd:
        notes.append(f"read as sites, but may be metadata: {columns.names(odd)}")
    columns.accept({Kind.TEXT}, set(columns.sites) - metadata - decimals)
    return metadata
