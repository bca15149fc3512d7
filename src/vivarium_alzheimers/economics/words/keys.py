"""The keys of the settings, as someone who has never seen a specification would name them."""

from vivarium_alzheimers.economics.words.wording import option_name

_STAGES = ("MCI", "mild dementia", "moderate dementia", "severe dementia")
_CARE = {"medical": "Medical care", "social": "Social care", "informal": "Informal care"}
_BY_STAGE = {
    **{f"economics.costs.{kind}": f"{name}, a year" for kind, name in _CARE.items()},
    "economics.utility": "Quality of life",
    "economics.carer_loss": "QALYs that a carer loses, a year",
}
_NAMES = {
    "alzheimers.bbbm_dwell": "The silent years",
    "alzheimers.mci_years": "Years with MCI",
    "alzheimers.severity.mild_years": "Years with mild dementia",
    "alzheimers.severity.moderate_years": "Years with moderate dementia",
    "alzheimers.bbbm_dwell.distribution": "The silent years' distribution",
    "alzheimers.bbbm_dwell.shape": "The silent years' shape",
    "alzheimers.bbbm_dwell.scale": "The silent years' scale",
    "alzheimers.severity": "Dementia's severities",
    "alzheimers.severity.excess_mortality": "Extra deaths by severity, in proportion",
    "alzheimers.severity.disability": "Disability by severity, in proportion",
    "alzheimers.dementia_only": "Follow only people with dementia",
    "alzheimers.whole_population": "Simulate the whole population",
    "artifact.alzheimers_share": "Share of dementia that is AD",
    "artifact.location": "Country",
    "artifact.source": "Source of the inputs",
    "artifact.builtin_round": "Round of the built-in dementia figures",
    "artifact.gbd_results": "Your own file of GBD's results",
    "artifact.population": "Your own forecast of the population",
    "artifact.all_cause_mortality": "Your own forecast of deaths",
    "artifact.rates_from": "Country that lends its dementia rates",
    "artifact.draws": "Draws of the inputs",
    "artifact.forecast_end_year": "Last year of the population forecast",
    "artifact.entrance": "How onsets of AD are worked out",
    "artifact.excess_mortality": "How extra deaths in dementia are worked out",
    "artifact.predementia_mortality": "How deaths before dementia are allowed for",
    "artifact.hazard_ratio_range": "Range of the hazard ratio before symptoms",
    "artifact.mci_disability_weight": "Disability in MCI",
    "artifact.csf_rate": "Share who have a CSF test at MCI",
    "artifact.pet_rate": "Share who have a PET scan at MCI",
    "time.start": "First day",
    "time.end": "Last day",
    "time.end.year": "Last year",
    "time.step_size": "Time step, in days",
    "mslt.population_year": "Starting population of people without AD",
    "mslt.follow_forecast": "Life table follows the forecast",
    "mslt.remove_from": "Source of new cases in the life table",
    "mslt.retest_years": "Years between tests, without AD",
    "testing.ages": "Ages tested",
    "testing.retest_years": "Years between tests",
    "testing.coverage": "Share tested",
    "testing.sensitivity": "Blood test's sensitivity",
    "testing.specificity": "Blood test's specificity",
    "testing.entrant_history": "Count earlier tests",
    "testing.exact_history": "Earlier tests follow the schedule exactly",
    "testing.confirmation.test": "Test that confirms a positive",
    "testing.confirmation.sensitivity": "Confirmation's sensitivity",
    "testing.confirmation.specificity": "Confirmation's specificity",
    "treatment.wait_years": "Years of waiting for a course",
    "treatment.hazard_ratio": "Hazard ratio before symptoms",
    "treatment.full_effect_years": "Years of full effect",
    "treatment.waning_years": "Years of fading effect",
    "treatment.initiation": "Share who start a course",
    "treatment.completion": "Share who finish a course",
    "treatment.course_months": "Months in a course",
    "symptomatic_treatment.drug": "Name of the drug for symptoms",
    "symptomatic_treatment.hazard_ratio": "Hazard ratio of decline",
    "symptomatic_treatment.eligible_share": "Share whom the drug suits",
    "symptomatic_treatment.uptake": "Yearly chance of starting",
    "symptomatic_treatment.ages": "Ages at the drug's start",
    "symptomatic_treatment.dropout": "Dropout in the first year, and later",
    "symptomatic_treatment.dropout.0": "Dropout in the first year",
    "symptomatic_treatment.dropout.1": "Dropout in later years",
    "symptomatic_treatment.dosing_years": "Years of dosing",
    "symptomatic_treatment.waning_years": "Years of effect after dosing",
    "symptomatic_treatment.starts_per_year": "Most starts in a year",
    "risk_reduction.hazard_ratio": "Hazard ratio of risk reduction",
    "risk_reduction.coverage": "Share covered by risk reduction",
    "risk_reduction.ages": "Ages covered by risk reduction",
    "economics.costed_components": "Outside components that are priced or free",
    "economics.price_year": "Year of the prices",
    "economics.follow_years": "Years of follow-up",
    "economics.symptomatic_infusions": "Number of infusions in a year",
    "economics.threshold": "Threshold for a QALY",
    "economics.severity_shares": "Shares of mild, moderate and severe dementia",
    "economics.symptomatic_start_loss": "QALYs lost to side effects, once",
    "economics.costs.blood_test": "Price of a blood test",
    "economics.costs.pet": "Price of a PET scan",
    "economics.costs.csf": "Price of a CSF test",
    "economics.costs.drug_month": "Drug before symptoms, a month",
    "economics.costs.symptomatic_drug_year": "Drug for symptoms, a year",
    "economics.costs.symptomatic_care_year": "Infusions, a year",
    "economics.costs.symptomatic_start": "Monitoring and side effects, once",
    "economics.costs.risk_reduction_year": "Risk reduction, a year",
    "economics.costs.unrelated_medical": "Other care in an added year of life",
    **_BY_STAGE,
    **{
        f"{key}.{place}": f"{name}, in {stage}"
        for key, name in _BY_STAGE.items()
        for place, stage in enumerate(_STAGES)
    },
}


def key_name(key: str) -> str:
    """Such as "Donanemab: Years of dosing". A key with no name here stays as it is."""
    block, _, rest = key.partition(".")
    scenario, _, own = rest.partition(".")
    if block == "scenarios" and own in _NAMES:
        return f"{option_name(scenario)}: {_NAMES[own]}"
    return _NAMES.get(key, key)
