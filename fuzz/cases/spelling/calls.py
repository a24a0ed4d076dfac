"""Inputs whose entries are counts or words, or which are filtered as they are read."""

import math
from collections import Counter
from random import Random
from typing import Any

from .long_tables import allele, by_barcode, in_any_order
from .meaning import (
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


def counts(rng: Random, states: States) -> SpeltInput:
    """Reads, frequencies or words, in a table, a row for each pair, or MatrixMarket."""
    layout, style = rng.choice(["wide", "long", "mtx"]), rng.choice(["reads", "shares", "words"])
    options: Any
    absent, present, options = {
        "reads": (["0", "0", "2"], ["3", "17", "40"], {"threshold": 3}),
        "shares": (["0", "0.02", "0.49"], ["0.5", "0.93", "1"], {"threshold": 0.5}),
        "words": (["neg"], ["het", "hom"], {"mutated": ["het", "hom"], "unedited": "neg"}),
    }["reads" if layout == "mtx" else style]
    states = binary(complete(states) if layout == "mtx" else states)
    rows = [
        ["NA" if x is None else rng.choice(present if x else absent) for x in row] for row in states
    ]
    cells, sites = cell_names(rng, len(rows)), [f"{310 + j}_T_C" for j in range(len(rows[0]))]
    places = [(i, j, value) for i, row in enumerate(rows) for j, value in enumerate(row)]
    if layout == "wide":
        text = to_delimited(
            rng, [["cell", *sites], *([cell, *row] for cell, row in zip(cells, rows, strict=True))]
        )
    elif layout == "long":
        pairs = [[cells[i], sites[j], value, rng.randint(40, 60)] for i, j, value in places]
        text = in_any_order(rng, ["cell", "variant", "alt", "depth"], pairs)
        options |= {
            "format": "alleles",
            "cell_column": "cell",
            "barcode_column": "variant",
            "site_columns": ["alt"],
        }
    else:
        step = rng.choice([1, -1])
        listed = [(*(i + 1, j + 1)[::step], value) for i, j, value in places if value != "0"]
        lines = [(*(len(cells), len(sites))[::step], len(listed)), *rng.sample(listed, len(listed))]
        text = "%%MatrixMarket matrix coordinate integer general\n% cellSNP\n"
        text += to_delimited(rng, lines, " ").replace('"', "")
        cells, options = numbered("t", len(cells)), options | {"transpose": step < 0}
    return SpeltInput(text, cells, lineage_characters([""] * len(sites), states), options)


def sparse_table(rng: Random, states: States) -> SpeltInput:
    """Sites with too many unknowns go first, and then such cells."""
    cells, sites = cell_names(rng, len(states)), numbered("r", len(states[0]))
    rows = [[4 * x if isinstance(x, int) else -1 for x in row] for row in states]
    most_of_site, most_of_cell = rng.choice([1, 0.25, 0.2]), rng.choice([1, 0.25, 0.2, 0])
    columns = [
        j
        for j, column in enumerate(zip(*rows, strict=True))
        if column.count(-1) / len(rows) <= most_of_site
    ]
    if len(columns) < 2:
        most_of_site, columns = 1, list(range(len(sites)))
    kept = [
        i
        for i, row in enumerate(rows)
        if sum(row[j] < 0 for j in columns) / len(columns) <= most_of_cell
    ]
    left = [[states[i][j] for j in columns] for i in kept]
    limits = {"max_site_missing": most_of_site, "max_cell_missing": most_of_cell}
    return SpeltInput(
        to_delimited(
            rng, [["cell", *sites], *([cell, *row] for cell, row in zip(cells, rows, strict=True))]
        ),
        [cells[i] for i in kept],
        lineage_characters([sites[j] for j in columns], left),
        {name: most for name, most in limits.items() if most < 1},
    )


def raw_alleles(rng: Random, states: States) -> SpeltInput:
    """With rows that the UMI filters must drop, in two clones, and with priors estimated."""
    parts, cells = by_barcode(complete(states), 2), cell_names(rng, len(states))
    clones, codes = [rng.choice("12") for _ in cells], barcodes(rng, len(parts), 14)
    least, options = rng.choice([0, 5]), dict[str, Any]()
    if least:
        options["min_umi"] = least
    if rng.random() < 0.5:
        options["top_umi"] = True
    rows, seen = [], dict[tuple[str, str], set[Any]]()
    for code, part in zip(codes, parts, strict=True):
        for cell, clone, row in zip(cells, clones, part, strict=True):
            umis = rng.choice([5, 6, 30] if code == codes[0] else [4, 5, 6, 30])
            calls: list[tuple[list[Any], int]] = [(list(row), umis)]
            if rng.random() < 0.3 and ("top_umi" in options or least):
                rival = [rng.randrange(4) for _ in row]
                calls.append((rival, umis - 1 if "top_umi" in options else least - 1))
            for call, count in calls:
                rows.append(
                    [
                        cell,
                        code,
                        *(allele(x) if isinstance(x, int) and x else "None" for x in call),
                        count,
                        clone,
                    ]
                )
            if umis < least:
                row[:] = None, None
            else:
                seen.setdefault((code, clone), set()).update(filter(None, row))
    heading = rng.choice(["UMI", "molecules"]) if options else "UMI"
    options |= {"umi_column": heading} if heading != "UMI" else {}
    text = in_any_order(rng, ["cellBC", "intBC", "r1", "r2", heading, "lineageGrp"], rows)
    own = list(range(len(cells)))
    if rng.random() < 0.5:
        own, options["only"] = [i for i in own if clones[i] == clones[0]], {"lineageGrp": clones[0]}
    characters = [
        character
        for code, part in zip(codes, parts, strict=True)
        for character in lineage_characters(
            [f"{code}_r1", f"{code}_r2"], [part[i] for i in own], allele
        )
    ]
    if len(seen) > 1 and rng.random() < 0.5:
        options["estimate_priors"] = True
        groups = Counter(allele(state) for alleles in seen.values() for state in alleles)
        shares = (groups[one.name.partition(":")[2]] / len(seen) for one in characters)
        characters = [
            one._replace(weight=-math.log(share))
            for one, share in zip(characters, shares, strict=True)
        ]
    return SpeltInput(text, [cells[i] for i in own], characters, options)
