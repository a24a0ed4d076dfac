"""The ways to tally clades: by probability, among tied trees, and by the bootstrap.

Start with `evidence`. It is `exact` on few taxa; otherwise its trees come from `chains`, each a
`walker`, run until their `agreement`, or from `resolving`. `weights` is the model of a tree's
probability, over the matrix's `sites`, with its estimated `parameters` and `wrong_calls`. Most of
these load the compiled kernels.
"""
