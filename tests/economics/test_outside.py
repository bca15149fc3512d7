"""A drug that someone adds as a component, with an observer that counts its doses."""

import json

import pandas as pd
import pytest
import yaml
from vivarium.engine.framework.results import Observer

from tests.commands import SPEC, USA, alzsim, refusal, setting
from tests.report.reading import Report
from vivarium_alzheimers.study import evaluate

DOSES = "economics.costs.results.doses"


YEARS = [str(each) for each in range(2025, 2030)]


def year(people):
    return (people.event_time - pd.Timedelta(days=183)).dt.year.astype(str)


class Doses(Observer):
    """Under the scenario `mine`, a dose for each simulant and step. `late` outlasts the run."""

    def register_observations(self, builder):
        builder.results.register_stratification(
            "event_year", YEARS, mapper=year, is_vectorized=True, requires_attributes=["event_time"]
        )
        is_mine = builder.configuration.intervention.scenario == "mine"
        tables = {"doses": lambda people: len(people) * is_mine, "late": lambda _: 1.0 * is_mine}
        for name, count in tables.items():
            builder.results.register_adding_observation(
                name, excluded_stratifications=["age_group", "sex"], aggregator=count
            )


class Visits(Doses):
    """Of a service that nobody gets."""

    def register_observations(self, builder):
        super().register_observations(builder)
        builder.results.register_adding_observation(
            "visits", excluded_stratifications=["age_group", "sex"], aggregator=lambda _: 0.0
        )


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder, content = tmp_path_factory.mktemp("outside"), yaml.safe_load(SPEC.read_text())
    content["components"]["tests.components.outsiders"] = ["HalvingObserver()"]
    content["components"]["tests.economics.test_outside"] = ["Doses()"]
    content["configuration"]["scenarios"] = {"bbbm_testing": {"testing": {}}, "mine": {}}
    (folder / "spec.yaml").write_text(yaml.safe_dump(content, sort_keys=False))
    short = ("time.end.year=2028", "population.population_size=500")
    options = setting(*short, f"input_data.artifact_path={USA}")
    alzsim("run", folder / "spec.yaml", "--out", folder / "out", *options)
    return folder / "out"


@pytest.mark.slow
def test_with_no_price_there_is_no_ratio_or_verdict_anywhere(study):
    found = evaluate(study)
    assert found.conclusions[0].startswith("No verdict on cost is given")
    assert found.notices[0].kind == "unpriced"
    judged = found.totals[found.totals.measure.str.match("icer|break_even|net_benefit")]
    assert len(judged)
    assert judged[["mean", "lower", "upper", "central"]].isna().all(axis=None)
    assert found.frontier[["net_benefit", "icer"]].isna().all(axis=None)
    assert set(found.frontier.status) == {"not ranked"}
    assert not found.frontier.best.any()
    for text in (alzsim("evaluate", study), Report(study).text):
        assert "No verdict on cost is given" in text
        assert not [x for x in ("and cheaper", "It saves", "best choice", "(best)") if x in text]
    report = Report(study)
    assert report.text.index("No verdict on cost") < report.text.index("What was assessed")
    assert sum("costs leave out an outside" in each for each in report.warnings()) == 2


@pytest.mark.slow
def test_each_unit_is_paid_for_in_real_people(study):
    (scale,) = set(pd.read_parquet(study / "results" / "model_scale").value)
    doses = pd.read_parquet(study / "results" / "doses").value.sum() / scale
    found = evaluate(
        study, {DOSES: 1, f"scenarios.mine.{DOSES}": 40, "economics.discount.costs": 0}
    )
    totals = found.totals.query("event_year == 'all'").set_index(["measure", "scenario"])["mean"]
    assert doses > 0
    assert totals["outside_cost"].to_dict() == pytest.approx(
        {"bbbm_testing": 0, "mine": 40 * doses}
    )
    assert totals["net_benefit", "mine"] == pytest.approx(-40 * doses)
    assert found.frontier.best.sum() == 1
    (notice,) = (each for each in found.notices if each.kind == "coarse_table")
    assert "'doses' is not by sex and age_group" in notice
    assert found.by_sex.empty
    assert found.by_age.empty


@pytest.mark.slow
@pytest.mark.parametrize(
    ("key", "words"),
    [
        ("economics.costs.results.dose", "prices 'dose', which is not"),
        ("economics.costs.results.late", "The table 'late' cannot be priced"),
        (f"scenarios.bbbm_testing.{DOSES}", "'mine' changes the table 'doses', but has no price"),
    ],
)
def test_a_price_for_no_table_or_a_table_with_no_price_is_refused(study, key, words):
    assert words in " ".join(refusal("evaluate", study, *setting(f"{key}=1")).split())


def test_the_equations_refuse_a_price_for_a_table(tmp_path):
    found = refusal("evaluate", SPEC, "--out", tmp_path / "out", *setting(f"{DOSES}=1"))
    assert "prices 'doses'" in found


@pytest.mark.slow
def test_a_priced_observer_is_valued_beside_the_drug_before_symptoms(tmp_path):
    content = yaml.safe_load(SPEC.read_text())
    content["components"]["tests.economics.test_outside"] = ["Doses()"]
    content["configuration"]["scenarios"] = {"mine": {"testing": {}, "treatment": {}}}
    (tmp_path / "spec.yaml").write_text(yaml.safe_dump(content, sort_keys=False))
    short = ("time.end.year=2028", "population.population_size=500", "artifact.draws=0")
    options = setting(*short, f"input_data.artifact_path={USA}")
    alzsim("run", tmp_path / "spec.yaml", "--out", tmp_path / "out", *options)
    printed = " ".join(alzsim("evaluate", tmp_path / "out", *setting(f"{DOSES}=1")).split())
    assert "Outside components" in printed
    assert "The answer turns on the silent years" in printed


@pytest.mark.slow
@pytest.mark.parametrize("drugs", [["SlowInMine()", "SlowWhenTested()"], ["SlowInMine()"]])
def test_a_price_for_one_drug_gives_no_verdict_on_another(drugs, tmp_path):
    """The priced table is alike in every scenario, so it pays for nothing that `mine` gains."""
    content = yaml.safe_load(SPEC.read_text())
    content["components"]["tests.components.outsiders"] = drugs
    content["components"]["tests.economics.test_outside"] = ["Visits()"]
    content["configuration"]["scenarios"] = {"mine": {}}
    (tmp_path / "spec.yaml").write_text(yaml.safe_dump(content, sort_keys=False))
    short = ("time.end.year=2028", "population.population_size=500")
    options = setting(*short, f"input_data.artifact_path={USA}")
    alzsim("run", tmp_path / "spec.yaml", "--out", tmp_path / "out", *options)

    def valued(costed):
        changes = {"economics.costs.results.visits": 40, "economics.costed_components": costed}
        return evaluate(tmp_path / "out", changes)

    for costed in ([], drugs[:-1], ["SlowInMind()"]):
        found = valued(costed)
        assert not found.frontier.best.any()
        assert found.totals.query("measure == 'net_benefit'")["mean"].isna().all()
        assert f"economics.costed_components to {json.dumps(drugs)}" in found.conclusions[0]
    assert any("Did you mean 'SlowInMine()'" in each for each in found.notices)
    assert valued(drugs).frontier.best.sum() == 1
