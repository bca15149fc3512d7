"""On a real Slurm, which `make slurm` starts. Every fault ends in a message and an empty queue."""

import ipaddress
import os
import signal
import socket
import ssl
import stat
import subprocess

import pandas as pd
import psutil
import pytest

from tests.commands import BIN, SHORT, SPEC, SPECS, USA, setting
from tests.runner.clusters.chores import chores, running

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif("ALZSIM_TEST_SLURM" not in os.environ, reason="`make slurm` runs these"),
]
ONE = ("--slurm", "--workers", 1)


def queue(folder):
    """The ids of the jobs that were submitted from a folder, and are queued or running."""
    command = ["squeue", "--noheader", "--states=PENDING,RUNNING", "--format=%i %Z"]
    lines = subprocess.check_output(command, text=True).splitlines()
    return [job for job, _, path in (line.partition(" ") for line in lines) if path == str(folder)]


def ended(run, status=0):
    printed = run.finish(status)
    assert queue(run.folder) == []
    assert not list(run.folder.rglob("*.pem"))
    assert "Traceback" not in printed.partition("ends:")[0]
    return printed


def prologue(*lines):
    return {"DASK_JOBQUEUE__SLURM__JOB_SCRIPT_PROLOGUE": repr(list(lines))}


@pytest.fixture(scope="module", autouse=True)
def overlong(tmp_path_factory):
    """Slurm's shortest wall time is a minute, so this runs while the other tests do."""
    folder = tmp_path_factory.mktemp("overlong")
    with chores(folder, "wait", "after", *ONE, "--walltime", "00:01:00") as run:
        yield run


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--partition", "nowhere"), "invalid partition specified: nowhere"),
        (("--walltime", "soon"), "Invalid --time specification"),
        (("--walltime", "9:00:00"), "Its reason is PartitionTimeLimit. Change --walltime (9:00"),
        (("--memory", "1TB"), "Memory specification can not be satisfied"),
    ],
)
def test_a_request_that_cannot_be_met_ends_with_slurms_words(tmp_path, options, words):
    with chores(tmp_path, "one", *ONE, *options) as run:
        assert words in ended(run, 1)
    assert not list(tmp_path.glob("alzsim-slurm-*"))


def test_workers_that_die_on_starting_end_with_their_log(tmp_path):
    with chores(tmp_path, "one", *ONE, **prologue("set -e", "no_such_module load")) as run:
        error = ended(run, 1).partition("Error: ")[2]
    assert error.startswith("3 workers in a row ended without finishing a task.")
    assert "no_such_module: command not found" in error
    assert len(list(tmp_path.glob("alzsim-slurm-*/*.log"))) == 3


def test_workers_that_never_connect(tmp_path):
    stuck = prologue("echo mounting", "sleep 600") | {"DASK_ALZSIM__WORKER_WAIT": "2s"}
    with chores(tmp_path, *"abc", "--slurm", "--workers", 3, **stuck) as run:
        error = ended(run, 1).partition("Error: ")[2]
    assert "ran for 2 seconds without reaching tls://127.0.0.1" in error
    assert error.endswith("mounting\n")


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGINT, signal.SIGHUP])
def test_queued_jobs_are_announced_and_cancelled_on_exit(tmp_path, stop):
    with chores(tmp_path, "a", "b", "--slurm", "--workers", 2, "--partition", "closed") as run:
        run.until(lambda: len(queue(tmp_path)) == 2)
        if stop == signal.SIGTERM:
            run.until_it_says("0 of 2 workers are connected, 2 queued (PartitionDown)")
        run.process.send_signal(stop)
        ended(run, 1 if stop == signal.SIGINT else 128 + stop)


def test_too_little_memory_to_start(tmp_path):
    with chores(tmp_path, *"abc", "--slurm", "--workers", 3, "--memory", "20MB") as run:
        assert "Raise --memory from 20MB" in ended(run, 1)


@pytest.mark.parametrize(
    ("memory", "granted", "extra", "words"),
    [
        ("300MB", "1G", [], " of 300 MB"),
        # Dask lowers its limit to Slurm's, so our own watch would act first if it had one.
        ("1GB", "300M", ["--memory-limit", "0"], "Exceeded job memory limit"),
    ],
    ids=["ended by us", "ended by Slurm"],
)
def test_a_task_that_outgrows_the_memory(tmp_path, memory, granted, extra, words):
    grant = {
        "DASK_JOBQUEUE__SLURM__JOB_MEM": granted,
        "DASK_JOBQUEUE__SLURM__WORKER_EXTRA_ARGS": repr(extra),
    }
    with chores(tmp_path, "grow", "small", *ONE, "--memory", memory, **grant) as run:
        printed = ended(run)
    assert "small gave SMALL" in printed
    assert f"{words}). Raise --memory from {memory}." in printed.partition("grow failed: ")[2]


