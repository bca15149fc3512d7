"""The names and layout of result tables, and a study's folder with its records."""

from vivarium_alzheimers.model.grid import CAUSE

PERSON_TIME = f"person_time_{CAUSE}"
TRANSITION_COUNT = f"transition_count_{CAUSE}"
NEW_SIMULANTS = "counts_new_simulants"
EMIGRANTS = "counts_emigrants"
DEATHS = "deaths"
YLLS = "ylls"
YLDS = "ylds"
BBBM_TESTS = "counts_bbbm_tests"
DIAGNOSTIC_TESTS = "counts_baseline_tests_among_eligible"
CONFIRMATION_TESTS = "counts_confirmation_tests"
AMONG_SUSCEPTIBLE = "counts_among_susceptible"
NEWLY_ELIGIBLE = "counts_newly_eligible_for_bbbm_testing"
TIME_ELIGIBLE = "person_time_eligible_for_bbbm_testing"
TIME_EVER_ELIGIBLE = "person_time_ever_eligible_for_bbbm_testing"
TREATMENT_TIME = "person_time_treatment"
TREATMENT_TRANSITIONS = "transition_count_treatment"
TREATMENT_DURATION = "treatment_duration"
MONTHS_TAKEN = "treatment_months_taken"
SEVERITY_TIME = "person_time_severity"
SYMPTOMATIC_STARTS = "counts_symptomatic_treatment"
SYMPTOMATIC_TIME = "person_time_symptomatic_treatment"
RISK_REDUCTION_TIME = "person_time_risk_reduction"
SPARED_TIME = "person_time_spared"
MODEL_SCALE = "model_scale"
RUN_RECORD = "run_record"

LABELS = ("measure", "entity_type", "entity", "sub_entity")
STRATA = ("age_group", "sex", "event_year")
