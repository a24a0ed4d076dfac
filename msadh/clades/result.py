"""What `msadh support` found: a tree, and how far each of its clades can be trusted."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from msadh.clades import report
from msadh.clades.findings import Findings
from msadh.clades.transfer import of_set
from msadh.errors import InputError, MsadhError
from msadh.methods.outputs import TreeOutputs
from msadh.model.phylogeny import Phylogeny
from msadh.runtime.files import PathLike
from msadh.text.display import align_columns, list_some
from msadh.thresholds import clade_sizes
from msadh.writers.tree_files import delimiter


class Support(Findings, TreeOutputs):
    """A consensus or a given tree, with a support from 0 to 1 for each clade.

    Attributes
    ----------
    by
        "probability", "ties" or "bootstrap".
    phylogeny
        The tree. Its columns have each clade's support and transfer support.
    stopped
        Why the run ended early: "time limit", "interrupted", "memory limit", or that the Dask
        cluster was lost.
    """

    _TABLES = (*report.TABLES, *TreeOutputs._TABLES)

    @property
    def warnings(self) -> list[str]:
        """Reasons to trust the figures less."""
        return report.warnings(self)

    @property
    def newick(self) -> str:
        """Inner labels are the support, and branch lengths the cost of the changes."""
        return self.phylogeny.to_newick()

    def of(self, taxa: Iterable[str], *, transfer: bool = False) -> float:
        """The support or `transfer` support for these taxa as a clade, in the tree or not."""
        names = {taxa} if isinstance(taxa, str) else set(taxa)
        if strangers := sorted(map(str, names.difference(self.instance.taxa))):
            raise InputError(f"the matrix has no taxon {list_some(strangers)}")
        if len(names) in (1, self.instance.num_taxa):
            return 1.0
        rows = [row for row, name in enumerate(self.instance.taxa) if name in names]
        if transfer:
            return of_set(self._evidence, self._keys, rows)
        key = self._keys[rows].sum(keepdims=True)
        return float(self._evidence.tally.support_of(key)[0])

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
            "cost": self.phylogeny.cost,
            "clades": self.table("clades") if is_small else None,
            "newick": self.newick,
        }

    def summary(self) -> str:
        """The lines that ``msadh support`` prints."""
        return align_columns(self._facts())

    @property
    def _has_tree(self) -> bool:
        return self.details["num_samples"] != 0

    def _drawing(self, width: int) -> str:
        return report.to_drawing(self, width)

    def _require_tree(self) -> Phylogeny:
        return self.phylogeny

    def _facts(self) -> list[tuple[str, str]]:
        return report.facts(self)

    def _title(self, name: str) -> str:
        return report.title(self, name)

    def _check_outputs(self, paths: Mapping[str, PathLike]) -> None:
        report.check_outputs(paths, self.by)
        if paths and not self._has_tree:
            raise MsadhError("the run saw no tree, so there is nothing to write")

    def _rows(self, name: str, is_for_file: bool) -> Iterator[Sequence[Any]]:
        report.check_outputs([name], self.by)
        if name not in report.TABLES:
            return super()._rows(name, is_for_file)
        rows = report.TABLES[name](self)
        return ([*map(report.to_cell, row)] for row in rows) if is_for_file else rows

    def _text(self, kind: str, path: PathLike) -> str | None:
        if kind == "trees":
            return "".join(f"{tree}\n" for tree in self.trees)
        if kind == "corrected":
            from msadh.writers.own_values import to_table_text

            return to_table_text(self._evidence.corrected or self.instance, delimiter(path))
        return super()._text(kind, path)

    def __repr__(self) -> str:
        return f"<Support: {len(report.supports(self))} clades, by {self.by}>"
