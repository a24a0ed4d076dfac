"""From the arguments of `msadh solve` to one task for each matrix."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any

from msadh.cli.common import check_one_standard_input
from msadh.cli.outputs import Delivery, Outputs
from msadh.cli.reading import Reading
from msadh.errors import InputError
from msadh.methods.options import SolveOptions
from msadh.methods.result import Result
from msadh.model.instance import Instance
from msadh.runtime.deadline import Deadline
from msadh.runtime.destinations import check_destinations
from msadh.writers.tree_files import plot_format


@dataclass(frozen=True)
class Task:
    """One matrix, with its name put in place of {} in every path."""

    matrix: str
    name: str
    reading: Reading
    start: str | None
    outputs: Outputs

    @property
    def inputs(self) -> list[str | None]:
        return [self.matrix, self.start, self.reading.get("priors"), self.reading.get("weights")]

    def options(self, instance: Instance, settings: SolveOptions, clock: Deadline) -> SolveOptions:
        """Add the start tree, and take the time spent on reading off the limit."""
        start = None
        if self.start is not None:
            from msadh.methods.given_trees import load_tree

            start = load_tree(self.start, instance, self.reading.get("encoding"))
        certify = "certificate" in self.outputs
        return replace(settings, start=start, certify=certify, time_limit=clock.remaining)

    def report(self, result: Result, delivery: Delivery) -> dict[str, Any]:
        report = {"matrix": self.matrix, **result.to_dict()}
        report |= {"notes": list(result.instance.notes), "outputs": delivery.written}
        return report | ({"error": "; ".join(delivery.errors)} if delivery.errors else {})


def make_tasks(
    matrices: Sequence[str],
    reading: Reading,
    start: str | None,
    outputs: Outputs,
    summary: str | None,
) -> list[Task]:
    """Refuse now whatever would stop an output from being written later."""
    for kind, path in outputs.items():
        if len(matrices) > 1 and "{}" not in path:
            example = PurePath(path).parent / ("{}" + "".join(PurePath(path).suffixes))
            cause = f"with several matrices, --{kind} needs {{}} for each one's name"
            raise InputError(f"{cause}, as in '{example}'")
    if "plot" in outputs:
        plot_format(outputs["plot"])
    tasks = []
    for matrix, name in zip(matrices, _names(matrices), strict=True):
        paths = {key: reading[key] for key in ("priors", "weights") if key in reading}
        own_reading = {**reading, **_fill(paths, name)}
        own_start = start and start.replace("{}", name)
        tasks.append(Task(matrix, name, own_reading, own_start, _fill(outputs, name)))
    inputs = [path for task in tasks for path in task.inputs]
    check_one_standard_input(inputs)
    destinations = {
        f"--{kind}" + (f" for {task.name}" if len(tasks) > 1 else ""): path
        for task in tasks
        for kind, path in task.outputs.items()
        if path != "-"
    }
    check_destinations({**destinations, "--summary": summary}, inputs)
    return tasks


def _fill(paths: Mapping[str, str], name: str) -> dict[str, str]:
    return {key: path.replace("{}", name) for key, path in paths.items()}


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
