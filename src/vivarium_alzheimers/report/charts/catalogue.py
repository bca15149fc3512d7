"""The one list of charts, for the report, the live page and `.plot()`. To add one, add a row."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Entry:
    name: str
    title: str
    #: The label of the axis. `{currency}` is the valuation's.
    unit: str
    #: Each line's measure, and its label.
    lines: dict[str, str]
    #: A `flow` is counted in each year, and a `running` total up to it. `people` are the years
    #: lived, over the time in which they were lived. A `share` is of the population.
    kind: Literal["flow", "running", "people", "share"] = "flow"
    #: Whether it describes the disease with no programme, and not the other scenarios.
    of_baseline: bool = False


_SEVERITIES = {"mild": "Mild", "moderate": "Moderate", "severe": "Severe"}
_DALYS = {"dalys_averted": "All causes"}

# fmt: off
CATALOGUE = (
    Entry("dementia_averted", "Dementia years averted", "Years with dementia averted",
          {"dementia_person_years_averted": "Dementia years"}),
    Entry("severities_averted", "Years averted by severity", "Years with dementia averted",
          {f"{x}_person_years_averted": label for x, label in _SEVERITIES.items()}),
    Entry("life_years", "Life years gained", "Years of life gained",
          {"life_years_gained": "Life years"}),
    Entry("onsets_averted", "Onsets of the disease averted", "Onsets averted",
          {"bbbm_onsets_averted": "Onsets, before symptoms"}),
    Entry("deaths", "Deaths averted", "Deaths averted",
          {"deaths_averted": "All causes", "ad_deaths_averted": "From AD"}),
    Entry("dalys", "DALYs averted", "Disability-adjusted life years averted", _DALYS),
    Entry("dalys_so_far", "DALYs averted", "Disability-adjusted life years averted", _DALYS,
          "running"),
    Entry("tests", "Blood tests", "Tests",
          {"bbbm_tests": "Everyone", "susceptible_tests": "Without AD"}),
    Entry("positives", "Positive tests", "Positive tests",
          {"true_positives": "With AD", "false_positives": "Without AD (false)"}),
    Entry("treatments", "Treatments started", "Courses of the drug before symptoms",
          {"treatments": "All", "needless_treatments": "Needless"}),
    Entry("displaced", "CSF and PET tests displaced", "Tests no longer needed",
          {"csf_tests_averted": "CSF", "pet_tests_averted": "PET"}),
    Entry("starts", "Starts on the drug for symptoms", "People",
          {"symptomatic_starts": "Started",
           "symptomatic_starts_denied": "Put off for lack of places"}),
    Entry("on_drug", "People on the drug for symptoms", "People",
          {"symptomatic_treatment_years": "On the drug"}, "people"),
    Entry("covered", "People covered by risk reduction", "People",
          {"risk_reduction_years": "Covered"}, "people"),
    Entry("states", "People in each state", "People",
          {"dementia_person_years": "Dementia", "mci_person_years": "Mild impairment (MCI)",
           "bbbm_person_years": "AD with no symptoms"}, "people", of_baseline=True),
    Entry("severities", "People with dementia of each severity", "People",
          {f"{x}_person_years": label for x, label in _SEVERITIES.items()},
          "people", of_baseline=True),
    Entry("prevalence", "Prevalence of dementia", "Share of the population",
          {"dementia_person_years": "Dementia"}, "share", of_baseline=True),
    Entry("qalys", "QALYs gained", "Quality-adjusted life years gained, discounted",
          {"qalys_gained": "QALYs"}),
    Entry("net_cost", "Net cost", "{currency}, discounted", {"net_cost": "Net cost"}),
    Entry("budget_impact", "Budget impact", "{currency}, not discounted",
          {"budget_impact": "The payer's net cost"}),
)
# fmt: on
