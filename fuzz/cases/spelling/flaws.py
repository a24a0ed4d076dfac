"""Inputs with one flaw each. No reading of them is right, so they must be refused."""

from random import Random
from typing import Any

from .meaning import SpeltInput, States, binary, complete, numbered, to_delimited

Rows = list[list[Any]]


def _table(states: States) -> Rows:
    cells, sites = numbered("cell", len(states)), numbered("r", len(states[0]))
    rows = (
        [cell, *(4 * x if isinstance(x, int) else -1 for x in row)]
        for cell, row in zip(cells, states, strict=True)
    )
    return [["cell", *sites], *rows]


def _with(rows: Rows, row: int, column: int, value: object) -> Rows:
    return [
        [value if (i, j) == (row, column) else x for j, x in enumerate(own)]
        for i, own in enumerate(rows)
    ]


def flawed_table(rng: Random, states: States) -> SpeltInput:
    rows = _table(states)
    i, j = rng.randrange(2, len(rows)), rng.randrange(2, len(rows[0]))
    calls = [
        [row[0], f"mut{k}", int(x != 0), rng.randint(9, 99) * (x != 0)]
        for row in rows[1:]
        for k, x in enumerate(row[1:])
    ]
    shares = [[row[0], *(round(rng.uniform(0.01, 0.99), 3) for _ in row[1:])] for row in rows[1:]]
    depths = iter(rng.sample(range(5, 400), len(rows) * len(rows[0])))
    reads = [[row[0], *(next(depths) * (x > 0) for x in row[1:])] for row in rows[1:]]
    flawed: dict[str, tuple[Rows, dict[str, Any]]] = {
        "a short row": ([*rows[:i], rows[i][:-1], *rows[i + 1 :]], {}),
        "a long row": ([*rows[:i], [*rows[i], 4], *rows[i + 1 :]], {}),
        "two cells of one name": (_with(rows, i, 0, rows[1][0]), {}),
        "two sites of one name": (_with(rows, 0, j, rows[0][1]), {}),
        "a value that is no state": (_with(rows, i, j, rng.choice(["2.5", "-9", "#REF!"])), {}),
        "a row of totals": ([*rows, [rng.choice(["Total", "Sum"]), *rows[1][1:]]], {}),
        "no row": (rows[:1], {}),
        "counts and no threshold": (
            [["cell", *(f"chr1:{k}00" for k in range(1, len(rows[0])))], *reads],
            {},
        ),
        "a filter of UMIs and no UMIs": (rows, {"min_umi": 3}),
        "a share above 1": (rows, {"max_cell_missing": 1.5}),
        "probabilities for calls": ([rows[0], *shares], {}),
        "a value both unedited and unknown": (rows, {"unedited": 4, "unknown": 4}),
        "no such column": (rows, {rng.choice(["site_columns", "ignore_columns"]): ["r1", "r99"]}),
        "no such column of cells": (rows, {"cell_column": "who"}),
        "no row with that value": (rows, {"only": {"r1": "77"}}),
        "a state above a genotype's": (_with(rows, i, j, 4), {"states": "genotype"}),
        "another format than stated": (
            rows,
            {"format": rng.choice(["vcf", "nexus", "phylip", "tnt", "fasta"])},
        ),
        "pairs with no reads": (
            [["cell", "mutation", "reads"], *([*c[:2], c[3]] for c in calls)],
            {},
        ),
    }
    lines, options = flawed[flaw := rng.choice(sorted(flawed))]
    return SpeltInput(to_delimited(rng, lines), [], [], options, flaw=flaw)


