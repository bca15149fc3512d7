input_draws: [1, 2, 3]
random_seeds: [0, 1]
branches:
  - intervention:
      scenario: [baseline, bbbm_testing_and_treatment]
    testing:
      sensitivity: [0.5, 0.9]
      ages: ["[65, 80]", "[60, 80]"]
