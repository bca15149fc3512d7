"""Sweeps in real processes. However one is disturbed, it ends with an undisturbed one's results."""

import ipaddress
import json
import os
import shutil
import signal
import time
from contextlib import contextmanager, suppress

import pandas as pd
import psutil
import pytest

from tests.commands import SHORT, SPEC, USA, alzsim, finish, setting, start

pytestmark = pytest.mark.slow

BRANCHES = """
input_draws: [1, 2]
random_seeds: [0]
branches:
  - input_data: {artifact_path: usa.hdf}
    intervention: {scenario: [baseline, bbbm_testing_and_treatment]}
"""


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    home = tmp_path_factory.mktemp("sweep")
    obstacle = "components:\n  tests.runner.obstacles: [Obstacle()]\n"
    (home / "spec.yaml").write_text(SPEC.read_text().replace("components:\n", obstacle, 1))
    (home / "branches.yaml").write_text(BRANCHES)
    shutil.copy(USA, home / "usa.hdf")
    return home


@pytest.fixture(scope="module")
def undisturbed(home):
    output = finish(sweep(home, home, "--workers", 2))
    assert "4/4" in output
    return contents(home / "out")


def sweep(home, folder, *options):
    files = (home / "spec.yaml", home / "branches.yaml")
    options = options or ("--workers", 1)
    return start(
        "alzsim", "sweep", *files, "--out", folder / "out", *SHORT, *options, OBSTACLES=folder
    )


def contents(out):
    files = (path for path in out.rglob("*") if path.is_file() and path.name != ".lock")
    return {str(path.relative_to(out)): path.read_bytes() for path in files}


def jobs_of(files, draw):
    jobs = json.loads(files["study.json"])["jobs"]
    return [name for name, job in jobs.items() if job["input_draw"] == draw]


def wait_for(condition):
    for _ in range(2400):
        if condition():
            return
        time.sleep(0.05)
    pytest.fail("The sweep never got there.")


@contextmanager
def ending(process):
    """Kill the process group that a test started, however the test ends."""
    try:
        yield process
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def test_a_sweep_gives_what_run_gives(home, undisturbed, tmp_path):
    job = setting("input_data.input_draw_number=2", f"input_data.artifact_path={home}/usa.hdf")
    alzsim("run", SPEC, "--out", tmp_path, *SHORT, *job)
    chosen = "input_draw == 2 and scenario == 'bbbm_testing_and_treatment'"
    for folder in ("results/ylds", "results/counts_bbbm_tests", "life_table"):
        swept, alone = (pd.read_parquet(x / folder).query(chosen) for x in (home / "out", tmp_path))
        assert swept.value.tolist() == alone.value.tolist()
        assert swept.value.sum() > 0


def test_a_separately_started_scheduler_and_worker(home, undisturbed, tmp_path):
    file = tmp_path / "scheduler.json"
    common = ("--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard")
    common += ("--scheduler-file", file)
    with ending(start("dask", "scheduler", "--port", 0, *common)):
        wait_for(lambda: file.exists() and file.read_text().endswith("}"))
        with ending(start("dask", "worker", "--nthreads", 2, *common)):
            finish(sweep(home, tmp_path, "--scheduler", json.loads(file.read_text())["address"]))
    assert contents(tmp_path / "out") == undisturbed


def test_a_worker_killed_during_a_job(home, undisturbed, tmp_path):
    (tmp_path / "die").touch()
    finish(sweep(home, tmp_path))
    assert not (tmp_path / "die").exists()
    assert contents(tmp_path / "out") == undisturbed


def test_a_sweep_killed_and_resumed(home, undisturbed, tmp_path):
    out = tmp_path / "out"
    (tmp_path / "wait").touch()
    with ending(sweep(home, tmp_path)) as process:
        whole = "results/run_record/[!.]*"  # A hidden file is still being written.
        wait_for(lambda: (tmp_path / "waiting").exists() and any(out.glob(whole)))

        family = [psutil.Process(process.pid), *psutil.Process(process.pid).children(True)]
        listening = [
            c.laddr.ip for p in family for c in p.net_connections() if c.status == "LISTEN"
        ]
        assert listening
        assert all(ipaddress.ip_address(address).is_loopback for address in listening)

        assert "Another run or sweep is writing" in finish(sweep(home, tmp_path), status=1)
    (tmp_path / "wait").unlink()
    done = {path: path.stat().st_mtime_ns for path in out.glob("results/run_record/*")}
    # As if the kill had come between two of a job's files.
    (out / "results" / "deaths" / f"{jobs_of(undisturbed, 2)[0]}.parquet").write_text("half")
    (out / "results" / "deaths" / ".partial-0.parquet").write_text("half")
    assert "Incomplete" in alzsim("report", out)

    assert f"{len(done)} of 4 simulations are already" in finish(sweep(home, tmp_path))
    assert {path: path.stat().st_mtime_ns for path in done} == done
    assert contents(out) == undisturbed


def test_a_write_that_fails(home, undisturbed, tmp_path):
    job = jobs_of(undisturbed, 2)[0]
    in_the_way = tmp_path / "out" / "results" / "ylds" / f"{job}.parquet"
    (tmp_path / "wait").touch()
    with ending(sweep(home, tmp_path)) as process:
        wait_for((tmp_path / "waiting").exists)
        in_the_way.mkdir(parents=True)
        (tmp_path / "wait").unlink()
        output = finish(process, status=1)
    assert "1 of 4 jobs failed" in output
    assert job in output
    assert f"Cannot write {in_the_way}" in output
    assert not [name for name in contents(tmp_path / "out") if job in name]

    in_the_way.rmdir()
    finish(sweep(home, tmp_path))
    assert contents(tmp_path / "out") == undisturbed


def test_a_failing_job_does_not_stop_the_rest(home, undisturbed, tmp_path):
    (tmp_path / "fail").touch()
    output = finish(sweep(home, tmp_path), status=1)
    assert "Traceback" not in output
    ending_lines = output.partition("2 of 4 jobs failed")[2]
    assert ending_lines.count("ZeroDivisionError: as ordered") == 2
    assert all(job in ending_lines for job in jobs_of(undisturbed, 2))
    assert set(pd.read_parquet(tmp_path / "out/results/deaths").input_draw) == {1}

    (tmp_path / "fail").unlink()
    finish(sweep(home, tmp_path))
    assert contents(tmp_path / "out") == undisturbed


def test_ctrl_c_ends_a_sweep_and_its_workers_with_no_traceback(home, tmp_path):
    (tmp_path / "wait").touch()
    with ending(sweep(home, tmp_path)) as process:
        wait_for((tmp_path / "waiting").exists)
        workers = psutil.Process(process.pid).children(True)
        os.killpg(process.pid, signal.SIGINT)
        output = finish(process, status=1)
        wait_for(lambda: not any(map(is_alive, workers)))
    assert output.rstrip().endswith("Aborted!"), output
    assert "Traceback" not in output


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False