def flawed_file(rng: Random, states: States) -> SpeltInput:
    """A sound file in a format that states its own shape, with one part changed."""
    rows = ["".join(map(str, row)) for row in binary(complete(states))]
    height, width, i = len(rows), len(rows[0]), rng.randrange(1, len(rows))
    body = "".join(f"sp{k} {row}\n" for k, row in enumerate(rows))
    line, calls = f"sp{i} {rows[i]}\n", "\t".join(f"0/{row[0]}" for row in rows)
    in_rows = {
        "a short row": (line, line[:-2] + "\n"),
        "a long row": (line, line[:-1] + "0\n"),
        "a third state": (line, line[:-2] + "2\n"),
        "a stray letter": (line, line[:-2] + "z\n"),
        "two taxa of one name": (line, f"sp0 {rows[i]}\n"),
    }
    counted = in_rows | {
        "a row too few": (line, ""),
        "a row too many": (line, f"{line}more {rows[0]}\n"),
    }
    commands = [
        f"exclude {width + 1}",
        "exclude 0",
        "exclude nosuchset",
        "delete nobody",
        f"delete 1-{height}",
        "assume exset=none",
        "ctype dollo: 1",
        "options deftype=unord",
        "ancstates * a = 7x: 1",
        "wtset * w = -1: 1",
        "wtset * w (vector) = 1 2",
        f"wtset * w (vector) = 12{' 1' * (width - 2)}",
    ]
    files = [
        (
            f"#NEXUS\nbegin data; dimensions ntax={height} nchar={width};\n"
            f"format datatype=standard;\nmatrix\n{body};\nend;\nbegin paup; end;\n",
            counted
            | {f"the command {text}": ("paup;", f"paup; {text};") for text in commands}
            | {"an open comment": (line, f"[{line}"), "DNA": ("standard", "dna")}
            | {
                "a second matrix": (
                    "begin paup;",
                    f"begin data; dimensions ntax={height} nchar={width}; matrix\n{body};",
                )
            },
        ),
        (
            f"xread\n{width} {height}\n{body};\nproc /;\n",
            counted
            | {
                "no such character": ("proc /", f"ccode ] {width}"),
                "DNA": ("xread", "nstates dna; xread"),
            }
            | {
                "no such taxon": ("proc /", "taxcode - nobody"),
                "a step matrix": ("proc /", "costs 0 = 0>1 5"),
            },
        ),
        (f"{height} {width}\n{body}", counted),
        (
            "".join(f">sp{k}\n{row}\n" for k, row in enumerate(rows)),
            {
                flaw: (f">{old.replace(' ', chr(10))}", f">{new.replace(' ', chr(10))}")
                for flaw, (old, new) in in_rows.items()
            },
        ),
        (
            "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t"
            + "\t".join(numbered("sp", height))
            + f"\n1\t7\t.\tA\tC\t.\tPASS\t.\tGT\t{calls}\n",
            {
                "a call too few": (calls, calls[4:]),
                "a call too many": (calls, f"{calls}\t0/1"),
                "an allele that is not listed": (calls, f"0/2{calls[3:]}"),
                "a call that is none": (calls, f"a/b{calls[3:]}"),
                "two samples of one name": ("\tsp2\t", "\tsp1\t"),
            },
        ),
    ]
    text, changes = rng.choices(files, [len(changes) for _, changes in files])[0]
    flaw = rng.choice(sorted(changes))
    return SpeltInput(text.replace(*changes[flaw]), [], [], flaw=flaw)


def flawed_costs(rng: Random, states: States) -> SpeltInput:
    table = _table(states)
    sites = table[0][1:]
    edits = sorted(
        {(site, x) for row in table[1:] for site, x in zip(sites, row[1:], strict=True) if x > 0}
    )
    priors: Rows = [["character", "state", "probability"], *([*edit, 0.25] for edit in edits)]
    weights: Rows = [["site", "weight"], *([site, 2] for site in sites)]
    i, j = rng.randrange(1, len(priors)), rng.randrange(1, len(weights))
    flawed: dict[str, dict[str, Rows]] = {
        "a prior outside (0, 1]": {
            "priors": _with(priors, i, 2, rng.choice([0, 1.5, -0.1, "nan"]))
        },
        "a prior that is no number": {"priors": _with(priors, i, 2, "rare")},
        "an edit with no prior": {"priors": priors[:i] + priors[i + 1 :]},
        "two priors for one edit": {"priors": [*priors, [*priors[i][:2], 0.5]]},
        "no priors at all": {"priors": priors[:1]},
        "both priors and weights": {"priors": priors, "weights": weights},
        "a weight out of range": {
            "weights": _with(weights, j, 1, rng.choice([-1, 1_000_001, "inf"]))
        },
        "a site with no weight": {"weights": weights[:j] + weights[j + 1 :]},
        "two weights for one site": {"weights": [*weights, [weights[j][0], 3]]},
        "too few weights": {"weights": [[2.5] for _ in sites[1:]]},
        "too many weights": {"weights": [[2.5] for _ in range(len(edits) + len(sites))]},
    }
    flaw = rng.choice(sorted(flawed))
    files = {keyword: to_delimited(rng, rows) for keyword, rows in flawed[flaw].items()}
    return SpeltInput(to_delimited(rng, table), [], [], files=files, flaw=flaw)
