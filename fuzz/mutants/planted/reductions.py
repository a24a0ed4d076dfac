"""Slips around the algorithms: in the reductions, the decision forms and the trees."""

from ..edits import Mutant, Replace

_REDUCTIONS = "msadh.paper.lemmas"
_DECISION = "msadh.methods.decision"
_METHODS = "msadh.methods.paper_methods"

MUTANTS = [
    Mutant(
        "nested-characters-conflict",
        "the four-gamete test leaves out one gamete",
        "reductions.conflict-graph",
        [Replace("msadh.paper.conflicts", "& ~lca(having)", "& ~bit")],
    ),
    Mutant(
        "conflicts-in-one-word",
        "the conflict graph ignores characters past the 64th",
        "reductions.conflict-graph",
        [Replace("msadh.paper.conflicts", "if column:", "if column and character < 64:")],
    ),
    Mutant(
        "stem-left-out",
        "Lemma 1's lifting forgets the terminals that merged into the root",
        "reductions.constant-characters",
        [Replace(_REDUCTIONS, "tuple(stem))", "(0, *stem[1:][-1:]))")],
    ),
    Mutant(
        "lifting-hangs-from-the-root",
        "Lemma 3's lifting hangs each vertex from its lowest ancestor",
        "reductions.isolated-characters",
        [Replace(_REDUCTIONS, "for other in reversed(rising)", "for other in rising")],
    ),
    Mutant(
        "budget-counts-the-root",
        "the budget for p counts the root as an edge",
        "decisions.p",
        [Replace(_DECISION, "len(instance.terminals) - 1 +", "len(instance.terminals) +")],
    ),
    Mutant(
        "no-at-the-optimum",
        "a decision says no when the bound only equals the budget",
        "decisions.q",
        [Replace(_DECISION, "result.bound_units > budget", "result.bound_units >= budget")],
    ),
    Mutant(
        "failed-trials-taken-as-proof",
        "random-fpt raises its lower bound when its trials fail",
        "randomized.method",
        [
            Replace(
                _METHODS,
                "return None",
                "return run.prove(run.dimension + q + 1)",
                within="_random",
            )
        ],
    ),
    Mutant(
        "matching-taken-as-bound",
        "cover-approx takes the size of an approximate cover as a lower bound",
        "approximations.cover-matching",
        [Replace(_METHODS, "found.min_penalty", "found.cover.bit_count()")],
    ),
    Mutant(
        "unknowns-labelled-as-zero",
        "a shape is labelled as if unknown entries were zeros",
        "trees.*",
        [Replace("msadh.model.topology", "&= instance.allowed[taxon]", "&= instance.must[taxon]")],
    ),
    Mutant(
        "crossing-paths-not-merged",
        "two long edges may pass through the same hypercube vertex",
        "trees.any-shape",
        [Replace("msadh.model.embedding", "if not crossings:", "if True:")],
    ),
]
