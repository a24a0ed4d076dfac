"""Run msadh and its peers side by side. Results already in the output folder are kept."""

import argparse
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import NamedTuple

from benchmarks.harness import describe_machine, make_parser, run_command
from benchmarks.peers import judging, plot, report
from benchmarks.peers.inputs import Input, generated_inputs, real_inputs
from benchmarks.peers.results import OURS, Results, Row
from benchmarks.peers.solvers import SOLVERS, Setup, is_installed
from benchmarks.reference import read_references
from msadh.engine.kernel_cache import compile_kernels
from msadh.errors import InputError
from msadh.runtime.files import write_atomically
from msadh.runtime.machine import num_cores


class Job(NamedTuple):
    solver: str
    source: Input
    limit: float


def parse_arguments() -> argparse.Namespace:
    parser = make_parser("peers", __doc__)
    add = parser.add_argument
    add("--output", type=Path, default=Path("build/peers"), help="a folder (default: %(default)s)")
    add("--solvers", nargs="+", choices=SOLVERS, help="run only these, and run them afresh")
    add("--limit", type=float, default=10.5, help="solving seconds a run (default: %(default)s)")
    add(
        "--long-limit",
        type=float,
        default=0,
        help="rerun a peer for up to this many seconds, where its time-out left a ratio undecided",
    )
    add("--memory", type=float, default=4, help="gigabytes a peer (default: %(default)s)")
    add(
        "--jobs", type=int, default=min(2, num_cores()), help="peers at once (default: %(default)s)"
    )
    for peer in ("steinerpy", "cassiopeia"):
        add(
            f"--{peer}-python", default=sys.executable, metavar="PATH", help=f"a Python with {peer}"
        )
    arguments = parser.parse_args()
    if not all(value > 0 for value in (arguments.limit, arguments.memory, arguments.jobs)):
        parser.error("--limit, --memory and --jobs must be above 0")
    return arguments


def run_jobs(jobs: list[Job], at_once: int, setup: Setup, results: Results, store: Path) -> None:
    """Run those that the results lack, and save after each."""
    pool = ThreadPoolExecutor(at_once)
    try:
        pending = {
            pool.submit(SOLVERS[job.solver], job.source, job.limit, setup): job
            for job in jobs
            if results.rows[job.source.name].lacks(job.solver, job.limit)
        }
        for future in as_completed(pending):
            solver, source, _ = pending[future]
            if run := future.result():
                results.rows[source.name].runs[solver] = run
                results.save(store)
                print(f"{source.name}, {solver}: {report.cell(run)} {run.note}", file=sys.stderr)
    finally:
        pool.shutdown(cancel_futures=True)


def benchmark(inputs: list[Input], arguments: argparse.Namespace, store: Path) -> Results:
    pythons = {"steinerpy": arguments.steinerpy_python, "cassiopeia": arguments.cassiopeia_python}
    setup = Setup(arguments.memory, pythons)
    wanted = arguments.solvers or list(SOLVERS)
    solvers = [solver for solver in wanted if is_installed(solver, setup)]
    if absent := [solver for solver in wanted if solver not in solvers]:
        print(f"Not installed, so not run: {', '.join(absent)}", file=sys.stderr)

    results = Results.load(store) if store.exists() else Results(describe_machine())
    for source in inputs:
        size = source.instance.num_taxa, source.instance.num_characters
        row = results.rows.setdefault(source.name, Row(*size))
        for solver in solvers if arguments.solvers else ():
            row.runs.pop(solver, None)

    jobs = [Job(solver, source, arguments.limit) for solver in solvers for source in inputs]
    if OURS in solvers:
        compile_kernels()
    run_jobs([job for job in jobs if job.solver == OURS], 1, setup, results, store)
    run_jobs([job for job in jobs if job.solver != OURS], arguments.jobs, setup, results, store)
    longer = [
        Job(race.peer, source, min(arguments.long_limit, judging.deciding_limit(row)))
        for source in inputs
        for row in [results.rows[source.name]]
        for race in judging.races(row)
        if race.is_met is None and race.peer in solvers
    ]
    run_jobs(longer, arguments.jobs, setup, results, store)
    return results


def main() -> None:
    arguments = parse_arguments()
    output, references = arguments.output, read_references(arguments.data)
    try:
        output.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder: {error.strerror}", str(output)) from None
    with tempfile.TemporaryDirectory() as folder:
        inputs = real_inputs(references) + generated_inputs(Path(folder))
        inputs = [one for one in inputs if any(text in one.name for text in arguments.inputs)]
        if not inputs:
            raise InputError("no input has such a name")
        results = benchmark(inputs, arguments, output / "results.json")
    summary = report.summary(results)
    write_atomically(output / "summary.md", summary)
    write_atomically(output / "runs.md", report.every_run(results))
    write_atomically(output / "peers.png", plot.draw(results))
    print(summary)


if __name__ == "__main__":
    run_command(main)
