# Who is tested, and how often: for `alzsim evaluate SPEC --strategies`.
# Each age range is tried with each interval. Quotes keep a pair of numbers together as one value.
# They are tried in each scenario with blood tests, and compared with the other scenarios as stated.
branches:
  - testing:
      ages: ["[60, 80]", "[65, 75]", "[65, 80]", "[70, 80]", "[70, 85]"]  # to under the second
      retest_years: ["[2, 2]", "[3, 5]", "[10, 10]"]
    mslt:
      retest_years: testing  # People without AD are retested as often as those with it.
