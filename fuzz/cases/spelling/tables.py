"""Tables with a row a taxon and a column a site, or the other way round."""

from collections.abc import Callable
from random import Random
from typing import Any, NamedTuple

from .meaning import (
    Call,
    SpeltInput,
    States,
    binary,
    cell_names,
    edits_of,
    lineage_characters,
    numbered,
    steps_of,
    to_delimited,
    with_polymorphisms,
)

_METADATA: dict[str, Callable[[Random], object]] = {
    "cluster_id": lambda rng: rng.randrange(4),
    "nUMI": lambda rng: rng.randint(1, 900),
    "batch": lambda rng: rng.randrange(2),
    "tissue": lambda rng: rng.choice(["gut", "lung"]),
    "pseudotime": lambda rng: round(rng.uniform(0.01, 0.99), 3),
}


class Convention(NamedTuple):
    """How a pipeline writes the states, and the keywords that this needs."""

    unedited: str
    missing: str
    edit: Callable[[int], str]
    options: dict[str, Any]

    def spell(self, entry: Call, polymorphism: str = "{}|{}") -> str:
        if isinstance(entry, tuple):
            return polymorphism.format(*map(self.spell, entry))
        return self.missing if entry is None else self.edit(entry) if entry else self.unedited


def draw_convention(rng: Random) -> Convention:
    missing = rng.choice(["-1", "-1", "-", "?", "", "NA", "N/A", "NaN", "null", "missing"])
    step = rng.choice([4, 7, 113])

    def number(state: int) -> str:
        return str(step * state)

    def allele(state: int) -> str:
        return f"{state}D+{step}"

    return rng.choice(
        [
            *[Convention("0", missing, number, {})] * 3,
            Convention(rng.choice(["[]", "WT", "uncut", "*"]), missing, allele, {}),
            Convention("NONE", "UNKNOWN", allele, {}),
            Convention("0", "-9", number, {"unknown": -9}),
            Convention("x", "lost", allele, {"unedited": "x", "unknown": "lost"}),
            # As in intMEMOIR, 0 is then an edit.
            Convention("1", missing, lambda state: str(step * (state - 1)), {"unedited": 1}),
        ]
    )


def site_names(rng: Random, count: int) -> list[str]:
    return numbered(rng.choice(["r", "c", "site", "site_", "target"]), count, rng.randrange(2))


def lineage_table(rng: Random, states: States) -> SpeltInput:
    convention, sites = draw_convention(rng), site_names(rng, len(states[0]))
    polymorphism = rng.choice(["{}|{}", "({}, {})", "{{{} {}}}"])
    if convention.unedited == "0":
        states = with_polymorphisms(rng, states, 3)
    cells = [[convention.spell(x, polymorphism) for x in row] for row in states]
    characters = lineage_characters(sites, states, convention.edit)
    spelling = SpeltInput("", cell_names(rng, len(states)), characters, dict(convention.options))
    return _laid_out(rng, spelling, sites, cells)


def mutation_table(rng: Random, states: States) -> SpeltInput:
    """Binary calls, some under names that hold a word for a state."""
    options: Any
    zero, ones, missing, options = rng.choice(
        [
            ("0", ["1"], rng.choice(["?", "-1", "NA", "."]), {}),
            ("0.0", ["1.0"], "", {}),
            ("FALSE", ["TRUE"], "NA", {}),
            ("0/0", ["0/1", "1/1"], "./.", {}),
            ("0", ["1", "2"], "3", {"states": "genotype"}),
            ("0", ["1", "3"], "2", {"states": "genotype", "unknown": 2}),
        ]
    )
    states, width = binary(states), len(states[0])
    genes = [f"TP{j}:{rng.choice(['None', 'R175H', 'WT', 'del'])}" for j in range(width)]
    sites = rng.choice([genes, numbered("mut", width), [f"chr2:{j + 1}00" for j in range(width)]])
    cells = [[missing if x is None else rng.choice(ones) if x else zero for x in r] for r in states]
    spelling = SpeltInput(
        "", cell_names(rng, len(states)), lineage_characters(sites, states), options
    )
    return _laid_out(rng, spelling, sites, cells)


