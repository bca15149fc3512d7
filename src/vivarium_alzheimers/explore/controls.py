"""The page's controls. To add one, add a row: its limits are those of its key in the settings."""

from dataclasses import dataclass

from vivarium_alzheimers.economics.words.wording import option_name
from vivarium_alzheimers.explore.kinds import Choice, MeanDwell, Numbers, Peak, Switch
from vivarium_alzheimers.settings.blocks.intervention import Treatment

LOCATION, DWELL, MCI = "artifact.location", "alzheimers.bbbm_dwell", "alzheimers.mci_years"
SHARE, RETEST = "artifact.alzheimers_share", "testing.retest_years"
CONFIRMATION, EFFECT = "testing.confirmation", "treatment.hazard_ratio"
COSTS, THRESHOLD = "economics.costs", "economics.threshold"
#: These are no keys of the settings. The first chooses the values that the others start from.
ASSUMPTIONS, STAGE, AGE, YEAR = "assumptions", "outlook.stage", "outlook.age", "outlook.year"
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
    #: Another control's key, and the choice there that leaves this one out of use.
    unless: tuple[str, str] | None = None
    #: The scenario whose own value it is, if it is not shared.
    scenario: str = ""
    #: Whether the data that the page started from cannot follow a change of it.
    fixed: bool = False

    @property
    def name(self) -> str:
        """In the address, and in the specification."""
        return self.beside(self.key)

    @property
    def title(self) -> str:
        return f"{option_name(self.scenario)}: " * bool(self.scenario) + self.label

    def beside(self, key: str) -> str:
        """The name of another key of the same scenario."""
        return f"scenarios.{self.scenario}.{key}" if self.scenario else key

    @property
    def is_money(self) -> bool:
        return self.key.startswith((COSTS, THRESHOLD))


_PERCENT, _YEARS, _AGES = Numbers(percent=True), Numbers(step=0.5), Numbers(("From", "Until"))
_RATIO, _STAGE_YEARS = Numbers(step=0.05), Numbers(step=0.25)
_PRICE, _RATE = Numbers(step=50, optional=True), Numbers(step=0.5, percent=True)
_CARE = Numbers(("MCI", "Mild", "Moderate", "Severe"), step=500, optional=True)
_UNCONFIRMED = (f"{CONFIRMATION}.test", "")
_DRUG = "symptomatic_treatment"

