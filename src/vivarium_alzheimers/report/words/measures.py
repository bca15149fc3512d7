"""The measures that readers are shown, and which of them suit each intervention."""

from collections.abc import Collection

#: In the order of the headline table.
LABELS = {
    "dementia_person_years_averted": "Dementia years averted",
    "mild_person_years_averted": "Mild dementia years averted",
    "moderate_person_years_averted": "Moderate dementia years averted",
    "severe_person_years_averted": "Severe dementia years averted",
    "life_years_gained": "Life years gained",
    "dalys_averted": "DALYs averted, all causes",
    "ad_deaths_averted": "AD deaths averted",
    "bbbm_onsets_averted": "Onsets of AD averted",
    "bbbm_tests": "Blood tests",
    "confirmation_tests": "Confirmation tests",
    "false_positives": "False positives",
    "treatments": "Treatments",
    "needless_treatments": "Needless treatments",
    "symptomatic_starts": "Starts on the drug for symptoms",
    "symptomatic_starts_denied": "Starts put off for lack of places",
    "symptomatic_treatment_years": "Years on the drug for symptoms",
    "risk_reduction_years": "Years covered by risk reduction",
    "dementia_person_years": "Dementia years",
    "mild_person_years": "Mild dementia years",
    "moderate_person_years": "Moderate dementia years",
    "severe_person_years": "Severe dementia years",
    "ad_deaths": "AD deaths",
    "dalys": "DALYs, all causes",
}
#: Measures that are in no headline, since they mislead there or say little.
OTHER_LABELS = {
    "ad_dalys_averted": "DALYs averted, counting only those that AD causes",
    "deaths_averted": "Deaths averted, all causes",
    "ylls": "Years of life lost",
    "ylds": "Years lived with disability",
    "bbbm_person_years": "Years with AD before symptoms",
    "mci_person_years": "Years with MCI",
    "bbbm_onsets": "Onsets of AD",
    "mci_onsets": "Onsets of MCI",
    "csf_tests": "CSF tests",
    "pet_tests": "PET scans",
}
#: What each intervention does. The first says best how much of it there is.
OF_INTERVENTION = {
    "testing": ("bbbm_tests", "confirmation_tests", "false_positives"),
    "treatment": ("treatments", "needless_treatments"),
    "symptomatic_treatment": (
        *("symptomatic_starts", "symptomatic_starts_denied", "symptomatic_treatment_years"),
    ),
    "risk_reduction": ("risk_reduction_years", "bbbm_onsets_averted"),
}
#: These are left out of a table where they are 0 throughout.
ONLY_IF_ANY = ("confirmation_tests", "symptomatic_starts_denied")
YEARS_AVERTED = "dementia_person_years_averted"
GAINS = (YEARS_AVERTED, "life_years_gained")
_BURDEN = ("dementia_person_years", "ad_deaths", "dalys")


def headline_measures(interventions: Collection[str]) -> list[str]:
    """Those of the headline table of a study with these interventions."""
    unused = {x for name, own in OF_INTERVENTION.items() if name not in interventions for x in own}
    return [measure for measure in LABELS if measure not in unused]


def glance_measures(interventions: Collection[str], is_baseline: bool = False) -> list[str]:
    """The few that a reader should see first: what is gained, and what it takes."""
    if is_baseline:
        return list(_BURDEN)
    return [*GAINS, *(own[0] for name, own in OF_INTERVENTION.items() if name in interventions)]


def label_of(measure: str) -> str:
    """Of any measure of the summaries."""
    if found := (LABELS | OTHER_LABELS).get(measure):
        return found
    if measure.endswith("_averted"):
        return f"{label_of(measure.removesuffix('_averted'))} averted"
    return measure.replace("_", " ").capitalize().replace("Ad ", "AD ")
