import io
import json

import pytest

import msadh
from msadh.cli import main
from msadh.readers.former import FORMER_READING, read_as_stored

# The costs that msadh 0.1 found.
FORMER = [
    ("allele_table_one_intbc.tsv", {}, 9),
    ("typewriter_long.csv", {}, 6),
    ("gestalt_none.tsv", {"states": "lineage"}, 8),
    ("darlin.csv", {"states": "lineage"}, 7),
    ("dream_states_no2.txt", {}, 11),
    ("sc_two_is_missing.SC", {}, 6),
    ("cluster_id.csv", {}, 5),
    ("letters.nex", {"states": "lineage"}, 9),
    ("exset.nex", {}, 6),
    ("paup_exclude.nex", {}, 6),
    ("ancstates.nex", {}, 4),
]


@pytest.mark.parametrize(("file", "options", "cost"), FORMER)
def test_a_certificate_of_the_former_reading_checks_with_a_note(
    cases, tmp_path, file, options, cost
):
    proof = tmp_path / "proof.json"
    result = msadh.solve(cases / file, certificate=proof, legacy_reading=True, **options)
    assert result.cost == cost
    with pytest.warns(UserWarning, match="stored under msadh 0.1's reading"):
        assert str(msadh.check(cases / file, proof, **options)) == f"optimal: {cost}"


def test_the_command_checks_either_reading_even_from_standard_input(
    cases, tmp_path, capfd, monkeypatch
):
    matrix, proof = cases / "exset.nex", str(tmp_path / "proof.json")
    for flags, cost in ((["--legacy-reading"], 6), ([], 3)):
        assert main(["solve", str(matrix), "--certificate", proof, *flags]) == 0
        capfd.readouterr()
        monkeypatch.setattr("sys.stdin", io.StringIO(matrix.read_text()))
        assert main(["check", "-", proof, "--json"]) == 0
        report = json.loads(capfd.readouterr().out)
        assert report["cost"] == cost
        assert report["notes"][-1].startswith(FORMER_READING) == bool(flags)


def test_what_fits_neither_reading_gets_todays_or_its_refusal(cases):
    assert read_as_stored(cases / "exset.nex", lambda _: False).num_characters == 2
    with pytest.raises(msadh.InputError, match="--unknown 2"):
        read_as_stored(cases / "sc_two_is_missing.SC", lambda _: False)


def test_the_former_reading_takes_no_new_option(cases):
    with pytest.raises(msadh.InputError, match="only with the reading options"):
        msadh.read(cases / "darlin.csv", legacy_reading=True, unedited="[]")
