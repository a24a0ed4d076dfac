"""Wrap PHYLIP's penny or mix so that `msadh-fuzz run --solver` can test it.

    python phylip_solver.py penny|mix MATRIX.csv

It prints the cost that PHYLIP reports and the first tree that it writes.
"""

import csv
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

# Menu keys: P is Camin-Sokal, 2 hides the progress, Y starts. F and H lift penny's cap on trees.
KEYS = {"penny": "P\nF\n1000000\nH\n1000000000\n2\nY\n", "mix": "P\n2\nY\n"}


def run_phylip(program: str, rows: dict[str, str]) -> tuple[str, str]:
    """The cost and the tree."""
    width = len(next(iter(rows.values())))
    lines = [f"{len(rows)} {width}", *(f"{name:<10}{row}" for name, row in rows.items())]
    # Debian puts the programs behind one command.
    command = ["phylip", program] if shutil.which("phylip") else [program]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "infile").write_text("\n".join(lines) + "\n")
        subprocess.run(
            command, input=KEYS[program], cwd=folder, text=True, capture_output=True, check=True
        )
        report = Path(folder, "outfile").read_text()
        trees = Path(folder, "outtree").read_text()
    total = re.search(r"requires a total of\s+(\S+)", report)
    if total is None or "Search broken off" in report:
        sys.exit(f"{program} did not finish")
    return total[1], "".join(trees.split(";")[0].split()) + ";"


def main() -> None:
    if len(sys.argv) != 3 or sys.argv[1] not in KEYS:
        sys.exit(__doc__)
    with Path(sys.argv[2]).open(newline="") as stream:
        _, *table = csv.reader(stream)
    rows = {name: "".join(entries) for name, *entries in table}
    if len(rows) >= 3:
        print(*run_phylip(sys.argv[1], rows), sep="\n")
    else:
        # PHYLIP needs three taxa. Copies add no cost, but they do spoil the tree.
        copies = dict.fromkeys(("copy1", "copy2"), next(iter(rows.values())))
        print(run_phylip(sys.argv[1], rows | copies)[0])


if __name__ == "__main__":
    main()
