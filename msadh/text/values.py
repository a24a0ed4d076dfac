"""What the text of one cell means."""

import re
import unicodedata
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

UNEDITED = "unedited"
"""In NEXUS, the label of state 0 of a character that is one edit of a site."""
NAME_WIDTH = 10
"""Of a name in strict PHYLIP."""

_MISSING = {"", "?", "-", ".", "na", "n/a", "#n/a", "<na>", "nan", "null", "missing"}
_MOST_DIGITS = 18
_BOOLEANS = {"false": "0", "true": "1"}
_DASHES = str.maketrans("−–—", "---")
_NUMBER = re.compile(r"[+-]?(?:\d++[.,]?\d*+|[.,]\d++)(?:e[+-]?\d++)?", re.ASCII | re.IGNORECASE)
# Padded digits, thousands, spreadsheet errors, and words that mean unedited to some tools.
_DOUBTFUL = re.compile(r"0\d+|\d+,000|#.*[!?]|#+|[+-]?inf(inity)?|none")
_STATE_SET = re.compile(r"[({\[][-\d\s,|/&]+[)}\]]|-?\d+(?:[|/&]-?\d+)+", re.ASCII)


class Sense(Enum):
    ZERO = auto()
    EDIT = auto()
    MISSING = auto()
    POLYMORPHIC = auto()
    BOOLEAN = auto()
    FRACTION = auto()
    TEXT = auto()
    DOUBTFUL = auto()


UNKNOWN = frozenset({Sense.MISSING, Sense.POLYMORPHIC})
STATES = UNKNOWN | {Sense.ZERO, Sense.EDIT}


class Value(NamedTuple):
    """A cell's kind, and the one spelling of its state: ``2`` for ``2.0``."""

    kind: Sense
    state: str


@lru_cache(maxsize=4096)
def to_value(cell: str) -> Value:
    cell = cell.strip()
    plain = _plain(cell)
    if plain in _MISSING:
        return Value(Sense.MISSING, cell)
    if plain in _BOOLEANS:
        return Value(Sense.BOOLEAN, _BOOLEANS[plain])
    if _DOUBTFUL.fullmatch(plain):
        return Value(Sense.DOUBTFUL, cell)
    if plain.isascii() and plain.isdigit():
        return Value(Sense.ZERO if plain == "0" else Sense.EDIT, plain)
    if (number := to_number(plain)) is not None:
        return _from_number(number, cell)
    if _STATE_SET.fullmatch(plain):
        return _from_set(plain, cell)
    return Value(Sense.TEXT, cell)


def to_number(cell: str) -> float | None:
    """A decimal number, with a point or a comma."""
    plain = _plain(cell.strip())
    return float(plain.replace(",", ".")) if _NUMBER.fullmatch(plain) else None


def to_count(cell: str) -> int | None:
    """A whole number that is not negative, and short enough to be a count or an index."""
    kind, state = to_value(cell)
    return int(state) if kind in (Sense.ZERO, Sense.EDIT) and len(state) <= _MOST_DIGITS else None


def is_text(cell: str) -> bool:
    return to_value(cell).kind is Sense.TEXT


def _plain(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).translate(_DASHES)
    return cell.lower()


def _from_number(number: float, cell: str) -> Value:
    if number == -1:
        return Value(Sense.MISSING, cell)
    if not number.is_integer():
        return Value(Sense.FRACTION, cell)
    if not 0 <= number < 2**53:
        return Value(Sense.DOUBTFUL, cell)
    return Value(Sense.EDIT if number else Sense.ZERO, str(int(number)))


def _from_set(plain: str, cell: str) -> Value:
    members = re.findall(r"-?\d+", plain)
    if len(set(members)) > 1 or plain[1:-1] in ("01", "10"):
        return Value(Sense.POLYMORPHIC, cell)
    if members and plain[0] in "({[" and not re.fullmatch(r"\(\d+\)", plain):
        return to_value(members[0])
    # Such as (1), a spreadsheet's way to write -1, or 1/1, a diploid genotype.
    return Value(Sense.DOUBTFUL, cell)
