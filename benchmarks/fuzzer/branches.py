"""One unaimed campaign: which branches of the engine and the checker does it take?"""

import ast
import json
import tempfile
from collections import Counter
from functools import partial
from pathlib import Path
from typing import Any

import coverage

from benchmarks.harness import table
from msadh_fuzz.mutants.edits import Mutant

from . import kernel_marks
from .places import AREAS, TOP, area_of

MEASURED = ("engine", "kernels", "checker")


def measure(seconds: float, seed: int) -> str:
    """`seconds` are processor time, on one worker, with the slowdown of coverage.py in them."""
    # The sandbox imports this module before it edits the kernels, which these would load.
    from msadh_fuzz import properties
    from msadh_fuzz.campaigns.judge import Judge
    from msadh_fuzz.campaigns.plans import RandomPlan
    from msadh_fuzz.campaigns.tally import Tally
    from msadh_fuzz.mutants.hunt import failures_of
    from msadh_fuzz.sandbox import Sandbox

    marked, places = _marked_kernels()
    tallies = [Tally(found.name) for found in properties.select()]
    with Sandbox(partial(_start, marked)) as sandbox:
        plan = RandomPlan(seconds, seed, by_cpu=True)
        failures = [f"FAILED {n}: {f.fault}" for n, f in failures_of(tallies, plan, Judge(sandbox))]
        files, marks = sandbox.call(_finish)
    taken, total, missed = Counter[str](), Counter[str](), []
    for file, facts in files.items():
        taken[area_of(file)] += facts["summary"]["covered_branches"]
        total[area_of(file)] += facts["summary"]["num_branches"]
        missed += [f"{file}:{line}" for line, _ in facts["missing_branches"]]
    taken["kernels"], total["kernels"] = sum(marks), len(places)
    missed += [place for place, is_taken in zip(places, marks, strict=False) if not is_taken]
    counts = [(area, taken[area], total[area]) for area in MEASURED]
    counts.append(("all", taken.total(), total.total()))
    rows = [[*count, f"{count[1] / count[2]:.1%}"] for count in counts]
    title = f"Branches taken by {sum(tally.tried for tally in tallies):,} checks in {seconds:g} s"
    shown = table(title, ["Area", "Taken", "Branches", "Share"], rows)
    return "\n".join([shown, *(f"not taken: {place}" for place in missed), *failures])


def _marked_kernels() -> tuple[Mutant, list[str]]:
    edits, places = [], list[str]()
    for path in sorted((TOP / AREAS["kernels"]).glob("*.py")):
        file = path.relative_to(TOP).as_posix()
        if branches := kernel_marks.branches_in(ast.parse(path.read_text(encoding="utf-8"))):
            edits.append(kernel_marks.Marks(file[:-3].replace("/", "."), len(places)))
            places += [f"{file}:{line}" for line, _ in branches]
    return Mutant("marks", "", "*", edits, compiled=True), places


def _start(marked: Mutant) -> None:
    marked.plant()
    folders = [str(TOP / AREAS[area]) for area in ("engine", "checker")]
    omit = [f"{TOP / AREAS['kernels']}/*"]
    coverage.Coverage(data_file=None, branch=True, source=folders, omit=omit).start()
    marked.load()


def _finish() -> tuple[dict[str, Any], bytes]:
    measuring = coverage.Coverage.current()
    if measuring is None:
        raise RuntimeError("the process that counted branches was lost")
    measuring.stop()
    with tempfile.TemporaryDirectory() as folder:
        measuring.json_report(outfile=(path := f"{folder}/report.json"))
        files = json.loads(Path(path).read_text())["files"]
    by_name = {Path(name).resolve().relative_to(TOP).as_posix(): files[name] for name in files}
    return by_name, bytes(kernel_marks.TAKEN)
