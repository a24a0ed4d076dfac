"""Phrases for notes and errors. Users' text is quoted and cut short, so it is safe to print."""

from msadh.text.display import shorten


def shown(text: str) -> str:
    return repr(shorten(text, 80))


def counted(count: int, one: str, many: str | None = None) -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def title_note(line: int, title: str, count: int) -> str:
    return f"skipped {counted(count, 'line')} above the data, from line {line}: {shown(title)}"
