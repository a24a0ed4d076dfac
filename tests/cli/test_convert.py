import json
from pathlib import Path

import pytest

import msadh
from msadh.cli import main

ALLELES = "cellBC,intBC,r1,r2\na,X,A[1:2D],C[None]\na,Y,=2I,C[None]\nb,X,A[None],C[7:1I]\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("alleles.csv").write_text(ALLELES)
    Path("indels.csv").write_text("indel,freq\nA[1:2D],0.5\nC[7:1I],0.25\n=2I,0.1\n")


def test_alleles_keep_their_names_and_bring_their_priors():
    assert main(["convert", "alleles.csv", "out.csv", "--priors", "indels.csv"]) == 0
    assert Path("out.csv").read_text() == "taxon,X_r1,X_r2,Y_r1\na,A[1:2D],0,'=2I\nb,0,C[7:1I],-1\n"
    assert Path("out.priors.csv").read_text().split()[:2] == [
        "character,state,probability",
        "X_r1,A[1:2D],0.5",
    ]
    assert msadh.read("out.csv", priors="out.priors.csv") == msadh.read(
        "alleles.csv", priors="indels.csv"
    )


def test_numbered_states_come_with_a_key():
    assert main(["convert", "alleles.csv", "-o", "out.tsv", "--numbered"]) == 0
    assert Path("out.tsv").read_text().splitlines()[2] == "b\t0\t1\t-1"
    assert "X_r2,1,C[7:1I]" in Path("out.states.csv").read_text().split()


@pytest.mark.parametrize("name", ["out.nex", "out.phy", "out.bits", "out.csv.gz"])
def test_other_formats_keep_the_weights(name):
    Path("weights.txt").write_text("2\n3\n0.5\n7\n")
    assert main(["convert", "alleles.csv", name, "--weights", "weights.txt"]) == 0
    found = msadh.read(name, weights=None if name == "out.nex" else "out.weights.csv")
    assert (found.to_strings(), found.weights) == (["101", "01?"], (2_000_000, 3_000_000, 500_000))


def test_priors_are_not_dropped_in_silence(capfd):
    assert main(["convert", "alleles.csv", "--priors", "indels.csv"]) == 0
    out, err = capfd.readouterr()
    assert out.startswith("taxon,")
    assert "the priors were not written" in err


def test_no_input_is_overwritten(capfd):
    Path("indels.csv").rename("out.priors.csv")
    assert main(["convert", "alleles.csv", "alleles.csv"]) == 2
    assert main(["convert", "alleles.csv", "out.csv", "--priors", "out.priors.csv"]) == 2
    assert capfd.readouterr().err.count("would overwrite an input") == 2
    assert not Path("out.csv").exists()


@pytest.mark.parametrize("name", ["o.h5ad", "o.vcf", "o.tnt", "o.lp", "o.vcf.gz", "o.xlsx"])
def test_an_ending_that_cannot_be_written_is_refused(name, capfd):
    assert main(["convert", "alleles.csv", name]) == 2
    assert "give --to" in capfd.readouterr().err
    assert not Path(name).exists()


def test_a_file_that_nobody_named_is_not_replaced_but_a_command_can_be_repeated():
    command = ["convert", "alleles.csv", "out.csv", "--priors", "indels.csv"]
    Path("out.priors.csv").write_text("mine")
    assert main(command) == 2
    assert (Path("out.priors.csv").read_text(), Path("out.csv").exists()) == ("mine", False)
    assert main([*command, "--priors-out", "out.priors.csv"]) == 0
    assert main(command) == 0


def test_the_plan_is_shown_and_estimated_priors_are_written(capfd):
    assert main(["convert", "alleles.csv", "out.csv", "--estimate-priors", "--json"]) == 0
    out, err = capfd.readouterr()
    assert "read as: --format alleles --header --cell-column cellBC --barcode-column intBC" in err
    assert json.loads(out)["reading"]["columns"]["site"] == ["r1", "r2"]
    assert "X_r1,A[1:2D],0.5" in Path("out.priors.csv").read_text()
