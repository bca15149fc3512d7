"""The page's controls. To add one, add a row: its limits are those of its key in the settings."""

from dataclasses import dataclass

from vivarium_alzheimers.explore.kinds import Choice, MeanDwell, Numbers, Peak
from vivarium_alzheimers.settings.blocks.intervention import Treatment

LOCATION, DWELL, MCI = "artifact.location", "alzheimers.bbbm_dwell", "alzheimers.mci_years"
RETEST, HAZARD_RATIO = "testing.retest_years", "treatment.hazard_ratio"
CONFIRMATION = "testing.confirmation"
#: Not a key of the settings: it chooses the values that the other controls start from.
ASSUMPTIONS = "assumptions"
_PLAIN = Numbers()


@dataclass(frozen=True)
class Control:
    key: str
    label: str
    #: `{currency}` stands for the specification's.
    unit: str
    help: str
    kind: Numbers | Choice = _PLAIN
    #: The value to offer where the settings hold none.
    example: float | None = None
    #: Whether the data that the page started from cannot follow a change of it.
    fixed: bool = False


_PERCENT = Numbers(percent=True)
_YEARS = Numbers(step=0.5)
_PRICE = Numbers(step=50, optional=True)
_CARE = Numbers(("MCI", "Mild", "Moderate", "Severe"), step=500, optional=True)

# fmt: off
GROUPS = {
    "Setting": (
        Control(LOCATION, "Country", "",
                "Sets the population, its dementia, and the usual prices.", Choice({})),
        Control(ASSUMPTIONS, "Assumptions", "",
                "Sets the years before dementia and the blood test's sensitivity.", Choice({})),
    ),
    "Testing": (
        Control("testing.ages", "Ages tested", "years",
                "Tests stop on the birthday in the second box.", Numbers(("From", "Until"))),
        Control(RETEST, "Time between tests", "years",
                "After a negative result.", Numbers(("Shortest", "Longest"))),
        Control("testing.coverage", "Coverage at its highest", "%",
                "The share of those eligible who are tested.", Peak()),
        Control("testing.sensitivity", "Sensitivity", "%",
                "People with the disease, but no symptoms, who test positive.", _PERCENT),
        Control("testing.specificity", "Specificity", "%",
                "People without the disease who test negative.", Numbers(step=0.1, percent=True)),
        Control(f"{CONFIRMATION}.test", "Confirmation", "",
                "A second test after each positive blood test.",
                Choice({"": "None", "pet": "Brain scan (PET)", "csf": "Spinal fluid (CSF)"})),
        Control(f"{CONFIRMATION}.sensitivity", "Confirmation's sensitivity", "%",
                "True positives that it confirms. 95 is only an example.", _PERCENT, 0.95),
        Control(f"{CONFIRMATION}.specificity", "Confirmation's specificity", "%",
                "False positives that it overturns. 95 is only an example.", _PERCENT, 0.95),
    ),
    "Drug": (
        Control(HAZARD_RATIO, "Effect", "hazard ratio",
                "0.5 halves the risk of first symptoms, and 1 does nothing. "
                "Empty takes the data's uncertain value.",
                Numbers(step=0.05, optional=True, empty=Treatment().hazard_ratio)),
        Control("treatment.full_effect_years", "Full effect lasts", "years",
                "After a whole course.", _YEARS),
        Control("treatment.waning_years", "Then fades over", "years",
                "Until no effect is left.", _YEARS),
        Control("treatment.course_months", "Length of a course", "months",
                "Each month is paid for. A longer course is no more effective."),
        Control("treatment.completion", "Completion", "%",
                "People who finish the course. The rest gain less.", _PERCENT),
        Control("treatment.initiation", "Uptake at its highest", "%",
                "People with a positive result who start the drug.", Peak()),
    ),
    "Prices and value": (
        Control("economics.costs.drug_month", "Drug", "{currency} a month",
                "An empty price takes the usual one, shown in grey.", _PRICE),
        Control("economics.costs.blood_test", "Blood test", "{currency}",
                "Paid for everyone tested, with or without the disease.", _PRICE),
        Control("economics.costs.pet", "Brain scan (PET)", "{currency}",
                "For confirmation, or for diagnosis once symptoms begin.", _PRICE),
        Control("economics.costs.csf", "Spinal-fluid test (CSF)", "{currency}",
                "For confirmation, or for diagnosis once symptoms begin.", _PRICE),
        Control("economics.perspective", "Perspective", "",
                "A payer leaves out unpaid care and carers' health.",
                Choice({"societal": "Society", "payer": "Payer"})),
        Control("economics.threshold", "Threshold", "{currency} a QALY",
                "What a year in full health is worth. Empty takes GDP per head.",
                Numbers(step=5000, optional=True)),
        Control("economics.discount.costs", "Discount on costs", "% a year",
                "How much less next year's money counts.", Numbers(step=0.5, percent=True)),
        Control("economics.discount.health", "Discount on health", "% a year",
                "How much less next year's health counts.", Numbers(step=0.5, percent=True)),
    ),
    "Costs of care": (
        Control("economics.costs.medical", "Medical care", "{currency} a year",
                "Above a person without the disease, in MCI and each stage of dementia.", _CARE),
        Control("economics.costs.social", "Social care", "{currency} a year",
                "Paid help at home, and care homes.", _CARE),
        Control("economics.costs.informal", "Unpaid care", "{currency} a year",
                "The time of family and friends.", _CARE),
    ),
    "Disease": (
        Control(DWELL, "Time before symptoms", "years",
                "The mean, from when a blood test can find the disease.", MeanDwell()),
        Control(MCI, "Time with mild impairment (MCI)", "years",
                "The mean, from first symptoms to dementia.", Numbers(step=0.25)),
    ),
}
# fmt: on
CONTROLS = {control.key: control for group in GROUPS.values() for control in group}
