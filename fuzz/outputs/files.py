"""Have an output written, and compare what it lists."""

import gzip
import tempfile
from contextlib import suppress
from pathlib import Path
from random import Random
from typing import Any

from msadh.errors import InputError
from msadh.methods.outputs import TreeOutputs
from msadh.methods.result import Result

from ..checks.property import expect
from .drawn_tree import Node


def saved(result: TreeOutputs, kind: str, name: str = "out") -> str:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, name)
        result.save(**dict[str, Any]({kind: path}))
        content = path.read_bytes()
    return (gzip.decompress(content) if name.endswith(".gz") else content).decode()


def judge_one_path(result: Result, nodes: list[Node], rng: Random) -> None:
    """One output must not silently take the place of another."""
    kinds = rng.sample(["newick", "nexus", "graphml", "dot", "changes", "homoplasy"], 2)
    with tempfile.TemporaryDirectory() as folder:
        with suppress(InputError):
            paths: dict[str, Any] = dict.fromkeys(kinds, Path(folder, "both"))
            result.save(**paths)
        expect(not any(Path(folder).iterdir()), f"{kinds} were written to one file")


def expect_same(what: str, found: list[Any], wanted: list[Any]) -> None:
    expect(len(found) == len(wanted), f"{what}: {len(found)} entries, not {len(wanted)}")
    for one, other in zip(found, wanted, strict=True):
        expect(one == other, f"{what}: {one}, not {other}")
