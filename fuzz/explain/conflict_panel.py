"""The conflict graph, with how often each tree gains each character."""

import math
from collections import Counter
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from msadh.model import bits
from msadh.model.instance import Instance
from msadh.text.display import printable, shorten

from .tree_panel import INK, ONCE, REPEATED

MOST_SHOWN = 20


def conflicts_of(instance: Instance, character: int) -> int:
    """The characters whose known entries show 11, 10 and 01 with this one."""
    ones_with = zeros_with = ones_without = 0
    for must, allowed in zip(instance.must, instance.allowed, strict=True):
        if must >> character & 1:
            ones_with, zeros_with = ones_with | must, zeros_with | ~allowed
        elif not allowed >> character & 1:
            ones_without |= must
    return ones_with & zeros_with & ones_without


def choose_characters(instance: Instance, gains: Sequence[Counter[int]]) -> tuple[list[int], bool]:
    """Those that conflict or are gained again, and whether there was room for them all.

    Those that the first tree gains more often than the last come first.
    """
    counts = gains or [Counter()]
    repeated = {j for count in counts for j, times in count.items() if times > 1}
    shown = set(repeated)
    # A tree gains an end of every conflict twice, which spares a look at the other characters.
    for character in repeated if gains else bits.members(instance.present):
        if len(shown) <= MOST_SHOWN:
            shown.update(bits.members(conflicts_of(instance, character)))
    ranked = sorted(shown, key=lambda j: (counts[-1][j] - counts[0][j], j not in repeated, j))
    return sorted(ranked[:MOST_SHOWN]), len(ranked) <= MOST_SHOWN


def draw_conflicts(axes: Axes, instance: Instance, gains: dict[str, Counter[int]]) -> None:
    """`gains` has the counts of each tree, by its name."""
    counts = list(gains.values())
    characters, is_whole = choose_characters(instance, counts)
    points = {}
    for place, character in enumerate(characters):
        angle = 2 * math.pi * place / len(characters)
        points[character] = -math.cos(angle), math.sin(angle)
    edges = [
        (points[character], points[other])
        for character in characters
        for other in bits.members(conflicts_of(instance, character))
        if other < character and other in points
    ]
    axes.add_collection(LineCollection(edges, colors=INK, linewidths=0.7, zorder=1))
    for character, point in points.items():
        name = shorten(printable(instance.characters[character].name), 12)
        times = " | ".join(str(count[character]) for count in counts)
        colour = REPEATED if counts and counts[0][character] > 1 else ONCE
        is_dearer = bool(counts) and counts[0][character] > counts[-1][character]
        box = {"boxstyle": "round", "fc": "#fbd9d1" if is_dearer else "white", "ec": colour}
        axes.text(*point, f"{name}\n{times}".strip(), ha="center", va="center", size=7, bbox=box)
    lines = ["Conflict graph" + ("" if is_whole else f", on {MOST_SHOWN} of its characters")]
    if not edges and is_whole:
        lines[0] += ": no two characters conflict"
    if not instance.is_complete:
        lines.append("by the known entries alone")
    if characters and gains:
        lines.append(f"times gained: {' | '.join(gains)}")
    axes.set_title("\n".join(lines), size=9)
    axes.set(xlim=(-1.25, 1.25), ylim=(-1.2, 1.2))
    axes.set_axis_off()
