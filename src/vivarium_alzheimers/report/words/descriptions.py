"""What a study assessed and for whom, in plain words, with each scenario's own values."""

import re
from collections.abc import Sequence

from vivarium_alzheimers.economics.words.wording import option_name
from vivarium_alzheimers.settings.blocks.intervention import (
    RiskReduction,
    SymptomaticTreatment,
    Treatment,
)
from vivarium_alzheimers.settings.blocks.kinds import LAST_AGE
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE, NOUNS
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.formats import counted, listed, number, percent

#: The lowest and the highest hazard ratio that the inputs give the drug before symptoms.
Effect = tuple[float, float]
#: Each licensed drug and its trial, by its hazard ratio.
_TRIALS = {0.69: ("lecanemab", "Clarity AD"), 0.61: ("donanemab", "TRAILBLAZER-ALZ 2")}
_TAKES_THE = re.compile(r"^(United|Netherlands|Philippines|Democratic)|(Republic|Islands|Union)$")


def interventions(settings: Settings, scenarios: Sequence[str]) -> list[str]:
    """Those that any of the scenarios has, by the names of their blocks."""
    found = {each for name in scenarios for each in settings.scenario_named(name).interventions}
    return [each for each in NOUNS if each in found]


def has_drug_alone(settings: Settings, scenario: str) -> bool:
    """Whether its only interventions are blood tests and the drug before symptoms."""
    return settings.scenario_named(scenario).interventions == ("testing", "treatment")


def study_title(studies: Sequence[tuple[Settings, Sequence[str]]]) -> str:
    """From the settings and the scenarios of each case."""
    had = {each for study in studies for each in interventions(*study)}
    nouns = [NOUNS[each] for each in NOUNS if each in had]
    drugs = [drug for study in studies for drug in _drugs(*study)]
    if drugs and all(drugs):
        place = nouns.index(NOUNS["symptomatic_treatment"])
        nouns[place : place + 1] = dict.fromkeys(drugs)
    return f"Alzheimer's disease: {listed(nouns) or 'a forecast'}"


def for_whom(settings: Settings, place: str) -> str:
    """The people, the years and the course of the disease."""
    years, disease = settings.time.timeline.years, settings.alzheimers
    span = f"from {years[0]} to {years[-1]}" if len(years) > 1 else f"in {years[0]}"
    place = f"the {place}" if _TAKES_THE.search(place) else place
    people = f"This is a model of people aged 25 and over in {place}, {span}."
    if disease.dementia_only:
        return f"{people} It follows only those with dementia."
    return (
        f"{people} Alzheimer's disease (AD) is taken to be silent for "
        f"{number(disease.bbbm_dwell.mean)} years on average, and then to cause mild cognitive "
        f"impairment (MCI) for {number(disease.mci_years)} years before dementia."
    )


def describe(
    settings: Settings, scenarios: Sequence[str], effect: Effect | None = None
) -> dict[str, str]:
    """Each scenario's description, by its title. What an earlier one has said is not repeated."""
    described: dict[str, str] = {}
    first: dict[str, str] = {}
    for name in scenarios:
        title, sentences = option_name(name), []
        for block, words in _sentences(settings.in_scenario(name), effect).items():
            earlier = first.setdefault(words, title)
            same = f"{NOUNS[block].capitalize()}, as in “{earlier}”."
            sentences.append(words if earlier == title else same)
        described[title] = " ".join(sentences) or (
            "The baseline: care as it is today. Any other scenario is compared with this."
            if name == BASELINE
            else "None of the model's own interventions. Only an outside component can act on it."
        )
    return described


def cautions(settings: Settings, scenarios: Sequence[str]) -> list[str]:
    """Which interventions are real, and which values are assumed."""
    said = []
    if _having(settings, scenarios, "treatment"):
        said.append(
            "The drug before symptoms is hypothetical. No such drug is licensed, and its effect "
            "is assumed. Its figures are no verdict on lecanemab or donanemab, which are for "
            "people who already have symptoms."
        )
    if names := _having(settings, scenarios, "symptomatic_treatment"):
        drugs = list(dict.fromkeys(filter(None, _drugs(settings, names))))
        blocks = [settings.in_scenario(name).symptomatic_treatment for name in names]
        wanes = any(each.waning_years for each in blocks)
        assumed = ["how many people start", *["how long the effect lasts after dosing"] * wanes]
        assumed += ["donanemab's side effects, taken to be lecanemab's"] * ("donanemab" in drugs)
        licensed = f"{listed(drugs).capitalize()} {'are' if len(drugs) > 1 else 'is'} licensed"
        whose = {x.drug or _TRIALS.get(x.hazard_ratio, ("",))[0] for x in blocks} - {""}
        trials = "Their trials" if len(drugs) > 1 else "The trials of lecanemab and donanemab"
        said.append(
            f"{licensed} for MCI and mild dementia due to AD in some countries. " * bool(drugs)
            + f"{trials} took different patients, so comparing them is indirect. "
            * (len(whose) > 1)
            + "The trials of drugs for early symptoms lasted 18 months, and the model carries the "
            f"effect on. These values are assumed: {'; '.join(assumed)}."
        )
    programmes = _having(settings, scenarios, "risk_reduction")
    defaults = [
        words
        for key, words in (("hazard_ratio", "effect"), ("coverage", "coverage"))
        if getattr(RiskReduction(), key)
        in (getattr(settings.in_scenario(name).risk_reduction, key) for name in programmes)
    ]
    if defaults:
        said.append(
            "Risk reduction is illustrative. No trial or programme stands behind its default "
            f"{listed(defaults)}."
        )
    return said


