"""The tables of docs/guides/solving.md, entry by entry. Each is its header and then its rows."""

import csv
import io
import re
from collections import Counter
from random import Random
from typing import Any

from msadh.methods.result import Result
from msadh.model.instance import Instance

from .drawn_tree import Node
from .files import expect_same, saved

Table = list[list[Any]]


def changes(instance: Instance, nodes: list[Node]) -> Table:
    gains = _gains(nodes)
    return [["parent", "child", "site", "state", "cost", "taxa_below", "gains"]] + [
        [node.parent, node.name, *_edit(instance, j), _cost(instance, j), node.taxa_below, gains[j]]
        for node in nodes
        for j in node.gained
    ]


def ancestors(instance: Instance, nodes: list[Node]) -> Table:
    sites = _sites(instance)
    first = next(name for n in range(len(sites) + 1) if (name := "node" + "_" * n) not in sites)
    return [[first, *sites]] + [
        [node.name, *(_state(instance, node, columns) for columns in sites.values())]
        for node in nodes
        if not node.is_taxon
    ]


def imputed(instance: Instance, nodes: list[Node]) -> Table:
    sites, node_of = _sites(instance), {node.name: node for node in nodes}
    return [["taxon", "site", "state"]] + [
        [taxon, site, _state(instance, node_of[taxon], columns)]
        for taxon, must, allowed in zip(instance.taxa, instance.must, instance.allowed, strict=True)
        if (unknown := allowed ^ must)
        for site, columns in sites.items()
        if any(unknown >> j & 1 for j in columns)
    ]


def homoplasy(instance: Instance, nodes: list[Node]) -> Table:
    header = ["site", "state", "taxa", "gains", "extra_gains", "consistency", "weight", "cost"]
    table: Table = [header]
    gains = _gains(nodes)
    for j in range(instance.num_characters):
        counts = [sum(row >> j & 1 for row in instance.must), gains[j], gains[j] and gains[j] - 1]
        consistency = round(1 / gains[j], 6) if gains[j] else None
        costs = _cost(instance, j), _cost(instance, j, gains[j])
        table.append([*_edit(instance, j), *counts, consistency, *costs])
    return table


TABLES = {table.__name__: table for table in (changes, ancestors, imputed, homoplasy)}


def judge_table(name: str, result: Result, nodes: list[Node], rng: Random) -> None:
    header, *rows = TABLES[name](result.instance, nodes)
    expect_same(name, result.table(name), [dict(zip(header, row, strict=True)) for row in rows])
    file, delimiter = rng.choice([("a.csv", ","), ("a.TSV", "\t"), ("a.txt.gz", "\t")])
    found = list(csv.reader(io.StringIO(saved(result, name, file)), delimiter=delimiter))
    expect_same(file, found, [[*map(_as_cell, row)] for row in (header, *rows)])


def _as_cell(value: object) -> str:
    """In a file, text that a spreadsheet would run gets an apostrophe."""
    if not isinstance(value, str):
        return "" if value is None else str(value)
    bare = value.lstrip("'")
    is_formula = bare.lstrip()[:1] in tuple("=+-@") and not re.fullmatch(r"[-+]\d+(\.\d+)?", bare)
    return "'" * is_formula + value


def _gains(nodes: list[Node]) -> Counter[int]:
    return Counter(character for node in nodes for character in node.gained)


def _cost(instance: Instance, character: int, times: int = 1) -> float:
    return instance.to_cost(times * instance.weights[character])


def _edit(instance: Instance, character: int) -> tuple[str, str]:
    site, state = instance.characters[character]
    return site, "1" if state is None else state


def _sites(instance: Instance) -> dict[str, list[int]]:
    sites: dict[str, list[int]] = {}
    for column, character in enumerate(instance.characters):
        sites.setdefault(character.site, []).append(column)
    return sites


def _state(instance: Instance, node: Node, columns: list[int]) -> str:
    return "|".join(_edit(instance, j)[1] for j in columns if node.state >> j & 1) or "0"
