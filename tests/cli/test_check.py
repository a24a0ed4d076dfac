import csv
import gzip
import json
from pathlib import Path

import pytest

import msadh
from msadh.cli import main
from msadh_oracles.certificate import Matrix, recurrence

STORED = Path(__file__).parents[1] / "released" / "certificate_v1"
MATRIX = str(STORED.with_suffix(".nex"))
TEXT = STORED.with_suffix(".json").read_bytes()
QUICK = ["3513", "test_cm", "phylip/", "retroposon/", "Chapacuran", "tnbc", "oligodendroglioma"]


@pytest.fixture
def run(tmp_path, capsys):
    def call(content, *flags, matrix=MATRIX):
        path = tmp_path / "proof"
        path.write_bytes(content)
        return main(["check", matrix, str(path), *flags]), *capsys.readouterr()

    return call


def claiming(**changes):
    return json.dumps(json.loads(TEXT) | changes).encode()


@pytest.mark.parametrize("content", [TEXT, gzip.compress(TEXT)], ids=["plain", "gzip"])
def test_it_says_what_was_proved_and_what_it_recomputed(run, content):
    out = "optimal: 23.5\nThe checker recomputed 1 block by the subset recurrence.\n"
    assert run(content)[:2] == (0, out)


def test_a_weaker_claim_is_an_interval(run):
    assert run(claiming(blocks=[], lower_bound=10_500_000))[:2] == (0, "between 10.5 and 23.5\n")


def test_a_false_claim_exits_1(run):
    out = "refuted: lower bound: the blocks prove 10500000 units, not 23500000\n"
    assert run(claiming(blocks=[]))[:2] == (1, out)


def test_other_reading_options_make_another_matrix(run):
    code, out, _ = run(TEXT, "--missing", "zero")
    assert code == 1 and "another matrix" in out and "msadh convert shows" in out


@pytest.mark.parametrize("flags", [[], ["--legacy-reading"]])
def test_json_says_whether_the_former_reading_was_used(run, tmp_path, flags):
    """msadh 0.1 kept the characters that an EXSET leaves out."""
    matrix, proof = tmp_path / "m.nex", tmp_path / "stored.json"
    matrix.write_text(
        "#NEXUS\nBEGIN DATA; DIMENSIONS NTAX=2 NCHAR=2; MATRIX\na 10\nb 11\n; END;\n"
        "BEGIN ASSUMPTIONS; EXSET * out = 2; END;\n"
    )
    msadh.solve(matrix, legacy_reading=True, certificate=proof)
    report = json.loads(run(proof.read_bytes(), "--json", *flags, matrix=str(matrix))[1])
    assert (report["cost"], report["former_reading"]) == (2, True)


def test_the_digest_is_worked_out_once(run, monkeypatch):
    digest, calls = Matrix.digest, []
    monkeypatch.setattr(Matrix, "digest", lambda matrix: calls.append(1) or digest(matrix))
    assert (run(TEXT)[0], len(calls)) == (0, 1)