def _having(settings: Settings, scenarios: Sequence[str], intervention: str) -> list[str]:
    return [x for x in scenarios if intervention in settings.scenario_named(x).interventions]


def _drugs(settings: Settings, scenarios: Sequence[str]) -> list[str]:
    """The licensed drug that each scenario with a drug for symptoms names, or else nothing."""
    names = _having(settings, scenarios, "symptomatic_treatment")
    return [settings.in_scenario(name).symptomatic_treatment.drug or "" for name in names]


def _sentences(own: Settings, effect: Effect | None) -> dict[str, str]:
    effect = effect or own.artifact.hazard_ratio_range
    sentences = {
        "testing": _testing(own),
        "treatment": _treatment(own.treatment, effect),
        "symptomatic_treatment": _symptomatic(own.symptomatic_treatment),
        "risk_reduction": _risk_reduction(own.risk_reduction),
    }
    return {block: sentences[block] for block in own.scenario.interventions}


def _testing(own: Settings) -> str:
    testing = own.testing
    wait, others = (
        f"{soonest:g} to " * (soonest != latest) + counted(latest, "year")
        for soonest, latest in (testing.retest_years, own.susceptible_retest_years)
    )
    if wait != others and not own.alzheimers.whole_population:
        wait += f" ({others} for those without AD)"
    words = (
        f"People {_aged(testing.ages)} without symptoms have a blood test for AD, repeated after "
        f"{wait} if it is negative. The share who take part is {curve(testing.coverage)}. The "
        f"test finds {percent(testing.sensitivity)} of those with the disease, and clears "
        f"{percent(testing.specificity)} of those without."
    )
    if check := testing.confirmation:
        kind = "a PET scan" if check.test == "pet" else "a spinal-fluid test"
        words += (
            f" A positive is checked by {kind}, which finds {percent(check.sensitivity)} and "
            f"clears {percent(check.specificity)}."
        )
    return words


def _treatment(drug: Treatment, effect: Effect) -> str:
    ratios = effect if isinstance(drug.hazard_ratio, str) else (drug.hazard_ratio,) * 2
    return (
        f"Those who test positive are offered {counted(drug.course_months, 'month')} of a "
        f"hypothetical drug, after a wait of {counted(drug.wait_years, 'year')}. The share who "
        f"start is {curve(drug.initiation)}, and {percent(drug.completion)} of them finish. It "
        f"{_changes('the rate at which symptoms begin', *ratios)} for "
        f"{counted(drug.full_effect_years, 'year')}"
        + f", and wears off over {drug.waning_years:g} more" * bool(drug.waning_years)
        + "."
    )


def _symptomatic(drug: SymptomaticTreatment) -> str:
    whose, trial = _TRIALS.get(drug.hazard_ratio, ("", ""))
    source = f"as {whose} did in the {trial} trial" if whose else "as this study assumes"
    dosing = "until moderate dementia"
    if drug.dosing_years:
        dosing = f"for {counted(drug.dosing_years, 'year')}, or {dosing}"
    places = drug.starts_per_year
    return (
        f"People {_aged(drug.ages)} with MCI or mild dementia are offered "
        f"{drug.drug or 'a drug for early symptoms'}, if they are among the "
        f"{percent(drug.eligible_share)} whom it suits. Their chance of starting in a year is "
        f"{curve(drug.uptake)}. "
        + (f"The most who can start in a year is {curve(places, False)}. " if places else "")
        + f"It {_changes('the rate of decline', *[drug.hazard_ratio] * 2)}, {source}. It is given "
        f"{dosing}"
        + f", and then wears off over {counted(drug.waning_years, 'year')}"
        * bool(drug.dosing_years and drug.waning_years)
        + f". {percent(drug.dropout[0])} drop out in the first year"
        + f", and {percent(drug.dropout[1])} a year later on" * bool(drug.dropout[1])
        + "."
    )


def _risk_reduction(programme: RiskReduction) -> str:
    return (
        f"A programme of prevention covers people {_aged(programme.ages)} who do not have AD. The "
        f"share covered is {curve(programme.coverage)}. It "
        f"{_changes('the rate at which they develop it', *[programme.hazard_ratio] * 2)}."
    )


def _aged(ages: tuple[int, int]) -> str:
    return f"aged {ages[0]} " + ("and over" if ages[1] == LAST_AGE else f"to {ages[1] - 1}")


def _changes(rate: str, low: float, high: float) -> str:
    """What hazard ratios from `low` to `high` do to a rate."""
    if low == high == 1:
        return f"does not change {rate}"
    if low < 1 < high:
        return f"multiplies {rate} by {number(low)} to {number(high)}"
    sizes = dict.fromkeys(f"{number(x)}%" for x in sorted(100 * abs(1 - x) for x in (low, high)))
    return f"{'raises' if high > 1 else 'cuts'} {rate} by {' to '.join(sizes)}"


def curve(knots: Sequence[tuple[float, float]], is_share: bool = True) -> str:
    """Such as 0% in 2027 and 60% from 2055."""
    levels = [percent(level) if is_share else f"{level:,.0f}" for _, level in knots]
    if len(set(levels)) == 1:
        return levels[0]
    years = [f"mid-{year:.0f}" if x % 1 == 0.5 else f"{x:g}" for x, _ in knots for year in [x // 1]]
    points = [f"{level} in {year}" for level, year in zip(levels, years, strict=True)]
    return listed([*points[:-1], f"{levels[-1]} from {years[-1]}"])
