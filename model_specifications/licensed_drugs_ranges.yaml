# How unsure each assumption of licensed_drugs.yaml is: for `alzsim evaluate SPEC --ranges`.
# Every range here is ASSUMED, around that file's value. Put in your own before you publish.
# docs/economics.md gives the forms that a range can take.

# Each drug states its own effect, so these keys name the scenario.
scenarios.lecanemab.symptomatic_treatment.hazard_ratio: {distribution: lognormal, interval: [0.57, 0.83]}
scenarios.donanemab.symptomatic_treatment.hazard_ratio: {distribution: lognormal, interval: [0.47, 0.8]}
scenarios.donanemab.symptomatic_treatment.waning_years: [0, 10]
scenarios.lecanemab.symptomatic_treatment.dropout.1: [0, 0.1]  # a year, after the first

symptomatic_treatment.eligible_share: [0.05, 0.17]
symptomatic_treatment.uptake: {interval: [0.33, 1.67], relative: true}  # 10-50% a year by 2030

# The years to the next severity. The upper ends are the Swedish registry's, through the IPECAD model.
alzheimers.severity.mild_years: [2, 2.9]
alzheimers.severity.moderate_years: [2.5, 8.7]

# A relative range multiplies each drug's own value in force, in any country and currency.
economics.costs.symptomatic_drug_year: {interval: [0.5, 1], relative: true}  # a discount of up to half
economics.costs.symptomatic_care_year: {distribution: gamma, interval: [0.5, 3], relative: true}
economics.costs.social: {distribution: lognormal, interval: [0.67, 1.5], relative: true}
economics.costs.informal: {distribution: lognormal, interval: [0.5, 2], relative: true}
