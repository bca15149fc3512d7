# Lecanemab and donanemab for MCI and mild dementia, on the disease of forecast_cohorts.yaml.
# Their trials took different patients, so any comparison of the two is indirect.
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
    scenario: baseline  # or lecanemab, donanemab
  stratification:
    default: [age_group, sex, event_year]
  alzheimers:
    # Means of 10 and 4 years: the durations at 70 in Vermunt and others (2019). The shape is IHME's.
    bbbm_dwell: {distribution: weibull, shape: 1.22, scale: 10.7}
    mci_years: 4
    severity:
      mild_years: 2.25  # 35.9% a year move on, in Potashman and others (2021)
      moderate_years: 2.97  # 28.6% a year, in the same study
      excess_mortality: [1.92, 2.85, 8.52]  # the IPECAD model's hazard ratios, less 1
      disability: [0.069, 0.377, 0.449]  # the Global Burden of Disease study's weights
  symptomatic_treatment:  # what the two drugs share; patients have had the usual CSF or PET test
    ages: [50, 90]
    eligible_share: 0.08  # at the Mayo Clinic, after the trial's exclusions (PubMed 37586881)
    uptake: [[2025, 0], [2030, 0.3]]  # assumed: the chance of starting, in a year
    starts_per_year: null  # no limit; a number of people makes a queue
  scenarios:
    lecanemab:
      symptomatic_treatment:
        drug: lecanemab
        hazard_ratio: 0.69  # Clarity AD, post hoc; as in the IPECAD model
        dropout: [0.069, 0]  # in the first year, and later; as in the IPECAD model
        dosing_years: null  # until moderate dementia
        waning_years: 0
    donanemab:
      symptomatic_treatment:
        drug: donanemab
        hazard_ratio: 0.61  # TRAILBLAZER-ALZ 2, with low or medium tau
        dropout: [0.13, 0]
        dosing_years: 1.5
        waning_years: 5  # assumed
      economics:
        symptomatic_infusions: 13  # a year, at the price of lecanemab's: $1,019 in the USA
        costs:
          symptomatic_drug_year: null  # its own: the US list price of $32,000, until you state one here
  # Lecanemab's prices are the defaults: a list price of $26,500 a year, and 26 infusions for $2,037.
  # So are $1,213 for MRI and side effects, and 0.0011 QALYs lost. For donanemab those are assumed.
  artifact:
    builtin_round: 2023
    alzheimers_share: 0.65  # the middle of the World Health Organization's 60-70% of dementia
    excess_mortality: balanced
    entrance: calibrated
    forecast_end_year: 2100
