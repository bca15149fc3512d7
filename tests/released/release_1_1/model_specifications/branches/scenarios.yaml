# The full study: 25 draws, ten locations and three scenarios.
# `alzsim prepare SPEC --out DIR` builds the artifacts, and writes this file with absolute paths.
input_draws: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25]
random_seeds: [0]

branches:
  - input_data:
      artifact_path:
        - ../../artifacts/united_states_of_america.hdf
        - ../../artifacts/china.hdf
        - ../../artifacts/japan.hdf
        - ../../artifacts/brazil.hdf
        - ../../artifacts/united_kingdom.hdf
        - ../../artifacts/germany.hdf
        - ../../artifacts/spain.hdf
        - ../../artifacts/sweden.hdf
        - ../../artifacts/israel.hdf
        - ../../artifacts/taiwan_province_of_china.hdf
    intervention:
      scenario: [baseline, bbbm_testing, bbbm_testing_and_treatment]
