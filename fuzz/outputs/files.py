"""Have an output written, and compare what it lists."""

import gzip
import tempfile
from pathlib import Path
from typing import Any

from msadh.methods.result import Result

from ..checks.property import expect


def saved(result: Result, kind: str, name: str = "out") -> str:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, name)
        result.save(**{kind: path})
        content = path.read_bytes()
    return (gzip.decompress(content) if name.endswith(".gz") else content).decode()


def expect_same(what: str, found: list[Any], wanted: list[Any]) -> None:
    expect(len(found) == len(wanted), f"{what}: {len(found)} entries, not {len(wanted)}")
    for one, other in zip(found, wanted, strict=True):
        expect(one == other, f"{what}: {one}, not {other}")
