"""Artifacts with no `metadata.build`, laid out as IHME's are."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from tests.artifacts import COMMITTED, Edited, edited_copy, set_to, where
from tests.model.cases import GAMMA, USA, whole_years
from vivarium_alzheimers.data.artifact import keys
from vivarium_alzheimers.data.artifact.load import load_inputs, open_checked
from vivarium_alzheimers.data.artifact.store import Store
from vivarium_alzheimers.equations.cohort import solve
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.validation import parse_settings
from vivarium_alzheimers.support.errors import InputError

KEY = {name: table.key for name, table in keys.TABLES.items()}


def load(**changes):
    store = Edited({keys.BUILD: None} | {KEY[name]: change for name, change in changes.items()})
    loaded = load_inputs(store, Settings(), [0])
    return loaded.draws[0], loaded.notices


def with_children(table, value=0.0):
    youngest = table[where(table, age_start=25)] * 0 + value
    young = [
        youngest.rename({25: start}, level="age_start").rename({30: end}, level="age_end")
        for start, end in ((0, 0.07671233), (0.07671233, 5), (5, 25))
    ]
    return pd.concat([*young, table])


def in_year(table, start, end):
    return table.rename({2025: start}, level="year_start").rename({2026: end}, level="year_end")


def as_ihme_has_it(table):
    if len(table.index.unique("year_start")) == 1:
        table = in_year(table, 2021, 2022)
    if "location" not in table.index.names:
        table = pd.concat({USA: table}, names=["location"])
    return with_children(table).sample(frac=1, random_state=0)


@pytest.mark.slow
def test_other_ages_years_levels_and_row_order_give_the_same_results(tmp_path):
    changes = dict.fromkeys(KEY.values(), as_ihme_has_it)
    changes |= {keys.BUILD: None, "cause.alzheimers_consistent.prevalence": 0.5}
    changes[keys.CSF_RATE] = lambda table: table.set_index(pd.Index([USA], name="location"))
    settings = parse_settings({"alzheimers": {"mci_years": 5}, "artifact": {"location": "Japan"}})
    store = open_checked(edited_copy(tmp_path / "ihme.hdf", changes), settings, ["location"])
    loaded = load_inputs(store, settings, [3])

    (ours,), (theirs,) = load_inputs(Store(COMMITTED), Settings(), [3]).draws, loaded.draws
    expected, found = (solve(each, GAMMA, whole_years(2022, 2060)) for each in (ours, theirs))
    for name, values in vars(expected).items():
        if name != "care" and values is not None:  # The baseline alone has no tests or treatment.
            assert_allclose(getattr(found, name), values)
    assert (theirs.location, theirs.csf_rate, loaded.build) == (USA, ours.csf_rate, None)
    (notice,) = loaded.notices
    assert "ihme.hdf has no metadata.build" in notice
    assert "gamma with shape 468.75 and scale 0.008 (mean 3.75 years)" in notice
    assert "MCI duration, 3.25 years, is used in place of alzheimers.mci_years" in notice
    assert "cause.alzheimers_consistent keys are not used" in notice


def test_a_row_may_span_years_and_outside_them_the_nearest_applies():
    def periods(table):
        spans = {1: (1990, 2020), 2: (2020, 2022), 3: (2030, 2031)}
        return pd.concat(in_year(table * 0 + value, *span) for value, span in spans.items())

    inputs, _ = load(emr=periods)
    found = inputs.emr.at(np.array([1980, 2019, 2020, 2025, 2026, 2100]))
    assert found[:, 0, -1].tolist() == [1, 1, 2, 2, 3, 3]


def test_one_number_may_stand_for_a_rate_or_weight_and_the_age_limits_still_apply():
    inputs, notices = load(mci_rate=0.25, mci_weight=0.03, dementia_weight=pd.Series([0.3]))
    assert_allclose(inputs.mci_rate.at(2025), 0.25)
    assert inputs.mci_weight.at(2025)[1].tolist() == [0] + [0.03] * 14
    assert inputs.dementia_weight.at(2025)[1].tolist() == [0] * 3 + [0.3] * 12
    assert "MCI duration, 4 years" in notices[0]


def test_nobody_dies_of_ad_under_40():
    inputs, _ = load(emr=lambda table: table * 0 + 0.1, csmr=lambda table: table * 0 + 1e-5)
    assert inputs.emr.at(2025)[0].tolist() == [0] * 3 + [0.1] * 12
    assert inputs.background_mortality(2025)[0, 2] == inputs.acmr.at(2025)[0, 2]


def test_entrants_under_25_are_left_out_with_a_notice():
    _, notices = load(entrance=lambda table: with_children(table, 1.0))
    assert notices[1:] == [f"'{KEY['entrance']}' has people under 25, who are left out."]


@pytest.mark.parametrize("year", [2025, 2040])
def test_prevalence_past_one_is_capped_in_any_year_and_dementia_is_kept(year):
    def past_one(table):
        other = in_year(table, 2030, 2031)
        return pd.concat([other, in_year(set_to(2.0, age_start=95)(table), year, year + 1)])

    inputs, notices = load(
        all_state_prevalence=past_one,
        bbbm_share=set_to(0.45, age_start=95),
        mci_share=set_to(0.3, age_start=95),
    )
    shares = inputs.initial_people(year) / inputs.population.at(year)
    assert shares[:, 0, -1] == pytest.approx([0.3, 0.2, 0.5])
    assert "capped, with dementia's share unchanged" in notices[1]


def test_prevalence_in_percent_is_refused():
    with pytest.raises(InputError, match="is it a percentage"):
        load(all_state_prevalence=lambda table: table * 100)
