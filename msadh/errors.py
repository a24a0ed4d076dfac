"""The errors that a user can cause. The commands print them without a traceback and exit 2."""


class MsadhError(Exception):
    """Base of every error that msadh raises on purpose."""


class InputError(MsadhError, ValueError):
    """Input that cannot be used. The message names the file, the place and the cause."""

    def __init__(self, cause: str, source: str | None = None, place: str | None = None) -> None:
        super().__init__(cause, source, place)
        self.cause = cause
        self.source = source
        self.place = place

    def __str__(self) -> str:
        return ": ".join(part for part in (self.source, self.place, self.cause) if part)


class RefusedError(MsadhError, ValueError):
    """A method that is not defined for this instance, or would blow up on it."""
