configuration:
  input_data:
    artifact_path: null         # required; the shipped specifications give one
    input_draw_number: 0
  randomness: {random_seed: 0}
  time:
    start: {year: 2025, month: 1, day: 1}
    end: {year: 2100, month: 12, day: 31}
    step_size: 183              # days
  population: {population_size: 20_000}   # simulants at the start
  intervention: {scenario: baseline}
  alzheimers:
    bbbm_dwell: {distribution: gamma, shape: 468.75, scale: 0.008}   # or weibull; scale in years
    mci_years: 3.25
    dementia_only: false
    whole_population: false     # true simulates the susceptible too
  testing:
    ages: [65, 80]              # from the first, to under the second
    coverage: [[2027, 0], [2030.5, 0.1], [2045, 0.5], [2055, 0.6]]   # linear between, flat outside
    sensitivity: 0.9
    specificity: 0.998          # used by the life table and the whole population
    retest_years: [3, 3]
    entrant_history: false
    confirmation: null          # or {test: pet, sensitivity: 0.95, specificity: 0.93}; or csf
  treatment:
    initiation: [[2027, 0], [2035.5, 0.3], [2100, 0.8]]
    hazard_ratio: treatment.relative_risk   # an artifact key, or a number
    wait_years: 0.5
    completion: 0.9
    course_months: 9
    full_effect_years: 6
    waning_years: 11
  mslt:
    population_year: 2023
    retest_years: [3, 5]        # whole years; or `testing`, to follow testing.retest_years
    remove_from: untested       # or all_states
  artifact:                     # read when an artifact is built
    location: United States of America
    draws: 25                   # besides draw 0
    forecast_end_year: 2050     # 2021 to 2100
    entrance: back_calculation  # or calibrated
    predementia_mortality: midpoint   # or refined
    builtin_round: 2019         # or 2023
    excess_mortality: cause_specific  # or balanced
    alzheimers_share: 1.0       # or knots by age: [[60, 0.5], [85, 0.75]]
    mci_disability_weight: 0.021
    hazard_ratio_range: [0.4, 0.6]    # draw 0 takes the middle
    csf_rate: null              # null is the location's own
    pet_rate: null
    source: builtin             # or vivarium_inputs
    gbd_results: null           # these nine are for your own data
    gbd_year: null
    population: null
    all_cause_mortality: null
    location_id: null
    rates_from: null            # a country whose rates a region borrows
    population_select: null     # such as [Variant=High, sheet=Females]
    mortality_select: null
    population_unit: null       # people, thousands or millions
