"""What the benchmark commands need: their common flags, set-up, and ways to show a figure."""

import argparse
import platform
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from msadh.errors import MsadhError
from msadh.runtime.machine import num_cores


def make_parser(program: str, description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(f"python -m benchmarks.{program}", description=description)
    parser.add_argument(
        "--data", type=Path, help="a folder with reference.tsv (default: ../shared/data if present)"
    )
    parser.add_argument(
        "--inputs",
        nargs="+",
        default=[""],
        metavar="TEXT",
        help="only names that hold one of these",
    )
    return parser


def run_command(main: Callable[[], None]) -> None:
    try:
        main()
    except MsadhError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)


def describe_machine() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    models = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    processor = next(models, platform.machine())
    return f"{processor}, {num_cores()} cores, Python {platform.python_version()}"


def show_seconds(seconds: float | None) -> str:
    if seconds is None:
        return "-"
    return f"{seconds:.{3 if seconds < 0.1 else 2 if seconds < 10 else 1}f}"


def show_cost(cost: float | None) -> str:
    return "-" if cost is None else f"{cost:.3f}".removesuffix(".000")


def show_verdict(is_met: bool) -> str:
    return "met" if is_met else "**missed**"


def table(title: str, header: Sequence[object], rows: Sequence[Sequence[object]]) -> str:
    lines = [header, ["---", *["---:"] * (len(header) - 1)], *rows]
    return f"### {title}\n\n" + "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)
