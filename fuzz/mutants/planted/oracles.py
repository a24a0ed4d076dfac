"""Slips in the oracles, which the other methods must expose in turn."""

from ..edits import Drop, Mutant, Replace

_NETWORK = "msadh_oracles.network"
_TREE = "msadh_oracles.tree"

MUTANTS = [
    Mutant(
        "closure-of-pairs-only",
        "the closure holds the common ancestors of pairs, but not of larger sets",
        "oracles.sat-closure",
        [Drop(_NETWORK, "pending += new")],
    ),
    Mutant(
        "cube-reads-unknowns-as-zero",
        "in the cube, a taxon may only sit where its unknowns are zeros",
        "oracles.sat-cube",
        [Replace(_NETWORK, "for filled in subsets(row[0] ^ row[1])", "for filled in [0]")],
    ),
    Mutant(
        "flow-ignores-weights",
        "the flow model counts arcs",
        "oracles.flow-cube",
        [Replace("msadh_oracles.flow", "costs.append(cost // network.unit)", "costs.append(1)")],
    ),
    Mutant(
        "counter-off-by-one",
        "the SAT counter forbids reaching its cap",
        "covers.sat",
        [
            Replace(
                "msadh_oracles.counting",
                "if first + second > cap:",
                "if reasons and first + second >= cap:",
            )
        ],
    ),
    Mutant(
        "sat-cover-stops-early",
        "the SAT hitting set stops one above its lower bound",
        "covers.sat",
        [
            Replace(
                "msadh_oracles.covers", "while len(best) > floor:", "while len(best) > floor + 1:"
            )
        ],
    ),
    Mutant(
        "rat-forgets-units",
        "the proof checker's RAT rule overlooks the literals that were derived",
        "sat_proofs.unit-propagation",
        [Replace("msadh_oracles.rup", " or -literals[0] in self._true:", ":")],
    ),
    Mutant(
        "wcnf-drops-its-constant",
        "the exported MaxSAT problem leaves out what every tree pays",
        "export.clausal",
        [Replace("msadh_oracles.export.clausal", "(self._fixed, _ROOT), ", "")],
    ),
    Mutant(
        "shapes-grow-on-one-side",
        "the brute force never adds a taxon inside a right subtree",
        "oracles.brute-forces",
        [Drop("msadh_oracles.shapes", "insertions(right, leaf)")],
    ),
    Mutant(
        "cut-off-cost-taken-as-exact",
        "the brute force remembers a search that was cut short as exact",
        "oracles.brute-forces",
        [Replace("msadh_oracles.brute_force", "= best, best < cap", "= best, True")],
    ),
    Mutant(
        "listing-misses-ties",
        "the list of optimal trees leaves out each vertex's later parents",
        "oracles.all-optimal-trees",
        [Replace("msadh_oracles.brute_force", "*edges]))", "*edges])); break")],
    ),
    Mutant(
        "validator-allows-two-parents",
        "the validator accepts a node with two parents",
        "trees.validator",
        [Drop(_TREE, "has two parents")],
    ),
    Mutant(
        "validator-allows-orphans",
        "the validator accepts a subtree that is not joined to the root",
        "trees.validator",
        [Drop(_TREE, "is not joined to the root")],
    ),
    Mutant(
        "validator-allows-losses",
        "the validator accepts an edge that loses a character",
        "trees.validator",
        [Drop(_TREE, "must gain a character and lose none")],
    ),
    Mutant(
        "validator-allows-missing-taxa",
        "the validator accepts a tree that misses a taxon",
        "trees.validator",
        [Drop(_TREE, "is not in the tree")],
    ),
]
