"""Priors and weights, in each layout, for sites by name or by position."""

import json
import math
from random import Random
from typing import Any

from . import long_tables
from .meaning import SpeltInput, States, cell_names, lineage_characters, to_delimited
from .tables import Convention, site_names

_PLAIN = Convention("0", "-1", lambda state: str(4 * state), {})


def draw_prior(rng: Random) -> float:
    return round(rng.uniform(0.001, 0.9), 4)


def _plain_table(rng: Random, states: States) -> tuple[SpeltInput, list[str]]:
    sites, cells = site_names(rng, len(states[0])), cell_names(rng, len(states))
    rows = [[cell, *map(_PLAIN.spell, row)] for cell, row in zip(cells, states, strict=True)]
    text = to_delimited(rng, [["cell", *sites], *rows])
    return SpeltInput(text, cells, lineage_characters(sites, states, _PLAIN.edit)), sites


def set_costs(spelling: SpeltInput, costs: dict[str, float]) -> None:
    spelling.characters = [one._replace(weight=costs[one.name]) for one in spelling.characters]


def priors_by_site(rng: Random, states: States) -> SpeltInput:
    """They also list edits that nobody has, and may leave some to a default."""
    spelling, sites = _plain_table(rng, states)
    priors = {(j, _PLAIN.edit(x)): draw_prior(rng) for j in range(len(sites)) for x in (1, 2, 3)}
    listed = rng.sample(sorted(priors), len(priors))
    if rng.random() < 0.3 and len(spelling.characters) > 1:
        site, _, state = rng.choice(spelling.characters).name.rpartition(":")
        listed.remove(lacking := (sites.index(site), state))
        spelling.options["default_prior"] = priors[lacking]
    keys: list[Any] = rng.choice([sites, [site.upper() for site in sites], list(range(len(sites)))])
    if keys[0] == 0 and rng.random() < 0.3:
        keys, spelling.options["count_sites_from"] = [key + 1 for key in keys], 1
    layout = rng.choice(["table", "table", "bare", "json", "dictionary"])
    if layout in ("table", "bare"):
        rows: list[list[Any]] = [
            ["character", "state", rng.choice(["probability", "freq"]), "count"]
        ]
        rows += [[keys[j], state, priors[j, state], rng.randint(1, 9)] for j, state in listed]
        order = rng.sample(range(4), 4) if layout == "table" else range(3)
        rows = [[row[k] for k in order] for row in rows[layout == "bare" :]]
        spelling.files["priors"] = to_delimited(rng, rows)
    else:
        nested: dict[str, dict[str, float]] = {}
        for j, state in listed:
            nested.setdefault(str(keys[j]), {})[state] = priors[j, state]
        if layout == "json":
            spelling.files["priors"] = json.dumps(nested)
        else:
            spelling.options["priors"] = nested
    set_costs(spelling, {f"{sites[j]}:{state}": -math.log(p) for (j, state), p in priors.items()})
    return spelling


def priors_by_allele(rng: Random, states: States) -> SpeltInput:
    """The edit of a tape takes the prior of its prefix, or else of its last symbol."""
    if rng.random() < 0.5:
        spelling, alleles = (
            long_tables.allele_table(rng, states),
            map(long_tables.allele, (1, 2, 3)),
        )
        priors = {name: draw_prior(rng) for name in alleles}
    else:
        spelling, symbols = long_tables.tapes(rng, states), long_tables.SYMBOLS
        priors = {name: draw_prior(rng) for name in (*symbols, "-".join(rng.choices(symbols, k=2)))}
    if rng.random() < 0.3:
        spelling.options["priors"] = priors
    else:
        rows = [(name, rng.randint(1, 9), prior) for name, prior in priors.items()]
        spelling.files["priors"] = to_delimited(rng, [("indel", "count", "freq"), *rows])
    edits = {one.name: one.name.partition(":")[2] for one in spelling.characters}
    chances = {k: priors.get(edit) or priors[edit.rpartition("-")[2]] for k, edit in edits.items()}
    set_costs(spelling, {name: -math.log(chance) for name, chance in chances.items()})
    return spelling


def weights(rng: Random, states: States) -> SpeltInput:
    """One for each site, or one for each edit."""
    spelling, sites = _plain_table(rng, states)
    edits = [character.name for character in spelling.characters]
    names = rng.choice([sites, edits])
    layout = rng.choice(["line", "column", "named", "rows", "list", "dictionary", "phylip"])
    choices: list[Any] = [1, 2, 7, 12] if layout == "phylip" else [1, 2, 12, 0.5, 3.25]
    given = {name: rng.choice(choices) for name in names}
    shuffled = rng.sample(sorted(given.items()), len(given))
    if layout in ("line", "column"):
        spelling.files["weights"] = " \n"[layout == "column"].join(map(str, given.values())) + "\n"
    elif layout == "phylip":
        # A letter tells it from one large number.
        given[names[0]] = 12
        spelling.files["weights"] = "".join(f"{weight:X}" for weight in given.values()) + "\n"
    elif layout == "named":
        is_split = names is edits and rng.random() < 0.5
        rows = [[*(name.split(":") if is_split else [name]), weight] for name, weight in shuffled]
        header = ["site", *["state"] * is_split, "weight"]
        spelling.files["weights"] = to_delimited(rng, [header] * rng.randrange(2) + rows)
    elif layout == "rows":
        spelling.files["weights"] = to_delimited(rng, zip(*shuffled, strict=True))
    else:
        spelling.options["weights"] = list(given.values()) if layout == "list" else dict(shuffled)
    set_costs(spelling, {k: given[k if names is edits else k.partition(":")[0]] for k in edits})
    return spelling
