"""Judge the matrix that a plan would give, whatever its file's layout and headings were.

Alleles are inherited, so two cells that share one at a site are likelier than others to share one
at a second site. Counts, copy numbers and coordinates lack that signal, and have shapes of their
own. Each guard needs both a shape and a rival reading, and then gives the flags for each reading.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from statistics import median

from msadh.errors import InputError
from msadh.model.reading_plan import spelled_as_flags
from msadh.readers.choices import Choices
from msadh.readers.states.columns import Columns
from msadh.readers.states.symbols import is_allele
from msadh.readers.tables.labels import is_coordinate
from msadh.text.values import Sense, to_count
from msadh.text.wording import shown

_SAMPLED_ROWS, _SAMPLED_SITES = 400, 24
# In so many entries, or pairs of edits at one site, a shape is no accident.
_FEW_ENTRIES, _MANY_ENTRIES, _FEW_PAIRS = 6, 30, 5
_FEW_ROWS = 4
_HIGHEST_COPY_NUMBER = 20
_FAR_LARGER = 100
# Of `_inheritance`, which is 1 for unrelated sites. A cell's depth alone raises it a little.
_WEAK, _STRONG = 1.1, 1.3
_AS_ALLELES = "each is an edit of its own", {"states": "lineage"}
_AS_COUNTS = "they are counts, and a cell is mutated from some number on", {"threshold": "LEAST"}

Sample = list[list[str | None]]
"""For some sites, the edit in each of some rows: empty for unedited, and None for unknown."""


def two_readings(doubt: str, *readings: tuple[str, Mapping[str, object]]) -> InputError:
    ways = (f"if {when}, give {spelled_as_flags(**options)}" for when, options in readings)
    return InputError(f"{doubt}: {'; '.join(ways)}")


def check_outcome(columns: Columns, choices: Choices, notes: list[str]) -> None:
    """The user's word on the states, or priors for them, turns a refusal into at most a warning."""
    edits = columns.edits()
    if edits <= {"1"} or not columns.grid.taxa.size:
        return
    sample = _sample(columns)
    is_vouched_for = choices.states or choices.has_priors or choices.estimate_priors
    if not (is_vouched_for or choices.unedited or columns.grid.is_tape or columns.ordered):
        _check_unedited(columns, sample, edits)
    if not is_vouched_for and columns.coding is None and all(map(str.isdigit, edits)):
        _check_coordinates(columns, choices)
        _check_triplets(columns)
        if not columns.unedited:
            _check_counts(columns, sample, edits, notes)
    if columns.grid.taxa.size * len(columns.sites) >= _MANY_ENTRIES and not columns.has(Sense.ZERO):
        commonest = columns.commonest() or ""
        # A recorder can be edited to the full, and then has many numbered alleles.
        if len(edits) > 1 and (edits <= set("1234") or not commonest.isdigit()):
            notes.append(
                f"warning: no entry is unedited; if a value such as {shown(commonest)} means "
                "that, name it with --unedited"
            )


