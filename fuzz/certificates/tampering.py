"""Alter, drop or duplicate any part of a JSON value."""

import random
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

Path = tuple[int | str, ...]


def places(value: Any, path: Path = ()) -> Iterator[tuple[Path, Any]]:
    """The value and everything in it."""
    yield path, value
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from places(value[key], (*path, key))


def replaced(value: Any, path: Path, new: Any) -> Any:
    """A copy. The original stays as it is."""
    if not path:
        return new
    copy = value.copy()
    copy[path[0]] = replaced(value[path[0]], path[1:], new)
    return copy


def tampered(document: Any, rng: random.Random) -> Any:
    """One change. Every field of the format is as likely as any other, however long its lists."""
    by_field = defaultdict(list)
    for path, value in places(document):
        by_field[tuple(key if isinstance(key, str) else 0 for key in path)].append((path, value))
    path, value = rng.choice(rng.choice(list(by_field.values())))
    return replaced(document, path, rng.choice(_changes(value, rng)))


def _changes(value: Any, rng: random.Random) -> list[Any]:
    if isinstance(value, int):
        extreme = rng.choice([(1 << 62) - 1, 1 - (1 << 62), 1 << 60, 1 << 32, 1 << 63])
        return [value + 1, value - 1, value * 2, -value, 0, rng.randrange(8), extreme]
    if isinstance(value, str):
        return [value[1:], "bound", "fix", "split", "branch", "graph", "recurrence"]
    if not value:
        return [[0], [[]]]
    if isinstance(value, dict):
        dropped = rng.choice(list(value))
        return [{key: inner for key, inner in value.items() if key != dropped}]
    at = rng.randrange(len(value))
    without, doubled = value[:at] + value[at + 1 :], value[: at + 1] + value[at:]
    return [without, doubled, value[:at], value * 2, rng.sample(value, len(value))]
