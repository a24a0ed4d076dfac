"""Tell the sites of a table from its metadata, by their values and by their headings."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping

from msadh.errors import InputError
from msadh.readers.choices import Choices
from msadh.readers.states import leftovers
from msadh.readers.states.columns import WORDS, Columns
from msadh.readers.states.symbols import is_allele, read_threshold, read_usual_spellings
from msadh.readers.tables.labels import (
    Likeness,
    heads_clones,
    is_coordinate,
    is_numbered,
    metadata_likeness,
    stem,
)
from msadh.text.display import list_some
from msadh.text.values import STATES, Sense, to_value
from msadh.text.wording import counted, shown

# More columns than this, and than thrice the sites, are not metadata but a matrix of another kind.
_MUCH_METADATA = 10
_TWO_DIGITS = 10


def separate_metadata(columns: Columns, choices: Choices, notes: list[str]) -> bool:
    """Leave the metadata out. Gives whether the rest says unedited in words."""
    asked = {*choices.keep_columns, *choices.site_columns}
    kept = {j for j in columns.sites if columns.name(j) in asked}
    leftovers.check_cell_names(columns, kept)
    named = _named_like_metadata(columns, kept)
    columns.leave_out(named)
    if choices.threshold is not None:
        read_threshold(columns, choices)
    is_spelled = read_usual_spellings(columns, notes)
    words, decimals = by_values(columns, choices, kept, is_spelled)
    if words is None:
        odd = odd_texts(columns, decimals, kept)
        others = [j for j in columns.sites if j not in decimals and not _is_words(columns, j, kept)]
        odd = {j for j in odd if not all(map(is_allele, columns.states(j)))}
        is_series = len(others) > 1 and all(_is_coded(columns.name(j)) for j in others)
        words = odd if is_series and columns.grid.is_headed else set()
        accept_labels(columns, odd - words, words | decimals, choices, notes)
    leave_out(columns, words, decimals)
    leftovers.check_what_is_left(columns, kept, named, words, decimals)
    if not choices.has_priors:
        leftovers.check_odd_sites(columns, kept, notes)
    words |= {j for j in named if _is_words(columns, j)}
    decimals |= {j for j in named if _holds_decimals(columns, j)}
    note_left_out(columns, words, decimals, named - words - decimals, notes)
    return is_spelled


def leave_out(columns: Columns, words: set[int], decimals: set[int]) -> None:
    columns.leave_out(words | decimals)
    left = len(columns.sites)
    if (words or decimals) and (not left or len(words | decimals) > max(_MUCH_METADATA, 3 * left)):
        leftovers.refuse_other_values(columns, words, decimals)


def note_left_out(
    columns: Columns, words: set[int], decimals: set[int], named: set[int], notes: list[str]
) -> None:
    uncounted = set(map(columns.name, words | decimals))
    columns.every_site = [name for name in columns.every_site if name not in uncounted]
    whys = ("of text", "of decimals", "by name (see --keep-column)")
    for why, group in zip(whys, (words, decimals, named), strict=True):
        if group:
            size, names = counted(len(group), "column"), columns.names(sorted(group))
            notes.append(f"left out as metadata, {size} {why}: {names}")
    found = {columns.name(j): columns.states(j) for j in sorted(words | decimals | named)}
    warn_of_clones({} if columns.grid.is_selected else found, columns.grid.taxa.size, notes)


def warn_of_clones(labels: Mapping[str, Iterable[str]], num_rows: int, notes: list[str]) -> bool:
    """One table may hold several clones, which no one tree should join. Gives whether it does."""
    for heading in filter(heads_clones, labels):
        count = sum(to_value(label).kind is not Sense.MISSING for label in set(labels[heading]))
        if 1 < count < num_rows:
            notes.append(
                f"warning: column {shown(heading)} has {count:,} clones, which were read as one "
                f"matrix; if they share no ancestor, --split {shown(heading)} solves each on its "
                "own"
            )
            return True
    return False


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
    are_named = any(Sense.TEXT in columns.kinds(j) for j in others) and not any(
        Sense.EDIT in columns.kinds(j) for j in others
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
        is_small = columns.highest(column) < _TWO_DIGITS and columns.kinds(column) <= STATES
        is_unlike = are_numbered or are_binary or are_named or not is_small
        return likeness[column] is Likeness.SURE or is_unlike

    return set(filter(is_metadata, suspects))


def _is_coded(name: str) -> bool:
    return is_numbered(name) or is_coordinate(name)


def _is_words(columns: Columns, column: int, kept: Collection[int] = ()) -> bool:
    return column not in kept and set() < columns.kinds(column) <= WORDS


def by_values(
    columns: Columns, choices: Choices, kept: set[int], is_spelled: bool
) -> tuple[set[int] | None, set[int]]:
    """The columns of text, or None if the text names edits, and those of decimals."""
    if all(columns.values[code].kind in STATES for code in columns.used()):
        return set(), set()
    kinds = {j: columns.kinds(j) for j in columns.sites}
    decimals = {j for j in kinds if j not in kept and _holds_decimals(columns, j)}
    numeric = {j for j, found in kinds.items() if j not in decimals and Sense.EDIT in found}
    has_labels = is_spelled or any(
        Sense.TEXT in found and (Sense.ZERO in found or j in kept)
        for j, found in kinds.items()
        if j not in decimals
    )
    words = {j for j, found in kinds.items() if found and found <= WORDS and j not in kept}
    is_vouched_for = numeric <= kept and not any(Sense.TEXT in kinds[j] for j in numeric)
    if choices.states == "lineage" or (choices.states is None and has_labels and is_vouched_for):
        return None, decimals
    if not numeric:
        words = {j for j in words if kinds[j] != {Sense.BOOLEAN}}
        columns.accept({Sense.BOOLEAN})
    return words, decimals


def _holds_decimals(columns: Columns, column: int) -> bool:
    kinds = columns.kinds(column)
    if Sense.FRACTION not in kinds or Sense.TEXT in kinds:
        return False
    counts: Counter[Sense] = Counter()
    for value, count in columns.tally([column]).items():
        counts[value.kind] += count
    return counts[Sense.FRACTION] > counts[Sense.ZERO] + counts[Sense.EDIT]


def odd_texts(columns: Columns, decimals: set[int], kept: Collection[int] = ()) -> set[int]:
    """The columns of only text that share neither a value nor a stem with the others."""
    words = {j for j in columns.sites if _is_words(columns, j, kept)}
    others = [j for j in columns.sites if j not in words and j not in decimals]
    labels = {code for code in columns.used(others) if columns.values[code].kind is Sense.TEXT}
    stems = {stem(columns.name(j)) for j in others} - {None}
    return {
        j for j in words if not columns.codes[j] & labels and stem(columns.name(j)) not in stems
    }


def accept_labels(
    columns: Columns, odd: set[int], metadata: set[int], choices: Choices, notes: list[str]
) -> None:
    """Take text as the names of edits, but not in the columns of `metadata`."""
    if odd and choices.states is None and not choices.has_priors:
        raise InputError(
            "it holds only text, so it may be metadata or a site edited in every taxon: "
            "say which with --ignore-column or --keep-column",
            place=f"column {columns.names([min(odd)])}",
        )
    sites = set(columns.sites) - metadata
    values = map(columns.values.__getitem__, columns.used(sites - odd))
    if labels := sorted(state for kind, state in values if kind is Sense.TEXT):
        notes.append(f"text was read as the names of edits: {list_some(labels)}")
    if odd:
        notes.append(f"read as sites, but may be metadata: {columns.names(sorted(odd))}")
    columns.accept({Sense.TEXT}, sites)
