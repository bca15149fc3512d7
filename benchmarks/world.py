"""The world from nothing, against a simulation."""

import shutil

import pandas as pd

from benchmarks.processes import SPEC, Simulations, alzsim, require, show


def whole_world(simulations: Simulations) -> None:
    """CPU time is that of the command and all its workers."""
    folder = shutil.copytree(SPEC.parent, simulations.work / "world" / SPEC.parent.name)
    command = "run", folder / "forecast.yaml", "--location", "World"
    for draws, target in ((0, "at most 25"), (25, "at most 200")):
        out = simulations.work / "world" / str(draws)
        changes = "--set", f"artifact.draws={draws}", "--set", f"time.end={_day(simulations)}"
        world, one = alzsim(*command, *changes, "--out", out, cores=2), simulations.run()
        table = pd.read_csv(out / "summary.csv", dtype={"event_year": str})
        people = table.query("scenario == 'baseline' and measure == 'dementia_person_years'")
        cases = people.pivot(index="location", columns="event_year", values="central")
        total, summed = cases.loc["World", "all"], cases["all"].drop("World").sum()
        require(len(cases) == 188 and abs(total / summed - 1) < 1e-6, "187 countries and their sum")
        show(f"The world, {draws} draws / a simulation", world.cpu_seconds, one.cpu_seconds, target)
        files = (path.stat() for path in out.rglob("*") if path.is_file())
        disk = sum({each.st_ino: each.st_size for each in files}.values())
        page = (out / "report.html").stat().st_size
        print(
            f"  {world.family_gb:.2f} GB of memory (under 2), {disk / 1e6:.0f} MB of disk (under "
            f"500), a report of {page / 1e6:.2f} MB (under 5)"
        )
    for year in cases.columns.intersection(["2025", "2050"]):
        print(f"  people with dementia in {year}: {cases.loc['World', year] / 1e6:.1f} million")


def _day(simulations: Simulations) -> str:
    end = simulations.end
    return f"{{year: {end.year}, month: {end.month}, day: {end.day}}}"
