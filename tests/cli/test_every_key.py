"""Each key moves the figures by more than round-off, or else the user is told why not."""

import numpy as np
import pytest
import yaml

from tests.commands import SPEC
from vivarium_alzheimers.analysis.solved import solved
from vivarium_alzheimers.settings import keypaths
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.specification import Specification
from vivarium_alzheimers.study import evaluate
from vivarium_alzheimers.study.solving import case_of
from vivarium_alzheimers.support.errors import InputError

INTERVENTIONS = ("testing", "treatment", "symptomatic_treatment", "risk_reduction")
#: A short run in which every intervention acts, wanes and meets its limits.
# fmt: off
BASE = Specification.read(SPEC).changed({
    "time.end": {"year": 2029, "month": 12, "day": 31},
    "scenarios.everything": {name: {} for name in INTERVENTIONS},
    "alzheimers.severity": {},
    "testing": {"coverage": [[2020, 0.5], [2030, 0.6]], "retest_years": [1, 1],
                "confirmation": {"test": "pet", "sensitivity": 0.9, "specificity": 0.9}},
    "mslt.retest_years": [1, 1],
    "treatment": {"initiation": [[2025, 0.8]], "full_effect_years": 1, "waning_years": 1},
    "symptomatic_treatment": {"uptake": [[2025, 0.5]], "dosing_years": 1},
    "risk_reduction.coverage": [[2025, 0.5]],
    "economics.follow_years": 1,
})
#: Another value for each key that should move the figures.
MOVING = keypaths.flatten({
    "input_data": {"input_draw_number": 2},
    "time": {"start": {"year": 2026, "month": 2, "day": 9}, "end": {"year": 2028, "day": 1},
             "step_size": 91},
    "intervention": {"scenario": "bbbm_testing"},
    "alzheimers": {"bbbm_dwell": {"distribution": "weibull", "shape": 400, "scale": 0.009},
                   "mci_years": 4,
                   "severity": {"mild_years": 1, "moderate_years": 1, "disability": [1, 1, 9],
                                "excess_mortality": [1, 1, 1]}},
    "testing": {"ages": [60, 80], "coverage": [[2025, 1]], "sensitivity": 0.5, "specificity": 0.9,
                "retest_years": [2, 2], "entrant_history": True, "exact_history": True,
                "confirmation": {"test": "csf", "sensitivity": 0.5, "specificity": 0.5}},
    "treatment": {"initiation": [[2025, 1]], "hazard_ratio": 0.2, "wait_years": 0,
                  "completion": 0.5, "course_months": 12, "full_effect_years": 0,
                  "waning_years": 0},
    "symptomatic_treatment": {"ages": [70, 80], "eligible_share": 0.2, "uptake": [[2025, 0.1]],
                              "starts_per_year": 1000, "hazard_ratio": 0.5, "dropout": [0.5, 0],
                              "dosing_years": 2, "waning_years": 2, "drug": "donanemab"},
    "risk_reduction": {"ages": [70, 80], "coverage": [[2025, 1]], "hazard_ratio": 0.5},
    "mslt": {"population_year": 2024, "retest_years": [2, 2], "remove_from": "all_states",
             "follow_forecast": True},
    "artifact": {"location": "Spain", "forecast_end_year": 2026, "entrance": "calibrated",
                 "builtin_round": 2023, "predementia_mortality": "refined",
                 "excess_mortality": "balanced", "alzheimers_share": 0.7,
                 "mci_disability_weight": 0.1, "hazard_ratio_range": [0.1, 0.2], "csf_rate": 0.3,
                 "pet_rate": 0.3},
    "economics": {"perspective": "payer", "discount": {"costs": 0.05, "health": 0.05},
                  "follow_years": 3, "threshold": 5, "utility": [0.9, 0.8, 0.7, 0.6],
                  "carer_loss": [0, 0, 0, 0], "symptomatic_start_loss": 0.1,
                  "symptomatic_infusions": 13,
                  "costs": {"blood_test": 1, "pet": 1, "csf": 1, "drug_month": 1,
                            "symptomatic_drug_year": 1, "symptomatic_care_year": 1,
                            "symptomatic_start": 1, "risk_reduction_year": 1, "medical": [1] * 4,
                            "social": [1] * 4, "informal": [1] * 4, "unrelated_medical": 9000}},
}) | {"time.end.month": 10}
#: A shape and scale that suit either distribution.
BROAD_DWELL = {"alzheimers.bbbm_dwell.shape": 2, "alzheimers.bbbm_dwell.scale": 2}
#: What a key needs before it can move them.
CONTEXT = {"alzheimers.bbbm_dwell.distribution": BROAD_DWELL,
           "testing.exact_history": {"testing.entrant_history": True}}
