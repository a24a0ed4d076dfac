"""The two ways in which a check fails."""


class Malformed(Exception):
    """Not a certificate, or past a limit. Nothing follows about the matrix."""


class Refuted(Exception):
    """A well-formed certificate with a step that does not hold."""


def expect(condition: object, fault: str) -> None:
    if not condition:
        raise Malformed(fault)


def require(condition: object, failure: str) -> None:
    if not condition:
        raise Refuted(failure)
