"""The formats in which a row is a string of digits, and the bare tables of SCITE and SPhyR."""

from random import Random
from typing import Any

from .meaning import (
    MeantCharacter,
    SpeltInput,
    States,
    binary,
    complete,
    lineage_characters,
    numbered,
    steps_of,
)


def _as_digits(
    rng: Random, states: States, gaps: str
) -> tuple[list[str], list[MeantCharacter], dict[str, Any]]:
    """The rows under some convention, what they mean, and the keywords that say so."""
    sites = numbered("c", len(states[0]))
    options: Any
    symbols, options = rng.choice(
        [
            *[("0111", {})] * 3,
            ("0123", {"states": "lineage"}),
            ("0123", {"states": "ordered"}),
            ("1000", {"unedited": 1}),
            ("0122", {"states": "genotype"}),
        ]
    )
    if options.get("states") == "ordered":
        # PHYLIP's polymorphisms would lie between 0 and 1, and not be missing.
        gaps = gaps.rstrip("PB")
    if rng.random() < 0.2:
        gaps, options = "N", options | {"unknown": "N"}
    rows = [
        "".join(symbols[x] if isinstance(x, int) else rng.choice(gaps) for x in row)
        for row in states
    ]
    characters = lineage_characters(sites, states if symbols == "0123" else binary(states))
    if options.get("states") == "ordered":
        columns = zip(sites, zip(*states, strict=True), strict=True)
        characters = [step for site, column in columns for step in steps_of(site, column)]
    return rows, characters, options


def in_pieces(text: str, length: int) -> list[str]:
    return [text[start : start + length] for start in range(0, len(text), length)]


def bit_strings(rng: Random, states: States) -> SpeltInput:
    rows, characters, options = _as_digits(rng, states, "?")
    taxa = numbered("t", len(rows))
    if rng.random() < 0.6:
        taxa, gap = numbered("sp_", len(rows)), rng.choice([" ", "\t", "   "])
        rows = [name + gap + row for name, row in zip(taxa, rows, strict=True)]
    if "states" in options:
        # Or else a row such as 120 might be one site's state.
        options["format"] = "bits"
    return SpeltInput("\n".join(rows) + "\n", taxa, characters, options, {"format": "bits"})


def fasta(rng: Random, states: States) -> SpeltInput:
    rows, characters, options = _as_digits(rng, states, "?-")
    taxa = numbered(rng.choice(["sp", "Mus musculus ", "gi|7|", "10"]), len(rows))
    length, end = rng.choice([2, 5, 60]), rng.choice(["\n", "\n\n"])
    records = (
        "\n".join([f">{name}", *in_pieces(row, length)]) + end
        for name, row in zip(taxa, rows, strict=True)
    )
    return SpeltInput("".join(records), taxa, characters, options)


def phylip(rng: Random, states: States) -> SpeltInput:
    """Strict or relaxed names; sequential, wrapped or interleaved; in blocks or not."""
    rows, characters, options = _as_digits(rng, states, "?-PB")
    is_strict = rng.random() < 0.5
    prefixes = ["sp", "Mus mus", "Drosophil"] if is_strict else ["sp", "a_very_long_name_"]
    prefix = rng.choice(prefixes)
    taxa = [prefix + chr(ord("a") + i) for i in range(len(rows))]
    labels = [name.ljust(10) if is_strict else name + " " * rng.randint(1, 3) for name in taxa]
    length, block = rng.choice([len(rows[0]), rng.randint(1, len(rows[0]))]), rng.choice([3, 99])
    pieces = [
        [" ".join(in_pieces(piece, block)) for piece in in_pieces(row, length)] for row in rows
    ]
    for label, own in zip(labels, pieces, strict=True):
        own[0] = label + own[0]
    if rng.random() < 0.5:
        body = rng.choice(["\n", "\n\n"]).join(map("\n".join, zip(*pieces, strict=True)))
    else:
        body = "\n".join(map("\n".join, pieces))
    text = f"{' ' * rng.randrange(4)}{len(rows)} {len(rows[0])}\n{body}\n"
    return SpeltInput(text, taxa, characters, options)


def bare_genotypes(rng: Random, states: States) -> SpeltInput:
    taxa, sites = numbered("t", len(states)), numbered("c", len(states[0]))
    characters = lineage_characters(sites, binary(states))
    if rng.random() < 0.5:
        calls = [["3" if x is None else rng.choice("12") if x else "0" for x in r] for r in states]
        text = "".join(" ".join(column) + "\n" for column in zip(*calls, strict=True))
        return SpeltInput(text, taxa, characters, {"format": "scite"})
    lines = [f"{len(taxa)} #taxa", f"{len(sites)} #characters"]
    lines += [" ".join(str(-1 if x is None else x) for x in row) for row in binary(states)]
    return SpeltInput("\n".join(lines) + "\n", taxa, characters)


def separate_states(rng: Random, states: States) -> SpeltInput:
    """States of several digits, apart: in BEAM's FASTA, and in TiDeTree's NEXUS."""
    taxa, joint = numbered("ASV", len(states)), rng.choice([",", ", "])
    rows = [joint.join(str(4 * x) if isinstance(x, int) else "?" for x in row) for row in states]
    pairs = list(zip(taxa, rows, strict=True))
    text = "".join(f">{name}\n{row}\n" for name, row in pairs)
    if rng.random() < 0.5:
        text = (
            f"#NEXUS\nbegin data; dimensions ntax={len(taxa)} nchar={len(states[0])};\n"
            "format datatype=integer;\nmatrix\n" + "\n".join(map(" ".join, pairs)) + ";\nend;\n"
        )
    characters = lineage_characters(numbered("c", len(states[0])), states, lambda x: str(4 * x))
    return SpeltInput(text, taxa, characters, {"states": "lineage"})


def events(rng: Random, states: States) -> SpeltInput:
    """CARLIN: a line for each allele, with its events."""
    states = binary(complete(states))
    names = [
        f"{20 * j + 3}_{20 * j + 5}{rng.choice(['del', 'insAC'])}" for j in range(len(states[0]))
    ]
    lines = (
        ",".join(name for name, x in zip(names, row, strict=True) if x) or "[]" for row in states
    )
    taxa, characters = numbered("t", len(states)), lineage_characters(names, states)
    return SpeltInput("\n".join(lines) + "\n", taxa, characters, stated={"format": "events"})
