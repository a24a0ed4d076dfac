"""The formats of text files: how each is told by its content, and what parses it."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from importlib import import_module
from itertools import islice
from typing import Any, NamedTuple

from msadh.readers.choices import LONG_FORMATS, Choices
from msadh.readers.strings.bit_strings import are_bit_strings, are_events
from msadh.readers.strings.phylip import COUNTS
from msadh.readers.strings.sequences import respell, to_symbols
from msadh.text.records import content_lines, is_comment

_SAMPLE = 60
_MOST_TITLES = 10
_SIGNATURE_WITHIN = 10_000
_SPHYR_COUNT = re.compile(r"\s*+\d++\s*+(#.*)?")
_TWO_NUMBERS = re.compile(r"\s*+([-\d?.]++)\s++([-\d?.]++)\s*+")

Detector = Callable[[str, Sequence[str], Choices], object]
"""Is given the text, and its first lines that are no comments."""


class Format(NamedTuple):
    """`parser` names a function of the text, the choices and the notes, loaded when needed."""

    title: str
    parser: str
    detects: Detector = lambda *_: False

    def parse(self, text: str, choices: Choices, notes: list[str]) -> Any:
        module, _, function = self.parser.rpartition(".")
        return getattr(import_module(f"msadh.readers.{module}"), function)(text, choices, notes)


def detect(text: str, choices: Choices, formats: Mapping[str, Format]) -> str:
    """The first format that takes the text for its own. What none takes is a table."""
    text, _ = respell(text, choices)
    content = (line for _, line in content_lines(text) if not is_comment(line))
    lines = list(islice(content, _SAMPLE))
    return next((name for name, f in formats.items() if f.detects(text, lines, choices)), "csv")


def _signed(pattern: str) -> Detector:
    return lambda text, *_: re.compile(pattern, re.MULTILINE).search(text, 0, _SIGNATURE_WITHIN)


def _opening(is_first: Callable[[str, Sequence[str]], object]) -> Detector:
    """For a format that is known by its first line, above which there may be titles."""

    def candidates(lines: Sequence[str]) -> Iterator[int]:
        for index, line in enumerate(lines[:_MOST_TITLES]):
            yield index
            if not any(map(str.isalpha, line[:1000])):
                return

    return lambda _, lines, __: any(is_first(lines[i], lines[i + 1 :]) for i in candidates(lines))


def _is_fasta(line: str, below: Sequence[str]) -> bool:
    """A table's first name may start with > too, but then its rows all have separators."""
    following = below[0].strip() if below else line
    are_rows = "\t" in line and "\t" in following
    are_rows |= "," in to_symbols(following) and bool(re.search(r"[^\d\s,?-]", following))
    return line.lstrip().startswith(">") and not are_rows


def _is_sphyr(line: str, below: Sequence[str]) -> bool:
    first, second = _SPHYR_COUNT.fullmatch(line), below and _SPHYR_COUNT.fullmatch(below[0])
    if not first or not second:
        return False
    return bool(first[1] or second[1]) or (len(below) > 1 and len(below[1].split(None, 1)) > 1)


def _is_phylip(line: str, below: Sequence[str]) -> bool:
    """The counts could also be the first row of a table with two columns."""
    if not (counts := COUNTS.fullmatch(line)):
        return False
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


def _are_bits(_: str, lines: Sequence[str], choices: Choices) -> bool:
    """That the user named the coding suggests a table, and a header rules out bit strings."""
    return not choices.header and are_bit_strings("\n".join(lines), choices.states is not None)


def _has_named_columns(_: str, __: Sequence[str], choices: Choices) -> bool:
    return bool(choices.cell_column or choices.barcode_column)


_TABLE = "tables.delimited.read_table"
_NEXUS = r"(?i)^[ \t]*+(?:#nexus\b|begin\s++(?:data|characters|taxa)\s*+;)"
_VCF = r"^(?:##fileformat=VCF|#CHROM\s++POS\s++ID\s++REF\s)"
_TNT = r"(?i)(?:^|;)[ \t]*+xr(?:e|ea|ead)?\s*+(?:'|\d++\s++\d++\s)"
_SCISTREE = r"^HAPLO(?:TYPES|ID)\b.*+\n.*?\d\.\d"
_GESTALT = r"^HMID$|NONE[-_](?:NONE|\d++[DI]\+)|\d[-_]NONE"
TEXT_FORMATS = {
    "nexus": Format("NEXUS", "nexus.blocks.read_nexus", _signed(_NEXUS)),
    "vcf": Format("VCF", "vcf.read_vcf", _signed(_VCF)),
    "tnt": Format("TNT", "nexus.tnt.read_tnt", _signed(_TNT)),
    "mtx": Format("MatrixMarket", "tables.genotypes.read_mtx", _signed(r"(?i)^%%MatrixMarket")),
    "scistree": Format("ScisTree", "tables.genotypes.refuse_scistree", _signed(_SCISTREE)),
    "csv": Format("", _TABLE, _has_named_columns),
    "fasta": Format("FASTA", "strings.sequences.read_fasta", _opening(_is_fasta)),
    "sphyr": Format("SPhyR", "tables.genotypes.read_sphyr", _opening(_is_sphyr)),
    "phylip": Format("PHYLIP", "strings.phylip.read_phylip", _opening(_is_phylip)),
    **{name: Format("", _TABLE) for name in ("tsv", "table", *LONG_FORMATS)},
    "gestalt": Format("", _TABLE, _signed(_GESTALT)),
    "events": Format("lists of events", "strings.bit_strings.read_events", are_events),
    "bits": Format("bit strings", "strings.bit_strings.read_bit_strings", _are_bits),
    "scite": Format("SCITE", "tables.genotypes.read_scite"),
}
"""In the order in which they are asked. A table finds its own title, by its kind."""
