"""A tree as Newick, NEXUS, TNT or a graph, with the decorations that programs add."""

from collections.abc import Callable, Sequence
from random import Random
from typing import Any

from .meaning import any_case

Nested = int | list["Nested"]
"""A taxon's number, or a node's children."""


def draw_nested(rng: Random, num_taxa: int) -> list[Nested]:
    """With polytomies."""
    trees: list[Nested] = list(range(num_taxa))
    while len(trees) > 1:
        rng.shuffle(trees)
        size = rng.choice([2, 2, 3])
        trees[:size] = [trees[:size]]
    return trees[0] if isinstance(trees[0], list) else trees


def _word(rng: Random, name: str) -> str:
    needs_quotes = set(name) & set(" '(),:;[]") or rng.random() < 0.2
    return "'" + name.replace("'", "''") + "'" if needs_quotes else name


def _newick(rng: Random, tree: Nested, leaf: Callable[[int], str]) -> str:
    length = rng.choice(["", "", ":1", ":0.25", " : 1e-05", "[&rate=2,x=(1)]:3", ":2[&&NHX:B=9]"])
    if isinstance(tree, int):
        return leaf(tree) + length
    children = rng.choice([",", ", ", ",\n  "]).join(_newick(rng, child, leaf) for child in tree)
    return f"({children}){rng.choice(['', '', '0.95', '100', 'inner'])}{length}"


def newick(rng: Random, tree: Nested, taxa: Sequence[str]) -> str:
    start = rng.choice(["", "[&R] ", "\n"])
    return start + _newick(rng, tree, lambda taxon: _word(rng, taxa[taxon])) + ";\n"


def nexus_trees(rng: Random, tree: Nested, taxa: Sequence[str]) -> str:
    """Leaves go by name, by TRANSLATE's keys, or by their place in a TAXA block."""
    order = rng.sample(range(len(taxa)), len(taxa))
    words, style = (
        [_word(rng, taxa[taxon]) for taxon in order],
        rng.choice(["names", "keys", "places"]),
    )
    lines = ["#NEXUS"]
    if style == "places" or rng.random() < 0.5:
        listed = words if style == "places" else sorted(words)
        lines += [
            "begin taxa;",
            f"dimensions ntax={len(taxa)};",
            f"taxlabels {' '.join(listed)};",
            "end;",
        ]
    lines.append("begin trees;")
    if style == "keys":
        pairs = ",\n".join(f"{number} {word}" for number, word in enumerate(words, 1))
        lines.append(f"{any_case(rng, 'translate')} {pairs};")
    text = _newick(
        rng, tree, lambda t: words[order.index(t)] if style == "names" else str(order.index(t) + 1)
    )
    return "\n".join(
        [*lines, f"{any_case(rng, 'tree')} {rng.choice(['', '* '])}best = [&R] {text};", "end;\n"]
    )


def tnt_trees(rng: Random, tree: Nested, taxa: Sequence[str]) -> str:
    def spell(node: Nested) -> str:
        if isinstance(node, int):
            return f"{taxa[node] if taxa[node].isalnum() and rng.random() < 0.3 else node} "
        return f"({''.join(map(spell, node))}){rng.choice(['', '', '=95 '])}"

    title = rng.choice(["", "'tree(s) from TNT; 2 of them'\n"])
    trees = "*\n".join(spell(tree) for _ in range(rng.randint(1, 2)))
    return f"tread {title}{trees};\nproc-;\n"


def graph(rng: Random, tree: Nested, taxa: Sequence[str]) -> Any:
    import networkx

    found = rng.choice([networkx.DiGraph, networkx.Graph])(root="node0")
    pending = [("node0", tree)]
    for name, children in pending:
        for child in children if isinstance(children, list) else ():
            pending.append(
                (taxa[child] if isinstance(child, int) else f"node{len(pending)}", child)
            )
            found.add_edge(name, pending[-1][0], length=rng.random())
    return found
