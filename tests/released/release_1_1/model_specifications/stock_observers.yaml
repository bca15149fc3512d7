# model_spec.yaml with vivarium-public-health's observers: any strata, but whole steps, and slow.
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
    - TestingObserver()
    - TreatmentObserver()
  vivarium.public_health.results:
    - ResultsStratifier()
    - DiseaseObserver("alzheimers_disease_and_other_dementias")
    - MortalityObserver()
    - DisabilityObserver()

configuration:
  input_data:
    artifact_path: ../artifacts/united_states_of_america.hdf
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
  results_stratifier:
    data_sources: {age_bins: population.age_bins}
