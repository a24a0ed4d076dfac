import ast
import hashlib
import sys
from pathlib import Path

import numpy as np
import pytest

from msadh import Instance
from msadh.proofs.certificate import matrix_of
from msadh.readers.files import read_matrix
from msadh_fuzz.certificates.drafting import Drafter
from msadh_fuzz.certificates.proving import with_potentials
from msadh_fuzz.certificates.tampering import places, replaced
from msadh_oracles import certificate, thresholds
from msadh_oracles.certificate import Malformed, Matrix, Refuted, check, recurrence

OPTIMUM = 23_500_000
NOTHING = with_potentials("bound", {})
FIX = with_potentials("fix", {}, cutoff=3)


@pytest.fixture
def triangle():
    return Drafter(Instance.from_strings(["110", "011", "101"]), 0)


def test_version_1_still_checks_with_both_blocks_and_all_rules(stored):
    matrix, document = stored
    assert check(matrix, document) == (OPTIMUM, OPTIMUM, 1)
    words = {value for path, value in places(document) if path[-1:] in (("method",), ("rule",))}
    assert words == {"graph", "recurrence", "bound", "fix", "split", "branch"}


def test_version_2_still_checks_with_cuts_and_prices():
    path = Path(__file__).parents[2] / "released" / "certificate_v2.json"
    matrix, document = matrix_of(read_matrix(path.with_suffix(".txt"))), certificate.load(path)
    assert check(matrix, document) == (10, 10, 0)
    with pytest.raises(Refuted, match="prove 9 units"):
        check(matrix, replaced(document, ("blocks", 1, "margin"), 1))


def test_no_change_of_one_number_proves_more(stored):
    matrix, document = stored
    document["lower_bound"] += 1
    for path, value in places(document["blocks"], ("blocks",)):
        for changed in (value - 1, value + 1) if isinstance(value, int) else ():
            with pytest.raises(Refuted):
                check(matrix, replaced(document, path, changed))


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (("matrix_sha256",), "", "matrix: the certificate is for another matrix"),
        (("cost",), 1, "tree: it costs 23500000 units, not 1"),
        (("tree", "placement", 2), 0, "tree: taxon 2 lacks one of its 1s"),
        (("blocks", 1, "characters", 0), 0, "blocks: a character is counted twice"),
        (("blocks", 1, "taxa", 0), 14, "block 1: no such taxon"),
        (("blocks", 0, "states", 0, 0), 99, "block 0: state 0: its radius is out of range"),
        (("blocks", 0, "states", 6, 0), 5, "block 0: incomplete graph"),
        (("blocks", 0, "steps", 3, "values", 0), 1 << 40, r"block 0: step 3 \(bound\): the shares"),
        (("blocks", 0, "steps", 1, "parts", 1), [0], r"block 0: step 1 \(split\): the parts must"),
        (("blocks", 0, "steps", 0, "cutoff"), 39, "lower bound|block 0"),
    ],
)
def test_a_failure_names_its_step(stored, path, value, message):
    matrix, document = stored
    with pytest.raises(Refuted, match=message):
        check(matrix, replaced(document, path, value))


def test_arcs_may_be_charged_in_any_number_of_batches(stored, monkeypatch):
    monkeypatch.setattr(thresholds, "PAIRS_AT_ONCE", 1)
    matrix, document = stored
    assert check(matrix, document).lower_bound == OPTIMUM
    with pytest.raises(Refuted, match="exceed its cost"):
        check(matrix, replaced(document, ("blocks", 0, "steps", 0, "values", 20), 1 << 40))


