"""Peak memory of `msadh solve --split --h5td` on one TreeData, split into more and more parts.

python -m benchmarks.split_memory [PARTS ...]
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas
import treedata

from benchmarks.process import measure

CELLS, GENES, SITES = 4000, 5000, 6


def write_input(path: Path, counts: list[int]) -> None:
    """With expression in X, and a column of obs for each way to split it."""
    rng, names = np.random.default_rng(0), [f"cell{i}" for i in range(CELLS)]
    obs = pandas.DataFrame({f"of{n}": np.arange(CELLS) % n for n in counts}, names)
    characters = pandas.DataFrame(np.tri(SITES, dtype=int)[rng.integers(SITES, size=CELLS)], names)
    expression = rng.random((CELLS, GENES), np.float32)
    obsm = {"characters": characters.add_prefix("site")}
    treedata.TreeData(expression, obs=obs, obsm=obsm).write_h5td(path)


if __name__ == "__main__":
    parts = [int(count) for count in sys.argv[1:]] or [10, 40]
    with tempfile.TemporaryDirectory() as folder:
        write_input(source := Path(folder, "in.h5td"), parts)
        for count in parts:
            flags = ["--split", f"of{count}", "--h5td", f"{folder}/{{}}.h5td", "--jobs", "1"]
            run = measure([sys.executable, "-m", "msadh", "solve", source, *flags], limit=900)
            assert run.exit_code == 0, run.complaint
            print(f"{source.stat().st_size / 1e6:.0f} MB in {count} parts: {run.megabytes:.0f} MB")
