"""The manual's longer examples run as written, and print the figures that it quotes."""

import pandas as pd
import pytest
import yaml

from tests.commands import SPECS, setting
from tests.manual import blocks, copy_project, run_command, run_example, text
from tests.simulating import TREATMENT
from vivarium_alzheimers.support.formats import number

pytestmark = pytest.mark.slow
PAGE = "tutorial.md"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tutorial")
    copy_project(folder)
    return folder


@pytest.fixture(autouse=True)
def in_folder(folder, monkeypatch):
    monkeypatch.chdir(folder)


def says(words):
    return words.replace("-", "−") in " ".join(text(PAGE).split())


def test_the_forecast():
    assert "agrees with the equations, within its noise, in 10 of 10" in run_command(PAGE, 0)
    totals = pd.read_csv("results/japan/summary_equations.csv").query("event_year == 'all'")
    found = totals[totals.scenario == TREATMENT].set_index("measure")
    millions, averted = found["mean"] / 1e6, found.loc["dementia_person_years_averted"]
    assert says(f"{millions.bbbm_tests:.0f} million blood tests")
    assert says(f"{millions.treatments:.1f} million courses")
    mean, lower, upper = map(number, averted[["mean", "lower", "upper"]])
    assert says(f"averts {mean} years with dementia (95% interval {lower} to {upper})")
    assert says(f"out of {millions.dementia_person_years:.0f} million")


def test_the_ages(folder):
    (folder / "ages.yaml").write_text(blocks(PAGE, "yaml")[0])
    printed = " ".join(run_command(PAGE, 1).split())
    assert '"ages 70-79", the strategy with the most net benefit' in printed
    assert "would not break even if the drug before symptoms were free" in printed
    assert "Japan: no programme is worth its cost" in printed


def test_the_figure_and_the_table(folder):
    names = run_example(PAGE)
    table = pd.read_csv("value.csv", header=[0, 1], index_col=0)
    for label in ("QALYs gained", "Break-even price of a course", "Price in force of a course"):
        cells = [table.loc[label, (name, "Testing and treatment")] for name in names["files"]]
        assert f"| {label} | {' | '.join(cells)} |" in text(PAGE)
    image = (folder / "gained.svg").read_text(encoding="utf-8")
    assert all(words in image for words in (*names["files"], "Japan: Testing and treatment"))


def test_the_readmes_example():
    totals = run_example("../README.md")["summary"].totals.query("location == 'Spain'")
    gained = totals.query("measure == 'dalys_averted' and event_year == 'all'").iloc[-1]
    assert 0 < gained.lower < gained["mean"] < gained.upper


def test_risk_reduction_is_solved_and_simulated_among_everyone(folder):
    page, short = "whole-population.md", setting("time.end.year=2040", "artifact.draws=0")
    assert "alzheimers.whole_population" in run_command(page, 0, *short)
    run_command(page, 1, *short, *setting("population.population_size=20000"))
    solved, simulated = (
        pd.read_csv(f"results/{name}/summary.csv")
        .query("event_year == 'all' and scenario == 'prevention'")
        .set_index("measure")["mean"]
        for name in ("prevention", "prevention_simulated")
    )
    covered = "risk_reduction_years"
    assert simulated[covered] == pytest.approx(solved[covered], rel=0.03)
    assert min(simulated["bbbm_onsets_averted"], solved["bbbm_onsets_averted"]) > 0


def test_a_risk_factor_of_ones_own(folder, monkeypatch):
    """A tenth of people lose a relative risk of 1.5, against a mean of 1.15."""
    page = "whole-population.md"
    (folder / "prevention.py").write_text(blocks(page, "python")[0])
    monkeypatch.syspath_prepend(folder)
    content = yaml.safe_load((SPECS / "whole_population.yaml").read_text())
    for name, block in yaml.safe_load(blocks(page, "yaml")[0]).items():
        content[name] |= block
    (folder / SPECS.name / "prevention.yaml").write_text(yaml.safe_dump(content, sort_keys=False))
    assert "Dementia years averted" in run_command(page, 2, *setting("time.end.year=2032"))

    summary = pd.read_csv("results/blood_pressure/summary.csv").query("event_year != 'all'")
    found = summary.pivot_table("mean", summary.event_year.astype(int), ["scenario", "measure"])
    scale = pd.read_parquet("results/blood_pressure/results/model_scale").value.iloc[0]
    averted = scale * found["blood_pressure", "bbbm_onsets_averted"]
    assert (averted.loc[:2029] == 0).all()
    wanted = 0.1 * 0.5 / 1.15 * scale * found["baseline", "bbbm_onsets"].loc[2031:].sum()
    assert averted.loc[2031:].sum() == pytest.approx(wanted, abs=4 * wanted**0.5)
    assert wanted > 100
