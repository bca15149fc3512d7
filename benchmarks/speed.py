"""`make bench`: the speed targets as ratios, after checking that the cases agree."""

import os
import subprocess
import sys
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

import click

_PARTS = ("release", "drugs", "answers", "simulations", "inputs", "sweeps", "world", "stock")


@click.command()
@click.option("--full", is_flag=True, help="To 2100, for which the targets are set. It is slow.")
@click.option("--only", type=click.Choice(_PARTS), multiple=True, help="Repeatable. Default: all.")
def main(full: bool, only: tuple[str, ...]) -> None:
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    from benchmarks import answers, inputs, side_by_side, simulations, studies, world
    from benchmarks.processes import Simulations, hardware

    last_year = 2100 if full else 2040
    print(f"{hardware()}\nUSA, 2025-{last_year}, testing and treatment, all observers")
    if not full:
        print("The targets are for runs to 2100. Start-up weighs more in these short ones.")
    command = [
        sys.executable,
        "-X",
        "importtime",
        Path(sys.executable).with_name("alzsim"),
        "--help",
    ]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    heavy = {line.split()[-1] for line in lines} & {"vivarium", "pandas"}
    print(f"alzsim --help imports {' and '.join(heavy) or 'neither Vivarium nor pandas'}")
    with TemporaryDirectory() as folder:
        runs = Simulations(Path(folder), date(last_year, 12, 31))
        samples = 500 if full else 50
        parts = {
            "release": [lambda x: side_by_side.against_the_release(x.work, last_year, samples)],
            "drugs": [lambda x: side_by_side.licensed_drugs(x.work, last_year), answers.outlooks],
            "answers": [answers.one_more_draw, answers.whole_commands, answers.whole_population],
            "simulations": [simulations.against_the_engine, simulations.by_size],
            "inputs": [inputs.compare],
            "sweeps": [lambda runs: studies.compare(runs, 24 if full else 8)],
            "world": [world.whole_world],
            "stock": [simulations.against_stock_observers],
        }
        if full:
            parts["simulations"].append(simulations.by_decade)
            parts["sweeps"].append(lambda runs: studies.report_at_full_size(runs.work))
        for part in only or _PARTS:
            for case in parts[part]:
                case(runs)


if __name__ == "__main__":
    main()
