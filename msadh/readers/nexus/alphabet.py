"""What the symbols of a matrix mean, by the SYMBOLS, EQUATE, MISSING and GAP of its FORMAT."""

import re
import string
from collections.abc import Collection, Iterable, Mapping

from msadh.errors import InputError
from msadh.readers.grid import POLYMORPHIC, SYMBOLS
from msadh.readers.strings.sequences import STATE_SET
from msadh.text.values import Sense, Value
from msadh.text.wording import shown

# No decoded file holds these codes: one for MATCHCHAR, and the surrogates for sets of states.
MATCH = "\r"
_SETS = range(0xD800, 0xE000)
_IN_ORDER = string.digits + string.ascii_uppercase + string.ascii_lowercase
_EQUATION = re.compile(rf"\s*+(\S)\s*+=\s*+({STATE_SET.pattern}|\S)[\s,]*+")


class Alphabet:
    """Turns the text of a row into one code an entry. `extra` are symbols that the user named."""

    def __init__(self, settings: Mapping[str, str], extra: Iterable[str] = ()) -> None:
        self.declared = "".join(dict.fromkeys(_spelled_out(settings.get("symbols", ""))))
        self.cells = dict(SYMBOLS)
        self.values = {POLYMORPHIC: Value(Sense.POLYMORPHIC, "(?)")}
        self._states = {*string.digits, *self.declared, *(s for s in extra if s in SYMBOLS)}
        self._codes: dict[str, str] = {}
        self._meanings = {ord("-"): "?"}
        self._is_case_free = "respectcase" not in settings
        for symbol in self.declared:
            self._define(symbol, symbol)
        for key, meaning in (("missing", "?"), ("gap", "?"), ("matchchar", MATCH)):
            if len(symbol := settings.get(key, "")) == 1:
                self._define(symbol, meaning)
                if self._is_case_free or symbol.swapcase() not in self._states:
                    self._define(symbol.swapcase(), meaning)
        self._equate(settings.get("equate", ""))
        known = re.escape("".join(sorted(self._states)))
        self.stray = re.compile(rf"[^{known}?{POLYMORPHIC}{MATCH}{chr(_SETS[0])}-{chr(_SETS[-1])}]")

    def encode(self, text: str) -> str:
        symbols = "".join(text.split())
        if "(" in symbols or "{" in symbols:
            # Each part is translated once only, since an EQUATE may swap two symbols.
            parts = re.split(f"({STATE_SET.pattern})", symbols)
            return "".join(
                self._set_code(part) if index % 2 else part.translate(self._meanings)
                for index, part in enumerate(parts)
            )
        return symbols.translate(self._meanings)

    def order(self, used: Collection[str]) -> str:
        """The states from the first to the last. Digits need not be declared."""
        undeclared = [
            digit for digit in string.digits if digit in used and digit not in self.declared
        ]
        states = (s for s in self.declared if s.translate(self._meanings) == s)
        return "".join([*undeclared, *states])

    def _define(self, symbol: str, meaning: str) -> None:
        if len(symbol) == 1:
            self._meanings[ord(symbol)] = meaning
        other = symbol.swapcase()
        if self._is_case_free and len(other) == 1 and other not in self._states:
            self._meanings[ord(other)] = meaning

    def _equate(self, text: str) -> None:
        if _EQUATION.sub("", text).strip():
            raise InputError(f"EQUATE needs pairs like R=(0 1), not {shown(text)}")
        for symbol, meaning in [(s, self.encode(m)) for s, m in _EQUATION.findall(text)]:
            if len(meaning) != 1 or not (meaning in self._states | {"?"} or meaning in self.values):
                raise InputError(f"EQUATE gives {symbol!r} a meaning that is not among the SYMBOLS")
            self._define(symbol, meaning)

    def _set_code(self, text: str) -> str:
        """A set's only member, or a code for the set. What is no set of states stays as it is."""
        listed = re.sub(r"\w~\w", lambda span: _spelled_out(span[0]), text[1:-1])
        members = set(listed.translate(self._meanings)) - set(",/|")
        if not members or not members <= self._states | {"?", *self.values}:
            return text
        if len(members) == 1:
            return members.pop()
        states = (self.values[m].state[1:-1] if m in self.values else m for m in members)
        cell = f"({' '.join(sorted(states))})"
        if cell not in self._codes and len(self._codes) < len(_SETS):
            code = self._codes[cell] = chr(_SETS[len(self._codes)])
            self.cells[code], self.values[code] = cell, Value(Sense.POLYMORPHIC, cell)
        return self._codes.get(cell, POLYMORPHIC)


def _spelled_out(symbols: str) -> str:
    """The digits and letters of a list, in which ``0~9`` is a range."""
    symbols = re.sub(
        r"([0-9A-Za-z])\s*+~\s*+([0-9A-Za-z])",
        lambda ends: _IN_ORDER[_IN_ORDER.index(ends[1]) : _IN_ORDER.index(ends[2]) + 1],
        symbols,
    )
    return "".join(symbol for symbol in symbols if symbol in _IN_ORDER)
