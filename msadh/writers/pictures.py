"""Make a picture without disturbing the user's own matplotlib, or depending on its backend."""

import io
import os
import sys
import threading
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from msadh.model.phylogeny import Phylogeny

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
_NO_DATE = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}
# Styles and warning filters are global. A second thread would save ours, and restore them for good.
_ONE_AT_A_TIME = threading.RLock()


def to_picture(tree: Phylogeny, format: str, title: str, dpi: int = 170) -> bytes:
    def draw() -> "Figure":
        from msadh.writers.tree_plot import Page

        return Page(tree, is_vector=format != "png").draw(title)

    return render(draw, format, dpi)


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
