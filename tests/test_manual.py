"""The manual's examples work, and its facts are the code's."""

import re

import pandas as pd
import pytest
import yaml

from tests.commands import SHORT, SPEC, SPECS, alzsim, setting
from tests.conftest import ROOT
from tests.manual import blocks, copy_project, run_command, run_example
from vivarium_alzheimers import __version__
from vivarium_alzheimers.settings.blocks.economics import USA_COSTS, Economics
from vivarium_alzheimers.settings.blocks.scenarios import INTERVENTIONS
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.validation import parse_settings
from vivarium_alzheimers.study import evaluate, summarize

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.fixture
def project(tmp_path, monkeypatch):
    copy_project(tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_listed_defaults_are_the_codes():
    listed = yaml.safe_load(blocks("configuration.md", "yaml")[0])["configuration"]
    assert parse_settings(listed) == Settings()
    for block in ("alzheimers", *INTERVENTIONS, "mslt", "artifact"):
        assert set(listed[block]) == set(getattr(Settings(), block).model_dump())


def test_the_listed_prices_are_the_usas():
    listed = yaml.safe_load(blocks("economics.md", "yaml")[0])
    stated, usual = parse_settings(listed).economics, Economics()
    assert set(listed["economics"]) == set(usual.model_dump())
    assert stated == usual.model_copy(update={"costs": USA_COSTS})


def test_each_form_of_range_is_taken():
    ranges = yaml.safe_load(blocks("economics.md", "yaml")[1])
    tornado = evaluate(SPEC, {"time.end.year": 2036}, draws=[0], ranges=ranges).tornado
    assert tornado.groupby("key").net_benefit.nunique().to_dict() == dict.fromkeys(ranges, 2)


def test_the_files_to_edit_exist():
    named = re.findall(r"`(\w+/[\w/*]+\.(?:py|csv))`", (ROOT / "docs/assumptions.md").read_text())
    assert len(named) > 8
    assert [x for x in named if not any((ROOT / "src/vivarium_alzheimers").glob(x))] == []


def test_the_citation_is_of_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == __version__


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
    page = "extending.md"
    (project / "slower_decline.py").write_text(blocks(page, "python")[0])
    monkeypatch.syspath_prepend(project)
    content = yaml.safe_load(SPEC.read_text())
    for name, block in yaml.safe_load(blocks(page, "yaml")[0]).items():
        content[name] |= block
    (project / SPECS.name / "mine.yaml").write_text(yaml.safe_dump(content, sort_keys=False))
    changes = ("slower_decline.hazard_ratio=0", "slower_decline.hazard_ration=1")
    strata = "stratification.alzheimers_disease_and_other_dementias.include=[treatment]"
    printed = run_command(page, 0, *SHORT, *setting(*changes, strata))
    assert printed.count("no component declares") == 1
    assert "Did you mean 'slower_decline.hazard_ratio'?" in printed

    def table(name):
        return pd.read_parquet(f"results/mine/results/{name}")

    moves = table("transition_count_alzheimers_disease_and_other_dementias")
    onsets = moves[moves.sub_entity.astype(str).str.endswith("to_alzheimers_disease_state")]
    positive = ~onsets.treatment.isin(["awaiting_test", "test_negative"])
    after_test = onsets[positive].groupby("scenario").value.sum()
    assert after_test["mine"] == 0 < after_test["testing_alone"]

    run_command(page, 1)
    years = table("drug_years").value.sum() / table("model_scale").value.iloc[0]
    budget = pd.read_csv("results/mine/budget.csv", dtype={"period": str})
    billed = budget[(budget.line == "outside_cost") & budget.period.str.isdigit()]
    assert years > 0
    assert billed.groupby("scenario")["mean"].sum()["mine"] == pytest.approx(5000 * years)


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
    assert (names["averted"].sel(draw=0) > 0).values.tolist() == [[False, False, True]]
    assert 0.1 < names["prevalence"].sel(sex="Female", age_group="85_to_89").item() < 0.4
    details = summarize("results/usa").by_age_and_sex
    assert set(details[details.measure == "deaths"].sex) == {"all"}
    assert "25_to_29" not in set(details.age_group)


def test_the_branches_example(project):
    (project / "branches.yaml").write_text(blocks("studies.md", "yaml")[0])
    assert "48 of 48 jobs" in alzsim("sweep", SPEC, "branches.yaml", "--out", "out", "--dry-run")
