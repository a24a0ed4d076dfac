"""One tree, with the root at the left and a column for each level of the hypercube."""

import textwrap
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import FancyArrowPatch

from msadh.model import bits
from msadh.model.instance import Instance
from msadh.text.display import printable, shorten

from .diagrams import Diagram

ONCE, REPEATED, WRONG = "#33608c", "#d1492e", "#8e2fa8"
INK, UNUSED, FAINT, TAXON = "#22262b", "#a4a9b0", "#d5d8dc", "#ffe9a8"
MOST_CUBE_DIMENSIONS = 5
MOST_SPELT_CHARACTERS = 12
MOST_LABELLED_ROWS, MOST_LABELLED_LEVELS = 40, 16
_LETTERS_A_COLUMN = 11
_CENTRED: dict[str, Any] = {
    "ha": "center",
    "va": "center",
    "size": 7,
    "family": "monospace",
    "zorder": 4,
}

Point = tuple[float, float]


class TreePanels:
    """Draws diagrams on one scale: on the whole hypercube if it is small, or else as trees."""

    def __init__(self, instance: Instance, diagrams: Sequence[Diagram]) -> None:
        self._instance = instance
        vertices = {vertex for diagram in diagrams for vertex in diagram.vertices}
        used = sorted({j for vertex in vertices for j in bits.members(vertex)})
        self._cube = _cube_points(used) if len(used) <= MOST_CUBE_DIMENSIONS else {}
        self._is_spelt = instance.num_characters <= MOST_SPELT_CHARACTERS
        self._levels = sorted({vertex.bit_count() for vertex in self._cube or vertices})
        self._column = {level: column for column, level in enumerate(self._levels)}
        heights = [y for diagram in diagrams for _, y in self._points(diagram)]
        heights += [y for _, y in self._cube.values()]
        self._top, self._bottom = min(heights, default=0), max(heights, default=0)
        rows, columns = self._bottom - self._top + 1, len(self._levels)
        self._has_labels = rows <= MOST_LABELLED_ROWS and columns <= MOST_LABELLED_LEVELS
        pitch = 0.75 + 0.06 * instance.num_characters * self._is_spelt
        self.inches = (
            (max(columns * pitch, 4.5), max(rows * 0.45, 2.5)) if self._has_labels else (7.0, 9.0)
        )

    def draw(self, axes: Axes, diagram: Diagram) -> None:
        points, gains = self._points(diagram), diagram.count_gains()
        repeated = bits.from_members(j for j, count in gains.items() if count > 1)
        if self._cube:
            self._draw_cube(axes, diagram, repeated)
        else:
            self._draw_arcs(axes, diagram, points, repeated)
        for tail, head in diagram.arcs:
            if not diagram.gained(tail, head):
                _arrow(axes, points[tail], points[head], WRONG, bend=0.3)
        self._draw_nodes(axes, diagram, points)
        axes.set(xlim=(-0.5, len(self._levels) - 0.5), ylim=(self._bottom + 0.7, self._top - 0.7))
        columns = range(0, len(self._levels), len(self._levels) // MOST_LABELLED_LEVELS + 1)
        axes.set_xticks(columns, [str(self._levels[column]) for column in columns])
        axes.set(yticks=[], xlabel="level: the number of 1s")
        axes.spines[:].set_visible(False)

    def _points(self, diagram: Diagram) -> list[Point]:
        if self._cube:
            return [self._cube[vertex] for vertex in diagram.vertices]
        columns = [self._column[vertex.bit_count()] for vertex in diagram.vertices]
        return list(zip(columns, _heights(diagram), strict=True))

    def _draw_cube(self, axes: Axes, diagram: Diagram, repeated: int) -> None:
        cube = self._cube
        edges = [(cube[v ^ 1 << j], cube[v]) for v in cube for j in bits.members(v)]
        axes.add_collection(LineCollection(edges, colors=FAINT, linewidths=0.6, zorder=1))
        times: Counter[tuple[int, int]] = Counter()
        for tail, head in diagram.arcs:
            steps = [diagram.vertices[tail]]
            for j in bits.members(diagram.gained(tail, head)):
                steps.append(steps[-1] | 1 << j)
            for arc in pairwise(steps):
                colour = REPEATED if (arc[0] ^ arc[1]) & repeated else ONCE
                # An arc that is paid for again curves away from the first.
                bend = 0.2 * ((times[arc] + 1) // 2) * (-1) ** times[arc]
                _arrow(axes, cube[arc[0]], cube[arc[1]], colour, bend)
                times[arc] += 1
        passed = {head for _, head in times}
        for vertex in cube.keys() - diagram.vertices:
            edge, colour = (INK, INK) if vertex in passed else ("none", UNUSED)
            box = {"boxstyle": "round,pad=0.25", "fc": "white", "ec": edge}
            axes.text(*cube[vertex], self._spell(vertex), color=colour, bbox=box, **_CENTRED)

    def _draw_arcs(self, axes: Axes, diagram: Diagram, points: list[Point], repeated: int) -> None:
        lines: list[list[Point]] = []
        colours: list[str] = []
        for tail, head in diagram.arcs:
            if gained := diagram.gained(tail, head):
                (left, upper), (right, lower) = points[tail], points[head]
                lines += [(left, upper), (left, lower)], [(left, lower), (right, lower)]
                colours += UNUSED, REPEATED if gained & repeated else ONCE
                if self._has_labels:
                    order = sorted(bits.members(gained), key=lambda j: not repeated >> j & 1)
                    names = [self._instance.characters[j].name for j in order]
                    text = "+" + _fit(names, int(_LETTERS_A_COLUMN * (right - left)))
                    at = (left + right) / 2, lower - 0.3
                    axes.text(*at, text, size=6.5, color=colours[-1], ha="center", va="center")
        width = 1.6 if self._has_labels else 0.6
        axes.add_collection(LineCollection(lines, colors=colours, linewidths=width, zorder=2))

    def _draw_nodes(self, axes: Axes, diagram: Diagram, points: list[Point]) -> None:
        if not self._has_labels:
            for marked, colour, area in (
                (set(diagram.taxa), INK, 3),
                (diagram.stranded, WRONG, 16),
            ):
                xs, ys = ([points[node][axis] for node in marked] for axis in (0, 1))
                axes.scatter(xs, ys, s=area, c=colour, linewidths=0, zorder=3)
            return
        at_point = defaultdict(list)
        for node, point in enumerate(points):
            at_point[point].append(node)
        for point, nodes in at_point.items():
            taxa = [self._instance.taxa[t] for node in nodes for t in diagram.taxa.get(node, [])]
            lines = [self._spell(diagram.vertices[nodes[0]])] * self._is_spelt
            lines += [_fit(taxa, _LETTERS_A_COLUMN)] if taxa else []
            is_stranded = nodes[0] in diagram.stranded
            box = {"boxstyle": "round,pad=0.25", "fc": TAXON if taxa else "white"}
            box |= {"ec": WRONG, "ls": "--"} if is_stranded else {"ec": INK}
            text = "\n".join(lines) or " "
            axes.text(*point, text, bbox=box, color=WRONG if is_stranded else INK, **_CENTRED)

    def _spell(self, vertex: int) -> str:
        return bits.to_string(vertex, self._instance.num_characters) if self._is_spelt else "·"


def _fit(names: Sequence[str], letters: int) -> str:
    short = " ".join(shorten(printable(name), letters - 1) for name in names[:letters])
    return textwrap.shorten(short, letters, placeholder="…")


def _arrow(axes: Axes, tail: Point, head: Point, colour: str, bend: float) -> None:
    """Only a wrong arc needs a tip: the others all lead to the right."""
    style: dict[str, Any] = {"arrowstyle": "-"}
    if colour == WRONG:
        style = {"arrowstyle": "-|>", "mutation_scale": 12, "shrinkB": 16, "ls": "--"}
    style |= {"connectionstyle": f"arc3,rad={bend}", "color": colour, "lw": 1.8, "zorder": 2}
    axes.add_patch(FancyArrowPatch(tail, head, **style))


def _cube_points(characters: Sequence[int]) -> dict[int, Point]:
    vertices = [0]
    for character in characters:
        vertices += [vertex | 1 << character for vertex in vertices]
    points: dict[int, Point] = {}
    for level in range(len(characters) + 1):
        column = sorted((v for v in vertices if v.bit_count() == level), key=bits.members)
        points |= {v: (level, row - (len(column) - 1) / 2) for row, v in enumerate(column)}
    return points


def _heights(diagram: Diagram) -> list[float]:
    """A row for each leaf, and each other node level with its first child."""
    parent_of: dict[int, int] = {}
    children = defaultdict(list)
    for tail, head in diagram.arcs:
        if diagram.gained(tail, head) and head not in parent_of:
            parent_of[head] = tail
            children[tail].append(head)
    heights, row = [0.0] * len(diagram.vertices), 0
    pending = [node for node in reversed(range(len(heights))) if node not in parent_of]
    while pending:
        heights[node := pending.pop()] = row
        row += not children[node]
        pending += sorted(children[node], key=lambda n: bits.members(diagram.vertices[n]))[::-1]
    return heights
