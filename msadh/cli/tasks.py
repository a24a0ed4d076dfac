"""From the arguments of `msadh solve` to one task for each matrix."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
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
from msadh.readers.files import read_matrix, split_matrix
from msadh.runtime.deadline import Deadline
from msadh.runtime.destinations import check_destinations
from msadh.writers.tree_files import check_writable


@dataclass(frozen=True)
class Task:
    """One matrix, with its name put in place of {} in every path.

    A part of a file that was split has its `group`, and a function that reads it.
    """

    matrix: str
    name: str
    reading: Reading
    start: str | None
    outputs: Outputs
    group: str | None = None
    read_part: Callable[..., Instance] | None = None

    @property
    def inputs(self) -> list[str | None]:
        return [self.start, *_costs(self.reading).values(), *self.reading.get("annotate", ())]

    @property
    def identity(self) -> dict[str, Any]:
        return {"matrix": self.matrix} | ({} if self.group is None else {"group": self.group})

    def read(self) -> Instance:
        if self.read_part is None:
            return read_matrix(self.matrix, **self.reading)
        return self.read_part(**_costs(self.reading))

    def options(self, instance: Instance, settings: SolveOptions, clock: Deadline) -> SolveOptions:
        """Add the start tree, and take the time spent on reading off the limit."""
        start = None
        if self.start is not None:
            from msadh.methods.given_trees import load_tree

            start = load_tree(
                self.start, instance, self.reading.get("encoding"), "legacy_reading" in self.reading
            )
        certify = "certificate" in self.outputs
        return replace(settings, start=start, certify=certify, time_limit=clock.remaining)

    def report(self, result: Result, delivery: Delivery) -> dict[str, Any]:
        report = {**self.identity, **result.to_dict()}
        report |= {"notes": list(result.instance.notes), "outputs": delivery.written}
        return report | ({"error": "; ".join(delivery.errors)} if delivery.errors else {})


def make_tasks(
    matrices: Sequence[str],
    reading: Reading,
    start: str | None,
    outputs: Outputs,
    summary: str | None,
    split: str | None = None,
) -> list[Task]:
    """Refuse now whatever would stop an output from being written later."""
    for kind, path in outputs.items():
        if (len(matrices) > 1 or split) and "{}" not in path:
            example = PurePath(path).parent / ("{}" + "".join(PurePath(path).suffixes))
            cause = f"with several matrices, --{kind} needs {{}} for each one's name"
            raise InputError(f"{cause}, as in '{example}'")
    check_writable(outputs)
    check_one_standard_input(matrices)
    tasks: list[Task] = []
    for matrix, name in zip(matrices, _names(matrices), strict=True):
        labels = [each.replace("{}", name) for each in reading.get("annotate", ())]
        own = {**reading, "annotate": labels} if labels else reading
        task = Task(matrix, name, own, start, outputs)
        tasks += map(_filled, [task] if split is None else _parts(task, split))
    inputs = [*matrices, *(path for task in tasks for path in task.inputs)]
    check_one_standard_input(inputs)
    destinations = {
        f"--{kind}" + (f" for {task.name}" if len(tasks) > 1 else ""): path
        for task in tasks
        for kind, path in task.outputs.items()
        if path != "-"
    }
    check_destinations({**destinations, "--summary": summary}, inputs)
    return tasks


def _costs(reading: Reading) -> dict[str, str]:
    return {key: reading[key] for key in ("priors", "weights") if reading.get(key)}


def _parts(task: Task, column: str) -> list[Task]:
    """Each is named for its file and its group, in what a file's name can hold."""
    parts = split_matrix(task.matrix, column, **task.reading)
    names = [re.sub(r"[^\w.+-]", "_", group)[:100] for group in parts]
    if len({name.casefold() for name in names}) < len(names):
        names = [f"{number}_{name}" for number, name in enumerate(names, 1)]
    return [
        replace(task, name=f"{task.name}_{name}", group=group, read_part=read)
        for name, (group, read) in zip(names, parts.items(), strict=True)
    ]


def _filled(task: Task) -> Task:
    def fill(paths: Mapping[str, str]) -> dict[str, str]:
        return {key: path.replace("{}", task.name) for key, path in paths.items()}

    return replace(
        task,
        reading={**task.reading, **fill(_costs(task.reading))},
        start=task.start and task.start.replace("{}", task.name),
        outputs=fill(task.outputs),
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
