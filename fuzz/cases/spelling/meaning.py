"""A table of states, the binary characters that it stands for, and one spelling of it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from random import Random
from typing import Any, NamedTuple

Call = int | tuple[int, int] | None
"""0 is unedited, 1 to 3 are edits, a pair is polymorphic, and None is missing."""
States = list[list[Call]]
"""A row a taxon."""


class MeantCharacter(NamedTuple):
    """`digits` has a 0, 1 or ? for each taxon. `name` is a site, ``site:state``, or empty."""

    name: str
    digits: str
    weight: float = 1


@dataclass
class SpeltInput:
    """An input to `msadh.read`, with what it means. It holds only what JSON can.

    Attributes
    ----------
    content
        A file's text, or a recipe for an object in memory, which `objects.build` follows.
    options
        The keywords that the input needs.
    stated
        If the input may be refused as ambiguous: the further keywords that must then settle it.
    files
        The texts of more files, by the keyword that takes each.
    flaw
        What is wrong with the input, if it must be refused.
    """

    content: str | dict[str, Any]
    taxa: list[str]
    characters: list[MeantCharacter]
    options: dict[str, Any] = field(default_factory=dict)
    stated: dict[str, Any] | None = None
    files: dict[str, str] = field(default_factory=dict)
    flaw: str | None = None
    encoding: str = "utf-8"
    line_end: str = "\n"
    is_gzipped: bool = False


Speller = Callable[[Random, States], SpeltInput]


def draw_states(rng: Random, num_taxa: int, num_sites: int) -> States:
    """Cells that descend from each other, as real ones do, so that no guard has cause to object.

    The first is unedited, the last is complete, and each site has an edit.
    """
    rows: States = [[0] * num_sites]
    while len(rows) < num_taxa:
        rows.append([x or rng.choice([0, 0, 0, 1, 2, 3]) for x in rng.choice(rows)])
    rows[-1] = [x or (0 if any(row[j] for row in rows) else 1) for j, x in enumerate(rows[-1])]
    share = rng.choice([0, 0.1, 0.25])
    for row in rows[1:-1]:
        for j, x in enumerate(row):
            if rng.random() < share and (not x or rows[-1][j]):
                row[j] = None
    rng.shuffle(rows)
    return rows


def binary(states: States) -> States:
    return [[x if x is None else int(bool(x)) for x in row] for row in states]


def complete(states: States) -> States:
    return [[x or 0 for x in row] for row in states]


def with_polymorphisms(rng: Random, states: States, highest: int) -> States:
    """In place of some of the missing entries."""

    def pair() -> tuple[int, int]:
        low = rng.randrange(highest)
        return low, rng.randint(low + 1, highest)

    return [[pair() if x is None and rng.random() < 0.4 else x for x in row] for row in states]


def edits_of(
    site: str, column: Sequence[Call], spell: Callable[[int], str] | None = None, root: int = 0
) -> list[MeantCharacter]:
    """A lineage site: each state but the root's is a character of its own."""
    return [
        MeantCharacter(
            f"{site}:{spell(state)}" if spell else site,
            "".join(str(int(x == state)) if isinstance(x, int) else "?" for x in column),
        )
        for state in sorted({x for x in column if isinstance(x, int)} - {root})
    ]


def steps_of(site: str, column: Sequence[Call], root: int = 0) -> list[MeantCharacter]:
    """An ordered site: each step away from the root's state is a character."""

    def digit(entry: Call, step: int) -> str:
        ends = () if entry is None else entry if isinstance(entry, tuple) else (entry,)
        is_past = {x >= step if step > root else x <= step for x in ends}
        return str(int(is_past.pop())) if len(is_past) == 1 else "?"

    steps = ("".join(digit(x, step) for x in column) for step in range(4) if step != root)
    return [MeantCharacter(site, digits) for digits in steps if "1" in digits]


def lineage_characters(
    sites: Sequence[str], states: States, spell: Callable[[int], str] | None = None
) -> list[MeantCharacter]:
    columns = zip(sites, zip(*states, strict=True), strict=True)
    return [edit for site, column in columns for edit in edits_of(site, column, spell)]


def weighing(characters: Iterable[MeantCharacter], weight: float) -> list[MeantCharacter]:
    return [character._replace(weight=weight) for character in characters]


def numbered(prefix: str, count: int, first: int = 1) -> list[str]:
    return [f"{prefix}{number}" for number in range(first, first + count)]


def cell_names(rng: Random, count: int) -> list[str]:
    """Different ones, in a style that some pipeline has."""
    if rng.random() < 0.3:
        return [f"{bases}-1" for bases in barcodes(rng, count, 16)]
    return numbered(rng.choice(["cell", "cell_", "M1.c", "é"]), count, rng.randrange(12))


def barcodes(rng: Random, count: int, length: int) -> list[str]:
    numbers = rng.sample(range(4**length), count)
    return ["".join("ACGT"[number >> 2 * k & 3] for k in range(length)) for number in numbers]


def any_case(rng: Random, word: str) -> str:
    return rng.choice([str.lower, str.upper, str.capitalize])(word)


def to_delimited(rng: Random, rows: Iterable[Sequence[object]], separators: str = ",\t;") -> str:
    separator, quotes_all = rng.choice(separators), rng.random() < 0.15

    def quote(text: str) -> str:
        needs_quotes = quotes_all or separator in text or '"' in text
        return '"' + text.replace('"', '""') + '"' if needs_quotes else text

    return "".join(separator.join(quote(str(x)) for x in row) + "\n" for row in rows)
