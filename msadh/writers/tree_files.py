"""The files that can be made from a tree, by the names that their flags have."""

import gzip
from collections.abc import Mapping
from pathlib import PurePath

from msadh.errors import InputError
from msadh.model.arborescence import Arborescence
from msadh.runtime.destinations import check_destinations
from msadh.runtime.files import PathLike, write_atomically

TABLE_KINDS = ("changes", "ancestors", "imputed", "homoplasy")
KINDS = ("newick", "nexus", "graphml", "dot", *TABLE_KINDS, "h5td", "plot")
"""The quickest come first, so that an impatient user loses the least."""
PLOT_FORMATS = ("svg", "png", "pdf")


def save(tree: Arborescence, paths: Mapping[str, PathLike], title: str) -> None:
    check_destinations(paths)
    check_writable(paths)
    for kind, path in paths.items():
        write_atomically(path, render(tree, kind, path, title))


def check_writable(paths: Mapping[str, PathLike]) -> None:
    """Refuse what no tree could be written as."""
    if "plot" in paths:
        plot_format(paths["plot"])
    if "h5td" in paths:
        from msadh.writers.scverse import check_installed

        check_installed()


def render(tree: Arborescence, kind: str, path: PathLike, title: str) -> bytes:
    """The content for `path`, whose ending chooses the picture format, tabs, and gzip."""
    if kind == "plot":
        from msadh.writers.pictures import to_picture

        return to_picture(tree, plot_format(path), title)
    if kind == "h5td":
        from msadh.writers.scverse import to_h5td

        return to_h5td(tree)
    return encode(_text(tree, kind, path), path)


def encode(text: str, path: PathLike) -> bytes:
    data = text.encode(errors="backslashreplace")
    return gzip.compress(data, 6, mtime=0) if PurePath(path).suffix.lower() == ".gz" else data


def delimiter(path: PathLike) -> str:
    name = PurePath(path).name.lower().removesuffix(".gz")
    return "\t" if name.endswith((".tsv", ".tab", ".txt")) else ","


def plot_format(path: PathLike) -> str:
    ending = PurePath(path).suffix.lower().removeprefix(".")
    if ending not in PLOT_FORMATS:
        raise InputError("a plot's name must end in .svg, .png or .pdf", str(path))
    return ending


def _text(tree: Arborescence, kind: str, path: PathLike) -> str:
    from msadh.writers import graphs, tree_tables
    from msadh.writers.newick import to_newick, to_nexus

    if kind in TABLE_KINDS:
        return tree_tables.table_text(tree, kind, delimiter(path))
    if kind == "newick":
        return to_newick(tree) + "\n"
    writers = {"nexus": to_nexus, "graphml": graphs.to_graphml, "dot": graphs.to_dot}
    return writers[kind](tree)
