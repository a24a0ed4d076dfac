"""Measure the fuzzer. Seconds are processor time, on one worker."""

import argparse
import json
import sys
from pathlib import Path

from benchmarks.harness import describe_machine, run_command
from msadh.engine.kernel_cache import compile_kernels
from msadh.runtime.files import write_atomically

from .places import AREAS


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.fuzzer", description=__doc__)
    commands = parser.add_subparsers(required=True)
    branches = commands.add_parser("branches", help="the branches that a campaign takes")
    branches.add_argument("--seconds", type=float, default=600)
    branches.set_defaults(run=_branches)
    mutants = commands.add_parser("mutants", help="hunt a random sample of mechanical mutants")
    mutants.add_argument("file", type=Path, help="gets a line for each; a second run goes on there")
    mutants.add_argument("--count", type=int, default=120, help="of those that import and compile")
    mutants.add_argument("--seconds", type=float, default=20, help="for each")
    mutants.add_argument("--survey", type=float, default=90, help="to see what properties reach")
    mutants.add_argument("--areas", nargs="+", choices=AREAS, default=list(AREAS))
    mutants.set_defaults(run=_mutants)
    for command in (branches, mutants):
        command.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    compile_kernels()
    print(describe_machine(), args.run(args), sep="\n\n")


def _branches(args: argparse.Namespace) -> str:
    from . import branches

    return branches.measure(args.seconds, args.seed)


def _mutants(args: argparse.Namespace) -> str:
    from . import kills

    records = [*map(json.loads, args.file.read_text().splitlines())] if args.file.exists() else []
    done = {record["edit"] for record in records}
    sample = kills.hunt_sample(args.areas, args.seed, args.seconds, args.survey, done)
    while sum(record["status"] != "broken" for record in records) < args.count:
        records.append(record := next(sample))
        lines = (json.dumps(one, ensure_ascii=False) + "\n" for one in records)
        write_atomically(args.file, "".join(lines))
        print(record["status"], record["edit"], file=sys.stderr)
    return kills.to_table(records)


if __name__ == "__main__":
    run_command(main)
