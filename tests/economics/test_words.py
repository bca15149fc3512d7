"""Readers get words where a specification has keys."""

import pytest
import yaml

from tests.commands import SPECS
from vivarium_alzheimers.economics.words.keys import key_name
from vivarium_alzheimers.economics.words.sources import sources
from vivarium_alzheimers.report.charts.decision import decision_charts
from vivarium_alzheimers.study import evaluate

BRIEF = {"time.end.year": 2027, "economics.follow_years": 0, "artifact.draws": 0}


@pytest.mark.parametrize("file", ["ranges.yaml", "licensed_drugs_ranges.yaml"])
def test_each_shipped_range_has_a_name_of_its_own(file):
    keys = yaml.safe_load((SPECS / file).read_text())
    assert len({key_name(key) for key in keys} - set(keys)) == len(keys)


def test_a_name_says_which_scenario_and_stage():
    assert key_name("scenarios.from_70.testing.ages") == "From 70: Ages tested"
    assert key_name("economics.utility.1") == "Quality of life, in mild dementia"
    assert key_name("scenarios.mine.slower.ratio") == "scenarios.mine.slower.ratio"


def test_each_drugs_infusions_are_told_apart():
    rows = sources(evaluate(SPECS / "licensed_drugs.yaml", BRIEF).appraisals[0])
    values = {row.name: row.value for row in rows}
    assert len(values) == len(rows)
    assert not set(values) & {row.key for row in rows}
    assert values["Infusions, a year"] == "$2,037"
    assert values["Donanemab: Infusions, a year"] == "$1,018.50"


def test_a_drugs_tornado_has_no_bar_for_the_other_drug():
    key = "scenarios.{}.economics.costs.symptomatic_drug_year"
    ranges = {key.format(name): [1000, 2000] for name in ("lecanemab", "donanemab")}
    found = evaluate(SPECS / "licensed_drugs.yaml", BRIEF, ranges=ranges).appraisals[0]
    bars = {x.subject: x.y.names for x in decision_charts(found, "") if x.y.names}
    assert bars == {
        f"United States of America: {name}": (f"{name}: Drug for symptoms, a year: 2000 → 1000",)
        for name in ("Lecanemab", "Donanemab")
    }
