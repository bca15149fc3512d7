"""Every scenario's expected results, for one location and draw."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from vivarium_alzheimers.equations.clinical.stages import Clinical
from vivarium_alzheimers.equations.cohort import through_bbbm
from vivarium_alzheimers.equations.flows import Care, Expected, Flows
from vivarium_alzheimers.equations.programme import Programme
from vivarium_alzheimers.equations.schedule import Rounds
from vivarium_alzheimers.equations.slices import SLICE_YEARS, cohort_grid
from vivarium_alzheimers.model import testing, treatment
from vivarium_alzheimers.model.dwell import dwell_of
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.model.states import TO_MCI, TRANSITIONS
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.timeline import Timeline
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
    slice_years: float = SLICE_YEARS,
) -> Solution:
    """People with the disease only. The scenario that `settings` itself names plays no part.

    `follow_years` carries on past the run's last year at that year's rates, with no more blood
    tests or new courses.
    """
    if settings.alzheimers.whole_population:
        raise InputError(
            "The equations do not describe the whole population. Simulate it, or set "
            "alzheimers.whole_population to false."
        )
    chosen = {name: settings.in_scenario(name) for name in scenarios}
    run = settings.time.timeline
    span = _followed(run, follow_years)
    flows = Flows(inputs, cohort_grid(span, slice_years), np.minimum(span.years, run.years[-1]))
    before = through_bbbm(flows, dwell_of(settings.alzheimers.bbbm_dwell))
    clinical = Clinical(settings.alzheimers.severity, flows, *before)
    untouched = clinical.baseline
    if settings.alzheimers.dementia_only:
        return Solution(
            span.years,
            {x: clinical.of(chosen[x], *before) for x in chosen if not chosen[x].scenario.tests},
        )

    onsets = untouched.onsets[TRANSITIONS.index(TO_MCI)]
    diagnosed = onsets * testing.diagnostic_coverage(inputs.csf_rate, inputs.pet_rate)
    none = np.zeros_like(onsets)
    usual = _care(inputs, settings, none, diagnosed, none)
    solved = {x: replace(clinical.of(chosen[x], *before), care=usual) for x in chosen}
    with_tests = {name: each for name, each in chosen.items() if each.scenario.tests}
    if with_tests and (rounds := Rounds(run)).count:
        fullest = max(with_tests.values(), key=lambda each: each.scenario.treats)
        programme = Programme(fullest, flows, rounds)
        # Where all are displaced, the two grids' errors could leave a hair under nothing.
        tests, diagnosed = programme.tests(), np.maximum(diagnosed - programme.displaced_tests(), 0)
        for name, each in with_tests.items():
            treats = each.scenario.treats
            care = _care(
                inputs, settings, tests, diagnosed, programme.courses() if treats else none
            )
            disease = (
                clinical.of(each, *np.add(before, programme.effect())) if treats else solved[name]
            )
            solved[name] = replace(disease, care=care)
    return Solution(span.years, solved)


def _followed(run: Timeline, years: int) -> Timeline:
    return replace(run, end_date=date(int(run.years[-1]) + years, 12, 31)) if years else run


def _care(
    inputs: Inputs, settings: Settings, tests: Floats, diagnosed: Floats, courses: Floats
) -> Care:
    """Each total, split into its kinds."""

    def split(total: Floats, share: float) -> Floats:
        return np.stack([total * share, total * (1 - share)])

    blood = split(tests, testing.blood_positive_chance(settings.testing, has_disease=True))
    second_tests = blood[0] * (settings.testing.confirmation is not None)
    covered = testing.diagnostic_coverage(inputs.csf_rate, inputs.pet_rate)
    return Care(
        blood_tests=blood,
        confirmation_tests=split(second_tests, testing.confirmed_chance(settings.testing, True)),
        diagnostic_tests=split(diagnosed, inputs.csf_rate / covered if covered else 0.0),
        courses=np.multiply.outer(treatment.course_chances(settings.treatment)[1:], courses),
    )
