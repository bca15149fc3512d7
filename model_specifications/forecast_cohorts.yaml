# Alzheimer's disease alone, with durations from cohort studies and a real blood test.
plugins:
  required:
    data:  # Optional: it explains a missing or damaged artifact under `simulate run`.
      controller: vivarium_alzheimers.components.CheckedArtifactManager

components:
  vivarium_alzheimers.components:
    - Population()
    - Disease()
    - Mortality()
    - Disability()
    - Testing()
    - Treatment()
    - DiseaseObserver()
    - MortalityObserver()
    - DisabilityObserver()
    - TestingObserver()
    - TreatmentObserver()

configuration:
  input_data:
    artifact_path: ../artifacts/forecast_cohorts/united_states_of_america.hdf
    input_draw_number: 0
  randomness:
    random_seed: 0
  time:
    start: {year: 2025, month: 1, day: 1}
    end: {year: 2100, month: 12, day: 31}
    step_size: 183  # days
  population:
    population_size: 20_000
  intervention:
    scenario: baseline  # or bbbm_testing, bbbm_testing_and_treatment
  stratification:
    default: [age_group, sex, event_year]
  alzheimers:
    # Means of 10 and 4 years: the durations at 70 in Vermunt and others (2019). The shape is IHME's.
    bbbm_dwell: {distribution: weibull, shape: 1.22, scale: 10.7}
    mci_years: 4
  testing:
    sensitivity: 0.82  # p-tau217 against amyloid, in a community cohort (PubMed 39785246)
    specificity: 0.80  # the same study
    confirmation: {test: pet, sensitivity: 0.95, specificity: 0.98}  # assumed
    retest_years: [3, 5]  # IHME's
    entrant_history: true  # someone who develops the disease keeps their place in the schedule
    exact_history: true  # that place follows from the tests that they would have had
  mslt:
    retest_years: testing  # the susceptible wait as long as people with AD
    follow_forecast: true  # migration keeps their number at the population forecast's
    remove_from: all_states  # the tested develop AD as often as the untested
  artifact:
    builtin_round: 2023
    alzheimers_share: 0.65  # the middle of the World Health Organization's 60-70% of dementia
    excess_mortality: balanced
    entrance: calibrated
    forecast_end_year: 2100
