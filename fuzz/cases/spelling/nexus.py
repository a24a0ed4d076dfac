"""NEXUS, with any of the FORMAT settings that change how a matrix is written."""

from random import Random
from typing import Any

from .meaning import (
    Call,
    SpeltInput,
    States,
    any_case,
    binary,
    edits_of,
    numbered,
    steps_of,
    weighing,
    with_polymorphisms,
)
from .nexus_directives import Directives


def nexus(rng: Random, states: States) -> SpeltInput:
    model, width = rng.choice(["binary", "binary", "irrev", "lineage"]), len(states[0])
    symbols = rng.choice(["0123", "0123", "abcd", "01AB"])[: 2 if model == "binary" else 4]
    states = binary(states) if model == "binary" else states
    states = with_polymorphisms(rng, states, len(symbols) - 1)
    taxa = numbered(rng.choice(["sp", "Mus_m", "Mus m", "o'b", "a-b"]), len(states))
    labels = rng.choice([numbered("wing", width), [""] * width])
    directives = Directives(rng, labels, list(map(_word, taxa)), symbols)
    assumptions, orders = directives.draw_assumptions(), directives.draw_orders()
    downward = {rng.randrange(width)} if model == "irrev" and rng.random() < 0.3 else set()
    if model == "irrev":
        assumptions.append(rng.choice(["options deftype=irrev;", "typeset * t = irrev: all;"]))
        orders[:0] = [f"ctype irrev.down: {j + 1};" for j in downward]
    eliminated = {rng.randrange(1, width)} if rng.random() < 0.2 else set()
    blocks = _data_blocks(rng, states, taxa, labels, symbols, eliminated)
    blocks += [("assumptions", assumptions), ("paup", orders)]
    lines = ["#NEXUS", *rng.choice([[], ["[a comment; [nested] exclude 1;]"]])]
    for name, commands in blocks:
        lines += [f"{any_case(rng, 'begin')} {any_case(rng, name)};", *commands, "end;"]

    rows = [i for i in range(len(taxa)) if i not in directives.deleted]
    characters = []
    for j in sorted(set(range(width)) - directives.excluded - eliminated):
        site, column = labels[j] or f"c{j + 1}", [states[i][j] for i in rows]
        highest = max((x for x in column if isinstance(x, int)), default=0)
        root = directives.roots.get(j, highest if j in downward else 0)
        own = (
            steps_of(site, column, root) if model == "irrev" else edits_of(site, column, root=root)
        )
        characters += weighing(own, directives.weights.get(j, 1))
    options: dict[str, Any] = {"states": "lineage"} if model == "lineage" else {}
    return SpeltInput("\n".join(lines) + "\n", [taxa[i] for i in rows], characters, options)


def _word(name: str) -> str:
    return "'" + name.replace("'", "''") + "'" if set(name) & set(" '-") else name


def _data_blocks(
    rng: Random, states: States, taxa: list[str], labels: list[str], symbols: str, gone: set[int]
) -> list[tuple[str, list[str]]]:
    settings, rows = _spell_entries(rng, states, symbols)
    names, size = list(map(_word, taxa)), f"ntax={len(taxa)}"
    has_taxa_block = rng.random() < 0.4
    tax_labels = f"taxlabels {' '.join(names)};"
    more = [f"eliminate {j + 1};" for j in gone]
    if labels[0] and rng.random() < 0.5:
        more.append(f"charlabels {' '.join(labels)};")
    elif labels[0]:
        more.append(f"charstatelabels {', '.join(f'{j} {x}' for j, x in enumerate(labels, 1))};")
    layout = rng.choice(["plain", "wrapped", "interleave", "transpose", "nolabels"])
    if layout == "transpose" and labels[0] and not any("matchchar" in s for s in settings):
        settings.append(layout)
        names, rows = labels, list(map(list, zip(*rows, strict=True)))
        more += [tax_labels] * (not has_taxa_block)
    elif layout == "nolabels":
        settings.append(layout)
        names = [""] * len(names)
        more += [tax_labels] * (not has_taxa_block)
    elif layout == "interleave":
        settings.append(rng.choice(["interleave", "interleave=yes"]))
    length = rng.randint(1, len(rows[0])) if layout in ("wrapped", "interleave") else len(rows[0])
    joint = rng.choice(["", "", " ", "[x]"])
    pieces = [[joint.join(r[k : k + length]) for k in range(0, len(r), length)] for r in rows]
    if layout == "interleave":
        pages = (zip(names, page, strict=True) for page in zip(*pieces, strict=True))
        matrix = [f"{name}  {piece}" for page in pages for name, piece in page]
    else:
        gap = rng.choice([" ", "\t", "\n"])
        matrix = [name + gap + "\n".join(own) for name, own in zip(names, pieces, strict=True)]
    rng.shuffle(settings)
    data = [
        f"dimensions {'' if has_taxa_block else size} nchar = {len(labels)};",
        f"format datatype=standard {' '.join(settings)};",
        *more,
        any_case(rng, "matrix"),
        *matrix,
        ";",
    ]
    if has_taxa_block:
        return [("taxa", [f"dimensions {size};", tax_labels]), ("characters", data)]
    return [("data", data)]


def _spell_entries(rng: Random, states: States, symbols: str) -> tuple[list[str], list[list[str]]]:
    """The FORMAT settings, and each entry as they let it be written."""
    settings, gaps = [f'symbols="{rng.choice(["", " "]).join(symbols)}"'], ["?", "-"]
    for setting, mark in (("missing", "N"), ("gap", "X")):
        if rng.random() < 0.25:
            settings.append(f"{setting}={mark}")
            gaps.append(mark)
    spellings = [[symbol, symbol.swapcase()] for symbol in symbols]
    if rng.random() < 0.25:
        state = rng.randrange(len(symbols))
        settings.append(f'equate="Y={symbols[state]}"')
        spellings[state].append("Y")

    def spell(entry: Call) -> str:
        if isinstance(entry, tuple):
            return rng.choice(["({} {})", "{{{}{}}}"]).format(*(symbols[x] for x in entry))
        return rng.choice(gaps if entry is None else spellings[entry])

    rows = [list(map(spell, row)) for row in states]
    if rng.random() < 0.3:
        settings.append("matchchar=.")
        for row, entries in zip(rows[1:], states[1:], strict=True):
            row[:] = [
                "." if x == top else own
                for own, x, top in zip(row, entries, states[0], strict=True)
            ]
    return settings, rows
