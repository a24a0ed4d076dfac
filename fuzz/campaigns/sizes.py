"""What a campaign covered, by the number of distinct rows."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from statistics import fmean
from typing import Any

from msadh.text.display import align_columns

from .tally import Tally

_CLASS_ENDS = (4, 8, 11, 14, 30, 100, 300, 1000)
_EXACT = 1e-9


def by_size(tallies: Sequence[Tally], with_excess: bool) -> list[dict[str, Any]]:
    """A JSON object for each class of sizes that was tried. Excess is a share of the optimum."""
    met = {digest: seen for tally in tallies for digest, seen in tally.met.items()}
    sized = [(seen.rows, seen.ratio) for seen in met.values() if seen.rows is not None]
    unjudged = sum((tally.unjudged for tally in tallies), Counter[int]())
    tried = {rows for rows, _ in sized} | unjudged.keys()
    classes = []
    for number in sorted({bisect_left(_CLASS_ENDS, rows) for rows in tried}):
        sizes = {rows for rows in tried if bisect_left(_CLASS_ENDS, rows) == number}
        # An optimum of 0 has no ratio.
        excesses = [max((ratio or 1) - 1, 0) for rows, ratio in sized if rows in sizes]
        entry: dict[str, Any] = {
            "least_rows": min(sizes),
            "most_rows": max(sizes),
            "judged": len(excesses),
            "not_judged": sum(unjudged[rows] for rows in sizes),
        }
        if with_excess:
            entry["optimal"] = sum(excess < _EXACT for excess in excesses)
            entry["mean_excess"] = fmean(excesses) if excesses else None
            entry["worst_excess"] = max(excesses, default=None)
        classes.append(entry)
    return classes


def most_rows_judged(tallies: Sequence[Tally]) -> int:
    return max((seen.rows or 0 for tally in tallies for seen in tally.met.values()), default=0)


def to_table(classes: Sequence[dict[str, Any]]) -> str:
    keys = list(classes[0])[2:]
    lines = [["distinct rows", *(key.replace("_", " ") for key in keys)]]
    for entry in classes:
        ends = dict.fromkeys(f"{entry[key]:,}" for key in ("least_rows", "most_rows"))
        lines.append([" to ".join(ends), *(_cell(key, entry[key]) for key in keys)])
    return align_columns(lines, right=range(1, len(keys) + 1))


def _cell(key: str, value: float | None) -> str:
    return "-" if value is None else f"{value:.2%}" if "excess" in key else f"{value:,}"
