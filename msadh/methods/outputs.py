"""What a `Result` and a `Support` can both do with their tree: graphs, tables and files."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, ClassVar

from msadh.errors import InputError
from msadh.model.phylogeny import Phylogeny
from msadh.runtime.destinations import check_destinations
from msadh.runtime.files import PathLike, write_atomically
from msadh.runtime.keywords import public
from msadh.text.spreadsheets import to_spreadsheet_text
from msadh.writers import tree_files, tree_text

if TYPE_CHECKING:
    import networkx

    from msadh.writers.tree_tables import Row

SUPPORT_KINDS = ("clades", "cells", "calls", "corrected", "trees")
STYLE = ("annotate", "node_names", "key_added", "name")
"""The keywords of `save` that name no file."""


class TreeOutputs:
    _TABLES: ClassVar[tuple[str, ...]] = ("changes", "ancestors", "imputed", "homoplasy")

    @property
    def _has_tree(self) -> bool:
        """Whether the run found one that is worth a file."""
        raise NotImplementedError

    def _require_tree(self) -> Phylogeny:
        raise NotImplementedError

    def _facts(self) -> list[tuple[str, str]]:
        """The lines of the summary."""
        raise NotImplementedError

    def _title(self, name: str) -> str:
        raise NotImplementedError

    def _drawing(self, width: int) -> str:
        return tree_text.to_text(self._require_tree(), width)

    def _check_outputs(self, paths: Mapping[str, PathLike]) -> None:
        if foreign := paths.keys() & set(SUPPORT_KINDS):
            raise InputError(f"{min(foreign)} is an output of support, not of solve")

    def _rows(self, name: str, is_for_file: bool) -> Iterator["Row"]:
        """A table's header, and then its rows."""
        from msadh.writers.tree_tables import TABLES

        return TABLES[name](self._require_tree(), to_spreadsheet_text if is_for_file else str)

    def _text(self, kind: str, path: PathLike) -> str | None:
        """Of a file that does not show the tree itself."""
        from msadh.writers.tree_tables import to_delimited

        if kind not in self._TABLES:
            return None
        return to_delimited(self._rows(kind, is_for_file=True), tree_files.delimiter(path))

    def _repr_html_(self) -> str:
        """In a notebook: the summary, and below it the plot."""
        from msadh.writers.pictures import to_html

        return to_html(
            self._facts(), self._require_tree() if self._has_tree else None, self._title("")
        )

    def to_networkx(self) -> "networkx.DiGraph":
        """The tree as a graph, as `Phylogeny.to_networkx` gives it."""
        return self._require_tree().to_networkx()

    def to_treedata(self, key: str = tree_files.KEY) -> Any:
        """A new TreeData with the tree in ``obst[key]``, and all that the input's AnnData had."""
        from msadh.writers.scverse import to_treedata

        return to_treedata(self._require_tree(), key)

    def table(self, name: str) -> list[dict[str, Any]]:
        """A table that `save` can write, as a list of rows that is ready for ``pandas.DataFrame``.

        `name` is "changes", "ancestors", "imputed" or "homoplasy", and for a `Support` also
        "clades", "cells" or "calls".
        """
        if name not in self._TABLES:
            raise InputError(f"there is no table {name!r}: choose from {', '.join(self._TABLES)}")
        header, *rows = self._rows(name, is_for_file=False)
        return [dict(zip(map(str, header), row, strict=True)) for row in rows]

    @public
    def save(
        self,
        *,
        newick: PathLike | None = None,
        nexus: PathLike | None = None,
        graphml: PathLike | None = None,
        dot: PathLike | None = None,
        clades: PathLike | None = None,
        cells: PathLike | None = None,
        calls: PathLike | None = None,
        corrected: PathLike | None = None,
        trees: PathLike | None = None,
        changes: PathLike | None = None,
        ancestors: PathLike | None = None,
        imputed: PathLike | None = None,
        homoplasy: PathLike | None = None,
        h5td: PathLike | None = None,
        plot: PathLike | None = None,
        annotate: Any = None,
        node_names: bool = False,
        key_added: str = tree_files.KEY,
        name: str = "",
    ) -> None:
        """Write files. A table is CSV or, by its ending, TSV; text is gzipped if it ends in .gz.

        Parameters
        ----------
        newick
            Write the tree as Newick; - is standard output.
        nexus
            Write the tree as NEXUS.
        graphml
            Write the tree as GraphML.
        dot
            Write the tree for Graphviz.
        clades
            Write each clade's support. Only for support.
        cells
            Write how firmly each cell is placed. Only for support.
        calls
            Write the calls that may be wrong. Only for support by probability.
        corrected
            Write the most probable matrix, as a table. Only for support by probability.
        trees
            Write sampled trees or, by ties, the optimal ones. Only for support.
        changes
            Write the changes on each edge (.csv, .tsv).
        ancestors
            Write each ancestor's states.
        imputed
            Write the state given to each unknown entry.
        homoplasy
            Write how often each character is gained.
        h5td
            Write a TreeData with the tree in obst.
        plot
            Draw the tree and the matrix (.svg, .png, .pdf).
        annotate
            Colour the plot's leaves by a table of labels, or by a column of the matrix or of obs.

            As for `msadh.read`, but a column of a table must have been asked for there.
        node_names
            Label the ancestors in Newick and NEXUS by their names, and not by their support, as
            Cassiopeia and ConvexML need.
        key_added
            The tree's key in the obst of `h5td`.
        name
            What the plot's title calls the matrix.
        """
        given = dict(locals())
        # The quickest come first, so that an impatient user loses the least.
        paths = {
            kind: given[kind] for kind in given if kind not in ("self", *STYLE) and given[kind]
        }
        self._check_outputs(paths)
        tree_files.check_writable(paths)
        check_destinations({kind: path for kind, path in paths.items() if path != "-"})
        tree = self._require_tree()
        if annotate is not None:
            from msadh.readers.annotations import with_annotations

            tree = replace(tree, instance=with_annotations(tree.instance, annotate, []))
        for kind, path in paths.items():
            if (text := self._text(kind, path)) is not None:
                content = tree_files.encode(text, path)
            else:
                labels = "names" if node_names and kind in ("newick", "nexus") else None
                shown = tree.labelled(labels)
                content = tree_files.render(shown, kind, path, self._title(name), key_added)
            write_atomically(path, content)
