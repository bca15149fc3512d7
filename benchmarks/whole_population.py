"""The whole population against the forecast, the equations and the life table: `make whole`."""

import argparse
import tempfile
from pathlib import Path

import pandas as pd

from tests.commands import SPECS, alzsim, setting
from tests.components.extensions import OF_PREVENTION, compare_whole
from tests.simulating import TESTING, expected_tables, read_specification, run, settings
from vivarium_alzheimers import study
from vivarium_alzheimers.data.build import build_artifact
from vivarium_alzheimers.data.choosing import choose_artifact
from vivarium_alzheimers.data.specified import load_specified
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.settings.specification import Specification

STATES = [f"{state}_person_years" for state in ("bbbm", "mci", "dementia", "susceptible")]
OF_DISEASE = [*STATES[:3], "mci_onsets", "dementia_onsets", "ad_deaths"]
OF_PROGRAMME = ["susceptible_tests", "false_positives", "needless_treatments", "treatments"]
TREATING, HISTORY = "bbbm_testing_and_treatment", "testing.entrant_history"
#: The ages of testing, and the years between tests.
PROGRAMMES = [
    *(([65, 80], waits) for waits in ([2, 2], [3, 5], [5, 5], [10, 10], [15, 15])),
    ([65, 75], [10, 10]),
    ([75, 77], [3, 5]),
]


def simulate(location, size, specificity, seeds):
    """Seeds are pooled by the summary."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        artifact = setting(f"input_data.artifact_path={folder / 'a.hdf'}", "artifact.draws=0")
        spec = SPECS / "whole_population.yaml"
        alzsim("build-artifact", spec, *artifact, "--location", location)
        (folder / "branches.yaml").write_text(
            f"input_draws: [0]\nrandom_seeds: {list(range(seeds))}\n"
            f"branches: [intervention.scenario: [baseline, {TREATING}]]"
        )
        changes = setting(
            f"population.population_size={size}", f"testing.specificity={specificity}"
        )
        alzsim(
            "sweep", spec, folder / "branches.yaml", "--out", folder / "out", *artifact, *changes
        )
        return study.summarize(folder / "out")


def against_forecast(summary, location):
    """Ratios by decade, and by age group."""
    rows = summary.by_age_and_sex.query(
        "scenario == 'baseline' and measure in @STATES and event_year != 'all'"
    )
    found = rows.groupby([rows.event_year.astype(str).astype(int), "age_group"], observed=True)[
        "mean"
    ].sum()
    found = found.unstack()[list(grid.AGE_GROUPS)]
    supply, _ = choose_artifact(Specification.read(SPECS / "forecast.yaml"), location).source()
    people = supply.load([0]).draws[0].population.at(found.index.to_numpy()).sum(axis=1)
    wanted = pd.DataFrame(people, found.index, found.columns)
    decades = [x.sum(axis=1).groupby(x.index // 10 * 10).sum() for x in (found, wanted)]
    return decades[0] / decades[1], found.sum() / wanted.sum()


def against_equations(summary, location, specificity):
    """Without entrant history, and with it."""
    changes = {"testing.specificity": specificity}
    solved = [
        study.solve(SPECS / "forecast.yaml", changes | {HISTORY: each}, location, draws=[0])
        for each in (False, True)
    ]
    found, wanted, with_history = (
        each.totals.query("event_year == 'all'").set_index(["scenario", "measure"])["mean"]
        for each in (summary, *solved)
    )
    programme = [*OF_PROGRAMME, "dementia_person_years_averted"]
    rows = [("baseline", x) for x in OF_DISEASE] + [(TREATING, x) for x in programme]
    table = pd.DataFrame({"whole": found[rows], "equations": wanted[rows]})
    return table.assign(ratio=found / wanted, with_history=found / with_history)


def risk_reduction(location, size):
    """What the scenarios of `risk_reduction.yaml` avert, in simulants, by both methods."""
    name, build = "risk_reduction.yaml", {"location": location, "draws": 0}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "a.hdf"
        configuration = settings(size, artifact=path) | {"artifact": build}
        build_artifact(read_specification(configuration, name).settings, path)
        configuration.pop("artifact")
        table = compare_whole(configuration, name, ["prevention", "both"], OF_PREVENTION)
    return table.assign(ratio=table.simulation / table.equations)


def histories(size):
    """Positive results under each rule for entrants' earlier tests, over the whole population's."""
    name, rows = "forecast.yaml", {}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "a.hdf"
        build_artifact(read_specification({"artifact": {"draws": 0}}, name).settings, path)
        for ages, waits in PROGRAMMES:
            testing = {"ages": ages, "retest_years": waits, "specificity": 1}
            stated = settings(size, 2070, scenario=TESTING, artifact=path, testing=testing)
            everyone = run(stated | {"alzheimers": {"whole_population": True}}, name)
            found = everyone.total("counts_bbbm_tests", "positive")
            row = rows[f"{ages}, {waits}"] = {"noise": found**-0.5}
            for rule, is_exact in (("exact", True), ("IHME's", False)):
                stated["testing"] = testing | {"exact_history": is_exact}
                own = read_specification(stated, name)
                tests = expected_tables(load_specified(own).draws[0], own.settings)
                tests = tests["counts_bbbm_tests"].query("sub_entity == 'positive'")
                row[rule] = tests.value.sum() * everyone.scale / found
    return pd.DataFrame(rows).T


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--locations", nargs="+", default=["United States of America", "Japan", "Qatar"]
    )
    parser.add_argument("--size", type=int, default=200_000)
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--specificity", type=float, default=0.998)
    parser.add_argument("--risk-reduction-only", action="store_true")
    given = parser.parse_args()
    if not given.risk_reduction_only:
        print(histories(given.size).round(3).to_string(), flush=True)
    for location in given.locations:
        print(f"\n{location}")
        print(risk_reduction(location, given.size).round(3).to_string(index=False), flush=True)
        if given.risk_reduction_only:
            continue
        summary = simulate(location, given.size, given.specificity, given.seeds)
        for ratios in against_forecast(summary, location):
            print(" ".join(f"{label}: {ratio:.3f}" for label, ratio in ratios.items()))
        print(against_equations(summary, location, given.specificity).to_string())


if __name__ == "__main__":
    main()
