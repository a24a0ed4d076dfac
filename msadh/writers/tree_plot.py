"""A picture of the tree beside its character matrix. Lengths here are in points."""

from itertools import groupby
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from msadh.model.phylogeny import Phylogeny
from msadh.text.display import printable, shorten
from msadh.writers import plot_labels
from msadh.writers.plot_branches import INK, MUTED, Branches
from msadh.writers.plot_labels import Strip
from msadh.writers.plot_legend import draw_legend
from msadh.writers.plot_matrix import MatrixPanel
from msadh.writers.plot_order import by_likeness

_CENTRED: dict[str, Any] = {"ha": "center", "va": "center_baseline"}

_MARGIN = 22
_HEADING = 58
_FOOTING = 52
_LEAST_WIDTH = 620
_ROOMY_PITCH = 21
_LEAST_NAMED_PITCH = 6.0
_MOST_NAMED_TAXA = 250
# In SVG and PDF, names too small to read can still be zoomed into and searched for.
_MOST_ZOOMABLE_TAXA = 2500
_LEAST_ZOOMABLE_PITCH = 1.15
_LEAST_NAMED_COLUMN = 6.5
_LEAST_PIXELS = 600


class Page:
    """From the left: the tree, the taxa's names, their annotations, the matrix, and a key."""

    def __init__(self, tree: Phylogeny, is_vector: bool) -> None:
        self.tree = tree = by_likeness(tree)
        self.panel = MatrixPanel.of(tree)
        self.num_rows = max(tree.instance.num_taxa, 1)
        num_columns = max(len(self.panel.columns), 1)

        if self.num_rows <= _MOST_NAMED_TAXA:
            self.pitch = float(np.clip(760 / self.num_rows, _LEAST_NAMED_PITCH, _ROOMY_PITCH))
            self.has_names = True
        else:
            self.has_names = is_vector and self.num_rows <= _MOST_ZOOMABLE_TAXA
            self.pitch = max(1000 / self.num_rows, _LEAST_ZOOMABLE_PITCH * self.has_names)
        self.name_size = min(9.0, self.pitch * 0.88)
        leaves = self.tree.leaves() if self.has_names else []
        self.names = [_label(self.tree.names[node]) for node, _ in leaves]

        is_tall = self.pitch * self.num_rows > 500
        self.tree_width = 440 if is_tall else 380
        self.names_width = _widest(self.names, self.name_size) + 12
        widest_column = 44 if self.pitch < _LEAST_NAMED_PITCH else 21
        self.column_width = min(widest_column, 560 / num_columns)
        self.matrix_width = self.column_width * num_columns
        self.site_size = min(8.0, self.column_width * 0.9)
        columns = self.panel.columns if self.column_width >= _LEAST_NAMED_COLUMN else []
        self.site_names = [_label(self.panel.sites.names[site]) for site in columns]
        self.strips: list[Strip] = []
        for heading, labels in tree.instance.legend.annotations.items():
            used = sum(len(strip.key) for strip in self.strips)
            self.strips.append(Strip.of(heading, labels, tree.instance.taxa, used))

    def draw(self, title: str) -> Figure:
        strips_left = _MARGIN + self.tree_width + self.names_width
        strips_width = plot_labels.STRIP_WIDTH * len(self.strips)
        matrix_left = strips_left + strips_width + 4 * bool(self.strips)
        key_left = matrix_left + self.matrix_width + _MARGIN
        headings = [strip.heading for strip in self.strips]
        key_texts = [text for strip in self.strips for text, _ in strip.key]
        key_width = _widest(headings + key_texts, 8) + plot_labels.KEY_INDENT + _MARGIN
        width = max(key_left + key_width * bool(self.strips), _LEAST_WIDTH)
        body = self.pitch * self.num_rows
        site_names_width = _widest(self.site_names, self.site_size)
        is_upright = site_names_width > self.column_width - 2
        site_names_height = site_names_width if is_upright else self.site_size
        # A key that is taller than the tree reaches down beside the footing.
        footing = max(_FOOTING, plot_labels.key_height(self.strips) - body + _MARGIN)
        height = footing + body + max(site_names_height, _widest(headings, 8)) + _HEADING + 14
        figure = Figure(figsize=(width / 72, height / 72))

        def add_panel(left: float, across: float) -> Axes:
            return figure.add_axes((left / width, footing / height, across / width, body / height))

        branches = add_panel(_MARGIN, self.tree_width)
        has_guides = self.has_names and self.pitch >= _LEAST_NAMED_PITCH
        drawing = Branches(self.tree)
        drawing.draw(branches, self.tree_width, self.pitch, has_guides)
        matrix = add_panel(matrix_left, self.matrix_width)
        self._draw_matrix(matrix, is_upright)
        if self.strips and self.panel.rows:
            taxa = [self.tree.instance.taxa[taxon] for _, taxon in self.panel.rows]
            plot_labels.draw_strips(
                add_panel(strips_left, strips_width), self.strips, taxa, self.num_rows
            )
            plot_labels.draw_key(
                figure, self.strips, key_left, footing + body + plot_labels.KEY_PITCH / 3
            )
            colours = zip(self.panel.rows, map(self.strips[0].colours.get, taxa), strict=True)
            drawing.mark_tips(branches, {tip: c for (tip, _), c in colours if c}, self.pitch)
        for axes in figure.axes:
            axes.set_ylim(self.num_rows - 0.5, -0.5)
        for row, name in enumerate(self.names):
            x, y = strips_left - self.names_width + 4, footing + body - (row + 0.5) * self.pitch
            figure.text(x / width, y / height, name, size=self.name_size, va="center_baseline")
        figure.text(_MARGIN / width, 1 - 26 / height, printable(title), size=12, weight="bold")
        draw_legend(figure, self.tree, self.panel.sites, _MARGIN, height - 36)
        return figure

    def _draw_matrix(self, axes: Axes, is_upright: bool) -> None:
        panel = self.panel
        axes.set_axis_off()
        if not panel.pixels.size:
            return
        extent = (-0.5, len(panel.columns) - 0.5, self.num_rows - 0.5, -0.5)
        # Some SVG and PDF viewers smooth an image, which would smear entries of one pixel.
        pixels = (panel.pixels * 255).round().astype(np.uint8)
        for axis in (0, 1):
            pixels = pixels.repeat(max(1, _LEAST_PIXELS // pixels.shape[axis]), axis)
        axes.imshow(pixels, extent=extent, aspect="auto", interpolation="none")
        if self.column_width >= 4:
            borders = np.arange(len(panel.columns) - 1) + 0.5
            axes.vlines(borders, *extent[2:], color="white", lw=min(1.5, self.column_width / 10))
        if self.pitch >= _LEAST_NAMED_PITCH:
            borders = np.arange(self.num_rows - 1) + 0.5
            axes.hlines(borders, *extent[:2], color="white", lw=self.pitch / 16)
        for column, name in enumerate(self.site_names):
            axes.annotate(
                name,
                (column, 1),
                xycoords=axes.get_xaxis_transform(),
                xytext=(0, 3),
                textcoords="offset points",
                rotation=90 * is_upright,
                ha="center",
                va="bottom",
                size=self.site_size,
            )
        axes.annotate(
            self._caption(),
            (1, 0),
            xycoords="axes fraction",
            xytext=(0, -10),
            textcoords="offset points",
            ha="right",
            va="top",
            color=MUTED,
        )
        if self.column_width >= 10:
            self._write_states(axes)

    def _write_states(self, axes: Axes) -> None:
        """Label each entry or, where rows are too thin, each run of equal entries that has room."""
        panel, size = self.panel, float(np.clip(self.pitch * 0.68, 6.5, 7.5))
        stride = self.num_rows / len(panel.rows)
        edits = [
            {} if panel.sites.is_binary else panel.sites.edits(self.tree.states[node])
            for node, _ in panel.rows
        ]
        is_roomy = self.pitch >= size + 1
        for column, site in enumerate(panel.columns):
            texts = [printable(row.get(site, "")) for row in edits]
            if is_roomy:
                texts = np.where(panel.is_unknown[:, column], "?", texts).tolist()
            runs = groupby(enumerate(texts), key=lambda cell: (cell[1], cell[0] * is_roomy))
            for (text, _), run in runs:
                rows = [row for row, _ in run]
                fits = len(text) * size * 0.62 < self.column_width
                if text and fits and len(rows) * stride * self.pitch >= size + 1:
                    middle = (rows[0] + rows[-1] + 1) / 2 * stride - 0.5
                    is_dark = panel.pixels[rows, column].mean(0) @ (0.3, 0.59, 0.11) < 0.55
                    colour = "white" if is_dark else INK
                    axes.text(column, middle, text, size=size, color=colour, **_CENTRED)

    def _caption(self) -> str:
        panel, num_taxa = self.panel, self.tree.instance.num_taxa
        counts = (
            (len(panel.rows), num_taxa, "taxa"),
            (
                len(panel.columns),
                len(panel.sites.names),
                "characters" if panel.sites.is_binary else "sites",
            ),
        )
        return " × ".join(
            f"{total:,} {what}" if shown == total else f"{shown:,} of {total:,} {what}"
            for shown, total, what in counts
        )


def _label(name: str) -> str:
    return shorten(printable(name), 36)


def _widest(texts: list[str], size: float) -> float:
    font = FontProperties(size=10)
    longest = sorted(texts, key=len)[-_MOST_NAMED_TAXA:]
    widths = (text_to_path.get_text_width_height_descent(t, font, False)[0] for t in longest)
    return max(widths, default=0.0) * size / 10
