"""Solve one matrix in this process, and print what was found."""

import shutil
import sys
from dataclasses import replace

from msadh.cli.common import ExitCode, print_json, say, warn, with_notes_shown
from msadh.cli.interrupts import on_interrupt
from msadh.cli.outputs import TREE_KINDS, Delivery, deliver, last_resort
from msadh.cli.progress import Ticker, native_output_to_stderr
from msadh.cli.tasks import Task
from msadh.methods.dispatch import solve_instance
from msadh.methods.options import SolveOptions
from msadh.methods.result import Result, Status
from msadh.model.instance import Instance
from msadh.runtime.deadline import Deadline
from msadh.writers import tree_text


def solve_one(task: Task, settings: SolveOptions, as_json: bool) -> ExitCode:
    """Returns the exit code that --require-optimal would give."""
    clock = Deadline(settings.time_limit)
    instance = with_notes_shown(task.read())
    with on_interrupt():
        result = solve_with_display(instance, task.options(instance, settings, clock))
        delivery = deliver(result, task.outputs, task.name)
        if as_json:
            print_json(task.report(result, delivery))
        else:
            _print_result(task, result, delivery)
    if result.tree is None and task.outputs:
        warn("there is no tree, so no file was written")
    for error in delivery.errors:
        warn(f"msadh: error: {error}")
    if delivery.errors:
        return ExitCode.BAD_INPUT
    return ExitCode.DONE if result.status is Status.OPTIMAL else ExitCode.NOT_OPTIMAL


def solve_with_display(instance: Instance, options: SolveOptions) -> Result:
    with Ticker(f"running {options.method}") as ticker, native_output_to_stderr():
        return solve_instance(instance, replace(options, progress=ticker.update))


def _print_result(task: Task, result: Result, delivery: Delivery) -> None:
    """The Newick comes last, unless a file has the tree, so that no run is lost."""
    is_piping = "-" in task.outputs.values()
    show = warn if is_piping else say
    if result.tree is not None and 0 < result.instance.num_taxa <= tree_text.MOST_TAXA:
        drawing = tree_text.to_text(result.tree, shutil.get_terminal_size((100, 24)).columns)
        is_unicode = (sys.stdout.encoding or "").lower().startswith("utf")
        show((drawing if is_unicode else drawing.translate(tree_text.TO_ASCII)) + "\n")
    show(result.summary())
    if result.tree is not None and result.instance.num_taxa > 2:
        warn("other trees may cost the same: msadh support says which clades to trust")
    for path in delivery.written.values():
        if path != "-":
            show(f"wrote {path}")
    if not delivery.written.keys() & TREE_KINDS and result.newick is not None:
        show(last_resort(result.newick, task.name, stream=sys.stderr if is_piping else sys.stdout))
