import numpy as np
import pytest
from numpy.testing import assert_allclose
from vivarium.artifact import Artifact

from tests.artifacts import COMMITTED
from vivarium_alzheimers.data.artifact.load import available_draws, load_inputs
from vivarium_alzheimers.data.artifact.store import Store
from vivarium_alzheimers.data.build import assemble
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.settings.parameters import Settings

LEVELS = ["sex", "age_start", "age_end", "year_start", "year_end"]
DRAWS = [f"draw_{draw}" for draw in range(26)]
CAUSE = "cause.alzheimers_disease_and_other_dementias"


@pytest.fixture(scope="module")
def artifact():
    return Artifact(COMMITTED)


def test_the_keys_are_the_published_ones(artifact):
    names = {
        "population": "location age_bins demographic_dimensions structure scaling_factor "
        "theoretical_minimum_risk_life_expectancy",
        "cause.all_causes": "cause_specific_mortality_rate",
        CAUSE: "cause_specific_mortality_rate disability_weight restrictions",
        "cause.alzheimers": "prevalence population_incidence_rate excess_mortality_rate "
        "bbbm_conditional_prevalence mci_conditional_prevalence mci_to_dementia_transition_rate "
        "mci_disability_weight susceptible_to_bbbm_transition_count",
        "testing_rates": "csf pet",
        "treatment": "relative_risk",
        "metadata": "build keyspace",
    }
    expected = {f"{owner}.{name}" for owner, text in names.items() for name in text.split()}
    assert set(artifact.keys) == expected


def test_tables_have_vivariums_levels_and_columns(artifact):
    people, prevalence = map(artifact.load, ("population.structure", "cause.alzheimers.prevalence"))
    assert (people.index.names, list(people)) == (["location", *LEVELS], ["value"])
    assert (prevalence.index.names, list(prevalence)) == (LEVELS, DRAWS)
    assert prevalence.draw_0["Male", 95, 125, 2025, 2026] == pytest.approx(60.7412 * 0.00784)
    assert artifact.load("treatment.relative_risk").shape == (1, 26)


def test_what_is_loaded_is_what_was_built():
    built, store = assemble(Settings())[0], Store(COMMITTED)
    loaded = load_inputs(store, Settings(), [25, 0, 7])
    assert available_draws(store) == list(range(26))
    assert loaded.notices == []
    ages = np.linspace(25, 130, 1_000)
    for inputs, draw in zip(loaded.draws, [25, 0, 7], strict=True):
        assert_allclose(inputs.life_expectancy(ages), built[draw].life_expectancy(ages))
        for name, value in vars(built[draw]).items():
            if isinstance(value, Yearly):
                assert getattr(inputs, name).years.tolist() == value.years.tolist()
                assert_allclose(getattr(inputs, name).values, value.values, err_msg=name)
            elif not name.startswith("reference_"):
                assert getattr(inputs, name) == pytest.approx(value)
