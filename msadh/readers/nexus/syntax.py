"""The words and commands of a NEXUS file."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from msadh.errors import InputError
from msadh.text.decoding import line_at

QUOTED = r"""'(?:[^']++|'')*+'|"[^"]*+\""""
_LANDMARK = re.compile(r"""[\[;'"]""")
_IN_A_WORD = re.compile(r"[\w.\]-][\w.\[-]")
# A quote opens only at the start of a word, so that a name like K'iche' stays whole.
_BEFORE_A_WORD = " \t\n=,;/]()*:"
ORDERS = (
    *("exclude", "include", "delete", "undelete", "restore"),
    *("ctype", "weights", "wts", "assume"),
)
SEARCHES = ("hsearch", "bandb", "alltrees", "bootstrap", "jackknife", "mcmc")
COMMANDS = (
    *("begin", "dimensions", "format", "matrix", "taxlabels", "charlabels", "charstatelabels"),
    *("exset", "typeset", "ancstates", "wtset", "charset", "taxset", "eliminate", "options"),
    *("pset", "reweight", "execute", *ORDERS, *SEARCHES),
)
"""Those that bear on the matrix."""


class Command(NamedTuple):
    """`block` and `name` are in lower case. `body` has no comments, and starts on `line`."""

    block: str
    name: str
    body: str
    line: int

    def settings(self, known: Sequence[str] = ()) -> dict[str, str]:
        """The ``key=value`` pairs, with `known` keys in full. One alone has an empty value."""
        pairs = re.findall(rf"([^\s=]++)(?:\s*+=\s*+({QUOTED}|\S++))?", self.body)
        return {full_name(key.lower(), known): unquoted(value) for key, value in pairs}

    def error(self, cause: str) -> InputError:
        return InputError(cause, place=f"line {self.line}, {self.name.upper()}")


def full_name(word: str, known: Sequence[str]) -> str:
    """The only known word that starts so, if there is one. Otherwise the word as it is."""
    fitting = [name for name in known if name.startswith(word)]
    return fitting[0] if len(fitting) == 1 and len(word) > 1 else word


def with_full_names(commands: Sequence[Command]) -> list[Command]:
    return [each._replace(name=full_name(each.name, COMMANDS)) for each in commands]


def unquoted(word: str) -> str:
    if len(word) > 1 and word[0] == word[-1] and word[0] in "'\"":
        return word[1:-1].replace("''", "'") if word[0] == "'" else word[1:-1]
    return word


def to_commands(text: str, joins_words: bool) -> Iterator[Command]:
    """`joins_words` is whether a comment inside a word leaves it whole, as the standard says."""
    block = ""
    for line, statement in _statements(text, joins_words):
        match = re.match(r"\s*+(\w++)", statement)
        if not block:
            # Anything may stand between blocks, such as the #NEXUS line or a title.
            if begin := re.search(r"\bbegin\s++(\w++)\s*+$", statement, re.IGNORECASE):
                block = begin[1].lower()
                yield Command(block, "begin", "", line + statement.count("\n", 0, begin.start()))
        elif match and match[1].lower() in ("end", "endblock"):
            block = ""
        elif match:
            name, body = match[1].lower(), statement[match.end() :]
            if name == "begin":
                block = body.strip().lower()
            yield Command(block, name, body, line + match[0].count("\n"))


def _statements(text: str, joins_words: bool) -> Iterator[tuple[int, str]]:
    """The text up to each semicolon, and the line it starts on. Comments leave their line ends."""
    quoted = re.compile(QUOTED)
    parts: list[str] = []
    line, position = 1, 0
    while landmark := _LANDMARK.search(text, position):
        start, end = landmark.span()
        parts.append(text[position:start])
        if landmark[0] == ";":
            statement = "".join(parts)
            yield line, statement
            line += statement.count("\n")
            parts = []
        elif landmark[0] == "[":
            end = _comment_end(text, start)
            is_inside = joins_words and _IN_A_WORD.fullmatch(
                text[start - 1 : start] + text[end : end + 1]
            )
            parts.append(" " * (not is_inside) + "\n" * text.count("\n", start, end))
        elif start and text[start - 1] not in _BEFORE_A_WORD:
            parts.append(landmark[0])
        elif word := quoted.match(text, start):
            end = word.end()
            parts.append(word[0])
        else:
            raise InputError("a quote is never closed", place=line_at(text, start))
        position = end
    rest = ("".join(parts) + text[position:]).lower()
    if cut := re.match(r"\s*+(matrix|wtset)\b", rest):
        cause = f"{cut[1].upper()} has no closing semicolon: the file may be cut short"
        line += cut[0].count("\n")
        raise InputError(cause, place=f"line {line}")


def _comment_end(text: str, start: int) -> int:
    depth = 0
    for bracket in re.compile(r"[\[\]]").finditer(text, start):
        depth += 1 if bracket[0] == "[" else -1
        if not depth:
            return bracket.end()
    raise InputError("a [comment] is never closed", place=line_at(text, start))
