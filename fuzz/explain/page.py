"""The figure: the trees side by side, above the matrix and its conflict graph."""

import textwrap
from collections.abc import Mapping

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from msadh.model.instance import Instance
from msadh.text.display import format_cost, printable, shorten

from .conflict_panel import draw_conflicts
from .diagrams import Diagram
from .tree_panel import INK, ONCE, REPEATED, TAXON, WRONG, TreePanels

_MOST_ROWS, _MOST_COLUMNS = 20, 40
_LEAST_INCHES = 9.0
_LETTERS_AN_INCH = 12


def draw_page(instance: Instance, trees: Mapping[str, Diagram], title: str) -> Figure:
    """`trees` are by their names, the answer first."""
    panels = TreePanels(instance, list(trees.values()))
    width, height = panels.inches
    whole = max(width * len(trees), _LEAST_INCHES)
    below = min(1.2 + 0.2 * max(instance.num_characters, instance.num_taxa), 3.8)
    figure = Figure((whole, height + below + 1.8), layout="constrained")
    figure.suptitle(_wrap(title, whole), size=10, weight="bold")
    grid = figure.add_gridspec(2, 1, height_ratios=(height, below))
    upper, lower = grid[0].subgridspec(1, len(trees)), grid[1].subgridspec(1, 2)
    for place, (name, diagram) in enumerate(trees.items()):
        axes = figure.add_subplot(upper[place])
        panels.draw(axes, diagram)
        said = f"costs {format_cost(instance.to_cost(diagram.units(instance)))}"
        if diagram.faults:
            said = f"is invalid ({'; '.join(diagram.faults)})"
        heading = _wrap(f"The {name} {said}", whole / len(trees))
        axes.set_title(heading, size=10, color=WRONG if diagram.faults else INK)
    left, right = figure.add_subplot(lower[0]), figure.add_subplot(lower[1])
    _draw_matrix(left, instance)
    draw_conflicts(right, instance, {name: tree.count_gains() for name, tree in trees.items()})
    key = [
        Patch(fc=TAXON, ec=INK, label="taxon"),
        Patch(fc="white", ec=INK, label="root or Steiner node"),
        Line2D([], [], color=ONCE, label="characters gained once"),
        Line2D([], [], color=REPEATED, label="a character gained more than once"),
    ]
    if any(diagram.faults for diagram in trees.values()):
        key.append(Line2D([], [], color=WRONG, ls="--", label="wrong arc, or not reached"))
    figure.legend(handles=key, loc="outside lower center", ncols=len(key), frameon=False)
    return figure


def _wrap(text: str, inches: float) -> str:
    letters = int(inches * _LETTERS_AN_INCH)
    return textwrap.fill(printable(text), letters, max_lines=3, placeholder=" …")


def _draw_matrix(axes: Axes, instance: Instance) -> None:
    rows, columns = min(instance.num_taxa, _MOST_ROWS), min(instance.num_characters, _MOST_COLUMNS)
    corner = instance.select(taxa=range(rows), characters=range(columns))
    names = [shorten(printable(name), 12) for name in corner.taxa]
    pad = max(map(len, names), default=0)
    lines = [f"{name:>{pad}}  {row}" for name, row in zip(names, corner.to_strings(), strict=True)]
    if not instance.is_unit_weight:
        weights = " ".join(f"{instance.to_cost(weight):g}" for weight in corner.weights)
        lines += ["", *textwrap.wrap(f"weights {weights}", 56, max_lines=4, placeholder=" …")]
    heading = f"Matrix: {instance.num_taxa:,} taxa, {instance.num_characters:,} characters"
    if (rows, columns) != (instance.num_taxa, instance.num_characters):
        heading += f"\nits first {rows} rows and {columns} columns"
    axes.set_title(heading, size=9)
    axes.text(0.5, 0.97, "\n".join(lines), family="monospace", ha="center", va="top", ma="left")
    axes.set_axis_off()
