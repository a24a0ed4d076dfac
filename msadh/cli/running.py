"""What `msadh solve` and `msadh support` share: one matrix or many, and their outputs."""

from collections.abc import Sequence
from typing import Annotated

from typer import Argument, Option

from msadh.cli.common import ExitCode, warn
from msadh.cli.flag_groups import flag_group
from msadh.cli.jobs import Keywords, MatrixJob, Verb, make_jobs
from msadh.cli.outputs import check_standard_output
from msadh.errors import InputError
from msadh.methods.option_checks import check_settings
from msadh.methods.options import SolveOptions
from msadh.methods.outputs import STYLE
from msadh.runtime.keywords import fields_from

MatricesArgument = Annotated[
    list[str], Argument(metavar="MATRIX", help="Character matrices, or - for standard input.")
]
_NEEDS = {"annotate": {"plot", "h5td"}, "key_added": {"h5td"}}


@flag_group("batch")
def takes_batch(
    split: Annotated[
        str | None,
        Option(metavar="COLUMN", help="Take the cells with each value of a column on their own."),
    ] = None,
    summary: Annotated[
        str | None, Option(metavar="FILE", help="Write a table with one row for each matrix.")
    ] = None,
    jobs: Annotated[
        int | None,
        Option(metavar="N", min=1, help="Matrices to work on at once.  [default: one a core]"),
    ] = None,
) -> None:
    """Gives a command these flags in place of its `batch` parameter."""


def run(
    verb: Verb,
    matrices: Sequence[str],
    settings: Keywords,
    saving: Keywords,
    reading: Keywords,
    batch: Keywords,
    as_json: bool,
) -> ExitCode:
    """Call the function on each matrix, write its outputs, and print."""
    check_settings(fields_from(SolveOptions, settings, scheduler=None))
    outputs = {kind: path for kind, path in saving.items() if kind not in STYLE}
    style = {name: value for name, value in saving.items() if name in STYLE}
    if "certificate" in settings:
        outputs["certificate"] = settings["certificate"]
    is_batch = len(matrices) > 1 or bool(batch.keys() - {"jobs"})
    check_standard_output(outputs, is_free=not as_json and not is_batch)
    if batch.get("summary") == "-":
        raise InputError("--summary needs a file's name, not -")
    if is_batch and "steps" in settings and not as_json:
        raise InputError("with several matrices, --steps shows only in --json")
    if "jobs" in batch and "scheduler" in settings:
        raise InputError("--jobs is for local processes; a Dask cluster's size sets its own")
    for name in style.keys() & _NEEDS.keys():
        if not outputs.keys() & _NEEDS[name]:
            flags = " and ".join(f"--{kind}" for kind in sorted(_NEEDS[name]))
            warn(f"--{name.replace('_', '-')} shows only in {flags}")
    if "annotate" in style:
        reading = {**reading, "annotate": style.pop("annotate")}
    model = MatrixJob("", "", reading, settings, outputs, style)
    jobs = make_jobs(matrices, model, batch.get("summary"), batch.get("split"))
    if is_batch:
        from msadh.cli.run_many import run_many

        return run_many(verb, jobs, batch, as_json)
    from msadh.cli.run_one import run_one

    return run_one(verb, jobs[0], as_json)
