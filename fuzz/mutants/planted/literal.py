"""The paper read literally: each mutant undoes one of the repairs."""

from ..edits import Drop, Mutant, Replace

_PARTITION = "msadh.paper.partition"
_COVER = "msadh.paper.cover_approx"
_HITTING = "msadh.paper.hitting_approx"

_SPLICE = """for character in bits.members(isolated):
        bit = 1 << character
        isolated ^= bit
        rows = delete(terminals, isolated)
        having = [row for row in rows if row & bit]
        top = lca(having) ^ bit
        below = {top}
        for vertex in sorted(tree):
            if tree[vertex] in below and any(is_ancestor(vertex, row) for row in having):
                below.add(vertex)
        spliced = {vertex | bit: tree[vertex] | bit for vertex in below - {top}}
        tree = prune(tree | spliced | {top | bit: top}, rows)
    return tree"""

MUTANTS = [
    Mutant(
        "unchecked-penalty",
        "Algorithm 2 returns its tree without checking that it costs at most m + q",
        "randomized.*",
        [Replace(_PARTITION, "return penalty <= q", "return True")],
    ),
    Mutant(
        "unbounded-core",
        "Algorithm 2 passes more than 2q + 1 terminals to Algorithm 1",
        "randomized.trial",
        [Replace(_PARTITION, "return len(core) <= 2 * q + 1", "return True")],
    ),
    Mutant(
        "part-rooted-at-zero",
        "Algorithm 2 joins each part to the root, not to its least common ancestor",
        "randomized.trial",
        [
            Replace(
                _PARTITION,
                "return shift(tree, lca(terminals))",
                "top = lca(terminals); return shift(tree, top) | ({top: 0} if top else {})",
            )
        ],
    ),
    Mutant(
        "bad-character-chosen-again",
        "Algorithm 3 may branch on a character that is already in B(N)",
        "decisions.algorithm-3",
        [Replace("msadh.paper.search_fpt", "return conflicting & ~bad", "return conflicting")],
    ),
    Mutant(
        "descent-stops-at-level-one",
        "Algorithm 5 does not join its trees to the root",
        "approximations.hitting-search",
        [Drop(_HITTING, "add_edges(union, root_edges(nodes))")],
    ),
    Mutant(
        "union-not-pruned",
        "Algorithm 5 keeps branches that lead to no terminal",
        "approximations.hitting-search",
        [Replace(_HITTING, "return prune(union, terminals)", "return union")],
    ),
    Mutant(
        "search-not-bounded-by-p",
        "Algorithm 5 bounds its search by the number of sets alone",
        "approximations.hitting-search-depth",
        [Replace(_HITTING, "num_nodes if p is None else min(num_nodes, p)", "num_nodes")],
    ),
    Mutant(
        "matching-cover-rejected-above-q",
        "Remark 3 keeps the exact cover's test for a no-instance",
        "approximations.cover-matching",
        [Replace(_COVER, "cover_size > ratio * q", "cover_size > q")],
    ),
    Mutant(
        "matching-set-rejected-above-p",
        "Remark 4's ℓ-approximation keeps the exact test for a no-instance",
        "approximations.hitting-matching",
        [Replace(_HITTING, "lambda level, count: level", "lambda level, count: 1")],
    ),
    Mutant(
        "greedy-set-rejected-above-p",
        "Remark 4's greedy variant keeps the exact test for a no-instance",
        "approximations.hitting-greedy",
        [Replace(_HITTING, "lambda level, count: harmonic(count)", "lambda level, count: 1")],
    ),
    Mutant(
        "approximate-set-limited-in-size",
        "Remark 4 keeps line 8's limit on the size of a hitting set",
        "approximations.hitting-matching",
        [
            Replace(
                _HITTING, "if hitting is None:", "if hitting is None or len(hitting) > len(nodes):"
            )
        ],
    ),
    Mutant(
        "lifting-presumes-an-optimal-tree",
        "Lemma 3's lifting splices in one edge, whatever the tree",
        "reductions.isolated-characters",
        [Replace("msadh.paper.lemmas", "rows = list(terminals)", _SPLICE)],
    ),
    Mutant(
        "attached-to-any-ancestor",
        "Algorithm 4 attaches a terminal to its nearest ancestor, wherever that lies",
        "approximations.cover-fpt",
        [
            Replace(
                _COVER,
                "return grown_from[terminal & ~cover]",
                "return [vertex for group in grown_from.values() for vertex in group]",
            )
        ],
    ),
    Mutant(
        "zero-columns-counted",
        "m counts the columns that no taxon has",
        "decisions.algorithm-3",
        [
            Replace(
                "msadh.paper.hypercube",
                "characters_of(terminals).bit_count()",
                "characters_of(terminals).bit_length()",
            )
        ],
    ),
    Mutant(
        "normalised-once",
        "Lemma 1 is applied once, not until nothing changes",
        "reductions.constant-characters",
        [Replace("msadh.paper.lemmas", "if terminal != ancestor:", "if True:")],
    ),
]
