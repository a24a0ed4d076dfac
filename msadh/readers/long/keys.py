"""Guards on the columns of a long table that would go unused. They judge values, not headings.

A column that depends on the cell alone, or on the mutation alone, describes it. One that varies
with both may say whether the cell has the mutation at all. One that tells apart the rows of a cell
and barcode may be a part of the site's name.
"""

import re
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from itertools import compress, count, islice, repeat
from operator import eq

from msadh.readers.guards import two_readings
from msadh.readers.long.table import Roles, Table, any_case, heads_measures
from msadh.readers.states.symbols import is_allele, spelled_kind
from msadh.readers.tables.labels import Likeness, heads_clones, metadata_likeness
from msadh.text.display import list_some
from msadh.text.values import Sense, is_text, to_number, to_value
from msadh.text.wording import shown

_SAMPLED_CELLS = 200
# So many coincidences are no accident.
_EVIDENCE = 4
_LEAST_POSITION = 100
# A list of mutations seldom has this share of all pairs.
_DENSE = 0.7
_is_absent = any_case(r"n|f|neg\w*|(?:not?|un|non)[ _-]?(?:det|mut|pres|found|call|obs)\w*")
_is_present = any_case(r"(?:het|hom|mut|alt|somatic|pass)\w*|yes|[01][/|]1|1[/|]0")
_heads_targets = any_case(r"(?:target|cut|guide|site|locus)[ _.]?(?:site|id|name)?")
# A mutation may well have no read of the reference, or none in the normal sample.
_counts_the_rest = re.compile(r"(?:^|[\W_])(?:ref|normal|germline|wt|n_alt|n_ref)", re.I).search

Column = Sequence[Hashable]


def _depends_on(values: Column, key: Column) -> bool:
    return all(map(eq, map(dict[Hashable, Hashable]().setdefault, key, values), values))


