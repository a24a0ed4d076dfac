"""Read a matrix file into an Instance."""

import math
import re
from dataclasses import replace

from msadh.errors import InputError
from msadh.formats.text import PathLike, read_text
from msadh.instance import Character, Instance

FORMATS = ("csv", "tsv", "bits", "fasta", "nexus", "phylip", "sphyr", "scite", "h5ad")


def read_matrix(
    path: PathLike,
    *,
    format: str | None = None,
    transpose: bool = False,
    priors: PathLike | None = None,
    weights: PathLike | None = None,
    missing: str = "free",
    encoding: str | None = None,
    header: bool | None = None,
    names: bool | None = None,
    ignore_columns: tuple[str, ...] = (),
    states: str | None = None,
    layer: str | None = None,
) -> Instance:
    text = read_text(path, encoding=encoding)
    lines = [line for line in text.splitlines() if line.strip()]
    if not lines:
        raise InputError("the file is empty", str(path))
    if "#cells" in lines[0]:
        found = Instance.from_strings("".join(x.replace("-1", "?").split()) for x in lines[2:])
    elif lines[0].upper().startswith("#NEXUS") or re.fullmatch(r"\s*\d+ +\d+\s*", lines[0]):
        body = re.search(r"(?is)\bmatrix\s(.*?);", text)
        pairs = [x.split() for x in (body[1].strip().splitlines() if body else lines[1:])]
        rows = [pair[1].replace("-", "?") for pair in pairs]
        found = Instance.from_strings(rows, taxa=[pair[0] for pair in pairs])
    elif not lines[0].strip("01?"):
        found = Instance.from_strings(lines)
    else:
        head, *table = (re.split("[,\t]", line) for line in lines)
        characters: list[Character] = []
        must, allowed = [0] * len(table), [0] * len(table)
        for j, site in enumerate(head[1:], 1):
            edits = sorted({row[j] for row in table} - {"0", "-1", "-", "?"}, key=int)
            bit = {state: 1 << len(characters) + k for k, state in enumerate(edits)}
            characters += [Character(site, state) for state in edits]
            whole = sum(bit.values())
            for i, row in enumerate(table):
                must[i] |= bit.get(row[j], 0)
                allowed[i] |= 0 if row[j] == "0" else bit.get(row[j], whole)
        taxa = tuple(row[0] for row in table)
        found = Instance(taxa, tuple(characters), tuple(must), tuple(allowed), (1,) * len(characters))
        if priors:
            cells = [line.split(",") for line in read_text(priors).split()]
            p = {(head[int(a) + 1] if a.isdigit() else a, b): c for a, b, c in cells}
            found = found.with_weights([-math.log(float(p[c.site, c.state or ""])) for c in characters])
    found = replace(found, notes=(f"{found.num_taxa} taxa, {found.num_characters} characters",))
    return found.with_unknowns_as_zero() if missing == "zero" else found