def test_the_digest_and_the_order_of_characters_are_as_documented(tmp_path):
    path = tmp_path / "m.csv"
    path.write_text("cell,z,none,a\nt,10,0,b\nu,9,0,B\nv,-1,0,7\nw,0,0,0\n")
    instance = read_matrix(path, states="lineage")
    assert [character.name for character in instance.characters] == [
        "z:9",
        "z:10",
        "a:7",
        "a:B",
        "a:b",
    ]
    lines = b"4 5 1000000\n1000000 500000 0 1 2000000\n12 12\n9 9\n4 7\n0 0\n"
    weighted = instance.with_weights([1, 0.5, 0, 0.0000012, 2])
    assert matrix_of(weighted).digest() == hashlib.sha256(lines).hexdigest()


@pytest.mark.parametrize("rows", [[], [""], ["0?"], ["11", "11"]])
@pytest.mark.parametrize("weight", [0, 1])
def test_empty_lists_are_well_formed(rows, weight):
    drafter = Drafter(Instance.from_strings(rows, weights=[weight] * len("".join(rows[:1]))), 0)
    blocks = [
        drafter.recurrence_block(taxa=[], characters=[]),
        drafter.recurrence_block(characters=[]),
        drafter.graph_block({}, [{"rule": "split", "parts": []}], characters=[]),
        drafter.graph_block({}, [{"rule": "split", "parts": [[]]}, FIX, NOTHING], characters=[]),
        drafter.solved_block(drafter.listing())[0],
    ]
    document = drafter.document(*blocks, lower_bound=drafter.optimum)
    assert check(drafter.matrix, document).lower_bound == drafter.optimum


def test_numpy_rows_are_read_as_integers(triangle):
    matrix = Matrix(*(np.array(numbers, np.uint8) for numbers in triangle.matrix[:3]))
    assert check(matrix, triangle.document(triangle.recurrence_block(), lower_bound=5))[0] == 5


def test_the_deepest_nesting_and_the_most_taxa_are_accepted(triangle):
    deepest = [{"rule": "split", "parts": [[0, 1, 2]]}] * 199 + [FIX, NOTHING]
    blocks = triangle.graph_block(triangle.listing(), deepest), triangle.recurrence_block()
    for block in (blocks[0], blocks[1] | {"taxa": [0, 1, 2] * 8}):
        assert check(triangle.matrix, triangle.document(block)).cost == 6


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"steps": [FIX] * 201 + [NOTHING]}, "nesting of steps is past the limit of 200"),
        ({"precision": 1 << 59}, "precision times weight"),
        ({"steps": [with_potentials("bound", {(0, 0): 1 << 61, (0, 1): 1})]}, "potentials"),
    ],
)
def test_a_limit_is_tested_before_any_block_is_worked_on(triangle, monkeypatch, changes, message):
    monkeypatch.delattr(recurrence, "optimum")
    late = triangle.graph_block(triangle.listing(), [NOTHING]) | changes
    with pytest.raises(Malformed, match=f"block 1: .*{message}"):
        check(triangle.matrix, triangle.document(triangle.recurrence_block(characters=[]), late))


def test_the_checker_imports_only_the_standard_library_and_numpy():
    imported = set()
    for path in Path(certificate.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                inner = [node.module] if node.module else [alias.name for alias in node.names]
                imported |= {"." * node.level + name for name in inner if node.level != 1}
    outside = {name for name in imported if name.split(".")[0] not in sys.stdlib_module_names}
    assert outside == {"numpy", "numpy.typing", "..thresholds"}


def test_the_documented_odd_cut_proves_the_triangle_without_branching(triangle):
    listing = triangle.listing()
    number = {must: number for number, (must, _) in enumerate(listing)}
    moats = [[number[row], *(number[bit] for bit in (1, 2, 4) if row & bit)] for row in (3, 5, 6)]
    potentials = {(moat[0], moat[0]): 1 for moat in moats}
    step = with_potentials("bound", potentials, cuts=[{"value": 1, "moats": moats}])
    document = triangle.document(triangle.graph_block(listing, [step], precision=1), lower_bound=5)
    assert document["version"] == 2 and check(triangle.matrix, document).lower_bound == 5