def test_only_tls_listens_and_a_cancelled_worker_is_replaced(tmp_path):
    folder = tmp_path / "100% a folder"
    folder.mkdir()
    with chores(folder, "wait", "fail", *ONE) as run:
        run.until((folder / "waiting").exists)
        (private,) = folder.glob("alzsim-slurm-*")
        paths = (private, *private.glob("*.pem"))
        assert [stat.S_IMODE(path.stat().st_mode) for path in paths] == [0o700, 0o600, 0o600]

        ours = [p for p in psutil.process_iter(["cwd"]) if p.info["cwd"] == str(folder)]
        ports = [c.laddr for p in ours for c in p.net_connections() if c.status == "LISTEN"]
        # Dask's own connection is on the interface that it was given, which is loopback here.
        assert all(ipaddress.ip_address(port.ip).is_loopback for port in ports)
        # The scheduler and the worker each have that connection, and an HTTP port with no pages.
        assert sorted(map(answer, ports)) == ["404", "404", "needs a key", "needs a key"]

        subprocess.run(["scancel", *queue(folder)], check=True)
        run.until_it_says("ended (")
        (folder / "go").touch()
        printed = ended(run)
    assert "wait gave WAIT" in printed
    assert "fail failed: ZeroDivisionError" in printed


def answer(address):
    """What a port tells someone who has no key."""
    with socket.create_connection(address, timeout=20) as plain:
        plain.sendall(b"GET /health HTTP/1.0\r\n\r\n")
        try:
            if (reply := plain.recv(100)).startswith(b"HTTP"):
                return reply.split()[1].decode()
        except ConnectionError:
            pass
    context = ssl.create_default_context()
    context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
    with context.wrap_socket(socket.create_connection(address, timeout=20)) as secure:
        try:
            return "open" if secure.recv(100) else "needs a key"
        except (ssl.SSLError, ConnectionError):
            return "needs a key"


def test_a_sweep_that_is_stopped_and_resumed_equals_a_local_one(tmp_path):
    obstacle = "components:\n  tests.runner.obstacles: [Obstacle()]\n"
    (tmp_path / "spec.yaml").write_text(SPEC.read_text().replace("components:\n", obstacle, 1))
    (tmp_path / "branches.yaml").write_text(
        f"input_draws: [1, 2]\nbranches: [input_data.artifact_path: '{USA}']"
    )

    def sweep(out, *where):
        command = (BIN / "alzsim", "sweep", "spec.yaml", "branches.yaml", "--out", out, *SHORT)
        return running(tmp_path, *command, *where, OBSTACLES=str(tmp_path))

    def results(out):
        return {
            path.relative_to(tmp_path / out): path.read_bytes()
            for pattern in ("results/*/*", "summary.csv")
            for path in (tmp_path / out).glob(pattern)
        }

    (tmp_path / "wait").touch()
    with sweep("on_slurm", *ONE) as run:
        # A name that starts with a dot is of a file that is still being written.
        run.until(lambda: any(tmp_path.glob("on_slurm/results/run_record/[!.]*")))
        run.process.terminate()
        ended(run, 128 + signal.SIGTERM)
    (tmp_path / "wait").unlink()
    with sweep("on_slurm", *ONE) as run, sweep("here", "--workers", 1) as local:
        assert "1 of 2 simulations are already" in ended(run)
        local.finish()
    assert results("on_slurm") == results("here") != {}
    assert not list(tmp_path.glob("alzsim-slurm-*"))


def test_a_group_of_countries_is_valued_as_it_is_here(tmp_path):
    (tmp_path / "ranges.yaml").write_text("treatment.hazard_ratio: [0.3, 0.7]")
    command = BIN / "alzsim", "evaluate", SPECS / "forecast_ihme_2026.yaml"
    command += "--location", "Northern America", "--ranges", "ranges.yaml", "--samples", 4
    command += (*setting("time.end.year=2040", "artifact.draws=2", "economics.follow_years=5"),)
    with (
        running(tmp_path, *command, "--out", "on_slurm", *ONE) as run,
        running(tmp_path, *command, "--out", "here") as local,
    ):
        run.until(lambda: queue(tmp_path))
        ended(run)
        local.finish()
    for name in ("summary.csv", "economics.csv", "economics_draws.csv"):
        on_slurm, here = (pd.read_csv(tmp_path / out / name) for out in ("on_slurm", "here"))
        assert on_slurm.location.nunique() == 3
        pd.testing.assert_frame_equal(on_slurm, here, rtol=1e-9)
    assert not list(tmp_path.glob("alzsim-slurm-*"))


def test_a_task_that_outlasts_the_wall_time(overlong):
    printed = ended(overlong)
    assert (
        "reached its wall time, 00:01:00. Raise --walltime" in printed.partition("wait failed")[2]
    )
    assert "memory" not in printed
    assert "after gave AFTER" in printed
