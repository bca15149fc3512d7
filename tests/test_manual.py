"""The manual's examples work, and its facts are the code's."""

import re
import shutil

import pandas as pd
import pytest
import yaml

from tests.commands import SHORT, SPEC, SPECS, USA, alzsim, setting
from tests.conftest import ROOT
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.validation import parse_settings

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)


def run_example(page, number=0):
    names = {}
    exec(blocks(page, "python")[number], names)
    return names


@pytest.fixture
def project(tmp_path, monkeypatch):
    shutil.copytree(SPECS, tmp_path / SPECS.name)
    (tmp_path / "artifacts").mkdir()
    shutil.copy(USA, tmp_path / "artifacts")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_listed_defaults_are_the_codes():
    listed = yaml.safe_load(blocks("configuration.md", "yaml")[0])["configuration"]
    assert parse_settings(listed) == Settings()
    for block in ("alzheimers", "testing", "treatment", "mslt", "artifact"):
        assert set(listed[block]) == set(getattr(Settings(), block).model_dump())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]


def test_the_worked_extension(project, monkeypatch):
    """Everyone with AD from 2025 on tests positive if they can, and the drug stops dementia."""
    (project / "slower_decline.py").write_text(blocks("extending.md", "python")[0])
    monkeypatch.syspath_prepend(project)
    spec = project / SPECS.name / "mine.yaml"
    spec.write_text(SPEC.read_text().replace("components:\n", blocks("extending.md", "yaml")[0], 1))
    changes = setting("slower_decline.hazard_ratio=0", "stratification.default=[treatment]")
    alzsim("run", spec, "--out", "out", *SHORT, *changes)
    moves = pd.read_parquet("out/results/transition_count_alzheimers_disease_and_other_dementias")
    onsets = moves[moves.sub_entity.astype(str).str.endswith("to_alzheimers_disease_state")]
    positive = ~onsets.treatment.isin(["awaiting_test", "test_negative"])
    assert onsets[positive].value.sum() == 0
    by_scenario = onsets.groupby("scenario").value.sum()
    assert 0 < by_scenario["bbbm_testing"] < by_scenario["baseline"]


def test_the_interactive_example(project):
    names = run_example("extending.md", 1)
    deaths = names["simulation"].get_results()["deaths"].value.sum()
    assert deaths == (~names["people"].is_alive).sum() > 0
    assert (names["people"].treatment == "full_effect_long").any()


def test_the_life_table_example(project):
    totals = run_example("life-table.md")["table"].groupby("measure").value.sum()
    assert totals["false_positives"] == pytest.approx(0.01 * totals["bbbm_tests"])
    assert totals["bbbm_tests"] > 0


def test_the_summary_and_strata_examples(project):
    strata = yaml.safe_load(blocks("results.md", "yaml")[0])["stratification"]
    alzsim("run", SPEC, "--out", "results/usa", *SHORT, *setting(f"stratification={strata}"))
    names = run_example("results.md")
    assert len(names["averted"]) == 2
    details = names["summary"].by_age_and_sex
    assert set(details[details.measure == "deaths"].sex) == {"all"}
    assert "25_to_29" not in set(details.age_group)


def test_the_branches_example(project):
    (project / "branches.yaml").write_text(blocks("studies.md", "yaml")[0])
    assert "48 of 48 jobs" in alzsim("sweep", SPEC, "branches.yaml", "--out", "out", "--dry-run")
