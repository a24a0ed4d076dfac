"""Judge the matrix that a plan would give, whatever its file's layout and headings were.

Alleles are inherited, so two cells that share one at a site are likelier than others to share one
at a second site. Counts, copy numbers and coordinates lack that signal, and have shapes of their
own. Each guard needs both a shape and a rival reading, and then gives the flags for each reading.
"""

import re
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
from msadh.text.display import list_some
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
_AS_GENOTYPES = "0 is absent, 1 and 2 are mutated and 3 is missing", {"states": "genotype"}
_AS_VARTRIX = "0 is no call and 1 absent", {"states": "genotype", "unedited": "1", "unknown": "0"}
_is_zygosity = re.compile(r"(?i)h(?:et|om)(?:ero|o)?(?:zygous)?(?:[ _-]?(?:alt|mut))?").fullmatch
_heads_variants = re.compile(r"(?i)(?:variant|mutation|mut|snv|snp)s?(?:[ _.]?id)?").fullmatch

Sample = list[list[str | None]]
"""For some sites, the edit in each of some rows: empty for unedited, and None for unknown."""


def two_readings(doubt: str, *readings: tuple[str, Mapping[str, object]]) -> InputError:
    ways = (f"if {when}, give {spelled_as_flags(**options)}" for when, options in readings)
    return InputError(f"{doubt}: {'; '.join(ways)}")


def check_outcome(columns: Columns, choices: Choices, notes: list[str]) -> None:
    """The user's word on the states, or priors for them, turns a refusal into at most a warning."""
    grid, edits = columns.grid, columns.edits()
    num_entries, is_table = (
        grid.taxa.size * len(columns.sites),
        "site" in grid.roles or not grid.coding,
    )
    if is_table and not choices.states and columns.has(Sense.POLYMORPHIC):
        count = columns.count_in_sites({Sense.POLYMORPHIC}).total()
        if count > max(num_entries / 2, _FEW_PAIRS):
            raise two_readings(
                f"{count / num_entries:.0%} of the entries have several states, and would be "
                "unknown; counts like 3/10 must be made one number, and rows that disagree may "
                "need another --barcode-column",
                ("they are meant so", {"states": "lineage"}),
            )
    if edits <= {"1"}:
        return
    if not (choices.states or choices.has_priors or choices.estimate_priors or grid.is_tape):
        sample = _sample(columns)
        if not (choices.unedited or columns.ordered):
            _check_unedited(sample, edits)
        if is_table and all(map(str.isdigit, edits)):
            _check_coordinates(columns, choices)
            _check_triplets(columns)
            _check_counts(columns, sample, notes)
        elif len(edits) > 1 and all(map(_is_zygosity, edits)):
            mutated = "all mean mutated", {"mutated": sorted(edits)}
            raise two_readings(
                f"{list_some(sorted(edits))} look like genotypes", mutated, _AS_ALLELES
            )
    if num_entries >= _MANY_ENTRIES and not columns.has(Sense.ZERO):
        commonest = columns.commonest() or ""
        # A recorder can be edited to the full, and then has many numbered alleles.
        if len(edits) > 1 and (edits <= set("1234") or not commonest.isdigit()):
            notes.append(
                f"warning: no entry is unedited; if a value such as {shown(commonest)} means "
                "that, name it with --unedited"
            )


def _sample(columns: Columns) -> Sample:
    of_code = {code: state for code, (kind, state) in columns.values.items() if kind is Sense.EDIT}
    of_code |= {code: "" for code, value in columns.values.items() if value.kind is Sense.ZERO}
    step = columns.grid.taxa.size // _SAMPLED_ROWS + 1
    sites = columns.sites[:: len(columns.sites) // _SAMPLED_SITES + 1]
    return [list(map(of_code.get, columns.column(j)[::step])) for j in sites]


def _check_unedited(sample: Sample, edits: set[str]) -> None:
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
        num_diploid = sum(2 * tally["2"] >= tally.total() > 0 for tally in tallies)
        is_suspect = (
            2 * num_diploid > len(sample) and total[""] < size / 10 and size >= 2 * _FEW_ENTRIES
        )
        is_suspect |= not total[""] and edits <= set("1234") and size >= _MANY_ENTRIES
        is_suspect &= all(number <= _HIGHEST_COPY_NUMBER for site in numbers for number in site)
        # Alleles are numbered as they first appear, so the first may well be the commonest.
        is_suspect &= any(site != sorted(site) for site in numbers)
    if is_suspect:
        raise two_readings(
            "nearly every entry would be an edit, and the sites all have the same few",
            (f"a value such as {shown(commonest)} means unedited", {"unedited": commonest}),
            _AS_ALLELES,
        )


def _check_coordinates(columns: Columns, choices: Choices) -> None:
    """A site that is never unedited, whose numbers all differ and dwarf those of the others."""
    least, asked = max(0.9 * columns.grid.taxa.size, _FEW_ROWS), choices.keep_columns
    for j in (j for j in columns.sites if len(columns.codes[j]) >= least):
        if columns.kinds(j) == {Sense.EDIT} and columns.name(j) not in (
            *asked,
            *choices.site_columns,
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


def _check_counts(columns: Columns, sample: Sample, notes: list[str]) -> None:
    if columns.unedited:
        return
    grid, names = columns.grid, columns.names_of_sites()[:_SAMPLED_ROWS]
    # A variant has no alleles to number.
    are_variants = 2 * sum(map(is_coordinate, names)) > len(names)
    if any(map(_heads_variants, grid.roles.get("barcode", ()))):
        if len(grid.roles["site"]) > 1:
            one = "one of them counts its reads", {"site_columns": "COLUMN", "threshold": "LEAST"}
            raise two_readings("each variant has several columns of numbers", one, _AS_ALLELES)
        are_variants = True
    if are_variants and columns.edits() <= set("123"):
        doubt = "the sites are variants, so their small numbers may be genotypes or counts"
        raise two_readings(doubt, _AS_GENOTYPES, _AS_VARTRIX, _AS_COUNTS, _AS_ALLELES)
    if grid.is_turned and re.match("gene|orthogroup", grid.corner or "", re.IGNORECASE):
        notes.append("warning: each number was read as an allele; for copies, see --threshold")
    edited = [[to_count(state) or 0 for state in site if state] for site in sample]
    num_pairs = sum(_pairs([len(site)]) for site in edited)
    num_shared = sum(_pairs(Counter(site).values()) for site in edited)
    is_scattered = num_shared < num_pairs / 5 and num_pairs >= _FEW_PAIRS
    if not (are_variants or is_scattered) or (signal := _inheritance(sample)) > _STRONG:
        return
    numbers = sorted(number for site in edited for number in site) or [0]
    num_distinct = len(set(numbers))
    is_range = numbers[-1] - numbers[0] < 4 * num_distinct or 3 * num_distinct > len(numbers)
    # Pipelines number the alleles of each site from 1, with no gaps.
    is_unnumbered = is_range and numbers[len(numbers) // 50] > 2
    is_unnumbered |= not num_shared and numbers[len(numbers) // 2] > max(map(len, edited))
    is_unnumbered &= num_distinct > _FEW_ROWS
    doubt = "hardly any number is shared as an allele would be, so these look like counts"
    if are_variants or is_unnumbered or (signal < _WEAK and _is_presence_inherited(sample)):
        raise two_readings(doubt, _AS_COUNTS, _AS_ALLELES)
    if num_distinct > 2 * _FEW_PAIRS and signal < _WEAK:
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
