"""Slips in clade support: in the model, the recurrences, the sampler and the consensus."""

from ..edits import Drop, Mutant, Replace

_KERNELS = "msadh.clades.kernels"

MUTANTS = [
    Mutant(
        "shapes-priced-by-size",
        "the prior on shapes divides by a fork's taxa, and not by one fewer",
        "support.probability",
        [Replace("msadh.clades.ways.weights", "np.maximum(sizes - 1, 1)", "np.maximum(sizes, 1)")],
    ),
    Mutant(
        "equal-columns-counted-once",
        "equal columns are merged without adding their weights",
        "support.ties",
        [Replace("msadh.clades.ways.exact", "np.add.at(", "np.maximum.at(")],
    ),
    Mutant(
        "bremer-of-any-other-clade",
        "a clade inside another counts as contradicting it",
        "support.ties",
        [Replace("msadh.clades.ways.exact", "& (common != sets)", "")],
    ),
    Mutant(
        "tied-splits-pruned",
        "a split that could only tie is not weighed, so its trees are not counted",
        "support.ties",
        [Replace(f"{_KERNELS}.subsets", "below + most >= inside", "below + most > inside")],
        compiled=True,
    ),
    Mutant(
        "luck-not-repaid",
        "the places below a fork that is seldom entered keep their plain weights",
        "sampling.regraft",
        [Drop(f"{_KERNELS}.places", "luck += math.log")],
        compiled=True,
    ),
    Mutant(
        "regrafted-edit-counts-as-silenced",
        "a new fork misses a site that only the regrafted subtree has edited",
        "sampling.regraft",
        [Replace(f"{_KERNELS}.places", "(zeros | theirs | ours)", "(zeros | theirs)")],
        compiled=True,
    ),
    Mutant(
        "forgiving-with-no-way-back",
        "a taxon is forgiven though no such move could have given it its true entries",
        "sampling.wrong-calls",
        [Replace(f"{_KERNELS}.walk", "return not differing", "return differing >= 0")],
        compiled=True,
    ),
    Mutant(
        "sisters-gain-one-edit-twice",
        "both sides of an unedited fork may be drawn with the same edit",
        "sampling.true-entries",
        [Replace(f"{_KERNELS}.truth", "one == other and one > 0", "one == other and one < 0")],
        compiled=True,
    ),
    Mutant(
        "misreads-not-shared-out",
        "each of a site's edits is as likely a wrong call as all of them together",
        "sampling.forgiving-regraft",
        [Replace("msadh.clades.ways.weights", "(1 - lost) / sites.widths", "1 - lost")],
    ),
    Mutant(
        "transfer-over-size",
        "the transfer distance is divided by a clade's taxa, and not by one fewer",
        "support.outputs",
        [Replace("msadh.clades.transfer", "(sets.sizes - 1)", "sets.sizes")],
    ),
    Mutant(
        "sampled-ties-climb",
        "a chain among ties drifts to dearer trees, and they are kept",
        "sampling.tied-regraft",
        [Replace("msadh.clades.ways.weights", "_STEEP = 64.0", "_STEEP = 1.0")],
    ),
    Mutant(
        "characters-resampled",
        "the bootstrap draws single edits, and not whole sites",
        "support.resampling",
        [
            Replace(
                "msadh.clades.ways.resolving",
                "site_numbers(instance)",
                "np.arange(instance.num_characters)",
            )
        ],
    ),
    Mutant(
        "least-support-left-out",
        "a clade with exactly the least support is dropped",
        "support.outputs",
        [Replace("msadh.clades.consensus", "support >= min_support", "support > min_support")],
    ),
]
