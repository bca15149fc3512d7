# How unsure each assumption of testing and treatment is: for `alzsim evaluate SPEC --ranges`.
# These ranges are ILLUSTRATIVE. They come from no review of the evidence: put in your own before
# you publish. docs/economics.md gives the forms that a range can take.

# The years from a detectable biomarker to MCI. The length of MCI stays the specification's own.
alzheimers.bbbm_dwell:
  choices:
    - {distribution: gamma, shape: 468.75, scale: 0.008}  # mean 3.75: the research notes
    - {distribution: weibull, shape: 1.22, scale: 6.76}  # mean 6.33: IHME, later
    - {distribution: weibull, shape: 1.22, scale: 10.7}  # mean 10: cohort studies

treatment.hazard_ratio: {distribution: lognormal, interval: [0.35, 0.75]}
treatment.full_effect_years: [3, 9]
treatment.waning_years: [5, 15]

testing.sensitivity: [0.5, 0.95]
testing.specificity: {distribution: beta, interval: [0.94, 0.999]}

# A relative range multiplies the value in force, so these suit any country and currency.
economics.costs.blood_test: {distribution: gamma, interval: [0.3, 2.4], relative: true}
economics.costs.drug_month: {distribution: gamma, interval: [0.5, 1.5], relative: true}
economics.costs.social: {distribution: lognormal, interval: [0.67, 1.5], relative: true}
economics.costs.informal: {distribution: lognormal, interval: [0.5, 2], relative: true}
