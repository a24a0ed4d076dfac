"""Survey a campaign's branch coverage, then hunt a random sample of mechanical mutants.

Both go into FOLDER as they are found. A second run takes up where the first stopped.
"""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

from benchmarks.harness import describe_machine, run_command, table
from msadh.engine.kernel_cache import compile_kernels
from msadh.runtime.files import write_atomically

from . import branches, kills


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.fuzzer", description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--survey", type=float, default=600, help="processor seconds")
    parser.add_argument("--mutants", type=int, default=120, help="that import and compile")
    parser.add_argument("--seconds", type=float, default=20, help="processor time for each")
    args = parser.parse_args()
    args.folder.mkdir(parents=True, exist_ok=True)
    compile_kernels()

    path = args.folder / "survey.json"
    if not path.exists():
        write_atomically(path, json.dumps(branches.survey(args.survey, args.seed)))
    survey = json.loads(path.read_text())
    print(describe_machine(), _branch_table(survey), sep="\n\n", flush=True)
    for name, fault in survey["failures"].items():
        print(f"FAILED {name}: {fault}")

    path = args.folder / f"mutants-{args.seed}.jsonl"
    records = [*map(json.loads, path.read_text().splitlines())] if path.exists() else []
    sample = kills.hunt_sample(
        args.seed, args.seconds, survey["reached"], {r["edit"] for r in records}
    )
    while sum(record["status"] != "broken" for record in records) < args.mutants:
        records.append(record := next(sample))
        write_atomically(path, "".join(json.dumps(r, ensure_ascii=False) + "\n" for r in records))
        print(record["status"], record["edit"], file=sys.stderr)
    print(kills.to_table(records))


def _branch_table(survey: dict[str, Any]) -> str:
    counts = survey["branches"] | {
        "all": [*map(sum, zip(*survey["branches"].values(), strict=True))]
    }
    rows = [[area, taken, total, f"{taken / total:.1%}"] for area, (taken, total) in counts.items()]
    title = f"Branches taken by {survey['checks']:,} checks in {survey['seconds']:g} s"
    return table(title, ["Area", "Taken", "Branches", "Share"], rows)


if __name__ == "__main__":
    run_command(main)
