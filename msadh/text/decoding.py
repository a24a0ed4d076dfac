"""The one place that opens, gunzips, limits and decodes what a user hands us."""

import codecs
import io
import os
import re
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from msadh.errors import InputError
from msadh.runtime.files import PathLike
from msadh.text import limits

PICKLE = rb"\x80[\x02-\x05]|\([dl]p[01]\n|[]}]q[\x00\x01]"
_GZIP = b"\x1f\x8b"
_BGZIP = rb"\x1f\x8b\x08\x04.{8}BC\x02\x00"
# Each block is a whole gzip member, so only this shows that none was lost from the end.
_BGZIP_END = b"BC\x02\x00\x1b\x00\x03\x00" + bytes(8)
# UTF-32 comes first: its little-endian mark starts with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_NOT_TEXT = {
    PICKLE: "a Python pickle, which can run code and is never opened: save it as CSV",
    rb"BCF\x02": "BCF: make a VCF of it with bcftools view",
    rb"PK\x03\x04": "a zip archive or a spreadsheet workbook: unpack it, or save the sheet as CSV",
    rb"\xd0\xcf\x11\xe0": "an Excel workbook: save the sheet as CSV",
    rb"\x93NUMPY": "a numpy array file: save it as CSV, or pass the array to msadh.solve",
    rb"\x89HDF": "an HDF5 file, not text",
    rb"PAR1[\x00-\x1f]": "a Parquet file: save it as CSV",
    rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd": "compressed, but not with gzip: unpack it first",
    rb"\x1f\x8b": "gzipped twice: unpack it first",
    rb"(?s:.{257})ustar[\x00 ]": "a tar archive: unpack it first",
}
_STRAY = "[\0\udc80-\udcff]"
# Bytes that Windows-1252 lacks, whole words of another script, or UTF-8 mixed in.
_NOT_WESTERN = re.compile(rb"[\x81\x8d\x8f\x90\x9d]|[\x80-\xff]{3}|[\xc2\xc3][\x80-\xbf]")


class Piped(os.PathLike[str]):
    """Standard input, kept so that it can be read again."""

    def __init__(self, content: bytes | None = None) -> None:
        self.content = content

    def __fspath__(self) -> str:
        return "-"


def source_name(path: PathLike) -> str:
    """What messages call the file."""
    return "standard input" if os.fspath(path) == "-" else os.fspath(path)


def line_at(text: str, position: int) -> str:
    """What messages call the place."""
    line = text.count("\n", 0, position) + 1
    return f"line {line}"


@contextmanager
def naming(source: str | None) -> Iterator[None]:
    """Put the file's name on the errors raised inside, so that parsers need not carry it."""
    try:
        yield
    except InputError as error:
        raise InputError(error.cause, error.source or source, error.place) from None


def read_text(
    path: PathLike, *, encoding: str | None = None, notes: list[str] | None = None
) -> str:
    """The text of a file, or of standard input for ``-``, with every line end as a line feed."""
    with naming(source_name(path)):
        return decode(read_bytes(path), encoding, [] if notes is None else notes)


def read_bytes(path: PathLike) -> bytes:
    """The content of a file, or of standard input for ``-``, gunzipped if need be."""
    with naming(source_name(path)):
        try:
            if isinstance(path, Piped):
                data = path.content = path.content or _read_standard_input()
            else:
                data = _read_standard_input() if os.fspath(path) == "-" else _read_file(Path(path))
        except OSError as error:
            raise InputError(f"cannot read: {error.strerror or error}") from None
        return _gunzip(data) if data.startswith(_GZIP) else data


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    for signature, what in _NOT_TEXT.items():
        if re.match(signature, data):
            raise InputError(f"this is {what}")
    encoding = _marked_encoding(data) or encoding
    if encoding in (None, "utf-8") and re.match(rb"(?i)(?:\xef\xbb\xbf)?\s*+#nexus", data):
        data = _without_stray_bytes(data)
    text = _decode(data, encoding, notes)
    if "\0" in text:
        cause = "a NUL byte: this is not text, or it is damaged"
        raise InputError(cause, place=line_at(text, text.index("\0")))
    if "\r" in text:
        # Python's csv module, misused on Windows, ends lines with two returns and a feed.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    _check_lines(text)
    if not text.isascii():
        # Joined files carry marks inside, and macOS stores an accent apart from its letter.
        text = unicodedata.normalize("NFC", text.replace("\ufeff", ""))
    if re.match(r"\s*+```", text):
        text = re.sub(r"(?m)^[ \t]*+```.*", "", text)
    # DOS ended a file with Ctrl-Z.
    return text.removesuffix("\x1a")


