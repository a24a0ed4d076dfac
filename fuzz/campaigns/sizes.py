"""What a campaign covered, by the number of distinct rows."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from statistics import fmean
from typing import Any

from msadh.text.display import align_columns

from .tally import Seen, Tally

_CLASS_ENDS = (4, 8, 11, 14, 30, 100, 300, 1000)
_EXACT = 1e-9


def by_size(tallies: Sequence[Tally], with_excess: bool) -> list[dict[str, Any]]:
    """A JSON object for each class of sizes that was tried. Excess is a share of the optimum.

    The search looks for bad cases, so those that it found count only as failed and as the worst.
    """
    met: dict[bytes, Seen] = {}
    for tally in tallies:
        met |= {key: max(seen, met.get(key, seen), key=_weight) for key, seen in tally.met.items()}
    unjudged = sum((tally.unjudged for tally in tallies), Counter[int]())
    tried = {seen.rows for seen in met.values() if seen.rows is not None} | unjudged.keys()
    classes = []
    for number in sorted({bisect_left(_CLASS_ENDS, rows) for rows in tried}):
        sizes = {rows for rows in tried if bisect_left(_CLASS_ENDS, rows) == number}
        cases = [seen for seen in met.values() if seen.rows in sizes]
        judged = [seen for seen in cases if seen.has_failed or not seen.is_searched]
        entry: dict[str, Any] = {
            "least_rows": min(sizes),
            "most_rows": max(sizes),
            "judged": len(judged),
            "not_judged": sum(unjudged[rows] for rows in sizes),
            "searched": len(cases) - len(judged),
            "failed": sum(seen.has_failed for seen in judged),
        }
        if with_excess:
            drawn = _excesses([seen for seen in judged if not seen.is_searched])
            sound = _excesses([seen for seen in judged if not seen.has_failed])
            entry["optimal"] = sum(excess < _EXACT for excess in sound)
            entry["mean_excess"] = fmean(drawn) if drawn else None
            entry["worst_excess"] = max(_excesses(cases), default=None)
        classes.append(entry)
    return classes


def _weight(seen: Seen) -> tuple[bool, bool, float]:
    return seen.has_failed, not seen.is_searched, seen.ratio or 0


def _excesses(cases: Sequence[Seen]) -> list[float]:
    """An optimum of 0 has no ratio. A crash, or a cost below the optimum, has no excess."""
    sound = (seen for seen in cases if not seen.has_failed or (seen.ratio or 0) >= 1)
    return [max((seen.ratio or 1) - 1, 0) for seen in sound]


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
