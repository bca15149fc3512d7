"""The state table's columns. Times are in decimal years, and infinite if yet to come."""

from vivarium_alzheimers.model.grid import CAUSE
from vivarium_alzheimers.model.states import BBBM, DEMENTIA, MCI
from vivarium_alzheimers.settings.blocks.economics import SEVERITIES

SEX = "sex"
BIRTH = "birth_time"
ENTRY = "entry_time"
#: What places a simulant in a table by year, sex and age group.
DEMOGRAPHY = (SEX, BIRTH, ENTRY)

#: Only the whole population has these three.
EMIGRATED = "has_emigrated"
EMIGRATION = "emigration_time"
EMIGRATION_THRESHOLD = "emigration_threshold"

STATE = CAUSE
BBBM_ONSET = "bbbm_onset_time"
MCI_ONSET = "mci_onset_time"
DEMENTIA_ONSET = "dementia_onset_time"
ONSET = {BBBM: BBBM_ONSET, MCI: MCI_ONSET, DEMENTIA: DEMENTIA_ONSET}
#: What is left of the threshold for the next onset: each state has one of its own.
ONSET_THRESHOLD = "onset_threshold"
#: With risk reduction: what is left of the threshold for counting as one of the spared.
SPARED_THRESHOLD = "spared_threshold"

#: These exist only with severities, but for the first onset, which is that of dementia.
SEVERITY = "severity"
SEVERITY_ONSETS = (DEMENTIA_ONSET, *(f"{name}_onset_time" for name in SEVERITIES[1:]))
SEVERITY_THRESHOLD = "severity_threshold"
DRUG = "symptomatic_treatment"
DRUG_FIRST_STEP = "symptomatic_treatment_first_step"

ALIVE = "is_alive"
CAUSE_OF_DEATH = "cause_of_death"
DEATH = "death_time"
AD_DEATH_THRESHOLD = "ad_death_threshold"
OTHER_DEATH_THRESHOLD = "other_death_threshold"

TESTING_PROPENSITY = "testing_propensity"
TEST_RESULT = "bbbm_test_result"
TEST_DUE = "bbbm_test_due_time"
FIRST_ELIGIBLE = "first_eligible_time"
DIAGNOSTIC_TEST = "diagnostic_test"

TREATMENT = "treatment"
INITIATION_PROPENSITY = "initiation_propensity"
TREATMENT_MONTHS = "treatment_months"
#: The step that ended with the positive test.
TREATMENT_TEST_STEP = "treatment_test_step"
