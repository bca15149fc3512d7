"""Every scenario's expected results, for one location and draw."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from vivarium_alzheimers.equations.baseline import baseline_of
from vivarium_alzheimers.equations.cohort import through_bbbm
from vivarium_alzheimers.equations.flows import Care, Expected
from vivarium_alzheimers.equations.preclinical.programme import Programme, programme_of
from vivarium_alzheimers.equations.spared import Spared
from vivarium_alzheimers.model import testing, treatment
from vivarium_alzheimers.model.dwell import dwell_of
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.arrays import Floats, Ints
from vivarium_alzheimers.support.errors import InputError


@dataclass(frozen=True)
class Solution:
    years: Ints
    scenarios: dict[str, Expected]


def solve_scenarios(
    inputs: Inputs,
    settings: Settings,
    scenarios: Iterable[str],
    follow_years: int = 0,
    slice_years: float | None = None,
) -> Solution:
    """People with the disease, and the spared. The scenario that `settings` names plays no part.

    `follow_years` carries on past the run's last year at that year's rates, with no more blood
    tests, new courses or risk reduction.
    """
    if settings.alzheimers.whole_population:
        raise InputError(
            "The equations do not describe the whole population. Simulate it, or set "
            "alzheimers.whole_population to false."
        )
    chosen = {name: settings.in_scenario(name) for name in scenarios}
    baseline = baseline_of(inputs, settings, follow_years, slice_years)
    flows, untouched, clinical = baseline.flows, baseline.before_mci, baseline.clinical
    years, dwell = flows.cohorts.timeline.years, dwell_of(settings.alzheimers.bbbm_dwell)
    if settings.alzheimers.dementia_only:
        possible = {name: each for name, each in chosen.items() if not each.scenario.tests}
        return Solution(years, {x: clinical.of(each, *untouched) for x, each in possible.items()})

    solved = {}
    for alike in sharing(chosen, "risk_reduction"):
        first = next(iter(alike.values()))
        spared = Spared(first, baseline) if first.scenario.reduces_risk else None
        entrants = spared.entrants if spared else flows.entrants
        bbbm_years, mci_onsets = through_bbbm(flows, dwell, entrants) if spared else untouched
        untreated_onsets = flows.cohorts.total_of_events(mci_onsets)
        for tested_alike in sharing(alike, "testing"):
            programme = programme_of(tested_alike, flows, entrants)
            for name, each in tested_alike.items():
                if effect := programme and programme.effects.get(name):
                    stages = bbbm_years + effect.bbbm_years, mci_onsets + effect.mci_onsets
                else:
                    stages = bbbm_years, mci_onsets
                disease = clinical.of(each, *stages)
                care = _care(each, inputs, untreated_onsets, programme)
                solved[name] = replace(spared.added_to(disease) if spared else disease, care=care)
    return Solution(years, {name: solved[name] for name in chosen})


def sharing(scenarios: Mapping[str, Settings], intervention: str) -> list[dict[str, Settings]]:
    """The scenarios in groups, which have the same values of an intervention, or lack it."""
    groups: dict[Hashable, dict[str, Settings]] = {}
    for name, each in scenarios.items():
        has_it = intervention in each.scenario.interventions
        groups.setdefault(has_it and getattr(each, intervention), {})[name] = each
    return list(groups.values())


def _care(
    settings: Settings, inputs: Inputs, untreated_onsets: Floats, programme: Programme | None
) -> Care:
    """Each total, split into its kinds. `untreated_onsets` are those of MCI with no drug."""

    def split(total: Floats, share: float) -> Floats:
        return np.stack([total * share, total * (1 - share)])

    none = np.zeros_like(untreated_onsets)
    tests, displaced = (programme.tests, programme.displaced_tests) if programme else (none, none)
    effect = programme.effects.get(settings.intervention.scenario) if programme else None
    courses, months = (effect.courses, effect.months) if effect else (none, none)
    covered = testing.diagnostic_coverage(inputs.csf_rate, inputs.pet_rate)
    # Where all are displaced, the two grids' errors could leave a hair under nothing.
    diagnosed = np.maximum(untreated_onsets * covered - displaced, 0)
    blood = split(tests, testing.blood_positive_chance(settings.testing, has_disease=True))
    second_tests = blood[0] * (settings.testing.confirmation is not None)
    return Care(
        blood_tests=blood,
        confirmation_tests=split(second_tests, testing.confirmed_chance(settings.testing, True)),
        diagnostic_tests=split(diagnosed, inputs.csf_rate / covered if covered else 0.0),
        courses=np.multiply.outer(treatment.course_chances(settings.treatment)[1:], courses),
        months=months,
    )
