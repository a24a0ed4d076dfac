"""A real cluster on this machine, whose processes are frozen and killed."""

import os
import signal
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path

import pytest

from msadh.clades.options import SupportOptions
from msadh.clades.workers import Samplers
from msadh.methods.options import SolveOptions
from msadh.runtime import cluster
from msadh.runtime.dask_pool import DaskPool
from msadh.runtime.tasks import Lost, NotStarted

distributed = pytest.importorskip("distributed")

ROOT = Path(cluster.__file__).parents[2]
TASKS = """
import os, signal, time

def strike(marker, number, leash):
    '''The first worker to run this sends itself the signal.'''
    if not marker.exists():
        marker.write_text(str(os.getpid()))
        os.kill(os.getpid(), number)
    return os.getpid()

def linger(marker, leash):
    marker.touch()
    while not leash.expired:
        time.sleep(0.01)
    marker.unlink()
    return "best so far"

def echo(value, leash):
    return value
"""


def until(condition):
    while not condition():
        time.sleep(0.01)


class Site:
    def __init__(self, folder):
        self.folder, self.processes = folder, []
        (folder / "cluster_tasks.py").write_text(TASKS)
        self.scheduler = self.start("scheduler", "--port", "0")
        until(lambda: (folder / "address").exists() and (folder / "address").stat().st_size)
        self.client = distributed.Client(scheduler_file=folder / "address", set_as_default=False)
        self.address = self.client.scheduler.address

    def start(self, role, *flags):
        shared = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *shared, *flags]
        path = os.pathsep.join([str(self.folder), str(ROOT)])
        process = subprocess.Popen(
            [*command, "--scheduler-file", str(self.folder / "address")],
            env={**os.environ, "PYTHONPATH": path, "DASK_TEMPORARY_DIRECTORY": str(self.folder)},
            stderr=subprocess.DEVNULL,
        )
        self.processes.append(process)
        return process

    def staff(self, count):
        for _ in range(count - len(self.client.nthreads())):
            self.start("worker", "--no-nanny", "--nthreads", "1")
        self.client.wait_for_workers(count)

    def send(self, number, processes):
        for process in processes:
            process.send_signal(number)

    @contextmanager
    def pool(self):
        with closing(DaskPool(self.address)) as pool:
            yield pool


@pytest.fixture(scope="module")
def whole_site(tmp_path_factory):
    site = Site(tmp_path_factory.mktemp("cluster"))
    yield site
    site.client.close(timeout=1)
    site.send(signal.SIGKILL, site.processes)
    for process in site.processes:
        process.wait()


@pytest.fixture
def site(whole_site, monkeypatch):
    monkeypatch.syspath_prepend(whole_site.folder)
    whole_site.staff(2)
    yield whole_site
    whole_site.send(signal.SIGCONT, whole_site.processes)


def task(name, *arguments):
    return partial(getattr(__import__("cluster_tasks"), name), *arguments)


def test_nothing_stays_on_the_scheduler_or_runs_on(site, tmp_path):
    with site.pool() as pool:
        assert pool.submit(task("echo", 1)).result() == 1
        pool.submit(task("linger", tmp_path / "running"))
        until((tmp_path / "running").exists)
    until(lambda: not (tmp_path / "running").exists())

    def leftovers(dask_scheduler):
        queues, events = (dask_scheduler.extensions[name] for name in ("queues", "events"))
        return [*dask_scheduler.tasks, *queues.queues, *events._events]

    until(lambda: not site.client.run_on_scheduler(leftovers))


def test_a_frozen_workers_task_goes_to_another(site, tmp_path, caplog):
    with site.pool() as pool:
        struck = pool.submit(task("strike", tmp_path / "pid", signal.SIGSTOP))
        others = [pool.submit(task("echo", number)) for number in range(6)]
        assert struck.result() != int((tmp_path / "pid").read_text())
        assert [future.result() for future in others] == [*range(6)]
    assert "does not answer" in caplog.text


def test_a_stop_waits_for_working_workers_but_not_for_frozen_ones(site, tmp_path):
    with site.pool() as pool:
        working = pool.submit(task("linger", tmp_path / "running"))
        until((tmp_path / "running").exists)
        frozen = pool.submit(task("strike", tmp_path / "pid", signal.SIGSTOP))
        until((tmp_path / "pid").exists)
        pool.stop()
        assert working.result() == "best so far"
        assert isinstance(frozen.exception(), NotStarted)


@pytest.mark.parametrize("frozen", ["worker", "scheduler"])
def test_a_frozen_cluster_is_given_up(site, monkeypatch, frozen):
    with site.pool() as pool:
        monkeypatch.setattr(cluster, "PATIENCE", 0.5)
        monkeypatch.setattr(cluster, "SILENCE", 1.5)
        site.send(signal.SIGSTOP, site.processes[1:] if frozen == "worker" else [site.scheduler])
        error = pool.submit(task("echo", 1)).exception()
    assert isinstance(error, Lost) and frozen in str(error)


def test_a_killed_workers_task_is_run_again(site, tmp_path):
    with site.pool() as pool:
        survivor = pool.submit(task("strike", tmp_path / "pid", signal.SIGKILL)).result()
    assert survivor != int((tmp_path / "pid").read_text())


def test_a_lost_scheduler_costs_only_unfinished_work(whole_site, tmp_path, monkeypatch):
    """The last test, as it ends the cluster."""
    monkeypatch.syspath_prepend(whole_site.folder)
    whole_site.staff(1)
    os.mkfifo(matrix := tmp_path / "matrix.txt")
    command = [sys.executable, "-m", "msadh", "solve", matrix, "--scheduler", whole_site.address]
    batch = subprocess.Popen(command, cwd=ROOT, stdout=-1, stderr=subprocess.STDOUT, text=True)
    options = SupportOptions(scheduler=whole_site.address, limits=SolveOptions(time_limit=None))
    found = []
    # The command has connected by the time it opens its matrix.
    with matrix.open("w") as pipe, Samplers(options) as samplers:
        for _, value in samplers.run(task("echo", number) for number in range(1000)):
            found.append(value)
            whole_site.scheduler.kill()
        pipe.write("110\n011\n")
    assert 0 < len(found) < 1000 and samplers.stopped == "the Dask scheduler was lost"
    said = batch.communicate()[0]
    assert batch.returncode == 2 and "scheduler was lost" in said and "Traceback" not in said
