"""Measure msadh against its own targets, and print Markdown tables."""

import math
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks.harness import describe_machine, make_parser, run_command
from benchmarks.reference import read_dense, read_references
from benchmarks.targets import generated, growth, hard
from benchmarks.targets.real import real_matrices
from benchmarks.targets.threads import threads
from msadh.engine.kernel_cache import compile_kernels
from msadh.runtime.files import write_atomically

_NAMES = [
    "real",
    "dense",
    "scale",
    "growth",
    "evolved",
    "uniform",
    "start-up",
    "compile",
    "threads",
]


def _sections(
    data: Path | None, texts: list[str], most_seconds: float
) -> dict[str, Callable[[Path], str]]:
    def is_wanted(name: str) -> bool:
        return any(text in name for text in texts)

    real = [row for row in read_references(data) if is_wanted(row.name)]
    dense = [row for row in read_dense(data) if is_wanted(f"{row.matrix.stem}-dense")]
    sizes = [cells for cells in hard.SCALE if is_wanted(f"lineage-{cells}-cells")]
    return {
        "real": partial(real_matrices, real),
        "dense": partial(hard.dense_matrices, dense, most_seconds),
        "scale": partial(hard.scale, sizes, most_seconds),
        "growth": partial(growth.growth, [n for n in growth.SIZES if is_wanted(f"growth-{n}")]),
        "evolved": generated.evolved,
        "uniform": generated.uniform,
        "start-up": generated.start_up,
        "compile": generated.first_run,
        "threads": lambda _: threads(),
    }


def main() -> None:
    parser = make_parser("targets", __doc__)
    parser.add_argument("--sections", nargs="+", choices=_NAMES, default=_NAMES)
    parser.add_argument("--output", metavar="FILE", help="also write the tables to this file")
    parser.add_argument(
        "--most-seconds", type=float, default=math.inf, help="cap the dense and scale time limits"
    )
    arguments = parser.parse_args()
    sections = _sections(arguments.data, arguments.inputs, arguments.most_seconds)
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
            show(sections[section](Path(folder)))


if __name__ == "__main__":
    run_command(main)
