# forecast_ihme_2026.yaml with the three roll-outs of IHME's life-table notebook of November 2026.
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
    artifact_path: ../artifacts/forecast_ihme_2026/united_states_of_america.hdf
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
    scenario: baseline  # or slow, intermediate, accelerated
  stratification:
    default: [age_group, sex, event_year]
  scenarios:
    slow:
      testing:
        coverage: [[2027, 0], [2028, 0.02], [2046, 0.57], [2047, 0.59], [2048, 0.6]]
      treatment: {}
    intermediate:
      testing:
        coverage: [[2027, 0], [2028, 0.02], [2041, 0.56], [2042, 0.59], [2043, 0.6]]
      treatment: {}
    accelerated:
      testing:
        coverage: [[2027, 0], [2028, 0.02], [2036, 0.54], [2037, 0.58], [2038, 0.6]]
      treatment: {}
  treatment:
    initiation: [[2027, 0], [2028, 0.25], [2035, 0.35], [2100, 0.8]]
  alzheimers:
    bbbm_dwell: {distribution: weibull, shape: 1.22, scale: 6.76}
    mci_years: 3.85
  testing:
    sensitivity: 0.5
    retest_years: [3, 5]
    entrant_history: true  # someone who develops the disease keeps their place in the schedule
    exact_history: true  # that place follows from the tests that they would have had
  mslt:
    retest_years: testing  # the susceptible wait as long as people with AD
    follow_forecast: true  # migration keeps their number at the population forecast's
    remove_from: all_states  # the tested develop AD as often as the untested
  artifact:
    builtin_round: 2023
    excess_mortality: balanced
    entrance: calibrated
    forecast_end_year: 2100
