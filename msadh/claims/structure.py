"""The shape of optimal trees."""

from collections.abc import Iterable, Sequence

from msadh.claims.case import Case
from msadh.claims.claim import claim
from msadh.claims.findings import Held, Violated, given
from msadh.claims.skeleton import Skeleton
from msadh.model import bits
from msadh.paper.hypercube import Tree, lca

_MAX_MOVED = 8


def on_optimal_trees(case: Case) -> str:
    count = len(case.optimal_trees)
    return "on an optimal tree" if count == 1 else f"on {count} optimal trees"


def optimum_from_lca(case: Case, terminals: Iterable[int]) -> int:
    """The optimum of a subset, rooted at its own least common ancestor."""
    rows = frozenset(terminals)
    top = lca(rows)
    return case.on(row ^ top for row in rows).optimum


@claim(
    "lemma-2",
    "An optimal tree splits into optimal trees of two subsets, each from its LCA.",
    effort=1,
)
def lemma_2(case: Case) -> Held:
    # The root alone is always one side of a split, so the split of the other terminals is tested.
    rows = case.terminals - {0}
    given(len(rows) > 1, "there are fewer than two distinct taxa")
    top = lca(rows)
    whole = case.optimum - top.bit_count()
    for skeleton in case.optimal_trees:
        child = next((head for tail, head in skeleton.edges if tail == top), None)
        if child is None:
            raise Violated(f"an optimal tree misses the LCA: {case.show_tree(skeleton.tree)}")
        side = rows & skeleton.below(child)
        parts = sum(
            optimum_from_lca(case, part) + (lca(part) ^ top).bit_count()
            for part in (side, rows - side)
        )
        if parts != whole:
            raise Violated(f"splitting off {case.show_nodes(side)} gives {parts}, not {whole}")
    return Held(on_optimal_trees(case))


@claim("proposition-2", "The characters along a path with no branch can be gained in any order.")
def proposition_2(case: Case) -> Held:
    rng = case.rng("orders")
    longest = max(
        ((head ^ tail).bit_count() for tree in case.optimal_trees for tail, head in tree.edges),
        default=0,
    )
    given(longest > 1, "no such path in the optimal trees seen")
    for skeleton in case.optimal_trees:
        for reorder in (list.sort, list.reverse, rng.shuffle):
            tree: Tree = {}
            for tail, head in skeleton.edges:
                case.deadline.check()
                gains = bits.members(head ^ tail)
                reorder(gains)
                for character in gains:
                    child = tail | 1 << character
                    if child in tree:
                        raise Violated(f"two reordered paths meet at {case.show_nodes([child])}")
                    tree[child], tail = tail, child
            _expect_optimal(case, tree, skeleton)
    return Held(f"{on_optimal_trees(case)}, in three orders")


@claim("remark-2", "No subtree lies between a good character's edge and the LCA of its taxa.")
def remark_2(case: Case) -> Held:
    _given_good_characters(case)
    for skeleton in case.optimal_trees:
        for tail, head in skeleton.edges:
            for character in bits.members((head ^ tail) & skeleton.good):
                case.deadline.check()
                if _lca_of_those_with(character, case.terminals) != head:
                    raise Violated(
                        f"{case.show_characters(1 << character)} is gained above a branch in "
                        f"{case.show_tree(skeleton.tree)}"
                    )
    return Held(on_optimal_trees(case))


@claim("corollary-3", "A good character's edge can be moved to end at the LCA of its taxa.")
def corollary_3(case: Case) -> Held:
    _given_good_characters(case)
    for skeleton in case.optimal_trees:
        for character in _some_good_characters(case, skeleton, "corollary-3"):
            _move_to_lcas(case, skeleton, [character])
    return Held(on_optimal_trees(case))


@claim("proposition-4", "Several good characters can be moved so, one after another.")
def proposition_4(case: Case) -> Held:
    _given_good_characters(case)
    for skeleton in case.optimal_trees:
        order = _some_good_characters(case, skeleton, "proposition-4")
        _move_to_lcas(case, skeleton, order)
        _move_to_lcas(case, skeleton, order[::-1])
    return Held(f"{on_optimal_trees(case)}, in two orders")


def _given_good_characters(case: Case) -> None:
    given(
        any(tree.good for tree in case.optimal_trees), "no optimal tree seen has a good character"
    )


def _some_good_characters(case: Case, skeleton: Skeleton, purpose: str) -> list[int]:
    good = bits.members(skeleton.good)
    return case.rng(purpose).sample(good, min(len(good), _MAX_MOVED))


def _lca_of_those_with(character: int, nodes: Iterable[int]) -> int:
    return lca(node for node in nodes if node >> character & 1)


def _move_to_lcas(case: Case, skeleton: Skeleton, characters: Sequence[int]) -> None:
    """Gain each character last on its path. Both ends of its edge then count as terminals."""
    tree = skeleton.tree
    terminals = set(case.terminals)
    for character in characters:
        bit = 1 << character
        head = next(child for child, parent in tree.items() if (child ^ parent) & bit)
        tail = head ^ bit
        if head != _lca_of_those_with(character, terminals) or (
            tail != tree[head] and tail in tree
        ):
            raise Violated(f"{case.show_characters(bit)} cannot be moved in {case.show_tree(tree)}")
        if tail != tree[head]:
            tree[tail], tree[head] = tree[head], tail
        terminals |= {tail, head}
    _expect_optimal(case, tree, skeleton)


def _expect_optimal(case: Case, tree: Tree, original: Skeleton) -> None:
    good = Skeleton(tuple((parent, child) for child, parent in tree.items())).good
    if case.cost_of(tree) != case.optimum or good != original.good:
        raise Violated(
            f"reordering changed the cost or the good characters: {case.show_tree(tree)}"
        )
