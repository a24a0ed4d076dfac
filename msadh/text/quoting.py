"""Keep a user's text as text in the formats that we write."""

import re
from collections.abc import Sequence

from msadh.text.display import printable

# An underscore is quoted too: bare, Newick and NEXUS read it as a space.
_is_newick_word = re.compile(r"[A-Za-z0-9.-]+").fullmatch
_is_unbroken = re.compile(r"""[^\s(),:;\[\]'"]+""").fullmatch
_is_nexus_word = re.compile(r"[A-Za-z0-9.]+").fullmatch
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_XML_ESCAPES = {ord(mark): f"&#{ord(mark)};" for mark in '&<>"\t\n\r'}
_DOT_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})


def newick_word(name: str) -> str:
    return name if _is_newick_word(name) else _quoted(name)


def newick_words(names: list[str], is_sparing: bool = False) -> list[str]:
    if is_sparing:
        return [name if _is_unbroken(name) else _quoted(name) for name in names]
    is_plain = all(names) and _is_newick_word("".join(names))
    return names if is_plain else list(map(newick_word, names))


def nested(parents: Sequence[int], words: Sequence[str], top: int = 0) -> str:
    """Newick's brackets, around the words of a tree in preorder, from the node `top` on."""
    pieces: list[str] = []
    unclosed: list[int] = []
    for node, parent in enumerate(parents[top:], top):
        if node == parent + 1 and node > top:
            pieces[-1] = "("
            unclosed.append(parent)
        elif node > top:
            while unclosed[-1] != parent:
                pieces += ")", words[unclosed.pop()]
            pieces.append(",")
        pieces.append(words[node])
    return "".join([*pieces, *(f"){words[node]}" for node in reversed(unclosed)), ";"])


def nexus_word(name: str) -> str:
    return name if _is_nexus_word(name) else _quoted(name)


def xml_text(text: str) -> str:
    """Safe between tags and inside double quotes. What XML cannot hold is spelled out."""
    return _NOT_XML.sub(lambda match: printable(match[0]), text).translate(_XML_ESCAPES)


def dot_string(text: str) -> str:
    """Graphviz expands both backslash escapes and entities in a label."""
    return '"' + printable(text).translate(_DOT_ESCAPES) + '"'


def _quoted(name: str) -> str:
    return "'" + name.replace("'", "''") + "'"
