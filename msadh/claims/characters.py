"""Good and bad characters, and the conflict graph."""

from msadh.claims.case import Case
from msadh.claims.claim import claim
from msadh.claims.findings import Held, Violated, given
from msadh.claims.samples import arbitrary_tree, minimal_cover, num_samples
from msadh.claims.skeleton import Skeleton
from msadh.claims.structure import on_optimal_trees
from msadh.methods.paper_methods import to_arborescence
from msadh.model import bits
from msadh.paper import cover_approx, perfect_phylogeny
from msadh.paper.conflicts import conflict_graph
from msadh_oracles.matrix import TooLarge


@claim("parameters", "A tree costs m + q = |R| - 1 + p, and has at most q bad characters.")
def parameters(case: Case) -> Held:
    tree = to_arborescence(case.instance, arbitrary_tree(case, case.rng("parameters")))
    skeleton = Skeleton.of(tree.edges(), case.terminals)
    cost, q, p = case.cost_of(skeleton.tree), tree.penalty, tree.num_steiner_nodes
    reported = bits.from_members(tree.good_characters), bits.from_members(tree.bad_characters)
    if not cost == case.dimension + q == len(case.terminals) - 1 + p:
        raise Violated(f"cost {cost}, yet q = {q} and p = {p}: {case.show_tree(skeleton.tree)}")
    if reported != (skeleton.good, skeleton.bad) or skeleton.bad.bit_count() > q:
        raise Violated(
            f"q = {q}, and the bad characters are given as {case.show_characters(reported[1])}: "
            f"{case.show_tree(skeleton.tree)}"
        )
    return Held("on a random tree")


@claim(
    "conflict-graph", "Two characters conflict when all four gametes occur, the root's included."
)
def four_gametes(case: Case) -> Held:
    ours, truth = conflict_graph(case.terminals, case.deadline), case.conflicts
    for character in ours.keys() | truth.keys():
        if wrong := ours.get(character, 0) ^ truth.get(character, 0):
            raise Violated(
                f"the graph is wrong about {case.show_characters(1 << character)} and "
                f"{case.show_characters(wrong)}"
            )
    if truth and perfect_phylogeny.solve(case.terminals) is not None:
        raise Violated("a perfect phylogeny was returned in spite of a conflict")
    return Held(f"conflicting pairs: {sum(map(int.bit_count, truth.values())) // 2:,}")


@claim("corollary-2", "With no conflict, q_opt = 0 and the perfect phylogeny is optimal.")
def corollary_2(case: Case) -> Held:
    given(not case.conflicts, "some characters conflict")
    tree = perfect_phylogeny.solve(case.terminals)
    if tree is None:
        raise Violated("no perfect phylogeny was found")
    # No tree costs less than m, so a valid tree of cost m settles it at any size.
    if (cost := case.cost_of(tree)) != case.dimension:
        raise Violated(f"cost {cost}, with m = {case.dimension}: {case.show_tree(tree)}")
    return Held(f"cost {cost} = m")


@claim(
    "proposition-1", "If q_opt < m, optimal trees have a good character; else |R| ≤ 2 q_opt + 1."
)
def proposition_1(case: Case) -> Held:
    q, m, size = case.penalty, case.dimension, len(case.terminals)
    if q >= m:
        if size > 2 * q + 1:
            raise Violated(f"q_opt = {q} ≥ m = {m}, and |R| = {size}")
        return Held(f"q_opt = {q} ≥ m = {m}, and |R| = {size} ≤ {2 * q + 1}")
    for skeleton in case.optimal_trees:
        if skeleton.good.bit_count() < m - q:
            raise Violated(f"fewer than {m - q} good characters: {case.show_tree(skeleton.tree)}")
    return Held(f"q_opt = {q} < m = {m}; {on_optimal_trees(case)}")


@claim("proposition-3", "An isolated character is good in every optimal tree.")
def proposition_3(case: Case) -> Held:
    given(case.isolated, "no character is isolated")
    for skeleton in case.optimal_trees:
        if repeated := case.isolated & ~skeleton.good:
            raise Violated(
                f"{case.show_characters(repeated)} is bad in {case.show_tree(skeleton.tree)}"
            )
    return Held(on_optimal_trees(case))


@claim("proposition-5-cover", "The bad characters of any tree cover the conflict graph.", effort=1)
def proposition_5_cover(case: Case) -> Held:
    given(case.conflicts, "no characters conflict")
    rng = case.rng("bad characters")
    trees = [arbitrary_tree(case, rng) for _ in range(num_samples(case))]
    # Random trees have many bad characters, so try some with as few as can be.
    trees.append(cover_approx.build(case.terminals, minimal_cover(case, rng), None, case.deadline))
    for tree in trees:
        case.cost_of(tree)
        good = Skeleton.of(((up, child) for child, up in tree.items()), case.terminals).good
        for character in bits.members(good):
            if rivals := case.conflicts.get(character, 0) & good:
                raise Violated(
                    f"{case.show_characters(1 << character)} conflicts with "
                    f"{case.show_characters(rivals)}, yet all are good in {case.show_tree(tree)}"
                )
    return Held(f"on {len(trees)} trees")


@claim(
    "proposition-5-tree",
    "Every minimal vertex cover is the set of bad characters of a tree.",
    effort=1,
)
def proposition_5_tree(case: Case) -> Held:
    given(case.conflicts, "no characters conflict")
    rng = case.rng("minimal covers")
    for _ in range(num_samples(case)):
        cover = minimal_cover(case, rng)
        order = rng.sample(sorted(case.terminals), len(case.terminals))
        tree = cover_approx.build(case.terminals, cover, order, case.deadline)
        case.cost_of(tree)
        bad = Skeleton.of(((up, child) for child, up in tree.items()), case.terminals).bad
        if bad != cover:
            raise Violated(
                f"the cover {case.show_characters(cover)} gives a tree whose bad characters are "
                f"{case.show_characters(bad)}: {case.show_tree(tree)}"
            )
        if dangling := tree.keys() - tree.values() - case.terminals:
            raise Violated(f"the leaf {case.show_nodes(dangling)} is no terminal")
    return Held("on random minimal covers")


@claim("corollary-5", "q_opt is at least the size τ of a minimum vertex cover.")
def corollary_5(case: Case) -> Held:
    given(case.conflicts, "no characters conflict")
    lower, upper = case.settle()
    try:
        size, sign = case.minimum_cover.bit_count(), "="
    except TooLarge:
        # Any cover is at least as large as τ, and may still be small enough.
        size, sign = minimal_cover(case, case.rng("any cover")).bit_count(), "≤"
    if size <= lower - case.dimension:
        q = lower - case.dimension
        return Held(f"τ {sign} {size}, and q_opt {'=' if lower == upper else '≥'} {q}", (size, q))
    q, size = case.penalty, case.minimum_cover.bit_count()
    if size > q:
        raise Violated(f"q_opt = {q}, and a minimum cover has {size} characters")
    return Held(f"τ = {size}, and q_opt = {q}", (size, q))
