import pytest

from msadh.runtime import machine


@pytest.fixture
def cgroup(tmp_path, monkeypatch):
    monkeypatch.setattr(machine, "_CGROUP", tmp_path)
    monkeypatch.setattr(machine.os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(machine, "_MEMBERSHIP", tmp_path / "membership")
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


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        (
            "0::/slurm/job_7/step_0/task_0",
            {
                "slurm/memory.max": "64000000000",
                "slurm/job_7/memory.max": "1000000000",
                "slurm/job_7/step_0/cpu.max": "100000 100000",
                "slurm/job_7/step_0/task_0/memory.max": "max",
                "slurm/job_8/memory.max": "5",
            },
        ),
        (
            "4:memory:/jobs/7\n3:cpu,cpuacct:/batch/7\n2:cpuset:/other\n0::/",
            {
                "memory/jobs/7/memory.limit_in_bytes": "1000000000",
                "cpu,cpuacct/batch/cpu.cfs_quota_us": "50000",
                "cpu,cpuacct/batch/cpu.cfs_period_us": "100000",
                "cpu,cpuacct/batch/7/cpu.cfs_quota_us": "-1",
                "cpu,cpuacct/batch/7/cpu.cfs_period_us": "100000",
            },
        ),
        ("0::/docker/abc/job", {"job/memory.high": "1000000000", "cpu.max": "100000 100000"}),
    ],
    ids=["version 2", "version 1", "within a container"],
)
def test_a_limit_on_the_own_group_or_an_ancestor_is_kept(cgroup, membership, files):
    for name, text in {"membership": membership, **files}.items():
        (cgroup / name).parent.mkdir(parents=True, exist_ok=True)
        (cgroup / name).write_text(text + "\n")
    assert (machine.num_cores(), machine.default_memory_limit()) == (1, 0.5)
