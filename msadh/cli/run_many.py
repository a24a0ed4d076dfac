"""Call a public function on several matrices side by side, and sum them up in a table."""

import threading
from collections.abc import Sequence
from contextlib import closing
from functools import partial
from typing import Any

import msadh
from msadh.api.batch import PoolAndHere, call_in_worker, is_spread_in_parts
from msadh.api.calls import Caller, announce, called_by, start_clock
from msadh.cli.common import ExitCode, print_json, say, warn
from msadh.cli.jobs import COST_KEYWORDS, TREE_KEYWORDS, Keywords, MatrixJob, Report, Verb, files_in
from msadh.cli.outputs import TREE_KINDS, last_resort
from msadh.cli.progress import CompileNotice, Ticker
from msadh.errors import InputError
from msadh.methods.given_trees import load_tree
from msadh.methods.options import DEFAULT_TIME_LIMIT
from msadh.methods.result import why_stopped
from msadh.runtime import machine, signals, streams
from msadh.runtime.files import write_atomically
from msadh.runtime.pools import TaskFailure, open_pool, run_all
from msadh.runtime.tasks import Task
from msadh.text.display import align_columns
from msadh.text.spreadsheets import to_spreadsheet_text
from msadh.writers import tree_files
from msadh.writers.tree_tables import to_delimited

_UNFINISHED = "interrupted before it had a result"


def run_many(verb: Verb, jobs: Sequence[MatrixJob], batch: Keywords, as_json: bool) -> ExitCode:
    if not jobs[0].outputs.keys() & TREE_KINDS:
        streams.keep_if_unread()
        if not as_json:
            warn("the trees will not be kept: --newick '{}.nwk' writes one file for each matrix")
    reports, code = _run(verb, jobs, batch, as_json)
    errors = [report["error"] for report in reports if "error" in report]
    problems = [f"{len(errors)} of {len(jobs)} matrices had errors"] if errors else []
    with signals.finishing():
        try:
            if "summary" in batch:
                _write_summary(verb, reports, batch["summary"])
        except InputError as error:
            problems.append(f"--summary: {error}")
        if as_json:
            print_json({"results": reports} | ({"error": "; ".join(problems)} if problems else {}))
        else:
            _print_table(verb, jobs, reports)
    for problem in problems:
        warn(f"msadh: error: {problem}")
    if problems:
        return ExitCode.INTERRUPTED if _UNFINISHED in errors else ExitCode.BAD_INPUT
    return code


def _run(
    verb: Verb, jobs: Sequence[MatrixJob], batch: Keywords, as_json: bool
) -> tuple[list[Report], ExitCode]:
    """Each job's report, and the worst exit code. A job's files are written as soon as it ends."""
    settings = jobs[0].settings
    threads, scheduler = settings.get("threads"), settings.get("scheduler")
    count = min(len(jobs), batch.get("jobs") or max(1, machine.num_cores() // (threads or 1)))
    # Dask counts on one core for a task; local jobs divide the cores.
    share: dict[str, Any] = {"threads": threads or 1}
    if scheduler is None:
        share = {"threads": threads or max(1, machine.num_cores() // count)}
        share["progress"] = CompileNotice()
    reports: list[Report] = [{**job.identity, "error": _UNFINISHED} for job in jobs]
    interrupt, code = threading.Event(), ExitCode.DONE
    with (
        open_pool(count, scheduler) as workers,
        closing(PoolAndHere(workers)) as pool,
        signals.on_interrupt(interrupt.set),
        Ticker(f"0 of {len(jobs)} matrices done") as ticker,
    ):

        def hear(job: MatrixJob, note: str) -> None:
            with ticker.paused():
                warn(f"{job.name}: {note}")

        loaders = [partial(_load, verb, job, share, Caller(partial(hear, job))) for job in jobs]
        try:
            for done, (index, outcome) in enumerate(run_all(loaders, pool, interrupt), 1):
                job = jobs[index]
                with called_by(Caller(partial(hear, job))):
                    reports[index] = report = _conclude(job, outcome, as_json)
                if not isinstance(outcome, TaskFailure):
                    code = max(code, verb.exit_code(outcome))
                ticker.show(f"{done} of {len(jobs)} matrices done")
                for warning in report.get("warnings", ()):
                    hear(job, f"warning: {warning}")
                hear(job, _verdict(verb, report))
        except KeyboardInterrupt:
            warn("gave up on the matrices that were running")
    return reports, code


def _load(verb: Verb, job: MatrixJob, share: Keywords, caller: Caller) -> Task[Any]:
    """All files are read here, and the time that it takes comes off the limit."""
    clock = start_clock(job.settings.get("time_limit", DEFAULT_TIME_LIMIT))
    with called_by(caller):
        if job.read_part is None:
            instance = msadh.read(job.matrix, **job.reading)
        else:
            announce(instance := job.read_part(**files_in(job.reading, COST_KEYWORDS)))
    keywords = dict(job.settings)
    if not is_spread_in_parts(verb.function, instance, keywords):
        keywords.pop("scheduler", None)
        keywords |= share
    for name, path in files_in(job.settings, TREE_KEYWORDS).items():
        # One tree may hold all the parts of a file.
        keywords[name] = load_tree(path, instance, job.reading, job.group is not None)
    keywords["time_limit"] = clock.remaining
    return partial(call_in_worker, verb.function, instance, keywords, list(job.outputs))


def _conclude(job: MatrixJob, outcome: Any, as_json: bool) -> Report:
    if isinstance(outcome, TaskFailure):
        return {**job.identity, "error": outcome.message}
    report = job.report(outcome, job.deliver(outcome))
    # What will not be printed is dropped, so that memory does not grow with the matrices.
    is_lost = "error" in report and "newick" not in report["outputs"]
    return report if as_json or is_lost else report | {"newick": None, "clades": None}


def _verdict(verb: Verb, report: Report) -> str:
    if "error" in report:
        return f"error: {report['error']}"
    (_, first), (heading, second), *_ = verb.figures(report).items()
    return f"{first}, {heading} {second}"


def _print_table(verb: Verb, jobs: Sequence[MatrixJob], reports: Sequence[Report]) -> None:
    solved = [report for report in reports if "seconds" in report]
    headings = list(verb.figures(solved[0])) if solved else ["status"]
    rows = [["matrix", "taxa", "characters", *headings, "time", "note"]]
    for job, report in zip(jobs, reports, strict=True):
        note = report.get("error") or why_stopped(
            report["stopped"] or "", report.get("details", {})
        )
        if "seconds" in report:
            sizes = str(report["num_taxa"]), str(report["num_characters"])
            figures = *verb.figures(report).values(), f"{report['seconds']:.2f} s"
            rows.append([job.name, *sizes, *figures, note])
        else:
            rows.append([job.name, "-", "-", "error", *["-"] * len(headings), note])
    say(align_columns(rows, right={1, 2, *range(4, len(rows[0]) - 1)}))
    for job, report in zip(jobs, reports, strict=True):
        if report.get("newick"):
            say(last_resort(report["newick"], job.name, f"{job.name}: "))


def _write_summary(verb: Verb, reports: Sequence[Report], path: str) -> None:
    first = ["matrix", *["group"] * ("group" in reports[0]), "num_taxa", "num_characters"]
    columns = [*first, *verb.columns, "seconds", "stopped", "error"]
    values = ([report.get(column) for column in columns] for report in reports)
    rows = [[to_spreadsheet_text(v) if isinstance(v, str) else v for v in row] for row in values]
    text = to_delimited([columns, *rows], tree_files.delimiter(path))
    write_atomically(path, tree_files.encode(text, path))
