"""How often the clades with a given support are true."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from benchmarks.harness import table
from benchmarks.support.truth import Judged

_EDGES = (0.3, 0.5, 0.7, 0.85, 0.95)


class Bin(NamedTuple):
    clades: int
    support: float
    true: float


def bins(judged: Sequence[Judged]) -> dict[float, Bin]:
    """By their least support. Empty ones are left out."""
    found = {}
    for low, high in zip(_EDGES, [*_EDGES[1:], 2], strict=True):
        if calls := [call for each in judged for call in each.calls if low <= call[0] < high]:
            found[low] = Bin(len(calls), *map(fmean, zip(*calls, strict=True)))
    return found


def describe(sets: Mapping[str, Sequence[Judged]]) -> str:
    rows = [
        [
            name,
            *(f"{b.true:.1%} of {b.clades:,}" if b else "-" for b in map(bins(each).get, _EDGES)),
        ]
        for name, each in sets.items()
    ]
    return table("Clades that are true, by support", ["", *(f"from {e}" for e in _EDGES)], rows)


def draw(sets: Mapping[str, Sequence[Judged]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(5.2, 4.6), layout="constrained")
    axes = figure.add_subplot(xlim=(0.3, 1.01), ylim=(0.15, 1.02))
    axes.plot([0, 1], [0, 1], color="#9aa1ab", ls="--", lw=1, label="as often as claimed")
    for (name, judged), colour in zip(sets.items(), ("#33608c", "#d1492e"), strict=False):
        found = bins(judged).values()
        errors = [2 * (each.true * (1 - each.true) / each.clades) ** 0.5 for each in found]
        points = [each.support for each in found], [each.true for each in found]
        axes.errorbar(*points, errors, fmt="o-", color=colour, ms=4, capsize=2, label=name)
    axes.set(xlabel="mean probability", ylabel="share of clades that are true (± 2 s.e.)")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, loc="upper left")
    figure.savefig(path, dpi=130)
