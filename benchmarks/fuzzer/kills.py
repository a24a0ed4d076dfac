"""Give each mechanical mutant a short campaign, and count the kills."""

import resource
import sys
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from benchmarks.harness import table
from msadh_fuzz import properties
from msadh_fuzz.campaigns.judge import Judge
from msadh_fuzz.campaigns.plans import RandomPlan
from msadh_fuzz.campaigns.tally import Tally
from msadh_fuzz.mutants.edits import Mutant
from msadh_fuzz.mutants.hunt import failures_of, pursue
from msadh_fuzz.sandbox import Sandbox

from .places import AREAS, TOP, Splice, shuffled_splices

Reached = Mapping[str, Sequence[tuple[str, int]]]
Record = dict[str, Any]
# A mutant may fill a list for ever.
_MOST_BYTES = 8 << 30


def hunt_sample(
    areas: Sequence[str], seed: int, seconds: float, survey: float, done: set[str]
) -> Iterator[Record]:
    """An endless series, less the edits that are `done`."""
    resource.setrlimit(resource.RLIMIT_AS, (_MOST_BYTES, _MOST_BYTES))
    reached = _survey(survey, seed)
    for splice in shuffled_splices(seed, areas):
        if (edit := f"{splice} at {splice.span[0]}") not in done:
            mutant = Mutant(edit, "", "*", [splice], compiled=bool(splice.kernels))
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


def _survey(seconds: float, seed: int) -> Reached:
    """The lines that each property is seen to reach, in a campaign on the code as it is."""
    tallies = [Tally(found.name) for found in properties.select()]
    with Sandbox() as sandbox:
        plan = RandomPlan(seconds, seed, by_cpu=True)
        for name, failure in failures_of(tallies, plan, Judge(sandbox)):
            print(f"{name} fails with no mutant, and is left out: {failure.fault}", file=sys.stderr)
    return {tally.name: list(tally.reached) for tally in tallies if tally.is_open}


def within_reach(splice: Splice, reached: Reached) -> list[str]:
    """The properties that were seen in the edited function, or failing that, ever farther away.

    No other could notice the edit, so leaving them out saves time and tells the fuzzer nothing.
    """
    first, last = splice.scope or (0, 0)
    sources = {file for lines in reached.values() for file, _ in lines}
    near = {splice.file}
    if splice.kernels:
        # No trace sees into a kernel, so the files that call its package stand for it.
        near = {file for file in sources if splice.kernels in (TOP / file).read_text()}
    tests = [
        lambda file, line: file == splice.file and first <= line <= last,
        lambda file, line: file in near,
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
