"""What `msadh support` found: a tree, and how far each of its clades can be trusted."""

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from msadh.clades import report
from msadh.clades.findings import Findings
from msadh.errors import InputError
from msadh.runtime.destinations import check_destinations
from msadh.runtime.files import PathLike, write_atomically
from msadh.text.display import align_columns, list_some
from msadh.thresholds import clade_sizes
from msadh.writers import graphs
from msadh.writers.newick import to_newick

if TYPE_CHECKING:
    import networkx


class Support(Findings):
    """A consensus or a given tree, with a support from 0 to 1 for each clade.

    Attributes
    ----------
    by
        "probability", "ties" or "bootstrap".
    stopped
        Why the run ended early: "time limit", "interrupted" or "memory limit".
    """

    @property
    def warnings(self) -> list[str]:
        """Reasons to trust the figures less."""
        return report.warnings(self)

    @cached_property
    def newick(self) -> str:
        """Inner labels are the support, and branch lengths the cost of the changes."""
        return to_newick(self._tree)

    def of(self, taxa: Iterable[str]) -> float:
        """The support for these taxa as a clade, whether or not the tree has it."""
        names = {taxa} if isinstance(taxa, str) else set(taxa)
        if strangers := sorted(map(str, names.difference(self.instance.taxa))):
            raise InputError(f"the matrix has no taxon {list_some(strangers)}")
        if len(names) in (1, self.instance.num_taxa):
            return 1.0
        key = self._keys[[name in names for name in self.instance.taxa]].sum(keepdims=True)
        return float(self._evidence.tally.support_of(key)[0])

    def to_networkx(self) -> "networkx.DiGraph":
        """The tree as `Result.to_networkx` gives it, with `support` on each inner node."""
        return graphs.to_networkx(self._tree)

    def table(self, name: Literal["clades", "cells"]) -> list[dict[str, Any]]:
        """One of the tables as a list of rows, ready for ``pandas.DataFrame``."""
        if name not in report.TABLES:
            raise InputError(f"there is no table {name!r}: choose from {', '.join(report.TABLES)}")
        header, *rows = report.TABLES[name](self)
        return [dict(zip(header, row, strict=True)) for row in rows]

    def save(
        self,
        *,
        newick: PathLike | None = None,
        nexus: PathLike | None = None,
        graphml: PathLike | None = None,
        dot: PathLike | None = None,
        clades: PathLike | None = None,
        cells: PathLike | None = None,
        trees: PathLike | None = None,
        h5td: PathLike | None = None,
        plot: PathLike | None = None,
    ) -> None:
        """Write the files that the flags of ``msadh support`` with these names write."""
        given = (newick, nexus, graphml, dot, clades, cells, trees, h5td, plot)
        paths = {kind: path for kind, path in zip(report.KINDS, given, strict=True) if path}
        report.check_outputs(paths, self.by)
        check_destinations(paths)
        for kind, path in paths.items():
            write_atomically(path, report.render(self, kind, path))

    def to_dict(self) -> dict[str, Any]:
        """JSON values, under the keys that ``msadh support --json`` uses."""
        is_small = self.instance.num_taxa <= clade_sizes.MOST_LISTED_TAXA
        return {
            "by": self.by,
            **self.details,
            "warnings": self.warnings,
            "seconds": round(self.seconds, 6),
            "stopped": self.stopped,
            "num_taxa": self.instance.num_taxa,
            "num_characters": self.instance.num_characters,
            "num_clades": len(report.supports(self)),
            "cost": self._tree.cost,
            "clades": self.table("clades") if is_small else None,
            "newick": self.newick,
        }

    def summary(self) -> str:
        """The lines that ``msadh support`` prints."""
        return align_columns(report.facts(self))

    def __repr__(self) -> str:
        return f"<Support: {len(report.supports(self))} clades, by {self.by}>"
