"""Load msadh's trees in the real Cassiopeia and ConvexML. CI does not run this.

They need an environment of their own, in which this runs with `msadh` on the PATH:

    uv venv /tmp/others
    uv pip install --python /tmp/others cassiopeia-mt treedata cvxpy
    uv pip install --python /tmp/others --no-deps convexml
    /tmp/others/bin/python scripts/try_other_tools.py [MATRIX.csv ...]

PyPI has Cassiopeia 2 only as the redistribution cassiopeia-mt. A matrix has Cassiopeia's numbers.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas
import treedata
from cassiopeia.data import CassiopeiaTree
from convexml import convexml

EXAMPLE = Path(__file__).parents[1] / "examples" / "lineage.csv"
COMMANDS = [["solve"], ["support", "--by", "bootstrap", "--replicates", "5", "--binary"]]


def try_command(command: list[str], matrix: pandas.DataFrame, folder: Path) -> None:
    matrix.to_csv(folder / "m.csv")
    flags = "m.csv --newick t.nwk --node-names --h5td t.h5td --time-limit 30 --threads 1 --json"
    report = subprocess.check_output(["msadh", *command, *flags.split()], cwd=folder)
    cost = json.loads(report)["cost"]
    newick, data = (folder / "t.nwk").read_text(), treedata.read_h5td(folder / "t.h5td")
    assert data.obsm["characters"].equals(matrix), "the matrix came back changed"

    for source, given in (("Newick", newick), ("h5td", data.obst["msadh"].copy())):
        tree = CassiopeiaTree(character_matrix=data.obsm["characters"], tree=given)
        tree.reconstruct_ancestral_characters()
        # Cassiopeia has no edge above the top node, and calls an all-unknown clade's state -1.
        changes = sum(state > 0 for state in tree.get_character_states(tree.root)) + sum(
            state > 0 for edge in tree.edges for _, state in tree.get_mutations_along_edge(*edge)
        )
        print(f"{command[0]}: Cassiopeia counts {changes} changes from {source}, msadh {cost}")
        assert changes == cost

    sequences = dict(zip(matrix.index, matrix.to_numpy().tolist(), strict=True))
    timed = convexml(tree_newick=newick, leaf_sequences=sequences)["tree_cassiopeia"]
    assert sorted(timed.leaves) == sorted(matrix.index)
    print(f"{command[0]}: ConvexML dates {len(timed.internal_nodes)} ancestors")


if __name__ == "__main__":
    for path in sys.argv[1:] or [EXAMPLE]:
        cells = pandas.read_csv(path, index_col=0).rename_axis(None)
        # An underscore is where Newick's dialects differ.
        cells.index = [f"cell_{name}" for name in cells.index]
        for each in COMMANDS:
            with tempfile.TemporaryDirectory() as scratch:
                try_command(each, cells, Path(scratch))
