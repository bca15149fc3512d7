"""What a reader must know to read the figures rightly, in the report and on the live page."""

from collections.abc import Collection

from vivarium_alzheimers.settings.parameters import Settings

_ALWAYS = (
    "BBBM-AD is Alzheimer's disease (AD) that a blood-based biomarker can find before any symptom. "
    "MCI-AD is mild cognitive impairment due to it. CSF and PET are the spinal-fluid tests and "
    "brain scans used once symptoms begin.",
    "Averted means the baseline minus the scenario, for the same people. These counts are not "
    "discounted, and leave out gains after the last year.",
    "Figures for AD alone overstate the gain, because a death moved to another cause counts as a "
    "whole remaining life saved.",
    "Intervals cover the uncertain inputs, and a simulation's cover some of its noise too. They do "
    "not cover demography, dwell times, coverage or the model's structure.",
    "Built-in demography is from UN World Population Prospects 2024 (CC BY 3.0 IGO). The Global "
    "Burden of Disease Study (GBD; IHME, non-commercial use) covers all dementias, unless "
    "artifact.alzheimers_share scales them down.",
)
_OF_MODEL = {
    False: "Deaths and disability-adjusted life years (DALYs) are among people with AD. Tests and "
    "treatments include people without it, whose positives are false. Their treatment is counted "
    "as needless: it does them no good, even if they get the disease later.",
    True: "In the whole population, deaths and disability-adjusted life years (DALYs) from all "
    "causes are everyone's. A false positive's treatment is counted as needless, though it helps "
    "those who get the disease while it lasts.",
}
_NO_HISTORY = (
    "People are taken to be due a blood test as soon as they develop the disease, however recent "
    "their last one. A real programme would find fewer of them before their symptoms, so this "
    "overstates treatments and gains. Set testing.entrant_history to true to make them wait."
)
_OF_ROUND = {
    2019: "The built-in dementia figures of the 2019 round are approximations of GBD 2019. All but "
    "ten countries have the world's prevalence by age.",
    2023: "The built-in dementia figures of the 2023 round are estimates from GBD 2023's totals "
    "for each country. They are not GBD's own rates by age and sex.",
}


def limits(settings: Collection[Settings]) -> list[str]:
    """The `artifact` block of each says how its inputs were built."""
    models = [_OF_MODEL[each.alzheimers.whole_population] for each in settings]
    models += [_NO_HISTORY for each in settings if _tests_entrants_at_once(each)]
    builds = [each.artifact for each in settings if each.artifact.source == "builtin"]
    rounds = [_OF_ROUND[build.builtin_round] for build in builds]
    return list(dict.fromkeys([*_ALWAYS[:2], *models, *_ALWAYS[2:], *rounds]))


def _tests_entrants_at_once(settings: Settings) -> bool:
    model = settings.alzheimers
    return not (settings.testing.entrant_history or model.whole_population or model.dementia_only)
