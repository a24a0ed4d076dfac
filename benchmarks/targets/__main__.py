"""Measure msadh against its own targets, and print Markdown tables."""

import tempfile
from collections.abc import Callable
from pathlib import Path

from benchmarks.harness import describe_machine, make_parser, run_command
from benchmarks.reference import Reference, read_references
from benchmarks.targets import generated
from benchmarks.targets.real import real_matrices
from benchmarks.targets.threads import threads
from msadh.engine.kernel_cache import compile_kernels
from msadh.runtime.files import write_atomically

_SECTIONS: dict[str, Callable[[list[Reference], Path], str]] = {
    "real": real_matrices,
    "evolved": lambda _, folder: generated.evolved(folder),
    "uniform": lambda _, folder: generated.uniform(folder),
    "lineage": lambda _, folder: generated.lineage(folder),
    "start-up": lambda _, folder: generated.start_up(folder),
    "compile": lambda _, folder: generated.first_run(folder),
    "threads": lambda *_: threads(),
}


def main() -> None:
    parser = make_parser("targets", __doc__)
    parser.add_argument("--sections", nargs="+", choices=_SECTIONS, default=list(_SECTIONS))
    parser.add_argument("--output", metavar="FILE", help="also write the tables to this file")
    arguments = parser.parse_args()
    rows = read_references(arguments.data)
    rows = [row for row in rows if any(text in row.name for text in arguments.inputs)]
    parts: list[str] = []

    def show(part: str) -> None:
        print(part, flush=True)
        parts.append(part)
        if arguments.output:
            write_atomically(arguments.output, "\n".join(parts))

    show(f"Measured on {describe_machine()}.\n")
    compile_kernels()
    with tempfile.TemporaryDirectory() as folder:
        for section in arguments.sections:
            show(_SECTIONS[section](rows, Path(folder)))


if __name__ == "__main__":
    run_command(main)
