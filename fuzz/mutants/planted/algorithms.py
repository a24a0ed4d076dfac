"""Slips in the paper's algorithms."""

from ..edits import Drop, Mutant, Replace

_SUBSETS = "msadh.paper.subsets"
_CONVOLUTION = "msadh.paper.convolution"
_PARTITION = "msadh.paper.partition"
_RANDOM = "msadh.paper.random_fpt"
_SEARCH = "msadh.paper.search_fpt"
_COVER = "msadh.paper.vertex_cover"
_HITTING = "msadh.paper.hitting_set"

MUTANTS = [
    Mutant(
        "caterpillars-only",
        "Algorithm 1 only ever splits off one terminal",
        "exact.dp",
        [
            Replace(
                _SUBSETS,
                "yield side",
                "yield from [side] * (1 in (side.bit_count(), (subset ^ side).bit_count()))",
            )
        ],
    ),
    Mutant(
        "ancestors-in-one-word",
        "the levels of common ancestors are computed in 64 bits",
        "exact.dp",
        [Replace(_SUBSETS, "lcas = [-1]", "lcas = [(1 << 64) - 1]")],
    ),
    Mutant(
        "shared-stem-paid-twice",
        "Algorithm 1 takes the common ancestor's level off one side only",
        "exact.dp",
        [Replace("msadh.paper.dp", "least - 2 * level[subset]", "least - level[subset]")],
    ),
    Mutant(
        "convolution-digits-carry",
        "the convolution's digits are too narrow to count the splits",
        "exact.convolution",
        [Replace(_CONVOLUTION, "return num_terminals + 1", "return 2")],
    ),
    Mutant(
        "convolution-skips-even-splits",
        "the convolution leaves out splits into equal halves",
        "exact.convolution",
        [Replace(_CONVOLUTION, "range(1, size // 2 + 1)", "range(1, max(2, (size + 1) // 2))")],
    ),
    Mutant(
        "perfect-phylogeny-unchecked",
        "the perfect phylogeny does not notice a conflict",
        "exact.perfect-phylogeny",
        [Drop("msadh.paper.perfect_phylogeny", "return None")],
    ),
    Mutant(
        "core-bound-off-by-one",
        "Corollary 4 is read as 2q terminals",
        "decisions.algorithm-3",
        [Replace(_PARTITION, "len(core) <= 2 * q + 1", "len(core) <= max(2 * q, 1)")],
    ),
    Mutant(
        "split-forgets-its-tail",
        "a split does not add the new edge's tail to the upper part",
        "decisions.algorithm-3",
        [Replace(_PARTITION, "part.terminals - having | {tail}", "part.terminals - having")],
    ),
    Mutant(
        "guess-never-the-last",
        "Algorithm 2 never guesses the last conflicting character",
        "randomized.*",
        [
            Replace(
                _RANDOM,
                "choose(bits.members(conflicting))",
                "choose(bits.members(conflicting)[:-1])",
            )
        ],
    ),
    Mutant(
        "too-few-trials",
        "Algorithm 2 is repeated as if a trial succeeded with 2^-q",
        "randomized.success-probability",
        [Replace(_RANDOM, "* 4**q", "* 2**q")],
    ),
    Mutant(
        "search-too-shallow",
        "Algorithm 3 stops at depth q",
        "decisions.algorithm-3",
        [Replace(_SEARCH, "return 2 * q", "return q")],
    ),
    Mutant(
        "search-keeps-its-first-tree",
        "Algorithm 3 returns its first valid leaf, not its cheapest",
        "decisions.algorithm-3",
        [Replace(_SEARCH, "if cost <= start.dimension + at_least:", "if True:")],
    ),
    Mutant(
        "high-degree-rule-off-by-one",
        "the cover's kernel takes every vertex of degree k, not k + 1",
        "covers.vertex-cover",
        [Replace(_COVER, "elif degree > size:", "elif degree >= size:")],
    ),
    Mutant(
        "cover-branches-one-way",
        "the exact cover always takes the vertex of highest degree",
        "covers.vertex-cover",
        [Drop(_COVER, "pending.append((alive & ~adjacent")],
    ),
    Mutant(
        "clique-bound-counts-stars",
        "the cover's lower bound does not check that a clique is one",
        "covers.vertex-cover",
        [Replace(_COVER, "joinable &= graph[member]", "joinable &= alive")],
    ),
    Mutant(
        "matching-takes-one-end",
        "the 2-approximation takes only one end of each matched edge",
        "covers.vertex-cover",
        [Replace(_COVER, "cover |= 1 << vertex | free & -free", "cover |= 1 << vertex")],
    ),
    Mutant(
        "domination-by-size",
        "the hitting set drops any element that hits fewer sets than another",
        "covers.hitting-set",
        [
            Replace(
                _HITTING,
                "sets & ~other for other",
                "sets & ~other and sets.bit_count() >= other.bit_count() for other",
            )
        ],
    ),
    Mutant(
        "hitting-limit-not-shared",
        "each component of the hitting set gets the whole limit",
        "covers.hitting-set",
        [Replace(_HITTING, "limit - len(chosen)", "limit")],
    ),
    Mutant(
        "terminal-parents-ignored",
        "Algorithm 5 descends even from a terminal whose parent is a terminal",
        "approximations.hitting-search",
        [Replace("msadh.paper.hitting_approx", "if parent is None:", "if parent != 0:")],
    ),
]
