"""Slips in the engine: in reducing, lifting, splitting, the graph, its search and the bounds."""

from ..edits import Drop, Mutant, Replace

_REDUCTION = "msadh.engine.reducing.reduction"
_COMPONENTS = "msadh.engine.reducing.components"
_ANCESTORS = "msadh.engine.graph.ancestors"
_CLOSURE = "msadh.engine.kernels.closure"
_GRAPH = "msadh.engine.graph.digraph"
_CUTS = "msadh.engine.graph.cuts"
_PRICES = "msadh.engine.subsets.prices"
_DUALS = "msadh.engine.graph.duals"

_WITHIN_OWN_EXIT = """is_kept[exits] = True
        spent = np.where(is_terminal, -np.append(exit_cost, 0), FAR)
        paths.spread_up(tail, head, cost, spent)
        is_kept &= spent[tail] + cost <= 0"""

MUTANTS = [
    Mutant(
        "compatible-row-completes",
        "a row is dropped for another that merely agrees with it",
        "engine_parts.completed-rows",
        [Replace(_REDUCTION, "not allowed[other] & ~", "not must[other] & ~")],
    ),
    Mutant(
        "lone-one-is-free",
        "a dropped column with a single 1 is not paid for",
        "engine_parts.all-reductions",
        [Replace(_REDUCTION, "~is_open & (ones > 0)", "~is_open & (ones > 1)")],
    ),
    Mutant(
        "columns-merge-across-unknowns",
        "columns merge when their 1s are equal, whatever their unknowns",
        "engine_parts.equal-columns",
        [Replace(_REDUCTION, "[matrix.must, matrix.allowed]", "[matrix.must]", "_merge_columns")],
    ),
    Mutant(
        "twins-lift-apart",
        "lifting gives a row and its one stand-in no fork of their own",
        "engine_parts.repeated-rows",
        [Replace(_REDUCTION, "counts > 1", "counts > 2")],
    ),
    Mutant(
        "conflicts-split-unknowns",
        "a matrix with unknowns is split by its conflicts, as if complete",
        "engine_parts.split-by-rows",
        [Replace(_COMPONENTS, "if is_complete: is_linked", "if True:\n                is_linked")],
    ),
    Mutant(
        "inner-component-first",
        "a nested component is grafted before the one around it",
        "engine_parts.split-by-conflicts",
        [Replace(_COMPONENTS, "-len(component.rows)", "len(component.rows)")],
    ),
    Mutant(
        "path-ends-at-nearest-taxon",
        "no path may rise past the level of its taxon's nearest taxon ancestor",
        "engine.graph",
        [Replace(_GRAPH, "is_kept[exits] = True", _WITHIN_OWN_EXIT)],
    ),
    Mutant(
        "tree-from-arc-variables",
        "the tree is read off the MIP's arc variables, though a free arc may carry no flow",
        "engine.flow-mip",
        [Replace("msadh.engine.graph.flow_mip", "part.round(guide)", "guide > 0.5")],
    ),
    Mutant(
        "bound-on-truncated-closure",
        "a closure that was cut short is bounded as if it were whole",
        "engine.grown-graph",
        [Replace("msadh.engine.graph.closure", "== kernels.FINISHED", "!= kernels.FULL")],
    ),
    Mutant(
        "every-escape-is-real",
        "a tree that leaks through an escape is taken for a true one",
        "engine.grown-graph",
        [Replace(_ANCESTORS, "escape != NOWHERE", "escape >= NOWHERE")],
    ),
    Mutant(
        "undone-search-remembered",
        "a state whose widening was undone still counts as searched that far",
        "engine.grown-graph",
        [Replace(_CLOSURE, "radius, max(radius, 0)", "radius, store.searched[state]")],
        compiled=True,
    ),
    Mutant(
        "partners-at-old-radius-missed",
        "a widened state misses the partners that cost exactly its old radius",
        "engine.grown-graph",
        [Replace(_CLOSURE, "known <= cost < radius", "known - (known == 0) < cost < radius")],
        compiled=True,
    ),
    Mutant(
        "absent-slot-borrows-potential",
        "a terminal with no slot at a state takes the next terminal's",
        "engine.grown-graph",
        [Replace("msadh.engine.kernels.layout", "and owner[above] == terminal", "")],
        compiled=True,
    ),
    Mutant(
        "odd-cut-rounds-down",
        "an arc that leaves an odd number of a cut's moats gives it too small a share",
        "certificates.routes",
        [Replace(_CUTS, "(counts + 1) // 2", "counts // 2")],
    ),
    Mutant(
        "odd-cut-needs-every-moat",
        "a cut is taken to need an arc for each moat, though one arc may leave two",
        "engine.graph",
        [Replace(_CUTS, "(np.bincount(self.cut) + 1) // 2", "np.bincount(self.cut)")],
    ),
    Mutant(
        "low-cutoff-ends-the-search",
        "a search that only aimed just above the bound is taken to have ruled out every tree",
        "engine.branching",
        [Replace("msadh.engine.proof", "min(self.cutoff, self.rest.bound)", "self.rest.bound")],
    ),
    Mutant(
        "arc-just-below-exit-dropped",
        "simplifying drops an arc that is one unit cheaper than its state's exit",
        "engine.graph",
        [Replace(_GRAPH, "cost < exit_cost[tail]", "cost + 1 < exit_cost[tail]")],
    ),
    Mutant(
        "fixing-one-too-many",
        "reduced-cost fixing drops the arcs of trees one unit below the cutoff",
        "engine.branching",
        [Replace(_DUALS, "through <= (cutoff - 1)", "through <= (cutoff - 2)")],
    ),
    Mutant(
        "one-branch-only",
        "the trees that avoid the branching state are never searched",
        "engine.branching",
        [Replace("msadh.engine.graph.branching", "graph.simplify(graph.tail != state)", "None")],
    ),
    Mutant(
        "whole-bound-rounds-up",
        "a bound that is whole already is still rounded up",
        "engine.graph",
        [Replace(_DUALS, "-(-self.total // self.scale)", "self.total // self.scale + 1")],
    ),
    Mutant(
        "block-columns-paid-twice",
        "a block's columns also count among those gained once",
        "engine.row-prices",
        [Replace("msadh.engine.block", "- int(weights[piece.columns].sum())", "")],
    ),
    Mutant(
        "undercut-prices-count",
        "row prices are taken as a bound though some rows undercut them",
        "engine.row-prices",
        [Replace(_PRICES, "has_ended and not contest.undercutting", "has_ended")],
    ),
    Mutant(
        "unfinished-contest-counts",
        "row prices are taken as a bound though their test was given up",
        "engine.row-prices",
        [Replace(_PRICES, "contest.has_ended and not", "not")],
    ),
    Mutant(
        "sisters-never-grow",
        "a set is only ever tried beside single rows",
        "engine_parts.contest",
        [
            Replace(
                "msadh.engine.subsets.contest",
                "return growth",
                "return growth._replace(first=0 * ends)",
            )
        ],
    ),
    Mutant(
        "written-radii-round-down",
        "a certificate's radii are narrowed to less than their escapes' shares",
        "certificates.routes",
        [Replace("msadh.engine.proof", "-(-shares // scale)", "shares // scale")],
    ),
    Mutant(
        "parts-keep-their-partners",
        "the parts' bounds are added up, though states of two parts are partners",
        "engine.parts",
        [Replace("msadh.engine.parts.joining", "_lowered(potentials, caps * scale)", "potentials")],
    ),
    Mutant(
        "stopped-table-is-read",
        "the recurrence's table is used though the kernel was stopped",
        "engine.stopped",
        [Drop("msadh.engine.subsets.recurrence", "control.check()", "tabulate_in_blocks")],
    ),
    Mutant(
        "start-forgotten",
        "a run that stops early returns its own tree, however good the start",
        "engine.start",
        [Replace("msadh.engine.driver", "units(instance) < tree.units", "units(instance) < 0")],
    ),
]
