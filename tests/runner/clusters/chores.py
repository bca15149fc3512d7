"""A command with the cluster options, whose tasks are cheap and misbehave to order."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import click
import pytest

from vivarium_alzheimers.cli.cluster_options import cluster_options
from vivarium_alzheimers.runner.clusters.tasks import run_tasks
from vivarium_alzheimers.support.errors import InputError

ROOT = Path(__file__).parents[3]
PROGRAM = "from tests.runner.clusters.chores import main; main()"


def do(chore):
    """`wait` lasts until there is a file `go`. Any chore not named here just succeeds."""
    if chore == "wait":
        Path("waiting").touch()
        while not Path("go").exists():
            time.sleep(0.1)
    if chore == "grow":
        held = b"x" * 400_000_000
        time.sleep(600)
        return len(held)
    if chore == "crash":
        print("a last word", file=sys.stderr, flush=True)
        os.kill(os.getpid(), signal.SIGKILL)
    if chore == "exit":
        sys.exit(3)
    return 1 / 0 if chore == "fail" else chore.upper()


@click.command()
@click.argument("chores", nargs=-1)
@cluster_options
def main(chores, where):
    def report(chore, cause):
        click.echo(f"{chore} failed: {cause}")

    try:
        for chore, result in run_tasks(where, do, chores, "chores", report):
            click.echo(f"{chore} gave {result}")
    except InputError as error:
        raise click.ClickException(str(error)) from error


class Run:
    """A command that was started in a folder, and what it has printed so far."""

    def __init__(self, folder, command, environment):
        self.folder, self._output = folder, folder / f"output-{time.monotonic_ns()}"
        with self._output.open("w") as output:
            self.process = subprocess.Popen(
                list(map(str, command)),
                cwd=folder,
                env=os.environ | {"PYTHONPATH": str(ROOT)} | environment,
                stdout=output,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )

    @property
    def printed(self):
        return self._output.read_text()

    def until(self, condition, seconds=180):
        deadline = time.monotonic() + seconds
        while True:
            has_ended = self.process.poll() is not None
            if condition():
                return
            if has_ended or time.monotonic() > deadline:
                pytest.fail(f"It never got there:\n{self.printed}")
            time.sleep(0.1)

    def until_it_says(self, words):
        self.until(lambda: words in self.printed)

    def finish(self, status=0):
        self.until(lambda: self.process.poll() is not None)
        assert self.process.returncode == status, self.printed
        return self.printed


@contextmanager
def running(folder, *command, **environment):
    run = Run(folder, command, environment)
    try:
        yield run
    finally:
        with suppress(ProcessLookupError):
            os.killpg(run.process.pid, signal.SIGKILL)
        run.process.wait()


def chores(folder, *arguments, **environment):
    return running(folder, sys.executable, "-c", PROGRAM, *arguments, **environment)
