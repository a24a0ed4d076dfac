"""One table of states, as each pipeline and program writes it, with what the file means.

The files are written here by the formats' descriptions, with none of msadh's writers.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from random import Random
from typing import Any

from msadh.model.instance import Instance

Table = list[list[int | None]]
"""A row a cell. 0 is unedited, 1 to 3 are edits, and None is missing."""
Meant = Mapping[str, Mapping[str, set[str] | None]]
"""For each cell and site, its edits there, or None if they are unknown."""
Written = tuple[str, dict[str, Any], Meant]


def to_table(instance: Instance) -> Table:
    """Three characters make a site. A last cell has all unedited, and the one before all edited."""
    table: Table = []
    for row in instance.to_strings():
        parts = [row[start : start + 3] for start in range(0, min(len(row), 24), 3)]
        table.append([None if "?" in part else part.find("1") + 1 for part in [*parts, "0", "1"]])
    return [*table, [1] * len(table[0]), [0] * len(table[0])]


def to_text(rng: Random, header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    separator = rng.choice(",\t;")
    return "".join(separator.join(map(str, row)) + "\n" for row in [header, *rows])


def _meant(table: Table, sites: Sequence[str], edits: Callable[[int], Iterable[str]]) -> Meant:
    return {
        f"cell{i}": {
            s: None if x is None else set(edits(x) if x else ())
            for s, x in zip(sites, row, strict=True)
        }
        for i, row in enumerate(table)
    }


def _wide(table: Table, rng: Random) -> Written:
    options: Any
    zero, gap, options = rng.choice(
        [
            ("0", "-1", {}),
            ("NONE", "UNKNOWN", {}),
            ("[]", "NA", {}),
            ("*", "-", {}),
            ("4", "9", {"unedited": 4, "unknown": 9}),
            ("x", "-9", {"unedited": "x", "unknown": "-9"}),
        ]
    )
    name = rng.choice([lambda x: str(x + 4), lambda x: f"{x}D+120"][: 2 - (zero == "4")])
    sites = [f"r{j}" for j in range(len(table[0]))]
    rows = [[gap if x is None else name(x) if x else zero for x in row] for row in table]
    cells = [f"cell{i}" for i in range(len(table))]
    meant = _meant(table, sites, lambda x: [name(x)])
    if rng.random() < 0.3:
        return to_text(rng, ["site", *cells], zip(sites, *rows, strict=True)), options, meant
    counts = [[rng.randint(0, 9), rng.randint(1, 900), rng.choice(["gut", "lung"])] for _ in rows]
    lines = (
        [cell, *more[:1], *row, *more[1:]]
        for cell, row, more in zip(cells, rows, counts, strict=True)
    )
    return to_text(rng, ["cell", "cluster_id", *sites, "nUMI", "tissue"], lines), options, meant


def _ordered(table: Table, rng: Random) -> Written:
    sites = [f"r{j}" for j in range(len(table[0]))]
    rows = ([f"cell{i}", *("?" if x is None else x for x in row)] for i, row in enumerate(table))
    meant = _meant(table, sites, lambda x: map(str, range(1, x + 1)))
    return to_text(rng, ["cell", *sites], rows), {"states": "ordered"}, meant


def _in_pairs(table: Table) -> list[tuple[str, str, list[int | None]]]:
    """Two sites a barcode. A barcode with nothing known has no row."""
    rows = (
        (f"cell{i}", f"BC{j}", row[j : j + 2])
        for i, row in enumerate(table)
        for j in range(0, len(row) - 1, 2)
    )
    return [row for row in rows if row[2] != [None, None]]


def _alleles(table: Table, rng: Random) -> Written:
    def name(x: int | None) -> str:
        return "NA" if x is None else f"GA[{x}:2D]TC" if x else rng.choice(["GA[None]TC", "None"])

    width = len(table[0]) // 2 * 2
    sites = [f"BC{j // 2 * 2}_r{j % 2 + 1}" for j in range(width)]
    meant = _meant([row[:width] for row in table], sites, lambda x: [name(x)])
    rows = [
        [cell, code, *map(name, pair), rng.randint(1, 50)] for cell, code, pair in _in_pairs(table)
    ]
    rows += rng.sample(rows, rng.randint(0, 2))
    rng.shuffle(rows)
    if rng.random() < 0.5:
        return to_text(rng, ["cellBC", "intBC", "r1", "r2", "UMI"], rows), {}, meant
    options = {"cell_column": "who", "barcode_column": "where", "site_columns": ["r1", "r2"]}
    return to_text(rng, ["who", "where", "r1", "r2", "r3"], rows), options, meant


def _tapes(table: Table, rng: Random) -> Written:
    blank, name = rng.choice([("0", str), ("NA", lambda x: "ACG"[x - 1] + "GGA")])
    rows, meant = [], {f"cell{i}": dict[str, set[str] | None]() for i in range(len(table))}
    for known in meant.values():
        known |= dict.fromkeys(f"BC{j}_Site{k}" for j in range(len(table[0])) for k in (1, 2))
    for cell, code, pair in _in_pairs(table):
        written = [name(x) for x in pair if x]
        rows.append([cell, code, *[*written, blank, blank][:2], rng.randint(1, 50)])
        for k in (1, 2):
            meant[cell][f"{code}_Site{k}"] = {"-".join(written[:k])} if len(written) >= k else set()
    rng.shuffle(rows)
    return to_text(rng, ["Cell", "TargetBC", "Site1", "Site2", "nUMI"], rows), {}, meant


def _pairs(table: Table, rng: Random) -> Written:
    table = [[int(bool(x)) for x in row] for row in table]
    rows = [(f"cell{i}", f"m{j}") for i, row in enumerate(table) for j, x in enumerate(row) if x]
    rows.append((f"cell{len(table) - 1}", "NA"))
    rng.shuffle(rows)
    meant = _meant(table, [f"m{j}" for j in range(len(table[0]))], lambda x: "1")
    return to_text(rng, ["cell", "mutation"], rows), {}, meant


def _gestalt(table: Table, rng: Random) -> Written:
    def name(x: int | None) -> str:
        return "UNKNOWN" if x is None else f"{x}I+150+AT" if x else "NONE"

    rows = (
        [f"cell{i}", rng.randint(0, 40), "-".join(map(name, row))] for i, row in enumerate(table)
    )
    meant = _meant(table, [f"target{j + 1}" for j in range(len(table[0]))], lambda x: [name(x)])
    return to_text(rng, ["cell", "ClusterIdent", "HMID"], rows), {}, meant


def _vcf(table: Table, rng: Random) -> Written:
    def call(x: int | None) -> str:
        return "./." if x is None else rng.choice([f"0/{x}", f"{x}|0", f"{x}/{x}", str(x)]) + ":7"

    header = "#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT " + " ".join(
        f"cell{i}" for i in range(len(table))
    )
    records = (
        f"1 {j} . A C,G,T . PASS . GT:DP " + " ".join(map(call, column))
        for j, column in enumerate(zip(*table, strict=True))
    )
    meant = {
        f"cell{i}": {
            f"1:{j}:A/{base}": None if x is None else {"1"} if x == allele else set()
            for j, x in enumerate(row)
            for allele, base in enumerate("CGT", 1)
        }
        for i, row in enumerate(table)
    }
    return "\n".join(["##fileformat=VCFv4.2", header, *records]).replace(" ", "\t"), {}, meant


def _tnt(table: Table, rng: Random) -> Written:
    off = rng.randrange(len(table[0]))
    rows = (
        f"cell{i} " + "".join(rng.choice(["?", "[01]"]) if x is None else str(x) for x in row)
        for i, row in enumerate(table)
    )
    text = "\n".join(
        [f"xread 'a; b' {len(table[0])} {len(table)}", *rows, f"; ccode ]{off}; proc/;"]
    )
    sites = [f"c{j + 1}" for j in range(len(table[0])) if j != off]
    meant = _meant([row[:off] + row[off + 1 :] for row in table], sites, lambda x: [str(x)])
    return text, {"states": "lineage"}, meant


def _nexus(table: Table, rng: Random) -> Written:
    """Ordered states in any symbols, from any ancestor, less a character and a taxon."""
    symbols, width = rng.choice(["0123", "abcd", "01AB"]), len(table[0])
    off, gone = rng.randrange(width), rng.randrange(len(table))
    roots = [rng.choice([0, 0, 1, 3]) for _ in range(width)]
    rows = (
        f"ce[x]ll{i} " + "".join("?" if x is None else symbols[x] for x in row)
        for i, row in enumerate(table)
    )
    ancestors = ", ".join(f"{symbols[root]}: {j + 1}" for j, root in enumerate(roots))
    exclusion = rng.choice(["exset * x = ", "exclude ", "eliminate "])
    types = rng.choice(
        ["options deftype=irrev", f"typeset * t = unord: {off + 1}, irrev: remainder"]
    )
    text = (
        f"#NEXUS\nbegin data; dimensions ntax={len(table)} nchar={width};\n"
        f'format symbols="{symbols}";\n'
        + "\n".join(["matrix", *rows])
        + f"\n; end;\nbegin paup; {types}; ancstates * a = {ancestors};\n"
        f"{exclusion}{off + 1}; delete {rng.choice([gone + 1, f'cell{gone}'])}; end;\n"
    )

    def steps(x: int | None, root: int) -> set[str] | None:
        return (
            None if x is None else set(symbols[min(x, root) : max(x, root) + 1]) - {symbols[root]}
        )

    meant = {
        f"cell{i}": {f"c{j + 1}": steps(x, roots[j]) for j, x in enumerate(row) if j != off}
        for i, row in enumerate(table)
        if i != gone
    }
    return text, {}, meant


WRITERS: dict[str, Callable[[Table, Random], Written]] = {
    write.__name__[1:]: write
    for write in (_wide, _ordered, _alleles, _tapes, _pairs, _gestalt, _vcf, _tnt, _nexus)
}
