"""What the name of a column suggests about its content."""

import re
from collections.abc import Sequence
from enum import IntEnum

_OF_NAMES = re.compile(
    r"#? ?(?:(?:cell|taxon|taxa|sample|species|language|leaf|tip|node|clone|otu|row|obs"
    r"|mutation|variant|gene|site|character)s?[ _.]?)?(?:ids?|names?|bc|barcodes?|labels?)?"
    r"|index|unnamed: 0|cellid ?[x/] ?mutid",
    re.IGNORECASE,
)
_SUFFIX = r"s?[ _.]?(?:ids?|names?|bc|barcodes?|labels?|symbols?)?"
_OF_CELLS = re.compile(rf"#? ?(?:(?:cell|taxon|taxa){_SUFFIX}|(?-i:CBC?|cbc?))", re.IGNORECASE)
_OF_TAXA = re.compile(
    rf"#? ?(?:(?:tumou?r_)?sample|species|language|tip|leaf"
    rf"|isolate|strain|genome|individual|clone){_SUFFIX}",
    re.IGNORECASE,
)
_OF_SITES = re.compile(
    r"#? ?(?:(?:gene(?:[ _.]?(?:family|cluster))?|mutation|mut|variant|snv|snp|site|character|locus"
    rf"|loci|bin|segment|marker|orthogroup|feature|trait|cognate){_SUFFIX}"
    r"|mutid ?[x/] ?cellid|hugo_symbol)",
    re.IGNORECASE,
)
_OF_GENOTYPES = re.compile(r"cellid ?[x/] ?mutid", re.IGNORECASE)
_OF_CLONES = re.compile(
    r"(?:lineage[ _.]?(?:grp|group)|clone|clonal[ _.]?population|tumou?r|colony|embryo)"
    r"[ _.]?(?:id|name)?",
    re.IGNORECASE,
)
_OF_CHROMOSOMES = re.compile(r"#?(?:chr|chrom|chromosome|contig|seqnames?)", re.IGNORECASE)
_LIKE_CHROMOSOMES = re.compile(r"#?(?:chr|contig|seqname)[a-z_. ]*", re.IGNORECASE)
_OF_POSITIONS = re.compile(r"pos|position|start(?:[ _.]?position)?", re.IGNORECASE)
_OF_ALLELES = re.compile(r"ref|alt|reference_allele|tumor_seq_allele2", re.IGNORECASE)
_CHROMOSOME = re.compile(r"(chr)?(?:[1-9]\d?|[XYM]|MT)", re.IGNORECASE)
_POSITION = re.compile(r"[1-9]\d{3,9}")
_NUMBERED = re.compile(
    r"(?:[rcmsxvt]|site|target|cut|cutsite|char|character|mut|mutation|locus|pos)[ _.-]?\d+",
    re.IGNORECASE,
)
_COORDINATE = re.compile(
    r"(?:^|[\W_])(?i:chr)\w{1,2}[:_.-]\d|^\w{1,2}:\d{3}|\d_?[ACGT][>/_][ACGT]$|\bp\.[A-Z][a-z]*\d"
)
_CELL_BARCODE = re.compile(r"[ACGT]{16}-\d|(?:^|[\W_])[ACGT]{16}$")

_WORD = re.compile(r"[A-Z]{2,}s(?![a-z])|[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+")
_SURE_WORDS = re.compile(
    r"n?(?:cluster|umi|batch|leiden|louvain|readcount|timepoint|replicate|pseudotime|celltype"
    r"|lineagegrp|doublet|ident|tissue|clusterid|sampleid|cloneid|subclone|subcluster)s?"
    r"|n(?:count|feature|read|gene)s?"
)
_LIKELY_WORDS = re.compile(
    r"(?:read|count|total|sum|group|grp|clone|label|index|id|type|time|day|week|age|year|pos"
    r"|position|chr|chrom|chromosome|start|end|depth|sample|gene|feature|mouse|patient|donor|well"
    r"|plate|lane|library|size|length|score|quality|coverage|lineage|tumou?r|organ|sex|stage|phase"
    r"|condition|class|freq|frequency|abundance|cell|isolate|sequence"
    r"|annotation|embryo|remark|note|comment|description)s?"
)
_GLUE = {"n", "no", "num", "number", "of", "per", "by", "rna", "mt", "pct", "percent", "name"}
_RESOLUTION = re.compile(r"(?:leiden|louvain|snn_res)[\W_]?\w*?[\d._]+", re.IGNORECASE)


