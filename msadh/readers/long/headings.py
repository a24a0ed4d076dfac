"""The headings and values by which pipelines' columns are known."""

import re
from collections.abc import Callable


def _heading(pattern: str) -> Callable[[str], object]:
    return re.compile(pattern, re.IGNORECASE).fullmatch


_SUFFIX = r"[ _.]?(?:bc|id|barcode|name)?"
heads_tapes = _heading(rf"target[ _.]?(?:bc|barcode)|tape{_SUFFIX}")
heads_integrations = _heading(rf"int(?:egration)?{_SUFFIX}|static[ _.]?(?:bc|id|barcode)")
# In a plain matrix these may head metadata, so they count only if the cells repeat.
heads_places = _heading(rf"barcode|bc|(?:target|locus|site|character|array|cassette){_SUFFIX}")
heads_mutations = _heading(
    rf"(?:mutation|mut|variant|snv|snp|indel|edit|allele|scar|event|gene|trait|marker)s?{_SUFFIX}"
)
heads_states = _heading(r"state|allele|indel|edit|genotype|gt|value|call|status|present|outcome")
heads_measures = _heading(
    r"(?:.*[ _.])?(?:v?af|ccf|ad|freq\w*|frac\w*|prob\w*|heteroplasmy)"
    r"|(?:(?:alt|var|mut)\w*?|n|t_alt)?[ _.]?(?:reads?|counts?|umis?|depth)|alt|var"
)
heads_cut_sites = _heading(r"RNF2|HEK3|EMX1")
is_dna = re.compile(r"[ACGTN]{3,}").fullmatch
_TARGET = r"(?:NONE|UNKNOWN|\d+[DIS]\+\d+[+\dA-Z&]*+)"
is_gestalt = re.compile(rf"{_TARGET}(?:[-_]{_TARGET})+").fullmatch
