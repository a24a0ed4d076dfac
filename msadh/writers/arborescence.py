"""The model's arborescence as users get it, with the methods that write it."""

from typing import TYPE_CHECKING, Self

from msadh.model import arborescence as model

if TYPE_CHECKING:
    import networkx


class Arborescence(model.Arborescence):
    __doc__ = model.Arborescence.__doc__

    @classmethod
    def of(cls, tree: model.Arborescence) -> Self:
        writable = cls(tree.instance, tree.nodes, tree.parents, tree.placement)
        # What the tree has worked out already is dear on a large one.
        vars(writable).update(vars(tree))
        return writable

    def to_newick(self) -> str:
        """Newick with each taxon as one leaf, and branch lengths that sum to the cost."""
        from msadh.writers.newick import to_newick

        return to_newick(self)

    def to_networkx(self) -> "networkx.DiGraph":
        from msadh.writers.graphs import to_networkx

        return to_networkx(self)
