"""Solve several matrices side by side, and sum them up in a table."""

import threading
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from msadh.cli.common import ExitCode, print_json, say, warn
from msadh.cli.interrupts import on_interrupt
from msadh.cli.outputs import TREE_KINDS, deliver, last_resort
from msadh.cli.progress import CompileNotice, Ticker
from msadh.cli.tasks import Task
from msadh.errors import InputError
from msadh.methods.batch import Job, solve_all
from msadh.methods.options import SolveOptions
from msadh.runtime import machine
from msadh.runtime.deadline import Deadline
from msadh.runtime.files import write_atomically
from msadh.runtime.pools import open_pool
from msadh.text.display import align_columns, format_cost, format_gap
from msadh.text.spreadsheets import to_spreadsheet_text
from msadh.writers import tree_files
from msadh.writers.summary import why_stopped
from msadh.writers.tree_tables import to_delimited

Report = dict[str, Any]

_UNFINISHED = "interrupted before it had a result"
_COLUMNS = (
    *("matrix", "num_taxa", "num_characters", "status", "cost", "lower_bound", "gap"),
    *("method", "seconds", "stopped", "error"),
)


def solve_many(
    tasks: Sequence[Task],
    settings: SolveOptions,
    jobs: int | None,
    scheduler: str | None,
    summary: str | None,
    as_json: bool,
) -> ExitCode:
    """Returns the exit code that --require-optimal would give."""
    if not as_json and not tasks[0].outputs.keys() & TREE_KINDS:
        warn("the trees will not be kept: --newick '{}.nwk' writes one file for each matrix")
    reports = _run(tasks, settings, jobs, scheduler)
    errors = [report["error"] for report in reports if "error" in report]
    problems = [f"{len(errors)} of {len(tasks)} matrices had errors"] if errors else []
    try:
        if summary is not None:
            _write_summary(reports, summary)
    except InputError as error:
        problems.append(f"--summary: {error}")
    if as_json:
        print_json({"results": reports} | ({"error": "; ".join(problems)} if problems else {}))
    else:
        _print_table(tasks, reports)
    for problem in problems:
        warn(f"msadh: error: {problem}")
    if problems:
        return ExitCode.INTERRUPTED if _UNFINISHED in errors else ExitCode.BAD_INPUT
    is_optimal = all(report["status"] == "optimal" for report in reports)
    return ExitCode.DONE if is_optimal else ExitCode.NOT_OPTIMAL


def _run(
    tasks: Sequence[Task], settings: SolveOptions, jobs: int | None, scheduler: str | None
) -> list[Report]:
    """One report for each task, in their order. A task's files are written as soon as it ends."""
    jobs = min(len(tasks), jobs or max(1, machine.num_cores() // (settings.threads or 1)))
    settings = _share_machine(settings, jobs, is_local=scheduler is None)
    reports: list[Report] = [{**task.identity, "error": _UNFINISHED} for task in tasks]
    interrupt = threading.Event()
    with (
        open_pool(jobs, scheduler) as pool,
        on_interrupt(interrupt.set),
        Ticker(f"0 of {len(tasks)} matrices done") as ticker,
    ):
        loaders = [partial(_load, task, settings, ticker) for task in tasks]
        try:
            for count, (index, outcome) in enumerate(solve_all(loaders, pool, interrupt), 1):
                task = tasks[index]
                if isinstance(outcome, str):
                    reports[index] = {**task.identity, "error": outcome}
                else:
                    reports[index] = task.report(outcome, deliver(outcome, task.outputs, task.name))
                ticker.show(f"{count} of {len(tasks)} matrices done")
                with ticker.paused():
                    warn(f"{task.name}: {_verdict(reports[index])}")
        except KeyboardInterrupt:
            warn("gave up on the matrices that were running")
    return reports


def _print_table(tasks: Sequence[Task], reports: Sequence[Report]) -> None:
    rows = [["matrix", "taxa", "characters", "status", "cost", "bound", "gap", "time", "note"]]
    for task, report in zip(tasks, reports, strict=True):
        note = report.get("error") or why_stopped(report["stopped"] or "", report["details"])
        if "status" not in report:
            rows.append([task.name, "-", "-", "error", "-", "-", "-", "-", note])
            continue
        sizes = str(report["num_taxa"]), str(report["num_characters"])
        costs = format_cost(report["cost"]), format_cost(report["lower_bound"])
        gap, seconds = format_gap(report["gap"]), f"{report['seconds']:.2f} s"
        rows.append([task.name, *sizes, report["status"], *costs, gap, seconds, note])
    say(align_columns(rows, right={1, 2, 4, 5, 6, 7}))
    for task, report in zip(tasks, reports, strict=True):
        if report.get("newick") and "error" in report and "newick" not in report["outputs"]:
            say(last_resort(report["newick"], task.name, f"{task.name}: "))


def _write_summary(reports: Sequence[Report], path: str) -> None:
    columns = [*_COLUMNS[:1], *["group"] * ("group" in reports[0]), *_COLUMNS[1:]]
    values = ([report.get(column) for column in columns] for report in reports)
    rows = [[to_spreadsheet_text(v) if isinstance(v, str) else v for v in row] for row in values]
    text = to_delimited([columns, *rows], tree_files.delimiter(path))
    write_atomically(path, tree_files.encode(text, path))


def _share_machine(settings: SolveOptions, jobs: int, is_local: bool) -> SolveOptions:
    """Dask counts on one core for a task; local jobs divide the cores."""
    if not is_local:
        return replace(settings, threads=settings.threads or 1)
    return replace(
        settings,
        threads=settings.threads or max(1, machine.num_cores() // jobs),
        progress=CompileNotice(),
    )


def _load(task: Task, settings: SolveOptions, ticker: Ticker) -> Job:
    clock = Deadline(settings.time_limit)
    instance = task.read()
    with ticker.paused():
        for note in instance.notes:
            warn(f"{task.name}: {note}")
    return instance, task.options(instance, settings, clock)


def _verdict(report: Report) -> str:
    if "error" in report:
        return f"error: {report['error']}"
    return f"{report['status']}, cost {format_cost(report['cost'])}"