def _without_stray_bytes(data: bytes) -> bytes:
    """A NEXUS comment may hold any byte, as old editors left it, and no meaning is lost with it."""
    text = data.decode(errors="surrogateescape")
    if not re.search(_STRAY, text):
        return data
    marks = re.compile(rf"[\[\]]|{_STRAY}")
    outside = re.compile(r"\[|(?<!\w)'[^'\n]*+'")
    parts, depth, position, start = [], 0, 0, 0
    while mark := (marks if depth else outside).search(text, position):
        position = mark.end()
        if mark[0] in "[]":
            depth += 1 if mark[0] == "[" else -1
        elif depth:
            parts.append(text[start : mark.start()])
            start = position
    cleaned = "?".join([*parts, text[start:]])
    # Otherwise the whole file is in another code page.
    return data if re.search(_STRAY, cleaned) else cleaned.encode()


def _read_standard_input() -> bytes:
    if sys.stdin is None:
        raise InputError("it is closed")
    if not hasattr(sys.stdin, "buffer"):
        return _read_limited(io.BytesIO(sys.stdin.read(limits.MAX_BYTES + 1).encode()))
    return _read_limited(sys.stdin.buffer)


def _read_file(path: Path) -> bytes:
    if "\0" in str(path):
        raise InputError("cannot read: a file's name cannot hold a NUL")
    _check_length(path.stat().st_size)
    with path.open("rb") as stream:
        return _read_limited(stream)


def _gunzip(data: bytes) -> bytes:
    import gzip
    import zlib

    if re.match(_BGZIP, data, re.DOTALL) and not data.endswith(_BGZIP_END):
        raise InputError("the bgzip data is cut short: the empty block that ends it is lacking")
    try:
        with gzip.open(io.BytesIO(data)) as stream:
            return _read_limited(stream, " once unpacked")
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"the gzip data is damaged or cut short: {error}") from None


def _read_limited(stream: IO[bytes] | io.BufferedIOBase, when: str = "") -> bytes:
    content = io.BytesIO()
    while block := stream.read(2**20):
        content.write(block)
        _check_length(content.tell(), when)
    return content.getvalue()


def _check_length(length: int, when: str = "") -> None:
    if length > limits.MAX_BYTES:
        raise InputError(f"over the limit of {limits.MAX_BYTES // 2**20} MiB{when}")


def _check_lines(text: str) -> None:
    if text.count("\n") > limits.MAX_LINES:
        raise InputError(f"over the limit of {limits.MAX_LINES:,} lines")
    start = 0
    while len(text) - start > limits.MAX_LINE_LENGTH:
        end = text.rfind("\n", start, start + limits.MAX_LINE_LENGTH + 1)
        if end < 0:
            cause = f"over the limit of {limits.MAX_LINE_LENGTH:,} letters in a line"
            raise InputError(cause, place=line_at(text, start))
        start = end + 1


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Mostly-ASCII UTF-16 with no mark has a NUL in every other byte.
    even, odd = data[0:4000:2], data[1:4000:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 > low.count(0) * 10:
            return encoding
    return None


def _decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = len((data[: error.start] + b".").splitlines())
        if encoding:
            raise InputError(f"this is not valid {encoding}", place=f"line {line}") from None
    except (LookupError, ValueError):
        raise InputError(f"{encoding!r} is not a known text encoding") from None
    if _NOT_WESTERN.search(data):
        cause = "this is not UTF-8: save it as UTF-8, or name its code page with --encoding"
        raise InputError(cause, place=f"line {line}")
    notes.append(
        f"line {line} is not UTF-8, so the file was read as Windows-1252; "
        "if names look wrong, give the code page with --encoding"
    )
    return data.decode("cp1252")
