import pytest

from msadh.runtime import machine


@pytest.fixture
def cgroup(tmp_path, monkeypatch):
    monkeypatch.setattr(machine, "_CGROUP", tmp_path)
    monkeypatch.setattr(machine.os, "sched_getaffinity", lambda _: range(64), raising=False)
    return tmp_path


def test_a_containers_limits_are_kept(cgroup):
    (cgroup / "cpu.max").write_text("250000 100000\n")
    (cgroup / "memory.max").write_text("500000000\n")
    assert (machine.num_cores(), machine.default_memory_limit()) == (3, 0.25)


def test_without_limits_the_whole_machine_counts(cgroup):
    whole = machine.default_memory_limit()
    (cgroup / "cpu.max").write_text("max 100000\n")
    (cgroup / "memory.max").write_text("max\n")
    assert (machine.num_cores(), machine.default_memory_limit()) == (64, whole)
