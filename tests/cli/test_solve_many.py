import csv
import json
import threading
from pathlib import Path

import pytest

from msadh.cli import main
from msadh.engine.control import Tuning
from msadh.methods import dispatch


@pytest.fixture(autouse=True)
def matrices(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {
        "a/m.txt": "11\n10",
        "b/m.txt": "110\n011\n101",
        "=bad.txt": "1\n11",
    }.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(text)


def test_one_bad_file_does_not_lose_the_rest(capfd):
    flags = ["--method", "dp", "--jobs", "2", "--newick", "{}.nwk", "--summary", "all.csv"]
    assert main(["solve", "a/m.txt", "=bad.txt", "b/m.txt", *flags]) == 2
    table = [line.split()[:5] for line in capfd.readouterr().out.splitlines()]
    assert table[1:] == [
        ["a_m", "2", "2", "optimal", "2"],
        ["=bad", "-", "-", "error", "-"],
        ["b_m", "3", "3", "optimal", "5"],
    ]
    assert sorted(map(str, Path().glob("*.nwk"))) == ["a_m.nwk", "b_m.nwk"]
    rows = list(csv.DictReader(Path("all.csv").read_text().splitlines()))
    assert [(row["matrix"], row["cost"]) for row in rows] == [
        ("a/m.txt", "2"),
        ("'=bad.txt", ""),
        ("b/m.txt", "5"),
    ]


def test_json_and_require_optimal(capfd):
    flags = ["--method", "search-fpt", "-q", "0", "--jobs", "1", "--require-optimal", "--json"]
    assert main(["solve", "a/m.txt", "b/m.txt", *flags]) == 3
    results = json.loads(capfd.readouterr().out)["results"]
    assert [result["status"] for result in results] == ["optimal", "no"]


def test_on_a_dask_cluster(capfd):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as cluster:
        flags = ["--scheduler", cluster.scheduler_address, "--method", "dp", "--dot", "{}.dot"]
        assert main(["solve", "a/m.txt", "absent.txt", "b/m.txt", *flags, "--json"]) == 2
    results = json.loads(capfd.readouterr().out)["results"]
    assert [result.get("cost") for result in results] == [2, None, 5]
    assert Path("b_m.dot").read_text().startswith("digraph")


@pytest.mark.parametrize(("flag", "is_warned"), [("--homoplasy", True), ("--nexus", False)])
def test_a_batch_that_would_drop_its_trees_says_so(capfd, flag, is_warned):
    assert main(["solve", "a/m.txt", "b/m.txt", "--jobs", "1", flag, "{}.out"]) == 0
    assert ("will not be kept" in capfd.readouterr().err) == is_warned


def test_a_very_large_matrix_stays_here_and_is_told_of_the_cluster(capfd, monkeypatch):
    distributed = pytest.importorskip("distributed")
    solve, seen = dispatch.solve_instance, {}

    def spy(instance, options, within):
        is_here = "Dask" not in threading.current_thread().name
        seen[instance.num_taxa] = options.scheduler, is_here
        return solve(instance, options, within=within)

    monkeypatch.setattr(dispatch, "solve_instance", spy)
    monkeypatch.setattr(Tuning, "graph_rows", 2)
    with distributed.LocalCluster(
        n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as cluster:
        address = cluster.scheduler_address
        assert main(["solve", "a/m.txt", "b/m.txt", "--scheduler", address, "--json"]) == 0
    assert seen == {2: (None, False), 3: (address, True)}
    assert [each["cost"] for each in json.loads(capfd.readouterr().out)["results"]] == [2, 5]
