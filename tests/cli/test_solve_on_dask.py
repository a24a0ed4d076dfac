import json
import signal
import threading
from pathlib import Path

import pytest

from msadh.cli import main
from msadh.methods import dispatch


def test_ctrl_c_leaves_the_files_of_queued_matrices_alone(tmp_path, monkeypatch, capfd):
    distributed = pytest.importorskip("distributed")
    monkeypatch.chdir(tmp_path)
    for name in "abcd":
        Path(f"{name}.txt").write_text("110\n011\n101\n")
        Path(f"{name}.nwk").write_text("a good tree")
    solve = dispatch.solve_instance

    def press_ctrl_c(instance, options, within):
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        while not within.expired:
            threading.Event().wait(0.01)
        return solve(instance, options)

    monkeypatch.setattr(dispatch, "solve_instance", press_ctrl_c)
    settings = {"n_workers": 1, "threads_per_worker": 1, "processes": False, "protocol": "tcp"}
    with distributed.LocalCluster(
        host="127.0.0.1", dashboard_address="127.0.0.1:0", **settings
    ) as cluster:
        flags = ["--scheduler", cluster.scheduler_address, "--newick", "{}.nwk", "--json"]
        assert main(["solve", *(f"{name}.txt" for name in "abcd"), *flags]) == 130
    results = json.loads(capfd.readouterr().out)["results"]
    is_kept = [Path(f"{name}.nwk").read_text() == "a good tree" for name in "abcd"]
    assert is_kept == ["error" in result for result in results] and sum(is_kept) == 3
