components:
  prevention:
    - Prevention()
  vivarium.public_health.risks:
    - Risk("risk_factor.hypertension")
    - RiskEffect("risk_factor.hypertension", "cause.susceptible_to_alzheimers_disease_and_other_dementias_to_alzheimers_blood_based_biomarker_state.transition_rate")

configuration:
  risk_factor.hypertension:
    distribution_type: dichotomous
    data_sources: {exposure: 0.3}
  risk_effect.hypertension_on_cause.susceptible_to_alzheimers_disease_and_other_dementias_to_alzheimers_blood_based_biomarker_state.transition_rate:
    data_sources: {relative_risk: 1.5, population_attributable_fraction: 0.1304}