# fmt: off
SETTING = (
    Control(LOCATION, "Country", "",
            "Sets the population, its dementia, and the usual prices, shown in grey.", Choice({})),
    Control(ASSUMPTIONS, "Course of the disease", "",
            "Sets the years before dementia, the share of dementia that is Alzheimer's, and any "
            "blood test's accuracy. Screening's gain turns on it.", Choice({})),
)
#: Each intervention's title and controls, by the name of its block.
OF_INTERVENTIONS = {
    "testing": ("Blood test", (
        Control("testing.ages", "Ages tested", "years",
                "Tests stop on the birthday in the second box.", _AGES),
        Control(RETEST, "Time between tests", "years",
                "After a negative result.", Numbers(("Shortest", "Longest"))),
        Control("testing.coverage", "Share tested, at its highest", "%",
                "Of those who are due a test.", Peak()),
        Control("testing.sensitivity", "Sensitivity", "%",
                "People with the disease, but no symptoms, who test positive.", _PERCENT),
        Control("testing.specificity", "Specificity", "%",
                "People without the disease who test negative.", Numbers(step=0.1, percent=True)),
        Control(f"{CONFIRMATION}.test", "Confirmation", "",
                "A second test after each positive blood test.",
                Choice({"": "None", "pet": "Brain scan (PET)", "csf": "Spinal fluid (CSF)"})),
        Control(f"{CONFIRMATION}.sensitivity", "Confirmation's sensitivity", "%",
                "True positives that it confirms. Assumed.", _PERCENT, 0.95, _UNCONFIRMED),
        Control(f"{CONFIRMATION}.specificity", "Confirmation's specificity", "%",
                "False positives that it overturns. Assumed.", _PERCENT, 0.98, _UNCONFIRMED),
        Control(f"{COSTS}.blood_test", "Price of a blood test", "{currency}",
                "Paid for everyone tested, with or without the disease.", _PRICE),
        Control("testing.entrant_history", "Count earlier tests", "",
                "Whether someone who tested negative waits their turn after the disease begins.",
                Switch({"on": "True", "off": "False, which overstates the gain"})),
    )),
    "treatment": ("Hypothetical drug before symptoms", (
        Control(EFFECT, "Effect before symptoms", "hazard ratio",
                "0.5 halves the rate at which symptoms begin, and 1 does nothing. Empty takes the "
                "assumed effect, in grey, which varies in the intervals.",
                Numbers(step=0.05, optional=True, empty=Treatment().hazard_ratio)),
        Control(f"{COSTS}.drug_month", "Price of the drug before symptoms", "{currency} a month",
                "Each month of a course is paid for.", _PRICE),
        Control("treatment.full_effect_years", "Full effect lasts", "years",
                "After a whole course.", _YEARS),
        Control("treatment.waning_years", "Then fades over", "years",
                "Until no effect is left.", _YEARS),
        Control("treatment.course_months", "Length of a course", "months",
                "A longer course is no more effective."),
        Control("treatment.completion", "Completion", "%",
                "People who finish the course. The rest gain less.", _PERCENT),
        Control("treatment.initiation", "Uptake, at its highest", "%",
                "People with a positive result who start the drug.", Peak()),
    )),
    _DRUG: ("Drugs for early symptoms", (
        Control(f"{_DRUG}.starts_per_year", "Capacity", "starts a year",
                "The most who can start. The rest wait, and may decline too far meanwhile.",
                Peak(step=5000, percent=False, optional=True, grey="no limit")),
        Control(f"{_DRUG}.ages", "Ages at the start", "years",
                "Nobody starts after the birthday in the second box.", _AGES),
        Control(f"{_DRUG}.eligible_share", "Share who are suitable", "%",
                "Of people with mild cognitive impairment (MCI) or mild dementia.", _PERCENT),
        Control(f"{_DRUG}.uptake", "Yearly uptake, at its highest", "%",
                "A suitable person's chance of starting in a year.", Peak()),
        Control(f"{_DRUG}.hazard_ratio", "Effect on decline", "hazard ratio",
                "0.7 slows decline by 30%, and 1 does nothing.", _RATIO),
        Control(f"{COSTS}.symptomatic_drug_year", "Price of the drug", "{currency} a year",
                "For each year on it.", Numbers(step=500, optional=True)),
        Control(f"{COSTS}.symptomatic_care_year", "Cost of infusions", "{currency} a year",
                "A cost that the drugs share is for 26 a year, and each pays for its own number.",
                _PRICE),
        Control("economics.symptomatic_infusions", "Infusions", "a year", "While on the drug."),
        Control(f"{COSTS}.symptomatic_start", "Monitoring and side effects", "{currency}",
                "Once, for each person who starts.", _PRICE),
        Control(f"{_DRUG}.dropout", "Dropout", "% a year", "Those who stop lose the effect.",
                Numbers(("First year", "Later"), percent=True)),
        Control(f"{_DRUG}.dosing_years", "Given for", "years", "Moderate dementia always ends it.",
                Numbers(step=0.5, optional=True, grey="until moderate dementia")),
        Control(f"{_DRUG}.waning_years", "Effect fades over", "years",
                "Once that time is up.", _YEARS),
    )),
    "risk_reduction": ("Prevention", (
        Control("risk_reduction.hazard_ratio", "Effect of prevention", "hazard ratio",
                "0.8 cuts the rate at which the disease begins by 20%.", _RATIO),
        Control(f"{COSTS}.risk_reduction_year", "Cost of prevention", "{currency} a year",
                "For each person covered.", Numbers(step=10)),
        Control("risk_reduction.ages", "Ages covered", "years",
                "It ends on the birthday in the second box.", _AGES),
        Control("risk_reduction.coverage", "Share covered, at its highest", "%",
                "Of those without the disease.", Peak()),
    )),
}
SHARED = {
    "Value for money": (
        Control(THRESHOLD, "Threshold", "{currency} a QALY",
                "What a year in full health (a QALY) is worth. The usual one is GDP per head.",
                Numbers(step=5000, optional=True)),
        Control("economics.perspective", "Perspective", "",
                "A payer leaves out unpaid care and carers' health.",
                Choice({"societal": "Society", "payer": "Payer"})),
        Control("economics.discount.costs", "Discount on costs", "% a year",
                "How much less next year's money counts.", _RATE),
        Control("economics.discount.health", "Discount on health", "% a year",
                "How much less next year's health counts.", _RATE),
    ),
    "Costs of diagnosis and care": (
        Control(f"{COSTS}.pet", "Brain scan (PET)", "{currency}",
                "For confirmation, or for diagnosis once symptoms begin.", _PRICE),
        Control(f"{COSTS}.csf", "Spinal-fluid test (CSF)", "{currency}",
                "For confirmation, or for diagnosis once symptoms begin.", _PRICE),
        Control(f"{COSTS}.medical", "Medical care", "{currency} a year",
                "Above a person without the disease, in MCI and each stage of dementia.", _CARE),
        Control(f"{COSTS}.social", "Social care", "{currency} a year",
                "Paid help at home, and care homes.", _CARE),
        Control(f"{COSTS}.informal", "Unpaid care", "{currency} a year",
                "The time of family and friends.", _CARE,
                unless=("economics.perspective", "payer")),
    ),
    "Disease and time": (
        Control(DWELL, "Time before symptoms", "years",
                "The mean, from when a blood test can find the disease.", MeanDwell()),
        Control(MCI, "Time with mild impairment (MCI)", "years",
                "The mean, from first symptoms to dementia.", _STAGE_YEARS),
        Control("alzheimers.severity.mild_years", "Time with mild dementia", "years",
                "The mean, for those who live to the next stage.", _STAGE_YEARS),
        Control("alzheimers.severity.moderate_years", "Time with moderate dementia", "years",
                "The mean, for those who live to the next stage.", _STAGE_YEARS),
        Control(SHARE, "Share of dementia that is Alzheimer's", "%",
                "The World Health Organization gives 60 to 70%.", Numbers(step=5, percent=True)),
        Control("time.step_size", "Time step", "days",
                "Tests and treatments start at the end of each.", Numbers(step=30)),
    ),
    "One person's outlook": (
        Control(STAGE, "The person's stage", "", "What lies ahead is under the budget.",
                Choice({"bbbm": "Alzheimer's disease with no symptoms",
                        "mci": "Mild cognitive impairment (MCI)",
                        "dementia": "Dementia that has just begun",
                        "mild": "Mild dementia"})),
        Control(AGE, "The person's age", "years", "", Numbers(step=5)),
        Control(YEAR, "In the year", "", "", Numbers(step=5)),
    ),
}
# fmt: on
