"""What a reader must know to read the figures rightly, in the report and on the live page."""

from collections.abc import Iterator, Sequence

from vivarium_alzheimers.economics.appraisal import Appraisal
from vivarium_alzheimers.economics.words import sources
from vivarium_alzheimers.report.words.descriptions import interventions
from vivarium_alzheimers.settings.parameters import Settings

_TERMS = (
    "AD is Alzheimer's disease, and MCI is mild cognitive impairment due to it. A disability-"
    "adjusted life year (DALY) is a year of healthy life lost, to death or to illness."
)
_AVERTED = (
    "Averted means the baseline minus the scenario, for the same people, so a negative figure is "
    "an increase. These counts are not discounted, and leave out gains after the last year.",
    "AD deaths averted overstate the gain, because those people die later of something else. Life "
    "years gained, and DALYs from all causes, allow for that.",
)
_OF_MODEL = {
    False: "Dementia years, deaths and DALYs are those of people with AD.",
    True: "In the whole population, deaths and DALYs from all causes are everyone's.",
}
_OF_FALSE_POSITIVES = {
    False: "Treatments include people without AD, whose positives are false. Their treatment is "
    "counted as needless: it does them no good, even if they get the disease later.",
    True: "A false positive's treatment is counted as needless, though it helps those who get the "
    "disease while it lasts.",
}
_OF_INTERVENTION = {
    "testing": "Blood tests include those of people without AD. CSF and PET are the spinal-fluid "
    "tests and brain scans used once symptoms begin, which a positive blood test makes needless.",
    "symptomatic_treatment": "The drug for symptoms slows the moves from MCI to mild dementia and "
    "from mild to moderate, so it can add years of mild dementia. It has no direct effect on "
    "death. Those who take it are taken to have had the usual CSF or PET test.",
    "risk_reduction": "People whom risk reduction spares stay alive, and may develop AD later. "
    "Their years and deaths count in every difference. Any effect on other diseases is left out.",
}
_QUEUE = (
    "Where places are limited, those left out may start later unless their dementia has moved on. "
    "Starts put off are counted in every time step, so one person can be counted more than once."
)
_SEVERITIES = (
    "Dementia moves one way, from mild to moderate to severe. The default speeds put more people "
    "in the severe stage than community studies find: Framingham's shares are 50%, 30% and 19%."
)
_INTERVALS = (
    "A draw is one plausible set of the uncertain inputs. Intervals cover those, and a "
    "simulation's cover some of its noise too. They do not cover demography, how long each stage "
    "lasts, who takes part, any effect that is stated as one number, or the model's structure."
)
_SOURCES = (
    "Built-in demography is from UN World Population Prospects 2024 (CC BY 3.0 IGO). Built-in "
    "dementia figures are from the Global Burden of Disease Study (GBD; IHME, non-commercial use)."
)
_OF_SHARE = {
    True: "GBD's figures cover all dementias, and here all of them are counted as AD, which "
    "overstates it.",
    False: "GBD's figures cover all dementias, and here only a share of them is counted as AD.",
}
_OF_ROUND = {
    2019: "The built-in dementia figures of the 2019 round are approximations of GBD 2019. All but "
    "ten countries have the world's prevalence by age.",
    2023: "The built-in dementia figures of the 2023 round are estimates from GBD 2023's totals "
    "for each country. They are not GBD's own rates by age and sex.",
}


def limits(
    studies: Sequence[tuple[Settings, Sequence[str]]], *appraisals: Appraisal | None
) -> list[str]:
    """From each case's settings and scenarios. `artifact` says how its inputs were built."""
    found = [each for study in studies for each in _limits(*study)]
    found += [each for appraisal in appraisals if appraisal for each in sources.limits(appraisal)]
    return list(dict.fromkeys(found))


def _limits(settings: Settings, scenarios: Sequence[str]) -> Iterator[str]:
    had, disease, build = interventions(settings, scenarios), settings.alzheimers, settings.artifact
    yield _TERMS
    yield from _AVERTED * (len(scenarios) > 1)
    yield _OF_MODEL[disease.whole_population]
    yield from (_OF_INTERVENTION[each] for each in had if each in _OF_INTERVENTION)
    if "treatment" in had:
        yield _OF_FALSE_POSITIVES[disease.whole_population]
    for own in map(settings.in_scenario, scenarios):
        if own.scenario.treats_symptoms and own.symptomatic_treatment.starts_per_year:
            yield _QUEUE
    if disease.severity:
        yield _SEVERITIES
    yield _INTERVALS
    if build.source == "builtin":
        yield from (
            _SOURCES,
            _OF_SHARE[build.alzheimers_share == 1],
            _OF_ROUND[build.builtin_round],
        )
