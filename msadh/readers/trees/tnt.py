"""TNT's tree files: ``tread 'title' (0 (1 2 )) * (1 (0 2 ));``.

Blanks stand where Newick has commas, and a leaf is a name or a taxon's place, counted from 0.
"""

import re
from collections.abc import Iterator, Sequence

from msadh.errors import InputError
from msadh.readers.trees.newick import Sketch, error_at
from msadh.text.wording import counted

_TREAD = re.compile(r"(?:\A\ufeff?|;)\s*+tr(?:ead?|e)?\s*+(?:'[^']*+'\s*+)?(?=\()", re.IGNORECASE)
_XREAD = re.compile(r"(?:\A\ufeff?|;)\s*+xr(?:ead?|e)?\b", re.IGNORECASE)
# What follows = is a tag of the node, such as its support.
_TOKEN = re.compile(r"=\s*+[^\s(),*;]*+|([()*;]|[^\s(),*;=]++)")
_is_newick = re.compile(r"\ufeff?\s*+[(\[#]").match


def is_tnt(text: str) -> bool:
    return not _is_newick(text) and bool(_TREAD.search(text))


def tnt_trees(text: str, taxa: Sequence[str], source: str | None) -> Iterator[Sketch]:
    if _XREAD.search(text):
        taxa = _own_taxa(source)
    for command in _TREAD.finditer(text):
        sketch, node = None, -1
        for token in _TOKEN.finditer(text, command.end()):
            if (word := token[1]) is None:
                continue
            if node < 0 and word in "*;":
                if word == ";":
                    break
            elif node < 0 and word == "(":
                sketch, node = Sketch(), 0
            elif sketch is None or node < 0 or word in "*;":
                cause = f"the brackets do not match at {word!r}"
                raise error_at(text, token.start(), cause, source)
            elif word == "(":
                node = sketch.add(node)
            elif word == ")":
                if (node := sketch.parents[node]) < 0:
                    yield sketch
            elif not re.fullmatch(r"[0-9]{1,9}", word):
                sketch.labels[sketch.add(node)] = word
            elif int(word) < len(taxa):
                sketch.labels[sketch.add(node)] = taxa[int(word)]
            else:
                known = counted(len(taxa), "taxon", "taxa")
                cause = f"TNT counts from 0, so {word} is none of the matrix's {known}"
                raise error_at(text, token.start(), cause, source)
        if node >= 0:
            raise error_at(text, len(text), "the tree ends with a ( still open", source)


def _own_taxa(source: str | None) -> Sequence[str]:
    """Those of a file that has its matrix too."""
    from msadh.readers.files import read_matrix

    if source is None:
        raise InputError("give a TNT text that has both a matrix and trees as a file")
    return read_matrix(source, format="tnt").taxa
