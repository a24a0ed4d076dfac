"""Give each mechanical mutant a short campaign, and count the kills."""

import resource
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from benchmarks.harness import table
from msadh_fuzz.mutants.edits import Mutant
from msadh_fuzz.mutants.hunt import pursue

from .places import AREAS, TOP, Splice, shuffled_splices

Reached = Mapping[str, Sequence[tuple[str, int]]]
Record = dict[str, Any]
# A mutant may fill a list for ever.
_MOST_BYTES = 8 << 30


def hunt_sample(seed: int, seconds: float, reached: Reached, done: set[str]) -> Iterator[Record]:
    """An endless series, less the edits that are `done`."""
    resource.setrlimit(resource.RLIMIT_AS, (_MOST_BYTES, _MOST_BYTES))
    for splice in shuffled_splices(seed):
        if (edit := f"{splice} at {splice.span[0]}") not in done:
            mutant = Mutant(edit, "", "*", [splice], compiled=splice.area == "kernels")
            fate = pursue(mutant, [within_reach(splice, reached)], seed, seconds, shrinking=0)
            yield {
                "edit": edit,
                "area": splice.area,
                "kind": splice.kind,
                "status": fate.status,
                "property": fate.property,
                "seconds": fate.seconds,
                "message": fate.message[:120],
            }


def within_reach(splice: Splice, reached: Reached) -> list[str]:
    """The properties that were seen in the edited function, or failing that, ever farther away.

    No other could notice the edit, so leaving them out saves time and tells the fuzzer nothing.
    """
    first, last = splice.scope or (0, 0)
    sources = {file for lines in reached.values() for file, _ in lines}
    callers = {file for file in sources if "engine.kernels" in (TOP / file).read_text()}
    tests = [
        lambda file, line: file == splice.file and first <= line <= last,
        lambda file, line: file in callers if splice.area == "kernels" else file == splice.file,
    ]
    for is_near in tests:
        if names := [name for name, lines in reached.items() if any(is_near(*x) for x in lines)]:
            return names
    return list(reached)


def to_table(records: Sequence[Record]) -> str:
    """A survivor counts as harmful, unless its `label` says "harmless"."""
    rows = []
    for area in [*AREAS, "all"]:
        own = [r for r in records if area in (r["area"], "all") and r["status"] != "broken"]
        killed = sum(record["status"] == "killed" for record in own)
        harmless = sum(record.get("label") == "harmless" for record in own)
        share = f"{killed / (len(own) - harmless):.0%}" if len(own) > harmless else "-"
        rows.append([area, len(own), killed, harmless, len(own) - killed - harmless, share])
    header = ["Area", "Mutants", "Killed", "Harmless", "Missed", "Harmful ones killed"]
    return table("Mechanical mutants", header, rows)
