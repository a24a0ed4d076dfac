"""`msadh score`."""

from typing import Annotated

import typer

import msadh
from msadh.api.calls import reading_report
from msadh.cli.common import JsonOption, MatrixArgument, check_one_standard_input, print_json, say
from msadh.cli.flags import Spelling, flags_of
from msadh.cli.jobs import Keywords
from msadh.cli.reading import reads_matrix
from msadh.cli.watching import watched

_TREE = "A Newick, NEXUS or TNT file, a key of the matrix's obst, or - for standard input."


@reads_matrix
@flags_of(msadh.score_trees, "settings", root=Spelling("LEAF"))
def score(
    matrix: MatrixArgument,
    tree: Annotated[str, typer.Argument(metavar="TREE", help=_TREE)],
    *,
    settings: Keywords,
    as_json: JsonOption = False,
    reading: Keywords,
) -> None:
    """Give the cost of a tree as it stands.

    The edge from the all-zero root is charged once, polytomies stay as they are, and branch
    lengths are ignored. Of several trees in one file, the cheapest is reported.
    """
    check_one_standard_input([matrix, tree, reading.get("priors"), reading.get("weights")])
    scores, _ = watched(msadh.score_trees, matrix, tree, **settings, **reading)
    if as_json:
        print_json(scores.to_dict() | reading_report(scores.instance))
    else:
        say(scores.summary())