class Likeness(IntEnum):
    """How surely a heading is that of metadata."""

    NONE = 0
    POSSIBLE = 1
    """A plain word, such as "day", which a linguist's character may be too."""
    SURE = 2


def heads_names(label: str) -> bool:
    """Whether this usually heads a column of names. An empty cell does."""
    return bool(_OF_NAMES.fullmatch(label.strip()))


def heads_cells(label: str) -> bool:
    return bool(_OF_CELLS.fullmatch(label.strip()))


def heads_taxa(label: str) -> bool:
    return heads_cells(label) or heads_genotypes(label) or bool(_OF_TAXA.fullmatch(label.strip()))


def heads_sites(label: str) -> bool:
    return bool(_OF_SITES.fullmatch(label.strip()))


def heads_genotypes(corner: str) -> bool:
    """The corner of the tables of PhISCS, SASC and scphylo."""
    return bool(_OF_GENOTYPES.fullmatch(corner.strip()))


def heads_clones(label: str) -> bool:
    return bool(_OF_CLONES.fullmatch(label.strip()))


def find_coordinates(header: Sequence[str], rows: Sequence[Sequence[str]] = ()) -> list[int]:
    """The columns of chromosome and position, if there are both, and any of the two alleles.

    Under other headings they are the first two, and known by the values in `rows`.
    """
    first = [label.strip() for label in header[:20]]
    place = [
        next((j for j, label in enumerate(first) if pattern.fullmatch(label)), -1)
        for pattern in (_OF_CHROMOSOMES, _OF_POSITIONS)
    ]
    if -1 in place and len(first) > 2 and not (heads_taxa(first[0]) or stem(first[0])):
        pairs = [(row[0].strip(), row[1].strip()) for row in rows if len(row) > 1]
        found = [_CHROMOSOME.fullmatch(name) for name, _ in pairs]
        is_likely = 2 * sum(bool(_POSITION.fullmatch(at)) for _, at in pairs) > len(pairs)
        is_likely &= len(dict(pairs)) < len(pairs) or any(each and each[1] for each in found)
        is_likely |= bool(_LIKE_CHROMOSOMES.fullmatch(first[0])) and all(
            p[1].isdigit() for p in pairs
        )
        is_likely &= not any(map(is_numbered, first[1:3])) and len(set(pairs)) == len(pairs) > 1
        place = [0, 1] if all(found) and is_likely else place
    alleles = [j for j, label in enumerate(first) if _OF_ALLELES.fullmatch(label)]
    return [] if -1 in place else place + alleles


def metadata_likeness(label: str) -> Likeness:
    """A name with a number in it, such as ``group_1234``, is more likely a site's."""
    label = re.sub(r"log(?:1p|10|2)", "", label)
    words = [word.lower() for word in _WORD.findall(label)]
    is_sure = any(map(_SURE_WORDS.fullmatch, words))
    if any(map(str.isdigit, words)) and not _RESOLUTION.search(label):
        return Likeness.POSSIBLE if is_sure else Likeness.NONE
    if is_sure or _RESOLUTION.search(label):
        return Likeness.SURE
    telling = [word for word in words if word not in _GLUE]
    if not telling or not all(map(_LIKELY_WORDS.fullmatch, telling)):
        return Likeness.NONE
    return Likeness.SURE if len(words) > 1 else Likeness.POSSIBLE


def is_numbered(label: str) -> bool:
    """Whether it is named as sites are when they have only a number, like ``r12``."""
    return bool(_NUMBERED.fullmatch(label.strip()))


def is_coordinate(label: str) -> bool:
    """Whether it names a variant, like ``chr1:100``, ``3243A>G`` or ``p.R175H``."""
    return bool(_COORDINATE.search(label))


def is_cell_barcode(name: str) -> bool:
    return bool(_CELL_BARCODE.search(name))


def stem(label: str) -> str | None:
    """What precedes the number in a name like ``r12``."""
    letters = label.strip().rstrip("0123456789")
    return letters.casefold() if letters and letters != label.strip() else None


def is_series(labels: list[str]) -> bool:
    """Whether the first two differ only in their numbers, as ``r1`` and ``r2`` do."""
    return len(labels) > 1 and stem(labels[0]) is not None and stem(labels[0]) == stem(labels[1])
