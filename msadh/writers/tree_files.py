"""The files that can be made from a tree, by the names that their flags have."""

import gzip
from collections.abc import Mapping
from pathlib import PurePath

from msadh.errors import InputError
from msadh.model.phylogeny import Phylogeny
from msadh.runtime.files import PathLike

KEY = "msadh"
"""Of the tree in a TreeData's obst."""
PLOT_FORMATS = ("svg", "png", "pdf")


def check_writable(paths: Mapping[str, PathLike]) -> None:
    """Refuse what no tree could be written as."""
    if "plot" in paths:
        plot_format(paths["plot"])
    if "h5td" in paths:
        from msadh.writers.scverse import check_installed

        check_installed()


def render(tree: Phylogeny, kind: str, path: PathLike, title: str, key: str = KEY) -> bytes:
    """The content for `path`, whose ending chooses the picture format, and gzip."""
    if kind == "plot":
        from msadh.writers.pictures import to_picture

        return to_picture(tree, plot_format(path), title)
    if kind == "h5td":
        from msadh.writers.scverse import to_h5td

        return to_h5td(tree, key)
    return encode(_text(tree, kind), path)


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


def _text(tree: Phylogeny, kind: str) -> str:
    if kind == "newick":
        return tree.to_newick() + "\n"
    from msadh.writers import graphs, nexus

    return {"nexus": nexus.to_nexus, "graphml": graphs.to_graphml, "dot": graphs.to_dot}[kind](tree)
