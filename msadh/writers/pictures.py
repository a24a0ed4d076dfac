"""Make a picture without disturbing the user's own matplotlib, or depending on its backend."""

import base64
import html
import io
import os
import sys
import threading
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from msadh.model.phylogeny import Phylogeny
from msadh.text.display import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_STYLE: dict[str, Any] = {
    "font.size": 8,
    "text.parse_math": False,
    "text.hinting": "no_hinting",
    "svg.fonttype": "none",
    "svg.hashsalt": "msadh",
    "pdf.fonttype": 42,
    "agg.path.chunksize": 10_000,
}
_MOST_TAXA_IN_A_NOTEBOOK = 5000
_NO_DATE = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}
# Styles and warning filters are global. A second thread would save ours, and restore them for good.
_ONE_AT_A_TIME = threading.RLock()


def to_picture(tree: Phylogeny, format: str, title: str, dpi: int = 170) -> bytes:
    def draw() -> "Figure":
        from msadh.writers.tree_plot import Page

        return Page(tree, is_vector=format != "png").draw(title)

    return render(draw, format, dpi)


def to_html(facts: list[tuple[str, str]], tree: Phylogeny | None, title: str) -> str:
    cell = 'style="text-align:left"'
    rows = "".join(
        f"<tr><th {cell}>{name}</th><td {cell}>{html.escape(printable(value))}</td></tr>"
        for name, value in facts
    )
    if tree is None or tree.instance.num_taxa > _MOST_TAXA_IN_A_NOTEBOOK:
        return f"<table>{rows}</table>"
    picture = base64.b64encode(to_picture(tree, "png", title, dpi=110)).decode()
    return (
        f'<table>{rows}</table><img alt="The tree beside its matrix" style="max-width:100%" '
        f'src="data:image/png;base64,{picture}">'
    )


def render(draw: Callable[[], "Figure"], format: str, dpi: int = 170) -> bytes:
    """`draw` is called once matplotlib is imported and has our style."""
    content = io.BytesIO()
    with _ONE_AT_A_TIME:
        _import_matplotlib()
        from matplotlib import style

        from msadh.writers.plot_branches import INK

        with style.context(["default", _STYLE, {"text.color": INK}]), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing from")
            draw().savefig(content, format=format, dpi=dpi, metadata=_NO_DATE[format])
    return content.getvalue()


def _import_matplotlib() -> None:
    """The import fails if MPLBACKEND names what is not installed, as it may under Jupyter."""
    if "matplotlib" in sys.modules or not (backend := os.environ.pop("MPLBACKEND", "")):
        return
    try:
        import matplotlib
    finally:
        os.environ["MPLBACKEND"] = backend
    # We need no backend, but the user's own plots should still get theirs.
    with suppress(ValueError):
        matplotlib.rcParams["backend"] = backend
