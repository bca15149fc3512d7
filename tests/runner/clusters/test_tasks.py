"""Tasks in this process, on local workers, and on a scheduler that someone else started."""

import json
import signal
from contextlib import contextmanager

import psutil
import pytest

from tests.commands import BIN
from tests.runner.clusters.chores import chores, do, running
from vivarium_alzheimers.runner.clusters.tasks import run_tasks

LOOPBACK = ("--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard")


def test_a_failure_ends_the_work_unless_someone_is_told():
    failures = {}
    done = run_tasks(None, do, ["a", "fail", "b"], "chores", failures.__setitem__)
    assert list(done) == [("a", "A"), ("b", "B")]
    assert failures == {"fail": "ZeroDivisionError: division by zero"}
    with pytest.raises(ZeroDivisionError):
        list(run_tasks(None, do, ["fail"], "chores"))


@pytest.mark.slow
def test_a_task_that_kills_local_workers_takes_no_other_with_it(tmp_path):
    with chores(tmp_path, "crash", "exit", "a", "--workers", 1) as run:
        printed = run.finish()
    assert "crash failed: Every worker that tried it died." in printed
    assert "exit failed: " in printed
    assert "a gave A" in printed


@pytest.mark.slow
def test_sigterm_ends_the_local_workers(tmp_path):
    with chores(tmp_path, "wait", "--workers", 1) as run:
        run.until((tmp_path / "waiting").exists)
        children = psutil.Process(run.process.pid).children(recursive=True)
        run.process.terminate()
        assert "Traceback" not in run.finish(128 + signal.SIGTERM)
        _, alive = psutil.wait_procs(children, timeout=10)
        assert [child for child in alive if child.status() != psutil.STATUS_ZOMBIE] == []


@contextmanager
def scheduler(folder):
    file = folder / "scheduler.json"
    options = ("--port", 0, "--scheduler-file", file, *LOOPBACK)
    with running(folder, BIN / "dask", "scheduler", *options) as run:
        run.until(lambda: file.exists() and file.read_text().endswith("}"))
        yield run, json.loads(file.read_text())["address"]


@pytest.mark.slow
def test_a_scheduler_with_no_workers_then_a_paused_one_then_none_at_all(tmp_path):
    brief = {"DASK_ALZSIM__WORKER_WAIT": "1s"}
    with scheduler(tmp_path) as (server, address):
        with chores(tmp_path, "a", "--scheduler", address, **brief) as run:
            assert f"Error: The scheduler at {address} has no workers, after 1 s" in run.finish(1)

        worker = (BIN / "dask", "worker", address, "--no-nanny", *LOOPBACK)
        with running(tmp_path, *worker, "--memory-limit", "10MB") as small:
            small.until_it_says("Pausing worker")
            with chores(tmp_path, "a", "--scheduler", address, **brief) as run:
                assert "paused, for lack of memory" in run.finish(1)

        with chores(tmp_path, "a", "wait", "--scheduler", address) as run:
            run.until_it_says("has no workers. Waiting for up to 300 seconds.")
            with running(tmp_path, *worker, "--nthreads", 1):
                run.until_it_says("a gave A")
                server.process.kill()
                assert f"Error: The scheduler at {address} has stopped" in run.finish(1)
