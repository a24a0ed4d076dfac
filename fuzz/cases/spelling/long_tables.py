"""Tables with several rows for a cell, and GESTALT's strings of targets."""

from random import Random
from typing import Any

from .meaning import (
    Call,
    MeantCharacter,
    SpeltInput,
    States,
    barcodes,
    binary,
    cell_names,
    complete,
    lineage_characters,
    numbered,
    to_delimited,
)

SYMBOLS = "ATGGGA", "CCGGGA", "TATGGA"


def allele(state: int) -> str:
    return f"CCGAA[{110 + state}:{state}D]ATGGC"


def in_any_order(rng: Random, header: list[str], rows: list[list[Any]]) -> str:
    rng.shuffle(rows)
    order = rng.choice([range(len(header)), rng.sample(range(len(header)), len(header))])
    return to_delimited(rng, ([row[j] for j in order] for row in [header, *rows]))


def by_barcode(states: States, size: int) -> list[States]:
    """At least two, as a cell has one row for each. Sites are used again to fill the last."""
    width = len(states[0])
    starts = range(0, max(width, 2 * size), size)
    return [[[row[(start + k) % width] for k in range(size)] for row in states] for start in starts]


def allele_table(rng: Random, states: States) -> SpeltInput:
    """As Cassiopeia and PEtracer write it, with absent rows, repeated ones and disagreements."""
    cuts = rng.choice([["r1", "r2", "r3"], ["r1", "r2"], ["RNF2", "HEK3", "EMX1"]])
    uncut = rng.choice([["CCGAA[None]ATGGC", "GATAT[None]CTCTG"], ["None"], ["0"]])
    parts, cells = by_barcode(states, len(cuts)), cell_names(rng, len(states))
    rows, characters = [], []

    def spell(entry: Call) -> str:
        return "NA" if not isinstance(entry, int) else allele(entry) if entry else rng.choice(uncut)

    for code, part in zip(barcodes(rng, len(parts), 14), parts, strict=True):
        for cell, row in zip(cells, part, strict=True):
            if part is not parts[0] and rng.random() < 0.15 and 0 in row:
                row[:] = [None] * len(row)
                continue
            copies = [list(row) for _ in range(rng.choice([1, 1, 1, 1, 2]))]
            if len(copies) > 1 and isinstance(state := row[k := rng.randrange(len(row))], int):
                copies[1][k] = rng.choice([state, state % 3 + 1])
                row[k] = state if copies[1][k] == state else None
            rows += [[cell, code, *map(spell, copy), rng.randint(1, 50)] for copy in copies]
        characters += lineage_characters([f"{code}_{cut}" for cut in cuts], part, allele)
    header, options = ["cellBC", "intBC", *cuts, rng.choice(["UMI", "readCount"])], {}
    if rng.random() < 0.3:
        header[:2] = "who", "where"
        options = {"cell_column": "who", "barcode_column": "where", "site_columns": cuts}
    return SpeltInput(in_any_order(rng, header, rows), cells, characters, options)


def melted_table(rng: Random, states: States) -> SpeltInput:
    """A row for each cell and site. A missing entry has no row, or says so."""
    cells, sites = cell_names(rng, len(states)), numbered("r", len(states[0]))
    rows = [
        [cell, site, 5 * x if isinstance(x, int) else -1]
        for cell, row in zip(cells, states, strict=True)
        for site, x in zip(sites, row, strict=True)
        if x is not None or site == sites[0] or rng.random() < 0.5
    ]
    characters = [one._replace(name="") for one in lineage_characters(sites, states)]
    text = in_any_order(rng, ["cell", "site", rng.choice(["state", "allele"])], rows)
    return SpeltInput(text, cells, characters)


