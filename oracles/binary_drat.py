"""Read the steps of a DRAT proof in the binary form that most solvers write."""

import re
from collections.abc import Iterator

from .rup import Step, Unreadable

# A literal is twice its variable, plus 1 if negated, in groups of 7 bits with the lowest first.
_LITERAL = re.compile(rb"[\x80-\xff]{0,9}[\x01-\x7f]")
_BINARY_STEP = re.compile(rb"([ad])((?:%s)*+)\0" % _LITERAL.pattern)


def is_binary(content: bytes) -> bool:
    """A binary step starts with a or d and ends in a NUL. Text has no NUL, and no step a."""
    return content.startswith((b"a", b"d")) and b"\0" in content


def parse_binary_steps(content: bytes) -> Iterator[Step]:
    position = 0
    while position < len(content):
        step = _BINARY_STEP.match(content, position)
        literals = [_literal(digits) for digits in _LITERAL.findall(step[2])] if step else []
        if step is None or not all(literals):
            raise Unreadable(f"byte {position + 1}: expected a whole step of binary DRAT")
        yield step[1] == b"d", literals
        position = step.end()


def _literal(digits: bytes) -> int:
    code = sum((digit & 0x7F) << 7 * place for place, digit in enumerate(digits))
    return -(code >> 1) if code & 1 else code >> 1