def find_further_key(
    table: Table, roles: Roles, keys: Sequence[Column], values: Sequence[Column], free: list[int]
) -> list[int]:
    """The column that names a site with the barcode, as a target does with its integration.

    `keys` are the cells, the barcodes and any columns that select rows.
    """
    sample = set(islice(keys[0], 0, None, len(keys[0]) // _SAMPLED_CELLS + 1))
    chosen = bytes(map(sample.__contains__, keys[0]))
    rows = list(zip(*map(compress, keys, repeat(chosen)), strict=True))
    num_repeats = len(rows) - len(set(rows))
    if num_repeats < max(2, len(rows) / 4 if len(values) > 1 else 0):
        return []
    states = list(zip(*map(compress, values, repeat(chosen)), strict=True))
    states_of = defaultdict(list)
    for row, state in zip(rows, states, strict=True):
        states_of[row].append(state)
    disputes = [len(set(each)) > 1 for each in states_of.values() if len(each) > 1]
    share, header = sum(disputes) / len(disputes), table.header
    free = [j for j in free if metadata_likeness(header[j]) is not Likeness.SURE]
    free = [j for j in free if not (heads_clones(header[j]) or heads_measures(header[j]))]
    for column, whole in zip(free, table.fetch(free), strict=True):
        labels = list(compress(whole, chosen))
        sites = [(row[1], label) for row, label in zip(rows, labels, strict=True)]
        tells_apart = len(rows) - len(set(zip(rows, labels, strict=True))) <= num_repeats / 10
        is_shared = 1.5 * len(set(sites)) <= len(sites) and not _depends_on(states, sites)
        # A count may set a few rival rows apart too, but numbered targets set most rows apart.
        tells_apart &= is_text(labels[0]) or num_repeats >= len(rows) / 3
        # Replicates agree, and different sites seldom do.
        is_headed = bool(_heads_targets(header[column]))
        if not (tells_apart and (is_headed or (is_shared and share >= 0.05))):
            continue
        if (is_headed or share >= 0.3) and not roles.is_stated:
            return [column]
        barcodes = [header[j] for j in roles.barcodes]
        raise two_readings(
            f"rows of one cell and barcode disagree, and {shown(header[column])} sets them apart",
            ("it is a part of the site", {"barcode_column": [*barcodes, header[column]]}),
            ("they are repeats", {"ignore_columns": [header[column]]}),
        )
    return []


def check_pairs(
    table: Table, roles: Roles, cells: Column, mutations: Column, free: list[int], notes: list[str]
) -> None:
    """Each row must be a mutation that its cell has, and each name must be one mutation."""
    sizes = len(set(cells)), len(set(mutations))
    num_pairs = sizes[0] * sizes[1]
    may_be_dense = min(sizes) > 1 and len(cells) >= _DENSE * num_pairs
    listed = len(set(zip(cells, mutations, strict=True))) / num_pairs if may_be_dense else 0
    is_full = listed == 1 or (listed >= 0.9 and len(cells) > _EVIDENCE**2)
    calls, doubts = dict[str, set[str]](), dict[str, set[str]]()
    for column, values in zip(free, table.fetch(free), strict=True):
        heading, distinct = table.header[column] or f"c{column + 1}", set(values)
        absent = set(filter(_says_absent, distinct))
        owners = [key for key in (cells, mutations) if _depends_on(values, key)]
        is_row_number = all(map(eq, values, map(str, count())))
        if (len(distinct) < 2 or is_row_number) and not heads_measures(heading):
            continue
        if not owners and not roles.is_stated and _names_mutations(values, mutations):
            names = [table.header[j] for j in roles.sites]
            raise two_readings(
                f"rows with the same {list_some(names)} differ in {shown(heading)}",
                ("the mutations differ", {"format": "pairs", "site_columns": [*names, heading]}),
                ("they are the same", {"ignore_columns": [heading]}),
            )
        is_description = not heads_measures(heading) and any(
            metadata_likeness(heading) or _is_no_accident(key, values, absent) for key in owners
        )
        words = {value for value in distinct if is_text(value) and not _is_present(value)}
        may_be_calls = not owners and listed >= _DENSE and not all(map(_is_present, distinct))
        are_two_words = words and len(distinct) < _EVIDENCE and len(cells) > _EVIDENCE**2
        has_absent = absent and not _counts_the_rest(heading) and (is_full or not is_description)
        if has_absent or (may_be_calls and (is_full or are_two_words)):
            calls[heading] = distinct
        elif may_be_calls:
            doubts[heading] = distinct
    if calls:
        raise _unused_calls(table, roles, calls, list(doubts), is_full)
    if is_full or doubts:
        advice = f"; if {list_some(list(doubts))} says which are present, see --threshold"
        share = f"{listed:.0%} of all pairs are listed, and read as mutated"
        notes.append(f"warning: {share}{advice if doubts else ''}")


def _says_absent(text: str) -> bool:
    kind, state = to_value(text)
    is_zero = kind is Sense.ZERO or (kind, state) == (Sense.BOOLEAN, "0")
    return is_zero or spelled_kind(text) is Sense.ZERO or bool(_is_absent(text))


def _is_no_accident(key: Column, values: Sequence[str], absent: set[str]) -> bool:
    """That the values depend on the key."""
    lacking = list(compress(key, map(absent.__contains__, values)))
    return len(set(lacking)) < len(lacking) or len(key) - len(set(key)) >= _EVIDENCE


def _names_mutations(values: Sequence[str], mutations: Column) -> bool:
    """Whether it divides the mutations further, as a position does a gene."""
    distinct = set(values)
    numbers = (to_number(v) or 0 for v in distinct if not (is_text(v) and re.search(r"\d", v)))
    are_names = all(number >= _LEAST_POSITION for number in numbers)
    return are_names and len(distinct) <= 0.8 * len(values) and _depends_on(mutations, values)


def _unused_calls(
    table: Table, roles: Roles, calls: Mapping[str, set[str]], doubts: list[str], is_full: bool
) -> Exception:
    heading = min(calls, key=lambda name: (bool(_counts_the_rest(name)), not heads_measures(name)))
    known = sorted(v for v in calls[heading] if to_value(v).kind is not Sense.MISSING)
    present = [value for value in known if not _says_absent(value)]
    as_calls: dict[str, object] = {
        "format": "alleles",
        "cell_column": [table.header[j] for j in roles.cells if table.header[j]],
        "barcode_column": [table.header[j] for j in roles.sites],
        "site_columns": [heading],
    }
    if all(to_number(value) is not None for value in present):
        as_calls["threshold"] = None if present == ["1"] else "LEAST"
    else:
        absent = [value for value in known if value not in present]
        is_sure = len(present) == 1 or all(map(_is_present, present))
        as_calls |= {
            "mutated": present if absent and is_sure else "VALUE",
            "unedited": absent or "OTHER",
        }
    cause = "nearly every pair is listed, and" if is_full else "a row need not be a mutation:"
    return two_readings(
        f"{cause} {shown(heading)} may say whether the cell has it",
        ("it does, and what is not listed is unknown", as_calls),
        ("every row is a mutation", {"format": "pairs", "ignore_columns": [*calls, *doubts]}),
    )


def warn_of_alleles(table: Table, roles: Roles, free: list[int], notes: list[str]) -> None:
    """In a column that is not used, unless it only repeats those of the sites."""
    sites = list(zip(*map(table.head, roles.sites), strict=True))
    for column in free:
        values, name = table.head(column), shown(table.header[column])
        are_alleles = all(is_allele(v) or spelled_kind(v) for v in set(values) if v)
        if are_alleles and any(map(is_allele, values)) and not _depends_on(values, sites):
            notes.append(f"warning: {name} holds alleles, but was not used (see --keep-column)")
