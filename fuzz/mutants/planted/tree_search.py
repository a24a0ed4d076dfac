"""Slips in the tree search: in packing sites, pricing and making moves, and fusing trees."""

from ..edits import Drop, Mutant, Replace

_SITES = "msadh.engine.tree_search.sites"
_OUTLINES = "msadh.engine.tree_search.outlines"
_REGRAFT = "msadh.engine.kernels.regraft"

MUTANTS = [
    Mutant(
        "site-mixes-unknowns",
        "columns share a site though different rows leave them unknown",
        "tree_search.moves",
        [Replace(_SITES, "transpose(unknown, matrix.width)", "0 * holders")],
    ),
    Mutant(
        "forfeit-ignored",
        "a graft is not charged for the shared edits that it breaks up",
        "tree_search.moves",
        [Replace(_REGRAFT, "return lost", "return 0", "_forfeit")],
        compiled=True,
    ),
    Mutant(
        "reach-halved",
        "the search leaves a branch that could still hold the best place",
        "tree_search.insertion",
        [Replace(_REGRAFT, "return reach", "return reach // 2", "_reach")],
        compiled=True,
    ),
    Mutant(
        "fusion-takes-the-dearer-side",
        "fusing keeps the worse tree in each region",
        "tree_search.fusion",
        [Replace(_OUTLINES, "costs[0] - costs[1]", "costs[1] - costs[0]")],
    ),
    Mutant(
        "flow-never-returns",
        "the minimum cut cannot undo flow that it has sent",
        "tree_search.closure",
        [Drop("msadh.engine.kernels.fusion", "room[reached_by[sink] ^ 1] += amount")],
        compiled=True,
    ),
]