@pytest.mark.parametrize(
    ("changes", "code", "status", "bound", "cost"),
    [
        ({}, 0, "optimal", 23.5, 23.5),
        ({"lower_bound": 20_000_000}, 0, "feasible", 20, 23.5),
        ({"cost": 20_000_000}, 1, "refuted", None, None),
    ],
)
def test_json(run, changes, code, status, bound, cost):
    found, out, _ = run(claiming(**changes), "--json")
    report = json.loads(out)
    assert (found, bool(report.pop("failure")), bool(report.pop("notes"))) == (code, code, True)
    figures = {"cost": cost, "lower_bound": bound, "recomputed_blocks": 1 - code}
    del report["reading"]
    judged = {"checker": "python", "former_reading": False}
    assert report == {"status": status, "valid": not code, **figures, **judged}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "not JSON"),
        (TEXT[:-9], "not JSON"),
        (b"9" * 5000, "not JSON"),
        (b"[]", "not a certificate"),
        (b"[" * 100_000, "nested far deeper"),
        (b"[]," * (1 << 23) + b"[]", "lists, objects and keys is past the limit"),
        (b"{" + b'"":0,' * (1 << 23) + b'"":0}', "lists, objects and keys is past the limit"),
        (gzip.compress(TEXT, mtime=0)[:-9], "cannot read"),
        (b"\x1f\x8b" + TEXT, "cannot read"),
        (claiming(version=3), "this checker reads versions 1 and 2"),
        (claiming(cost=23.5e6), "certificate.cost: expected an integer"),
        (claiming(cost=float("nan")), "certificate.cost: expected an integer"),
        (claiming(lower_bound=True), "certificate.lower_bound: expected an integer"),
        (claiming(blocks=[{"method": ["graph"]}]), "certificate.blocks[0]: no known method"),
        (claiming(extra=0), "expected exactly the keys"),
        (
            claiming(blocks=[{"method": "recurrence", "characters": [], "taxa": [0] * 25}]),
            "block 0: the number of taxa is past the limit of 24",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_malformed_file_exits_2(run, content, cause):
    code, out, err = run(content)
    assert (code, out) == (2, "") and cause in err and "proof" in err


def test_a_small_file_that_unpacks_past_the_limit_exits_2(run):
    code, out, _ = run(gzip.compress(b" " * (1 << 20)) * 257, "--json")
    assert code == 2 and "unpacked size is past the limit" in json.loads(out)["error"]


def test_a_file_that_is_absent_a_folder_or_too_large_exits_2(tmp_path, capsys):
    with (tmp_path / "large").open("wb") as file:
        file.truncate((256 << 20) + 1)
    for name, cause in (("absent", "cannot read"), ("", "cannot read"), ("large", "the limit")):
        assert main(["check", MATRIX, str(tmp_path / name)]) == 2
        assert cause in capsys.readouterr().err


@pytest.mark.parametrize("name", QUICK)
def test_public_matrices_are_certified_optimal(shared, tmp_path, monkeypatch, capsys, name):
    monkeypatch.chdir(shared / "data")
    table = csv.DictReader(Path("reference.tsv").read_text().splitlines(), delimiter="\t")
    rows, proof = [row for row in table if name in row["matrix"]], str(tmp_path / "proof.json.gz")
    assert rows
    for row in rows:
        reading = [row["matrix"], *(["--priors", row["priors"]] if row["priors"] else [])]
        assert main(["solve", *reading, "--threads", "1", "--certificate", proof]) == 0
        capsys.readouterr()
        assert main(["check", *reading, proof, "--json"]) == 0
        report = json.loads(capsys.readouterr().out)
        assert report["status"] == "optimal"
        assert report["cost"] == pytest.approx(float(row["best"]), abs=0.001)


def test_a_check_that_cannot_end_in_time_says_so_without_starting(run, tmp_path, monkeypatch):
    monkeypatch.delattr(recurrence, "optimum")
    matrix, proof = tmp_path / "m.txt", tmp_path / "slow.json"
    matrix.write_text("".join(f"{row:05b}\n" for row in range(1, 25)))
    msadh.solve(matrix, method="cover-approx", cover="matching", certificate=proof)
    block = {"method": "recurrence", "characters": list(range(5)), "taxa": list(range(24))}
    slow = json.dumps(json.loads(proof.read_text()) | {"blocks": [block]}).encode()
    code, out, _ = run(slow, "--time-limit", "100", matrix=str(matrix))
    assert code == 3 and out.startswith("not checked: it needs at least 282")
    report = json.loads(run(slow, "--time-limit", "100", "--json", matrix=str(matrix))[1])
    assert (report["status"], report["valid"], report["cost"]) == ("unknown", False, None)
    verdict = msadh.check(matrix, tmp_path / "proof", time_limit=100)
    assert not verdict and not verdict.is_optimal and verdict.stopped == "time limit"