#: For each key that can move nothing here.
IDLE = keypaths.flatten({
    "randomness": {"random_seed": 1, "additional_seed": 1, "map_size": 9, "key_columns": ["age"],
                   "rate_conversion_type": "exponential"},
    "population": {"population_size": 5, "initialization_age_min": 5,
                   "initialization_age_max": 110},
    "artifact": {"location_id": 102, "gbd_year": 2019, "population_select": "a=b",
                 "mortality_select": "a=b", "population_unit": "thousands",
                 "population_layout": "{header_row: 1}", "mortality_layout": "{header_row: 1}"},
    "economics": {"severity_shares": [0.2, 0.3, 0.5], "costed_components": ["Drug()"]},
})
#: For each key that cannot be followed here, with what the refusal says.
REFUSED = {
    "input_data.artifact_path": ("none.hdf", "no artifact at"),
    "input_data.artifact_filter_term": ("x", "artifact_filter_term"),
    "time.standard_step_size": (91, "standard_step_size"),
    "population.untracking_age": (90, "untracking_age"),
    "alzheimers.dementia_only": (True, "dementia.only"),
    "alzheimers.whole_population": (True, "do not describe the whole population"),
    "artifact.source": ("vivarium_inputs", "vivarium.inputs"),
    "artifact.gbd_results": ("none.csv", "not a file"),
    "artifact.population": ("none.csv", "not a file"),
    "artifact.all_cause_mortality": ("none.csv", "not a file"),
    "artifact.rates_from": ("Spain", "borrows only its rates"),
    "economics.currency": ("EUR", "not EUR"),
    "economics.price_year": (2024, "not USD 2024"),
    "economics.costs.results": ({"visits": 1}, "economics.costs.results"),
}
# fmt: on


def outcome(changes):
    """The totals of the valuation and of each measure, in the specification's own draw."""
    draws = [changes.get("input_data.input_draw_number", 0)]
    valued, dataset = (
        evaluate(BASE, changes, draws=draws),
        solved(case_of(BASE, changes, None, draws)),
    )
    figures = dict(valued.totals.groupby("measure", observed=True)["mean"].sum())
    return figures | {name: np.nansum(each) for name, each in dataset.items()}, valued.notices


def moves(figures, usual):
    shared = figures.keys() & usual.keys()
    return any(figures[x] != pytest.approx(usual[x], rel=1e-6, abs=1e-3) for x in shared)


@pytest.fixture(scope="module")
def usual():
    return outcome({})


def test_every_key_is_tried():
    keys = {
        *keypaths.flatten(Settings().model_dump()),
        *keypaths.flatten(BASE.settings.model_dump()),
    }
    tried = [*MOVING, *IDLE, *REFUSED, "artifact.draws"]
    untried = [x for x in keys if not any(keypaths.is_within(each, x) for each in tried)]
    assert [x for x in untried if not x.startswith("scenarios")] == []


def test_inputs_built_afresh_move_nothing(usual):
    """Or else every key that needs other inputs would seem to move the figures."""
    figures, _ = outcome({"artifact.draws": 30})
    assert not moves(figures, usual[0])
    assert len(case_of(BASE, {"artifact.draws": 30}).draws) == 30


@pytest.mark.slow
@pytest.mark.parametrize("key", MOVING)
def test_a_key_moves_the_figures(usual, key):
    context = CONTEXT.get(key, {})
    figures, notices = outcome(context | {key: MOVING[key]})
    usual = outcome(context) if context else usual
    assert moves(figures, usual[0])
    assert not [x for x in notices if x.kind == "unused_setting" and key in x.keys]


@pytest.mark.parametrize("key", IDLE)
def test_a_key_that_moves_nothing_gets_a_notice(usual, key):
    figures, notices = outcome({key: yaml.safe_load(str(IDLE[key]))})
    assert not moves(figures, usual[0])
    assert [x for x in notices if key in x and x not in usual[1]]


@pytest.mark.parametrize("key", REFUSED)
def test_a_key_that_cannot_be_followed_is_refused(key):
    value, words = REFUSED[key]
    with pytest.raises(InputError, match=words):
        outcome({key: value})
