"""The grammar of Newick trees, alone or in the TREES block of a NEXUS file."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from msadh.errors import InputError
from msadh.text.decoding import naming
from msadh.text.display import shorten

MAX_NODES = 5_000_000
_LONGEST_BARE_NAME = 200

_TOKEN = re.compile(
    r"""\s*+(?:
        (?P<mark>[(),:;])
      | '(?P<quoted>(?:[^']++|'')*+)'
      | "(?P<double>[^"]*+)"
      | (?P<word>[^\s(),:;\[\]'"][^\s(),:;\[\]]*+)
      | (?P<stray>\S)
    )""",
    re.VERBOSE,
)
_REST_OF_WORD = re.compile(r"\w[^\s(),:;\[\]]*+")
_KEYWORDS = ("#NEXUS", "BEGIN", "TREE", "UTREE", "TRANSLATE", "TAXLABELS")
_BRACKET = re.compile(r"[\[\]]")
_is_length = re.compile(r"[-+]?(?:(?:\d++\.?\d*+|\.\d++)(?:e[-+]?\d++)?|nan?|inf)", re.I).fullmatch


class Token(NamedTuple):
    kind: str
    """One of ``( ) , : ;``, or "word", or "quoted"."""
    text: str
    offset: int


@dataclass
class Sketch:
    """A tree as written, in preorder, before its names are matched with a matrix.

    `numbering` gives the taxa that leaves may stand for by number, or none for those of the matrix.
    """

    parents: list[int] = field(default_factory=lambda: [-1])
    labels: list[str | None] = field(default_factory=lambda: [None])
    lengths: list[float | None] = field(default_factory=lambda: [None])
    numbering: Callable[[], Sequence[str]] | None = None

    def add(self, parent: int) -> int:
        self.parents.append(parent)
        self.labels.append(None)
        self.lengths.append(None)
        return len(self.parents) - 1

    def is_leaf(self, node: int) -> bool:
        return node + 1 == len(self.parents) or self.parents[node + 1] != node


class TreeParser:
    def __init__(self, text: str, source: str | None, is_legacy: bool = False) -> None:
        self._is_legacy = is_legacy
        self._text = text.removeprefix("\ufeff")
        self._source = source
        self._tokens = self._scan()
        self._num_nodes = 0

    def trees(self) -> Iterator[Sketch]:
        is_first = True
        for token in self._tokens:
            if is_first and token.text.upper() == "#NEXUS":
                yield from self._nexus_trees()
            elif is_first or token.kind != ";":
                yield self._tree(token)
            is_first = False

    def _scan(self) -> Iterator[Token]:
        position = 0
        while match := _TOKEN.match(self._text, position):
            kind = str(match.lastgroup)
            text, offset, position = match[kind], match.start(kind), match.end()
            if kind == "mark":
                yield Token(text, text, offset)
            elif kind == "word":
                while self._text.startswith("[", position):
                    # A comment inside a word leaves it whole.
                    rest = _REST_OF_WORD.match(self._text, self._end_of_comment(position))
                    if rest is None or text.upper() in _KEYWORDS:
                        break
                    text, position = text + rest[0], rest.end()
                yield Token("word", text, offset)
            elif kind != "stray":
                yield Token("quoted", text.replace("''", "'") if kind == "quoted" else text, offset)
            elif text == "[":
                position = self._end_of_comment(offset)
            else:
                raise self._error(f"this {text} has no partner", offset)

    def _end_of_comment(self, start: int) -> int:
        depth = 0
        for bracket in _BRACKET.finditer(self._text, start):
            depth += 1 if bracket[0] == "[" else -1
            if not depth:
                return bracket.end()
        raise self._error("this [ has no partner", start)

    def _tree(self, token: Token | None) -> Sketch:
        """Read up to the next semicolon, which the last tree may lack."""
        sketch = Sketch()
        node = 0
        previous = Token(",", "", 0)
        has_length = False
        while token is not None and token.kind != ";":
            if previous.kind == ":":
                if not _is_length(token.text):
                    cause = f"{shorten(token.text, 40)!r} is not a branch length"
                    raise self._error(f"{cause}; quote a name that holds a colon", token.offset)
                sketch.lengths[node] = None if token.text[-1].isalpha() else float(token.text)
            elif token.kind == "(" and previous.kind in "(,":
                node = self._add(sketch, node)
            elif token.kind in ",)":
                if not node:
                    raise self._error(f"this {token.kind} is outside all brackets", token.offset)
                node, has_length = sketch.parents[node], False
                if token.kind == ",":
                    node = self._add(sketch, node)
            elif token.kind == ":" and not has_length:
                has_length = True
            elif token.kind in ("word", "quoted") and previous.kind in "(,)":
                sketch.labels[node] = token.text
            elif token.kind == previous.kind == "word" and self._follows_on_line(previous, token):
                if has_length:
                    raise self._unexpected(token)
                gap = self._text[previous.offset + len(previous.text) : token.offset]
                sketch.labels[node] = f"{sketch.labels[node]}{gap}{token.text}"
            else:
                raise self._unexpected(token)
            previous, token = token, next(self._tokens, None)
        if node:
            end = len(self._text.rstrip()) if token is None else token.offset
            raise self._error("the tree ends with a ( still open; is it cut short?", end)
        return sketch

    def _follows_on_line(self, first: Token, second: Token) -> bool:
        """Some programs leave a name with spaces unquoted."""
        is_near = second.offset - first.offset < _LONGEST_BARE_NAME
        return is_near and not self._text[first.offset + len(first.text) : second.offset].strip(" ")

    def _add(self, sketch: Sketch, parent: int) -> int:
        self._num_nodes += 1
        if self._num_nodes > MAX_NODES:
            raise InputError(f"more than the limit of {MAX_NODES:,} tree nodes", self._source)
        return sketch.add(parent)

    def _nexus_trees(self) -> Iterator[Sketch]:
        translation: dict[str, str] = {}
        numberings: dict[str, Callable[[], Sequence[str]]] = {}
        title, link = "", None
        for token in self._tokens:
            command = token.text.upper()
            if command in ("TREE", "UTREE"):
                sketch = self._tree(next((t for t in self._tokens if t.kind in "(;"), None))
                for node, label in enumerate(sketch.labels):
                    if label is not None and sketch.is_leaf(node):
                        sketch.labels[node] = translation.get(label, label)
                if not translation:
                    latest = next(reversed(numberings.values()), tuple)
                    sketch.numbering = numberings.get(link or "\0", latest)
                yield sketch
                continue
            words = [] if token.kind == ";" else self._rest_of_command()
            if command == "BEGIN":
                # A TRANSLATE holds only in its own block.
                translation, title, link = translation if self._is_legacy else {}, "", None
            elif command == "TRANSLATE":
                if len(words) % 2:
                    raise self._error("TRANSLATE needs pairs of a key and a name", token.offset)
                translation = dict(zip(words[::2], words[1::2], strict=True))
            elif command == "TITLE":
                title = " ".join(words)
            elif command == "LINK":
                link = " ".join(words).partition("=")[2].strip()
            elif command == "TAXLABELS":
                numberings[title] = words.copy
            elif command == "MATRIX" and not numberings:
                numberings[title] = cache(self._taxa_of_matrix)

    def _taxa_of_matrix(self) -> Sequence[str]:
        from msadh.readers.nexus.blocks import read_taxa

        with naming(self._source or ""):
            return read_taxa(self._text)

    def _rest_of_command(self) -> list[str]:
        words = []
        for token in self._tokens:
            if token.kind == ";":
                break
            if token.kind != ",":
                words.append(token.text)
        return words

    def _unexpected(self, token: Token) -> InputError:
        cause = f"{shorten(token.text, 40)!r} does not belong here in a Newick tree"
        return self._error(f"{cause}; is a comma, a semicolon or a quote missing?", token.offset)

    def _error(self, cause: str, offset: int) -> InputError:
        return error_at(self._text, offset, cause, self._source)


def error_at(text: str, offset: int, cause: str, source: str | None) -> InputError:
    line, column = text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset)
    return InputError(cause, source, f"line {line}, column {column}")