def tapes(rng: Random, states: States) -> SpeltInput:
    """DNA Typewriter: an edit is the whole prefix up to its position.

    A tape has a row for each cell, or a column of its own.
    """
    length, blank = rng.choice([2, 3]), rng.choice(["NA", "None", "", "0"])
    parts, cells = by_barcode(states, length), cell_names(rng, len(states))
    rows, characters, columns = [], [], {"cell_id": cells}
    for code, part in zip(barcodes(rng, len(parts), 12), parts, strict=True):
        written: list[list[str] | None] = []
        for cell, row in zip(cells, part, strict=True):
            if None in row and part is not parts[0]:
                written.append(None)
                continue
            written.append(tape := [SYMBOLS[x - 1] for x in row if isinstance(x, int) and x])
            rows.append([cell, code, *tape, *[blank] * (length - len(tape)), rng.randint(1, 50)])
        columns[code] = ["NA" if t is None else "|".join([*t, *"U" * 6][:6]) for t in written]
        prefixes = {tuple(tape[:k]) for tape in written if tape for k in range(1, len(tape) + 1)}
        for prefix in sorted(prefixes):
            has = (None if t is None else tuple(t[: len(prefix)]) == prefix for t in written)
            digits = "".join("?" if x is None else str(int(x)) for x in has)
            characters.append(
                MeantCharacter(f"{code}_Site{len(prefix)}:{'-'.join(prefix)}", digits)
            )
    if rng.random() < 0.3:
        table = [columns, *zip(*columns.values(), strict=True)]
        return SpeltInput(to_delimited(rng, map(list, table)), cells, characters)
    header = ["Cell", "TargetBC", *numbered("Site", length), "nUMI"]
    rng.shuffle(rows)
    return SpeltInput(to_delimited(rng, [header, *rows]), cells, characters)


def pairs(rng: Random, states: States) -> SpeltInput:
    """A row for each cell and mutation that it has. A name is never a state."""
    states, cells = binary(complete(states)), cell_names(rng, len(states))
    names = [f"TP{j}:{rng.choice(['None', 'R175H', 'NA', 'del'])}" for j in range(len(states[0]))]
    if rng.random() < 0.15:
        # With one mutation a cell, only the heading tells this from a matrix of one site.
        states = [[int(j == i % 3) for j in range(len(names))] for i in range(len(cells))]
    rows = []
    for cell, row in zip(cells, states, strict=True):
        own = [name for name, x in zip(names, row, strict=True) if x]
        rows += [[cell, name] for name in own or [rng.choice(["NA", ""])]]
    text = in_any_order(rng, ["cell", rng.choice(["mutation", "variant", "gene"])], rows)
    return SpeltInput(text, cells, lineage_characters(names, states), stated={"format": "pairs"})


def gestalt(rng: Random, states: States) -> SpeltInput:
    def edit(state: int) -> str:
        return f"{state}I+{140 + state}+{'ACG'[:state]}" if state % 2 else f"{state}D+137"

    def spell(entry: Call) -> str:
        return "UNKNOWN" if not isinstance(entry, int) else edit(entry) if entry else "NONE"

    joint, cells = rng.choice("-_"), cell_names(rng, len(states))
    rows = [["cell", "ClusterIdent", "HMID"]]
    for cell, row in zip(cells, states, strict=True):
        rows.append([cell, str(rng.randrange(40)), joint.join(map(spell, row))])
    if rng.random() < 0.3:
        rows, cells = [row[1:] for row in rows], numbered("t", len(cells))
    characters = lineage_characters(numbered("target", len(states[0])), states, edit)
    return SpeltInput(to_delimited(rng, rows), cells, characters)


def target_rows(rng: Random, states: States) -> SpeltInput:
    """PEtracer: a row for each cell, integration and target."""
    cells, rows, characters = cell_names(rng, len(states)), [], []
    for number, part in enumerate(by_barcode(states, 2)):
        for cell, row in zip(cells, part, strict=True):
            for target, x in zip(("HEK3", "RNF2"), row, strict=True):
                if x is not None or not number:
                    call = "NA" if not isinstance(x, int) else SYMBOLS[x - 1][:5] if x else "None"
                    rows.append([cell, f"intID{number}", target, call])
        characters += lineage_characters(["", ""], part)
    text = in_any_order(rng, ["cellBC", "intID", "target_site", "state"], rows)
    return SpeltInput(text, cells, characters, stated={"barcode_column": ["intID", "target_site"]})
