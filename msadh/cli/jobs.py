"""From the arguments of `msadh solve` or `msadh support` to one job for each matrix."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any, NamedTuple

from msadh.api.calls import reading_report
from msadh.cli.common import ExitCode, check_one_standard_input
from msadh.cli.outputs import Delivery, Outputs, deliver
from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.readers.files import split_matrix
from msadh.runtime.destinations import check_destinations
from msadh.writers.tree_files import check_writable

Keywords = Mapping[str, Any]
Report = dict[str, Any]
TREE_KEYWORDS = ("start", "tree")
COST_KEYWORDS = ("priors", "weights")


class Verb(NamedTuple):
    """A public function, and how a command sums up its results."""

    function: Callable[..., Any]
    columns: Sequence[str]
    """The keys of its JSON that go into --summary."""
    figures: Callable[[Report], dict[str, str]]
    """Those of a result in a table on the terminal, by heading."""
    exit_code: Callable[[Any], ExitCode]
    """Of a result whose outputs were all written."""


@dataclass(frozen=True)
class MatrixJob:
    """One matrix, with the keywords to read it, to solve it and to `save` the result.

    A part of a file that was split has its `group`, and a function that reads it.
    """

    matrix: str
    name: str
    reading: Keywords
    settings: Keywords
    outputs: Outputs
    style: Keywords
    group: str | None = None
    read_part: Callable[..., Instance] | None = None

    @property
    def inputs(self) -> list[str | None]:
        costs, trees = files_in(self.reading, COST_KEYWORDS), files_in(self.settings, TREE_KEYWORDS)
        return [*costs.values(), *trees.values(), *self.reading.get("annotate", ())]

    @property
    def identity(self) -> Report:
        return {"matrix": self.matrix} | ({} if self.group is None else {"group": self.group})

    def deliver(self, result: Any) -> Delivery:
        """With no tree, nothing is written, so no file is replaced."""
        style = {**self.style, "name": self.name}
        return deliver(result, self.outputs if result._has_tree else {}, style)

    def newick(self, result: Any) -> str | None:
        labels = "names" if self.style.get("node_names") else None
        return result.phylogeny and result.phylogeny.to_newick(labels)

    def report(self, result: Any, delivery: Delivery) -> Report:
        report = self.identity | result.to_dict() | reading_report(result.instance)
        failed = {"error": "; ".join(delivery.errors)} if delivery.errors else {}
        return report | {"newick": self.newick(result), "outputs": delivery.written} | failed


def make_jobs(
    matrices: Sequence[str], model: MatrixJob, summary: str | None, split: str | None
) -> list[MatrixJob]:
    """`model` with each name in place of {}. Refuses now what would stop an output later."""
    for kind, path in model.outputs.items():
        if (len(matrices) > 1 or split) and "{}" not in path:
            example = PurePath(path).parent / ("{}" + "".join(PurePath(path).suffixes))
            cause = f"with several matrices, --{kind} needs {{}} for each one's name"
            raise InputError(f"{cause}, as in '{example}'")
    check_writable(model.outputs)
    check_one_standard_input(matrices)
    jobs: list[MatrixJob] = []
    for matrix, name in zip(matrices, _names(matrices), strict=True):
        labels = [each.replace("{}", name) for each in model.reading.get("annotate", ())]
        reading = {**model.reading, "annotate": labels} if labels else model.reading
        job = replace(model, matrix=matrix, name=name, reading=reading)
        jobs += map(_filled, _parts(job, split) if split else [job])
    inputs = [*matrices, *(path for job in jobs for path in job.inputs)]
    check_one_standard_input(inputs)
    destinations = {
        f"--{kind}" + (f" for {job.name}" if len(jobs) > 1 else ""): path
        for job in jobs
        for kind, path in job.outputs.items()
        if path != "-"
    }
    check_destinations({**destinations, "--summary": summary}, inputs)
    return jobs


def files_in(keywords: Keywords, names: Sequence[str]) -> dict[str, str]:
    return {name: keywords[name] for name in names if keywords.get(name)}


def _parts(job: MatrixJob, column: str) -> list[MatrixJob]:
    """Each is named for its file and its group, in what a file's name can hold."""
    parts = split_matrix(job.matrix, column, **job.reading)
    names = [re.sub(r"[^\w.+-]", "_", group)[:100] for group in parts]
    if len({name.casefold() for name in names}) < len(names):
        names = [f"{number}_{name}" for number, name in enumerate(names, 1)]
    return [
        replace(job, name=f"{job.name}_{name}", group=group, read_part=read)
        for name, (group, read) in zip(names, parts.items(), strict=True)
    ]


def _filled(job: MatrixJob) -> MatrixJob:
    def fill(keywords: Keywords, names: Sequence[str]) -> dict[str, Any]:
        paths = files_in(keywords, names).items()
        return {**keywords, **{name: path.replace("{}", job.name) for name, path in paths}}

    return replace(
        job,
        reading=fill(job.reading, COST_KEYWORDS),
        settings=fill(job.settings, TREE_KEYWORDS),
        outputs=fill(job.outputs, list(job.outputs)),
    )


def _names(matrices: Sequence[str]) -> list[str]:
    """File names without their endings. A folder or a number sets equal ones apart."""
    paths = [PurePath("stdin" if m == "-" else re.sub(r"(?i)\.gz$", "", m)) for m in matrices]
    stems = Counter(path.stem.casefold() for path in paths)
    names = [
        f"{path.parent.name}_{path.stem}"
        if stems[path.stem.casefold()] > 1 and path.parent.name
        else path.stem
        for path in paths
    ]
    if len({name.casefold() for name in names}) == len(names):
        return names
    return [f"{number}_{path.stem}" for number, path in enumerate(paths, 1)]
