"""Artifacts that must be refused, and the model's scale."""

import numpy as np
import pandas as pd
import pytest

from tests.artifacts import COMMITTED, Edited, edited_copy, set_to, without
from tests.model.cases import only_at, simple_inputs
from vivarium_alzheimers.data.artifact import keys
from vivarium_alzheimers.data.artifact.load import load_inputs, model_scale, open_checked
from vivarium_alzheimers.data.artifact.store import Store
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.validation import parse_settings
from vivarium_alzheimers.support.errors import InputError

KEY = {name: table.key for name, table in keys.TABLES.items()}
MEN_80 = {"sex": "Male", "age_start": 80}


def refusal(store, draw=0, **blocks):
    with pytest.raises(InputError) as error:
        load_inputs(store, parse_settings(blocks), [draw])
    assert str(store.path) in str(error.value)
    return str(error.value)


def relabel(level, old, new):
    return lambda table: table.rename({old: new}, level=level)


@pytest.mark.parametrize(
    ("key", "change", "problem"),
    [
        (KEY["emr"], without(sex="Male"), "has no row for Male, age 25 to 29"),
        (KEY["emr"], without(age_start=95), "has no row for Female, age 95 plus"),
        (KEY["acmr"], without(**MEN_80, year_start=2040), "no row for Male, age 80 to 84 in 2040"),
        (KEY["emr"], lambda table: table[:0], "has no row for Female"),
        (KEY["emr"], lambda table: pd.concat([table, table[-1:]]), "more than one row for Male"),
        (KEY["emr"], lambda table: table.droplevel("sex"), "has no index level 'sex'"),
        (KEY["emr"], relabel("age_end", 85, 83), "has the age group 80-83"),
        (KEY["population"], relabel("age_end", 85, 90), "has the age group 80-90"),
        (KEY["population"], relabel("age_start", 25, 15), "has the age group 15-30"),
        (KEY["emr"], relabel("year_start", 2025, "now"), "'year_start' that is not a number"),
        (KEY["emr"], set_to(np.nan, **MEN_80), "is NaN for Male, age 80 to 84 in draw 0"),
        (KEY["incidence"], set_to(-0.1, **MEN_80), "is -0.1 for Male, age 80 to 84"),
        (KEY["entrance"], set_to(np.inf, **MEN_80), "must be finite and not negative"),
        (KEY["prevalence"], lambda table: table * 100, "must be between 0 and 1"),
        (KEY["all_state_prevalence"], set_to(1.2, **MEN_80), "must be between 0 and 1"),
        (KEY["csmr"], set_to(0.9, **MEN_80), "(acmr) for Male, age 80 to 84 in draw 0"),
        (KEY["bbbm_share"], set_to(0.99, **MEN_80), "add up to more than 1 for Male, age 80 to 84"),
        (KEY["emr"], lambda table: table.add_prefix("x"), "neither draw_N columns nor a 'value'"),
        (KEY["emr"], lambda table: table.assign(draw_0="high"), "values that are not numbers"),
        (KEY["emr"], "high", "is not a table"),
        (keys.CSF_RATE, 0.95, "and 'testing_rates.pet' add up to more than 1"),
        (keys.PET_RATE, 15, "is 15 in draw 0, but must be between 0 and 1"),
        (keys.RELATIVE_RISK, np.nan, "is NaN in draw 0"),
        (keys.RELATIVE_RISK, pd.Series([0.4, 0.6]), "should have one row"),
        (
            keys.LIFE_EXPECTANCY,
            lambda table: table[:100],
            "should cover at least the ages 40 to 95",
        ),
        (keys.LIFE_EXPECTANCY, set_to(np.nan, age_start=80), "is NaN"),
        (keys.RESTRICTIONS, [13], "should be a mapping"),
        (keys.LOCATION, ["Japan", "China"], "should be one name"),
    ],
)
def test_a_bad_table_is_refused_by_its_key(key, change, problem):
    message = refusal(Edited({key: change}))
    assert f"'{key}' " in message
    assert problem in message


def test_csmr_above_acmr_in_any_one_year_is_refused():
    message = refusal(Edited({KEY["acmr"]: set_to(1e-6, **MEN_80, year_start=2044)}))
    assert f"(csmr) is above '{KEY['acmr']}' (acmr) for Male, age 80 to 84" in message


def test_a_missing_key_is_named(tmp_path):
    store = open_checked(edited_copy(tmp_path / "a.hdf", {KEY["acmr"]: None}), Settings())
    assert f"lacks the key '{KEY['acmr']}'. Add it, or rebuild" in refusal(store)


def test_a_draw_that_is_not_held_is_refused():
    message = refusal(Store(COMMITTED), draw=26)
    assert "has no draw 26" in message
    assert "26 draws, from 0 to 25" in message
    one_short = Edited({keys.PET_RATE: lambda table: table.drop(columns="draw_3")})
    assert "has no draw 3: 'testing_rates.pet'" in refusal(one_short, draw=3)


def test_a_misspelt_hazard_ratio_names_its_setting():
    message = refusal(Store(COMMITTED), treatment={"hazard_ratio": "treatment.relativ_risk"})
    assert "Set treatment.hazard_ratio" in message
    assert "Did you mean 'treatment.relative_risk'?" in message


@pytest.mark.parametrize("source", [0.7, "treatment.other_drug"])
def test_the_hazard_ratio_can_be_a_number_or_another_key(source):
    store = Edited({keys.RELATIVE_RISK: None, "treatment.other_drug": 0.7})
    loaded = load_inputs(store, parse_settings({"treatment": {"hazard_ratio": source}}), [0, 5])
    assert [inputs.hazard_ratio for inputs in loaded.draws] == [0.7, 0.7]


def test_the_dementia_only_model_reads_the_same_artifact():
    settings = parse_settings({"alzheimers": {"dementia_only": True}})
    (inputs,) = load_inputs(Store(COMMITTED), settings, [0]).draws
    # Men of 80-84: prevalence is 16.7203 times the USA's level, with 0.1343 onsets for each case.
    cases = 16.7203 * 0.00784 * inputs.population.at(np.array([2025, 2040]))[:, 1, 11]
    assert inputs.initial_people(2025)[:, 1, 11] == pytest.approx([0, 0, cases[0]])
    assert inputs.entrance.at(2040)[1, 11] == pytest.approx(0.1343 * cases[1])


def scale(size, prevalence=0.5):
    """760 people with AD at the start, and 19 times as many entrants in the 76 years."""
    inputs = simple_inputs(
        population=only_at(70, 1_520), all_state_prevalence=prevalence, entrance=only_at(60, 190)
    )
    return model_scale(inputs, parse_settings({"population": {"population_size": size}}))


@pytest.mark.parametrize("size", [1, 1_250_000])
def test_the_scale_is_simulants_per_person_with_the_disease(size):
    assert scale(size) == pytest.approx(size / 760)


@pytest.mark.parametrize("size", [1_250_001, 10**400], ids=["just over", "huge"])
def test_too_many_rows_are_refused_with_the_largest_size(size):
    with pytest.raises(InputError, match=r"25,000,000 rows.*at most 1,250,000, and more random"):
        scale(size)


def test_a_population_with_no_disease_has_no_scale():
    with pytest.raises(InputError, match=r"Nobody in Nowhere.*'population\.scaling_factor'"):
        scale(100, prevalence=0)
