"""Slips that show only past a size threshold, under many weights, or in what a writer prints."""

from ..edits import Mutant, Replace

_STEPS = "msadh_oracles.certificate.steps"
_REPEATING = "arc = np.repeat(arcs, counts[arcs])"
_BY_SIZE = """key = len(core), characters_of(core)
        if key not in self._solved:
            self._solved[key] = dp.solve(core, deadline)
        return self._solved[key]
        if core not in self._solved:"""

MUTANTS = [
    Mutant(
        "checker-last-chunk-only",
        "the checker charges only the last chunk of the shares to the arcs",
        "certificates.lies",
        [Replace(_STEPS, _REPEATING, f"slack = graph.cost * precision; {_REPEATING}")],
    ),
    Mutant(
        "core-memo-key",
        "two cores of one size on the same characters share a tree",
        "randomized.success-probability",
        [Replace("msadh.paper.partition", "if core not in self._solved:", _BY_SIZE)],
    ),
    Mutant(
        "cover-kernel-budget",
        "the vertex cover's kernel pays for a vertex with no edge",
        "covers.vertex-cover",
        [Replace("msadh.paper.vertex_cover", "size -= degree", "size -= 1")],
    ),
    Mutant(
        "early-exit-loses-layer",
        "reductions that stop early forget their last round when lifting",
        "engine_parts.all-reductions",
        [Replace("msadh.engine.reducing.reduction", "layers.append(stand_in) break", "break")],
    ),
    Mutant(
        "kernel-tile-offset",
        "the partner search reads the first tile of states for every tile",
        "large.lineage",
        [
            Replace(
                "msadh.engine.kernels.neighbours",
                "columns[i] * table.shape[1] + word",
                "columns[i] * table.shape[1]",
            )
        ],
        compiled=True,
    ),
    Mutant(
        "newick-lengths-unweighted",
        "a branch's length counts its changes, whatever they weigh",
        "outputs.newick",
        [
            Replace(
                "msadh.model.phylogeny",
                "gained and instance.units_of(gained)",
                "gained.bit_count() * instance.scale",
            )
        ],
    ),
    Mutant(
        "weigher-sums-a-set",
        "among many weights, one that repeats is counted once",
        "trees.any-shape",
        [
            Replace(
                "msadh_oracles.matrix",
                "sum([weights[column] for column in columns_of(bits)])",
                "sum({weights[column] for column in columns_of(bits)})",
            )
        ],
    ),
]
