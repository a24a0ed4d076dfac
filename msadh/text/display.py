"""Numbers, names and tables as people read them."""

import unicodedata
from collections.abc import Collection, Sequence


def printable(text: str) -> str:
    """Spell out control codes, so that a name cannot drive a terminal or break a document."""
    if text.isprintable():
        return text
    return "".join(c if _is_harmless(c) else ascii(c)[1:-1] for c in text)


def _is_harmless(mark: str) -> bool:
    """Python calls no-break spaces and joiners unprintable, but ordinary names have them."""
    return mark.isprintable() or unicodedata.category(mark) == "Zs" or mark in "\u200c\u200d"


def format_cost(cost: float | None) -> str:
    """Every digit that counts: costs are whole millionths."""
    if cost is None:
        return "-"
    return str(cost) if isinstance(cost, int) else f"{cost:.6f}".rstrip("0").rstrip(".")


def format_gap(gap: float | None) -> str:
    if gap is None:
        return "-"
    if gap == 0:
        return "0%"
    return f"{gap:.2%}" if gap >= 0.0001 else "<0.01%"


def format_support(support: float, digits: int = 4) -> str:
    """Only certainty reads as 1."""
    rounded = support if support >= 1 else min(support, 1 - 10**-digits)
    return f"{rounded:.{digits}f}".rstrip("0").rstrip(".")


def shorten(text: str, length: int) -> str:
    """Cut from the middle, since barcodes and file names differ at either end."""
    if len(text) <= length:
        return text
    return f"{text[: length // 2]}…{text[len(text) - (length - 1) // 2 :]}"


def list_some(names: Sequence[str], most: int = 8) -> str:
    shown = ", ".join(repr(shorten(name, 80)) for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def align_columns(rows: Sequence[Sequence[str]], right: Collection[int] = ()) -> str:
    """A plain table. The columns numbered in `right` are aligned right."""
    rows = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        cells = []
        for column, cell in enumerate(row):
            padding = " " * (widths[column] - _width(cell))
            cells.append(padding + cell if column in right else cell + padding)
        lines.append("  ".join(cells).rstrip())
    return "\n".join(lines)


def _width(text: str) -> int:
    wide = sum(unicodedata.east_asian_width(c) in "WF" for c in text)
    return len(text) + wide - sum(unicodedata.combining(c) > 0 for c in text)
