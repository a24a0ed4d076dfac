"""Tell a matrix's format from its content."""

import re
from collections.abc import Sequence
from itertools import islice

from msadh.errors import InputError
from msadh.readers.choices import Choices
from msadh.readers.strings.bit_strings import are_bit_strings
from msadh.readers.strings.phylip import COUNTS
from msadh.readers.strings.sequences import to_symbols
from msadh.readers.tables.records import content_lines, is_comment

_SAMPLE = 60
_MOST_TITLES = 10
_NEXUS = re.compile(
    r"^[ \t]*+(?:#nexus\b|begin\s++(?:data|characters|taxa)\s*+;)", re.IGNORECASE | re.MULTILINE
)
_VCF = re.compile(r"^(?:##fileformat=VCF|#CHROM\s++POS\s++ID\s++REF\s)", re.MULTILINE)
_TNT = re.compile(r"(?:^|;)[ \t]*+xread\s*+(?:'|\d++\s++\d++\s)", re.IGNORECASE | re.MULTILINE)
_SCISTREE = re.compile(r"^HAPLO(?:TYPES|ID)\b.*+\n.*?\d\.\d", re.MULTILINE)
_GESTALT = re.compile(r"^HMID$|NONE[-_](?:NONE|\d++[DI]\+)|\d[-_]NONE", re.MULTILINE)
_SPHYR_COUNT = re.compile(r"\s*+\d++\s*+(#.*)?")
_TWO_NUMBERS = re.compile(r"\s*+([-\d?.]++)\s++([-\d?.]++)\s*+")


def detect_format(text: str, choices: Choices) -> str:
    """That the user named the coding suggests a table, and a header rules out bit strings."""
    if _NEXUS.search(text, 0, 10_000):
        return "nexus"
    if not choices.legacy_reading:
        if _VCF.search(text, 0, 10_000):
            return "vcf"
        if _TNT.search(text, 0, 10_000):
            return "tnt"
        if _SCISTREE.search(text, 0, 10_000):
            raise InputError(
                "these are ScisTree's genotype probabilities, and parsimony needs genotypes: "
                "call each as 0, 1 or ?, in a table with a row a cell"
            )
    if choices.cell_column or choices.barcode_column:
        return "csv"
    content = (line for _, line in content_lines(text) if not is_comment(line))
    lines = list(islice(content, _SAMPLE))
    for index, line in enumerate(lines[:_MOST_TITLES]):
        below = lines[index + 1 :]
        if line.lstrip().startswith(">") and _is_fasta(line, below):
            return "fasta"
        if below and _is_sphyr(line, below):
            return "sphyr"
        if (counts := COUNTS.fullmatch(line)) and _is_phylip(counts, below):
            return "phylip"
        if not any(map(str.isalpha, line[:1000])):
            break
    if choices.header or (not choices.legacy_reading and _GESTALT.search(text, 0, 10_000)):
        return "csv"
    return "bits" if are_bit_strings("\n".join(lines), choices.states is not None) else "csv"


def _is_fasta(line: str, below: Sequence[str]) -> bool:
    """A table's first name may start with > too, but then its next row has separators."""
    following = below[0].strip() if below else line
    return "," not in to_symbols(following) and not ("\t" in line and "\t" in following)


def _is_sphyr(line: str, below: Sequence[str]) -> bool:
    first, second = _SPHYR_COUNT.fullmatch(line), _SPHYR_COUNT.fullmatch(below[0])
    if not first or not second:
        return False
    return bool(first[1] or second[1]) or (len(below) > 1 and len(below[1].split(None, 1)) > 1)


def _is_phylip(counts: re.Match[str], below: Sequence[str]) -> bool:
    """The counts could also be the first row of a table with two columns."""
    pairs = [_TWO_NUMBERS.fullmatch(line) for line in below]
    num_taxa, width = int(counts[1]), int(counts[2])
    if not below:
        return num_taxa == 0 or max(num_taxa, width) > 1
    if counts[3] and counts[3].upper().strip(" \tIS") and not counts[3].isupper():
        return False
    if not all(pairs):
        # R heads a table with its column numbers: 1 2, over rows of a name and two states.
        return (num_taxa, width) != (1, 2) or len(below) == 1 or len(below[1].split()) != 3
    fitting = sum(len(pair[2]) == width for pair in pairs if pair)
    return 2 * fitting > len(pairs) and (width > 1 or len(below) == num_taxa > 1)