def _sample(columns: Columns) -> Sample:
    states = {Sense.ZERO: ""}
    of_code = {
        c: v.state if v.kind is Sense.EDIT else states.get(v.kind)
        for c, v in columns.values.items()
    }
    step = columns.grid.taxa.size // _SAMPLED_ROWS + 1
    sites = columns.sites[:: len(columns.sites) // _SAMPLED_SITES + 1]
    return [list(map(of_code.__getitem__, columns.column(j)[::step])) for j in sites]


def _check_unedited(columns: Columns, sample: Sample, edits: set[str]) -> None:
    """Nearly every entry is an edit, and the sites all have the same few."""
    tallies = [Counter(state for state in site if state is not None) for site in sample]
    total = sum(tallies, Counter[str]())
    if total.total() < _FEW_ENTRIES or len(sample) < 2 or any(map(is_allele, edits)):
        return
    commonest, size = total.most_common(1)[0][0], total.total()
    if not all(map(str.isdigit, edits)):
        # Such as Y and N.
        has_all = sum(tally.keys() == edits for tally in tallies) > 1
        is_suspect = has_all and not total[""] and 1 < len(edits) < _FEW_ROWS
    else:
        numbers = [list(dict.fromkeys(to_count(s) or 0 for s in site if s)) for site in sample]
        highest = max(max(site, default=0) for site in numbers)
        leads = 2 * sum(2 * tally[commonest] >= tally.total() > 0 for tally in tallies) > len(
            sample
        )
        is_diploid = (
            commonest == "2" and leads and total[""] < size / 10 and size >= 2 * _FEW_ENTRIES
        )
        is_coded = not total[""] and edits <= set("1234") and size >= _MANY_ENTRIES
        # Alleles are numbered as they first appear, so the first may well be the commonest.
        is_in_order = all(site == sorted(site) for site in numbers)
        is_suspect = (
            (is_diploid or is_coded) and highest <= _HIGHEST_COPY_NUMBER and not is_in_order
        )
    if is_suspect:
        raise two_readings(
            "nearly every entry would be an edit, and the sites all have the same few",
            (f"a value such as {shown(commonest)} means unedited", {"unedited": commonest}),
            _AS_ALLELES,
        )


def _check_coordinates(columns: Columns, choices: Choices) -> None:
    """A site that is never unedited, whose numbers all differ and dwarf those of the others."""
    height = columns.grid.taxa.size
    for j in columns.sites if height >= _FEW_ROWS else ():
        is_asked = columns.name(j) in (*choices.keep_columns, *choices.site_columns)
        if (
            len(columns.codes[j]) >= 0.9 * height
            and columns.kinds(j) == {Sense.EDIT}
            and not is_asked
        ):
            usual = median(map(columns.highest, columns.sites[-_SAMPLED_SITES:]))
            if median(to_count(s) or 0 for s in columns.states(j)) > _FAR_LARGER * max(usual, 1):
                raise two_readings(
                    f"the numbers in {shown(columns.name(j))} look like coordinates or counts",
                    ("they are", {"ignore_columns": [columns.name(j)]}),
                    ("they are edits", {"keep_columns": [columns.name(j)]}),
                )


def _check_triplets(columns: Columns) -> None:
    """A sparse matrix lists its entries in order, each pair of indices once, and none that is 0."""
    grid = columns.grid
    if len(columns.sites) != 3 or grid.taxa.names or grid.taxa.size < _FEW_ENTRIES:
        return
    *indices, values = ([to_count(text) or 0 for text in grid.texts(j)] for j in columns.sites)
    is_sorted = any(each == sorted(each) and len(set(each)) < len(each) for each in indices)
    if is_sorted and all(values) and len(set(zip(*indices, strict=True))) == len(values):
        raise two_readings(
            "each line may be the row, column and value of one entry",
            ("so, under the header cell,site,value", {"format": "alleles", "threshold": "LEAST"}),
            _AS_ALLELES,
        )


def _check_counts(columns: Columns, sample: Sample, edits: set[str], notes: list[str]) -> None:
    names = columns.names_of_sites()[:_SAMPLED_ROWS]
    # A variant has no alleles to number, nor has a gene.
    are_variants = 2 * sum(map(is_coordinate, names)) > len(names)
    if are_variants and edits <= set("123"):
        raise two_readings(
            "the sites are variants, so their small numbers may be genotypes or counts",
            ("0 is absent, 1 and 2 are mutated and 3 is missing", {"states": "genotype"}),
            (
                "0 is no call and 1 the reference",
                {"states": "genotype", "unedited": "1", "unknown": "0"},
            ),
            _AS_COUNTS,
            _AS_ALLELES,
        )
    edited = [list(filter(None, site)) for site in sample]
    num_pairs = sum(_pairs([len(site)]) for site in edited)
    is_scattered = sum(_pairs(Counter(site).values()) for site in edited) < num_pairs / 5
    if (
        not (are_variants or (is_scattered and num_pairs >= _FEW_PAIRS))
        or (signal := _inheritance(sample)) > _STRONG
    ):
        return
    # Pipelines number the alleles of each site from 1.
    numbers = [to_count(state) or 0 for site in edited for state in site]
    num_distinct = len(set(numbers))
    is_range = max(numbers, default=0) - min(
        numbers, default=0
    ) < 4 * num_distinct or 3 * num_distinct > len(numbers)
    is_unnumbered = (
        sum(n <= 2 for n in numbers) < len(numbers) / 50 and num_distinct > _FEW_ROWS and is_range
    )
    doubt = "hardly any number is shared as an allele would be, so these look like counts"
    if are_variants or is_unnumbered or (signal < _WEAK and _is_presence_inherited(sample)):
        raise two_readings(doubt, _AS_COUNTS, _AS_ALLELES)
    if len(edits) > 2 * _FEW_PAIRS and signal < _WEAK:
        notes.append(f"each number was read as an allele, though {doubt} (see --threshold)")


def _pairs(sizes: Iterable[int]) -> int:
    return sum(size * (size - 1) // 2 for size in sizes)


def _inheritance(sample: Sample) -> float:
    """How much more often rows surely agree at two sites than their agreement at each implies."""
    observed, expected = 0, 0.0
    for first, second in combinations(sample, 2):
        both = [pair for pair in zip(first, second, strict=True) if all(pair)]
        if len(both) > 1:
            ones, others = (_pairs(Counter(side).values()) for side in zip(*both, strict=True))
            observed += _pairs(Counter(both).values())
            expected += ones * others / _pairs([len(both)])
    return (observed - 1 - 2 * expected**0.5) / expected if expected else 0


def _is_presence_inherited(sample: Sequence[Sequence[str | None]]) -> bool:
    """Whether being edited at one site says much about another: the mean chi-square, against 1."""
    squares = []
    for first, second in combinations(sample, 2):
        known = (pair for pair in zip(first, second, strict=True) if None not in pair)
        table = Counter(2 * bool(one) + bool(other) for one, other in known)
        a, b, c, d = map(table.__getitem__, range(4))
        if margins := (a + b) * (c + d) * (a + c) * (b + d):
            squares.append(table.total() * (a * d - b * c) ** 2 / margins)
    return bool(squares) and sum(squares) / len(squares) > 2 + 4 / len(squares) ** 0.5
