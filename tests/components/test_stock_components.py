"""vivarium-public-health's risks and disease models, beside this model's components."""

import numpy as np
import pytest
from scipy import stats
from vivarium.public_health.disease import DiseaseModel, DiseaseState, SusceptibleState
from vivarium.public_health.risks import Risk, RiskEffect

from tests.components.checking import assert_poisson, assert_share, contributions
from tests.simulating import (
    DEMENTIA,
    MCI,
    OTHER_CAUSES,
    PERSON_TIME,
    TO_DEMENTIA,
    TO_MCI,
    run,
    settings,
    start,
)
from vivarium_alzheimers.support.errors import InputError

pytestmark = pytest.mark.slow

GAMMA = stats.gamma(468.75, scale=1 / 125)
RISK, EXPOSURE = "risk_factor.smoking", "smoking.exposure"
SMOKERS = {RISK: {"distribution_type": "dichotomous", "data_sources": {"exposure": 0.4}}}


def short(artifact, **blocks):
    return settings(10_000, 2027, 366, artifact=artifact, **blocks)


def with_risk(artifact, target, paf=0.0):
    """Four in ten are exposed, which doubles the target rate."""
    blocks = SMOKERS | {
        f"risk_effect.smoking_on_cause.{target}": {
            "data_sources": {"relative_risk": 2.0, "population_attributable_fraction": paf}
        },
    }
    components = [Risk(RISK), RiskEffect(RISK, f"cause.{target}")]
    people = run(short(artifact, **blocks), plus=components, columns=[EXPOSURE]).people
    exposed = people[EXPOSURE] == "exposed"
    assert_share(exposed, 0.4)
    return people, np.where(exposed, 2, 1) * (1 - paf)


@pytest.fixture(scope="module")
def unexposed(immortal):
    return run(short(immortal)).people


@pytest.mark.parametrize("paf", [0.0, 0.4 / 1.4])
def test_a_risk_scales_the_cumulative_hazard_of_mci(immortal, unexposed, paf):
    people, ratio = with_risk(immortal, f"{TO_MCI}.transition_rate", paf)
    both = np.isfinite(people.mci_onset_time + unexposed.mci_onset_time)

    def hazard(each):
        each = each[both]
        since = each.bbbm_onset_time
        return GAMMA.logsf(each.entry_time - since) - GAMMA.logsf(each.mci_onset_time - since)

    assert both.sum() > 1000
    np.testing.assert_allclose(
        ratio[both] * hazard(people), hazard(unexposed), rtol=1e-3, atol=1e-4
    )


def test_a_risk_scales_the_hazard_of_dementia(immortal, unexposed):
    people, ratio = with_risk(immortal, f"{TO_DEMENTIA}.transition_rate", paf=0.2)
    both = np.isfinite(people.dementia_onset_time + unexposed.dementia_onset_time)
    years, usual = (
        contributions(each, PERSON_TIME, MCI, 2025, 2028) for each in (people, unexposed)
    )
    assert both.sum() > 1000
    np.testing.assert_allclose((ratio * years)[both], usual[both], atol=1e-8)


def test_a_risk_scales_excess_mortality(flat):
    people, ratio = with_risk(flat, f"{DEMENTIA}.excess_mortality_rate")
    years = contributions(people, PERSON_TIME, DEMENTIA, 2025, 2028)
    for level in (1, 2):
        died = people.cause_of_death[ratio == level] == DEMENTIA
        assert_poisson(died.sum(), 0.2 * level * years[ratio == level].sum())


def test_a_random_number_map_too_small_for_a_risk_is_refused_at_once():
    """Entrants would outgrow it in mid-run."""
    with pytest.raises(InputError, match=r"randomness\.map_size"):
        start(settings(100_000, **SMOKERS), plus=[Risk(RISK)])


@pytest.fixture(scope="module")
def comorbid(flat):
    """Half have a lifelong disease with `emr` = 0.08, `csmr` = 0.04 and a weight of 0.2."""
    healthy = SusceptibleState("gout")
    ill = DiseaseState("gout", prevalence=0.5, disability_weight=0.2, excess_mortality_rate=0.08)
    healthy.add_rate_transition(ill, transition_rate=0.0)
    model = DiseaseModel("gout", states=[healthy, ill], cause_specific_mortality_rate=0.04)
    # A stock disease model reads these, and stock populations supply them.
    ages = {"initialization_age_min": 0, "initialization_age_max": 125}
    return run(short(flat, population=ages), plus=[model], columns=["gout"])


def years_lived(people, state=None):
    if state:
        return contributions(people, PERSON_TIME, state, 2025, 2028).sum()
    return (np.minimum(people.death_time, 2028) - people.entry_time).sum()


def test_another_disease_takes_its_deaths_out_of_the_background(comorbid):
    people = comorbid.people
    ill, deaths = people.query("gout == 'gout'"), people.cause_of_death.value_counts()
    assert_share(people.gout == "gout", 0.5)
    assert_poisson(deaths["gout"], 0.08 * years_lived(ill))
    assert_poisson(deaths[OTHER_CAUSES], 0.06 * years_lived(people))
    assert_poisson(deaths[DEMENTIA], 0.2 * years_lived(people, DEMENTIA))
    assert comorbid.total("deaths", OTHER_CAUSES) == deaths["gout"] + deaths[OTHER_CAUSES]


def test_another_diseases_weight_joins_all_causes_up_to_the_moment_of_death(comorbid):
    ill = comorbid.people.query("gout == 'gout'")
    own = 0.05 * comorbid.total(PERSON_TIME, MCI) + 0.3 * comorbid.total(PERSON_TIME, DEMENTIA)
    # The joint weight is 1 - (1 - w)(1 - 0.2), or w + 0.2 · (1 - w).
    added = 0.2 * (
        years_lived(ill) - 0.05 * years_lived(ill, MCI) - 0.3 * years_lived(ill, DEMENTIA)
    )
    assert comorbid.total("ylds", MCI) + comorbid.total("ylds", DEMENTIA) == pytest.approx(own)
    assert comorbid.total("ylds", "all_causes") == pytest.approx(own + added)
