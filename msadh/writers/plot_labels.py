"""The annotations in the plot: a strip of colours each, and their key. Lengths are in points."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import cycle, islice
from typing import NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from msadh.text.display import printable, shorten
from msadh.text.values import to_number

STRIP_WIDTH = 13
KEY_PITCH = 12
KEY_INDENT = 13

_COLOURS = (
    *("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#7b3294", "#b8b200"),
    *("#8c564b", "#17403a", "#f2a6a0", "#8dd35f", "#b2182b", "#a6a1e0", "#00c5cd", "#3c3c8c"),
)
_OTHER, _NO_LABEL = "#8a8f98", "#ffffff"
_GRADES = 5


class Strip(NamedTuple):
    """`key` has the lines of the legend, each with its colour."""

    heading: str
    colours: Mapping[str, str]
    key: list[tuple[str, str]]

    @classmethod
    def of(cls, heading: str, labels: Mapping[str, str], taxa: Sequence[str], skip: int) -> "Strip":
        """`skip` passes over colours that other strips have."""
        counts = Counter(labels[taxon] for taxon in taxa if taxon in labels)
        numbers = {label: to_number(label) for label in counts}
        finite = {k: n for k, n in numbers.items() if n is not None and math.isfinite(n)}
        is_numeric = len(finite) == len(counts)
        if is_numeric and len(counts) > len(_COLOURS):
            of_label, key = _graded(finite)
        else:
            common = [label for label, _ in counts.most_common(len(_COLOURS))]
            common.sort(key=finite.__getitem__ if is_numeric else str)
            of_label = dict(zip(common, islice(cycle(_COLOURS), skip, None), strict=False))
            key = [(f"{_short(label)} ({counts[label]:,})", of_label[label]) for label in common]
            if len(counts) > len(common):
                key.append((f"{len(counts) - len(common):,} others", _OTHER))
        if lacking := len(taxa) - counts.total():
            key.append((f"no label ({lacking:,})", _NO_LABEL))
        colours = {taxon: of_label.get(label, _OTHER) for taxon, label in labels.items()}
        return cls(_short(heading), colours, key)

    def pixels(self, taxa: Sequence[str]) -> np.ndarray:
        rgb = {colour: to_rgb(colour) for colour in {_NO_LABEL, *self.colours.values()}}
        return np.array([rgb[self.colours.get(taxon, _NO_LABEL)] for taxon in taxa]).reshape(-1, 3)


def _graded(numbers: Mapping[str, float]) -> tuple[dict[str, str], list[tuple[str, str]]]:
    low, high = min(numbers.values()), max(numbers.values())
    shades = [to_hex(colour) for colour in colormaps["viridis"](np.linspace(0, 1, 101))]

    def shade(number: float) -> str:
        return shades[round((number / 2 - low / 2) / (high / 2 - low / 2 or 1) * 100)]

    marks = [low * (1 - share) + high * share for share in np.linspace(0, 1, _GRADES)]
    return {k: shade(n) for k, n in numbers.items()}, [(f"{n:.3g}", shade(n)) for n in marks]


def _short(text: str) -> str:
    return shorten(printable(text), 28)


def draw_strips(axes: Axes, strips: Sequence[Strip], taxa: Sequence[str], num_rows: int) -> None:
    """`taxa` are spread evenly over the rows."""
    axes.set_axis_off()
    for column, strip in enumerate(strips):
        pixels = (strip.pixels(taxa) * 255).round().astype(np.uint8)[:, None]
        # Some viewers smooth an image, which would smear rows of one pixel.
        pixels = pixels.repeat(max(1, 600 // max(len(taxa), 1)), 0)
        extent = (column, column + 0.8, num_rows - 0.5, -0.5)
        axes.imshow(pixels, extent=extent, aspect="auto", interpolation="none")
        axes.annotate(
            strip.heading,
            (column + 0.4, 1),
            xycoords=axes.get_xaxis_transform(),
            xytext=(0, 3),
            textcoords="offset points",
            rotation=90,
            ha="center",
            va="bottom",
        )
    axes.set_xlim(0, len(strips))


def key_height(strips: Sequence[Strip]) -> float:
    return KEY_PITCH * sum(len(strip.key) + 1.5 for strip in strips)


def draw_key(figure: Figure, strips: Sequence[Strip], left: float, top: float) -> None:
    width, height = figure.get_size_inches() * 72
    for strip in strips:
        top -= KEY_PITCH
        figure.text(left / width, top / height, strip.heading, weight="bold")
        for text, colour in strip.key:
            top -= KEY_PITCH
            corner = left / width, (top - 1) / height
            figure.add_artist(
                Rectangle(corner, 9 / width, 9 / height, fc=colour, ec=_OTHER, lw=0.3)
            )
            figure.text((left + KEY_INDENT) / width, top / height, text)
        top -= KEY_PITCH / 2
