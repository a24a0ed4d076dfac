"""The tree half of the plot: a phylogram whose repeated changes are red."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from msadh.model import bits
from msadh.model.phylogeny import Phylogeny
from msadh.text.display import format_support, printable
from msadh.writers.plot_matrix import BLUE, RED
from msadh.writers.tree_text import repeated_characters

INK = "#2b3440"
FAINT = "#c4c8ce"
MUTED = "#667080"
UNRESOLVED = "#c9b8ec"

_LABEL_SIZE = 6.5
_MOST_VECTOR_NODES = 20_000


class Branches:
    """Where each node goes: x is its cost from the root, and y counts rows from the top.

    With support, x counts edges instead: a clade that gains nothing must still show.
    """

    def __init__(self, tree: Phylogeny) -> None:
        self._tree = tree
        self._shown = tree.label_column or next(iter(tree.columns), None)
        instance = tree.instance
        repeated = repeated_characters(tree)
        x, y, red = ([0.0] * len(tree) for _ in range(3))
        for parent, node in tree.edges():
            x[node] = x[parent] + (1 if self._shown else tree.lengths[node])
            if gained := tree.gained(node) & repeated:
                red[node] = instance.to_cost(instance.units_of(gained))
                if self._shown:
                    red[node] /= tree.lengths[node] or 1
        for row, (node, _) in enumerate(tree.leaves()):
            y[node] = row
        last_child = dict(tree.edges())
        for node in sorted(last_child, reverse=True):
            y[node] = (y[node + 1] + y[last_child[node]]) / 2
        self._x, self._y, self._red = np.array(x), np.array(y), np.array(red)
        self._forks = np.array(list(last_child.items()), int).reshape(-1, 2)
        self._is_polytomy = np.bincount(tree.parents[1:], minlength=len(tree)) > 2

    def draw(self, axes: Axes, width: float, pitch: float, has_guides: bool) -> None:
        """`width` is the panel's, and `pitch` the height of a row, both in points."""
        x, y, red = self._x, self._y, self._red
        depth = x.max() or 1.0
        start = x[np.maximum(self._tree.parents, 0)]
        if has_guides:
            tips = [node for node, _ in self._tree.leaves()]
            ends = np.full(len(tips), depth * 1.02)
            self._lines(axes, x[tips], y[tips], ends, y[tips], FAINT, 0.7, ":")
        is_open = self._is_polytomy[self._forks[:, 0]]
        top, bottom = self._forks[is_open].T
        band = float(np.clip(pitch * 0.6, 2.5, 6))
        self._lines(axes, x[top], y[top + 1], x[top], y[bottom], UNRESOLVED, band)
        fork, last = self._forks[~is_open].T
        # Where rows are thin, the edges into large clades are bolder, so that the trunk shows.
        heights = np.array(self._tree.clade_sizes) * pitch
        weights = np.clip(0.4 + 0.45 * np.floor(np.log10(np.maximum(heights, 1))), 0.4, 1.3)
        weights = np.maximum(weights, min(pitch / 8, 1.3))
        for weight in np.unique(weights):
            at = weights == weight
            top, bottom = fork[at[fork]], last[at[fork]]
            self._lines(axes, x[top], y[top + 1], x[top], y[bottom], INK, weight)
            self._lines(axes, start[at], y[at], (x - red)[at], y[at], INK, weight)
            self._lines(axes, (x - red)[at], y[at], x[at], y[at], RED, weight * 1.5)
        axes.plot(0, y[0], "o", ms=4.5, mfc="white", mec=INK, mew=1, clip_on=False, zorder=5)
        step = self._tree.cost / max(sum(self._tree.changes), 1) * width / depth
        if self._shown:
            self._mark_support(axes, pitch, width / depth)
        elif pitch >= 9 and step >= 9:
            self._mark_changes(axes, width / depth, has_labels=pitch >= 16)

        axes.set_xlim(-depth * 0.01, depth * 1.02)
        axes.set_yticks([])
        axes.spines[["left", "right", "top"]].set_visible(False)
        axes.spines["bottom"].set(color=FAINT, position=("outward", 4), bounds=(0, depth))
        is_whole = self._tree.instance.scale == 1 or bool(self._shown)
        locator = MaxNLocator(8, steps=[1, 2, 5, 10], integer=is_whole)
        ticks = locator.tick_values(0, depth)
        axes.set_xticks([tick for tick in ticks if 0 <= tick <= depth])
        axes.tick_params(color=FAINT, labelcolor=MUTED, length=3)
        unit = "changes" if self._tree.instance.is_unit_weight else "cost"
        label = f"{unit} from the all-zero root"
        if self._shown:
            what = self._shown.replace("transfer", "transfer support")
            label = f"edges from the root; a dot is a clade's {what}: 0 is white, 1 black"
        axes.set_xlabel(label, color=MUTED)

    def mark_tips(self, axes: Axes, colours: dict[int, str], pitch: float) -> None:
        area = float(np.clip(pitch**2, 5, 36))
        x, y = self._x[list(colours)], self._y[list(colours)]
        axes.scatter(
            x,
            y,
            s=area,
            c=list(colours.values()) or None,
            marker="s",
            lw=0,
            zorder=4.5,
            clip_on=False,
        )

    def _mark_support(self, axes: Axes, pitch: float, points_per_edge: float) -> None:
        """A dot at each clade that is tall enough to see, and the figure where that fits."""
        values, sizes = self._tree.columns[self._shown or ""], self._tree.clade_sizes
        support = {node: share for node, share in enumerate(values) if share is not None}
        nodes = [node for node in support if node and sizes[node] * pitch >= 4]
        shades = [(1 - support[node],) * 3 for node in nodes]
        area = float(np.clip(pitch * 3, 8, 26))
        x, y = self._x[nodes], self._y[nodes]
        axes.scatter(x, y, s=area, c=shades or None, edgecolors=INK, lw=0.4, zorder=4)
        for node in nodes:
            if points_per_edge >= 20 and sizes[node] * pitch >= 18:
                axes.annotate(
                    format_support(support[node], 2),
                    (self._x[node], self._y[node]),
                    xytext=(-3, 2),
                    textcoords="offset points",
                    ha="right",
                    size=_LABEL_SIZE,
                )

    def _lines(
        self,
        axes: Axes,
        x0: np.ndarray,
        y0: np.ndarray,
        x1: np.ndarray,
        y1: np.ndarray,
        colour: str,
        weight: float,
        style: str = "-",
    ) -> None:
        """Many segments as one broken line, which is far quicker to draw."""
        shown = ~(np.isclose(x0, x1) & (y0 == y1))
        breaks = np.full(len(x0), np.nan)
        xs, ys = (np.column_stack((*ends, breaks))[shown].ravel() for ends in ((x0, x1), (y0, y1)))
        (line,) = axes.plot(xs, ys, color=colour, linewidth=weight, linestyle=style)
        line.set_solid_capstyle("projecting" if colour == INK else "butt")
        line.set_rasterized(len(self._x) > _MOST_VECTOR_NODES)

    def _mark_changes(self, axes: Axes, points_per_cost: float, has_labels: bool) -> None:
        """A dot for each change, and its name where that fits."""
        instance, changes = self._tree.instance, self._tree.changes
        dots: list[tuple[float, float, str]] = []
        for parent, node in self._tree.edges():
            gained = bits.members(self._tree.gained(node))
            costs = {j: instance.to_cost(instance.weights[j]) for j in gained}
            names = {j: printable(instance.characters[j].name) for j in gained}
            left, y = self._x[parent], self._y[node]
            for j in sorted(gained, key=lambda j: changes[j] > 1):
                colour = RED if changes[j] > 1 else BLUE
                dots.append((left + costs[j] / 2, y, colour))
                left += costs[j]
                if has_labels and len(names[j]) * _LABEL_SIZE * 0.6 < costs[j] * points_per_cost:
                    axes.annotate(
                        names[j],
                        dots[-1][:2],
                        xytext=(0, 4),
                        textcoords="offset points",
                        ha="center",
                        size=_LABEL_SIZE,
                        color=colour,
                    )
        if dots:
            xs, ys, colours = zip(*dots, strict=True)
            axes.scatter(xs, ys, s=22, c=list(colours), edgecolors="white", lw=0.6, zorder=4)