def ordered_table(rng: Random, states: States) -> SpeltInput:
    root, sites = rng.choice([0, 0, 1, 2]), site_names(rng, len(states[0]))
    states = with_polymorphisms(rng, states, 3)
    cells = [[Convention("0", "?", str, {}).spell(x) for x in row] for row in states]
    columns = zip(sites, zip(*states, strict=True), strict=True)
    characters = [step for site, column in columns for step in steps_of(site, column, root)]
    options = {"states": "ordered"} | ({"unedited": root} if root else {})
    spelling = SpeltInput("", cell_names(rng, len(states)), characters, options)
    return _laid_out(rng, spelling, sites, cells)


def chosen_part(rng: Random, states: States) -> SpeltInput:
    """Some of the sites, for the cells of one clone, perhaps with the unknowns as zeros."""
    sites, cells = site_names(rng, len(states[0])), cell_names(rng, len(states))
    clones = [rng.choice(["A", "B", "AB"]) for _ in cells]
    convention = Convention("0", "-1", lambda state: str(5 * state), {})
    rows = [
        [cell, clone, *map(convention.spell, row)]
        for cell, clone, row in zip(cells, clones, states, strict=True)
    ]
    own = [i for i, clone in enumerate(clones) if clone == clones[0]]
    kept = rng.sample(sites, rng.randint(2, len(sites)))
    options: dict[str, Any] = {"only": {"clone": clones[0]}}
    others = [site for site in sites if site not in kept]
    options |= rng.choice([{"site_columns": kept}, {"ignore_columns": others}])
    if rng.random() < 0.3:
        options["missing"], states = "zero", [[x or 0 for x in row] for row in states]
    characters = [
        edit
        for site in kept
        for edit in edits_of(site, [states[i][sites.index(site)] for i in own], convention.edit)
    ]
    text = to_delimited(rng, [["cell", "clone", *sites], *rows])
    return SpeltInput(text, [cells[i] for i in own], characters, options, {"states": "lineage"})


def _laid_out(
    rng: Random, spelling: SpeltInput, sites: list[str], cells: list[list[str]]
) -> SpeltInput:
    """The usual layouts must be read unaided. The others may be refused until they are stated."""
    layout = rng.choice(["labelled", "labelled", "metadata", "corner", "R", "turned", "bare"])
    rows: list[list[Any]] = [[name, *row] for name, row in zip(spelling.taxa, cells, strict=True)]
    rows.insert(0, [rng.choice(["cell", "cellBC", "taxon", "id"]), *sites])
    stated: dict[str, Any] = {"header": True, "names": True, "transpose": False}
    if layout == "metadata":
        stated["ignore_columns"] = rng.sample(sorted(_METADATA), rng.randint(1, 2))
        for heading in stated["ignore_columns"]:
            place = rng.choice([1, len(rows[0])])
            for row in rows:
                row.insert(place, heading if row is rows[0] else _METADATA[heading](rng))
    elif layout in ("corner", "R"):
        rows[0][:1] = [""] * (layout == "corner")
    elif layout == "turned":
        rows[0][0] = rng.choice(["site", "mutation"])
        rows, stated["transpose"] = list(map(list, zip(*rows, strict=True))), True
    elif layout == "bare":
        # Nothing tells a first row of alleles from a header, or variants' rows from cells'.
        rows, stated = [row[1:] for row in rows[1:]], {}
        spelling.options |= {"header": False, "names": False}
        spelling.taxa = numbered("t", len(rows))
        spelling.characters = [one._replace(name="") for one in spelling.characters]
    preamble = rng.choice(["", "", "", "# made by a pipeline, version 2\n", "\n"])
    # A row of nothing but empty cells is a blank line.
    rows = [row if any(map(str, row)) else ["NA"] * len(row) for row in rows]
    spelling.content = preamble + to_delimited(rng, rows)
    spelling.stated = None if layout in ("labelled", "corner") else stated
    return spelling
