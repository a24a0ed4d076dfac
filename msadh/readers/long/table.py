"""A table before it is known what its columns are, and the headings and values that tell."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from msadh.readers.states.symbols import is_allele
from msadh.text.values import Sense, to_value


def any_case(pattern: str) -> Callable[[str], object]:
    return re.compile(pattern, re.IGNORECASE).fullmatch


_SUFFIX = r"[ _.]?(?:bc|id|barcode|name)?"
heads_tapes = any_case(rf"target[ _.]?(?:bc|barcode)|tape{_SUFFIX}")
heads_integrations = any_case(rf"int(?:egration)?{_SUFFIX}|static[ _.]?(?:bc|id|barcode)")
# In a plain matrix these may head metadata, so they count only if the cells repeat.
heads_places = any_case(rf"barcode|bc|(?:target|locus|site|character|array|cassette){_SUFFIX}")
heads_mutations = any_case(
    rf"(?:mutation|mut|variant|snv|snp|indel|edit|allele|scar|event|gene|trait|marker)s?{_SUFFIX}"
)
heads_states = any_case(r"state|allele|indel|edit|genotype|gt|value|call|status|present|outcome")
heads_measures = any_case(
    r"(?:.*[ _.])?(?:v?af|ccf|ad|freq\w*|frac\w*|prob\w*|heteroplasmy)"
    r"|(?:(?:alt|var|mut)\w*?|n|t_alt)?[ _.]?(?:reads?|counts?|umis?|depth)|alt|var"
)
heads_umis = any_case(r"(?:n|num|total)?[ _.]?umis?[ _.]?(?:counts?)?")
heads_cut_sites = any_case(r"RNF2|HEK3|EMX1")
is_dna = re.compile(r"[ACGTN]{3,}").fullmatch
_TARGET = r"(?:NONE|UNKNOWN|\d+[DIS]\+\d+[+\dA-Z&]*+)"
is_gestalt = re.compile(rf"{_TARGET}(?:[-_]{_TARGET})+").fullmatch
tape_positions = re.compile(r"[|;,:_]|(?<=\w)-(?=\w)|\s++").split


class Table(NamedTuple):
    """A file's or a data frame's columns, as text, before it is known what they are.

    Attributes
    ----------
    head, fetch
        Give the first values of a column, and some columns whole.
    place
        What messages call a row.
    has_header
        None for a frame.
    """

    header: list[str]
    head: Callable[[int], list[str]]
    fetch: Callable[[Sequence[int]], list[list[str]]]
    place: Callable[[int], str]
    has_header: bool | None


class Roles(NamedTuple):
    """`format` is None for alleles or tapes, where only the values can tell which.

    `is_stated` is whether the user named the columns that tell one site from another.
    """

    format: str | None
    cells: list[int]
    barcodes: list[int]
    sites: list[int]
    is_stated: bool = False


def find_blank(tapes: Collection[str]) -> str | None:
    """What fills the unwritten positions, if each text is a whole tape like ``GATG|ACT|U|U``."""
    split = [tape_positions(tape) for tape in tapes]
    symbols = {symbol for tape in split for symbol in tape}
    if min(map(len, split), default=0) < 2 or any(map(is_allele, tapes)):
        return None
    for last, _ in Counter(tape[-1] for tape in split).most_common(3):
        # Whatever follows a blank is blank.
        ends = [tape[tape.index(last) :] for tape in split if last in tape]
        is_filler = all(set(end) == {last} for end in ends) and max(map(len, ends)) > 1
        is_edit = is_dna(last) or to_value(last).kind is Sense.EDIT
        # Two positions may as well be a genotype, such as 1|0.
        is_filler &= len(split[0]) > 2 or (last.isalpha() and all(map(is_dna, symbols - {last})))
        if is_filler and not is_edit and all(map(str.isalnum, symbols - {last})):
            return last
    return None
