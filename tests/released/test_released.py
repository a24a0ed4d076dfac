"""What was released keeps working. The data beside this file came from releases: never edit it."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

from msadh_fuzz.cases import thresholds
from msadh_fuzz.cli import main as fuzz_main

HERE = Path(__file__).parent
RETIRED_THRESHOLDS = set()


def test_every_released_import_argument_flag_and_key_is_still_there(tmp_path):
    command = [sys.executable, HERE / "interface.py"]
    today = set(subprocess.check_output(command, cwd=tmp_path, text=True).splitlines())
    releases = sorted(HERE.glob("[0-9]*.txt"))
    assert releases
    for release in releases:
        assert sorted(set(release.read_text().splitlines()) - today) == []


def test_a_baseline_of_version_1_still_gates(tmp_path, capsys):
    corpus = shutil.copytree(HERE / "corpus", tmp_path / "corpus")
    command = ["gate", str(corpus), "--seconds", "0", "--workers", "1", "--json"]
    assert fuzz_main(command) == 0
    assert json.loads(capsys.readouterr().out)["matrices"] == 2

    baseline = corpus / "baseline.json"
    baseline.write_text(baseline.read_text().replace('"optimum": 5', '"optimum": 4'))
    assert fuzz_main(command) == 1
    assert [each["kind"] for each in json.loads(capsys.readouterr().out)["findings"]] == [
        "changed optimum"
    ]


def test_a_saved_failure_with_thresholds_of_version_1_still_replays(capsys):
    case = HERE / "failure" / "case.csv"
    stored = json.loads(case.with_suffix(".thresholds.json").read_text())["thresholds"]
    # A threshold goes only with the code that it chose between, and is then named here.
    assert thresholds.saved_beside(case) == {
        name: value for name, value in stored.items() if name not in RETIRED_THRESHOLDS
    }
    assert fuzz_main(["replay", str(case), "--property", "exact.dp"]) == 0
    assert "exact.dp: held" in capsys.readouterr().out
