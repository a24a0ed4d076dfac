"""Call a public function in this process, and print what it found."""

import shutil
import sys
from typing import Any

from msadh.api.calls import Caller, called_by
from msadh.cli.common import ExitCode, print_json, say, warn
from msadh.cli.jobs import MatrixJob, Verb
from msadh.cli.outputs import TREE_KINDS, Delivery, last_resort
from msadh.cli.watching import watched
from msadh.runtime import signals, streams
from msadh.writers import tree_text


def run_one(verb: Verb, job: MatrixJob, as_json: bool) -> ExitCode:
    """Files are written before the result is printed."""
    result, _ = watched(
        verb.function, job.matrix, writes=job.outputs, **job.settings, **job.reading
    )
    with signals.finishing(), called_by(Caller(warn)):
        delivery = job.deliver(result)
        if result._has_tree and not any(delivery.written.get(k, "-") != "-" for k in TREE_KINDS):
            streams.keep_if_unread()
        if as_json:
            print_json(job.report(result, delivery))
        else:
            _print_result(job, result, delivery)
    for warning in getattr(result, "warnings", ()):
        warn(f"msadh: warning: {warning}")
    if job.outputs and not result._has_tree:
        warn("there is no tree, so no file was written")
    for error in delivery.errors:
        warn(f"msadh: error: {error}")
    return ExitCode.BAD_INPUT if delivery.errors else verb.exit_code(result)


def _print_result(job: MatrixJob, result: Any, delivery: Delivery) -> None:
    """The Newick comes last, unless a file has the tree, so that no run is lost."""
    is_piping = "-" in job.outputs.values()
    show = warn if is_piping else say
    if result._has_tree and 0 < result.instance.num_taxa <= tree_text.MOST_TAXA:
        drawing = result._drawing(shutil.get_terminal_size((100, 24)).columns)
        is_unicode = (sys.stdout.encoding or "").lower().startswith("utf")
        show((drawing if is_unicode else drawing.translate(tree_text.TO_ASCII)) + "\n")
    show(result.summary())
    if result._has_tree and not result.phylogeny.columns and result.instance.num_taxa > 2:
        warn("other trees may cost the same: msadh support says which clades to trust")
    for kind, path in delivery.written.items():
        if path != "-":
            show(f"wrote {path}" + (f" (trees: {len(result.trees):,})" if kind == "trees" else ""))
    if result._has_tree and not delivery.written.keys() & TREE_KINDS:
        stream = sys.stderr if is_piping else sys.stdout
        show(last_resort(job.newick(result) or "", job.name, stream=stream))
