"""Files that once ended in "optimal" on the wrong matrix, or in a refusal with no way out."""

import csv
import json
import re
import shlex
from pathlib import Path

import pytest

from msadh.cli import main

with (Path(__file__).parent / "cases/expected.tsv").open() as table:
    SOLVED = [row for row in csv.DictReader(table, delimiter="\t") if row["taxa"]]


@pytest.fixture
def run(cases, monkeypatch, capfd):
    monkeypatch.chdir(cases)

    def run(*args):
        main([*map(str, args), "--json"])
        return json.loads(capfd.readouterr().out)

    return run


@pytest.mark.parametrize("case", SOLVED, ids=lambda case: case["file"] + case["options"])
def test_a_case_has_its_optimum_and_keeps_it_when_converted(run, case, tmp_path):
    if case["file"].endswith("h5td"):
        pytest.importorskip("anndata")
    expected = int(case["taxa"]), float(case["cost"]), "optimal"
    given = [case["file"], *case["options"].split()]
    outputs = run("convert", *given, tmp_path / "plain.csv")["outputs"]
    priors = ["--priors", outputs["priors"]] if "--priors" in given else []
    for args in (given, [outputs["matrix"], *priors]):
        report = run("solve", *args, "--threads", 1)
        assert (report["num_taxa"], report["cost"], report["status"]) == expected


@pytest.mark.parametrize(
    ("args", "cost"),
    [
        ("dream_states.txt", 4),
        ("dream_states_no2.txt", 3),
        ("sasc_two_is_missing.txt", 3),
        ("sc_two_is_missing.SC", 3),
        ("empty_x.h5ad", 3),
        ("nopriorsite.csv --priors priors_c1.csv", 3.465735),
    ],
)
def test_a_refusal_offers_one_option_and_it_gives_the_right_reading(run, args, cost):
    if "h5ad" in args:
        pytest.importorskip("anndata")
    message = run("solve", *args.split())["error"]
    (option,) = re.findall(r"--[a-z-]+ (?:\d+|'.*?'|lineage|genotype|ordered|scite)", message)
    assert run("solve", *args.split(), *shlex.split(option))["cost"] == cost


@pytest.mark.parametrize(
    ("file", "cost"), [("darlin.csv", 4), ("gestalt_none.tsv", 3), ("star_unedited_numbers.csv", 3)]
)
def test_states_lineage_does_not_make_an_edit_of_the_unedited_symbol(run, file, cost):
    assert run("solve", file, "--states", "lineage")["cost"] == cost


def test_free_edits_get_a_warning(run):
    report = run("solve", "priors_all_one_matrix.csv", "--priors", "priors_all_one.csv")
    assert report["notes"][-1].startswith("warning: every edit is free")


def test_probabilities_are_named(run):
    assert "genotype probabilities" in run("solve", "scistree.dat")["error"]
