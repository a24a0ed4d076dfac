"""What the plot's colours mean. Lengths are in points."""

from collections import Counter
from typing import Any

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.legend_handler import HandlerTuple
from matplotlib.patches import Patch

from msadh.model.phylogeny import Phylogeny
from msadh.writers import plot_matrix
from msadh.writers.plot_branches import UNRESOLVED
from msadh.writers.tree_tables import SiteNames

_PITCH = 13
_POLYTOMY = "unresolved: branches from such a bar are only sorted by likeness, and form no clades"


def draw_legend(figure: Figure, tree: Phylogeny, sites: SiteNames, left: float, top: float) -> None:
    once, repeated = plot_matrix.palettes(sites)
    entries: dict[str, Any] = {
        "gained once": once[:5],
        "gained more than once": repeated[:5],
        "absent" if sites.is_binary else "unedited": [plot_matrix.UNEDITED],
    }
    if not tree.instance.is_complete:
        firsts = [to_rgb(once[0]), to_rgb(repeated[0])]
        entries["unknown, filled in as 0"] = [plot_matrix.UNKNOWN]
        entries["unknown, inherited"] = plot_matrix.pale(np.array(firsts))
    has_polytomy = max(Counter(tree.parents).values()) > 2
    width, height = figure.get_size_inches() * 72
    for number, line in enumerate([entries, {_POLYTOMY: [UNRESOLVED]}][: 1 + has_polytomy]):
        swatches: list[Any] = [tuple(Patch(facecolor=c) for c in each) for each in line.values()]
        figure.legend(
            swatches,
            list(line),
            handler_map={tuple: HandlerTuple(ndivide=None, pad=0)},
            loc="upper left",
            bbox_to_anchor=(left / width, (top - number * _PITCH) / height),
            ncols=len(line),
            frameon=False,
            borderpad=0,
            borderaxespad=0,
            handleheight=1.1,
            handletextpad=0.5,
            columnspacing=1.6,
        )
