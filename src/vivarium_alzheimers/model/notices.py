"""Where a setting does not act quite as a user might read it."""

import numpy as np

from vivarium_alzheimers.model import testing, treatment
from vivarium_alzheimers.settings.blocks.intervention import Mslt, Testing, Treatment
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.timeline import DAYS_PER_YEAR

_LARGEST_QUIET_ROUNDING = 0.2
_USUAL_POPULATION_LAG = 2


def setting_notices(settings: Settings) -> list[str]:
    """For a scenario that tests. The baseline has none."""
    if not settings.scenario.tests:
        return []
    found = _rounded_durations(settings)
    if (level := testing.coverage(settings, settings.time.timeline.start)) > 0:
        found.append(
            f"Coverage is already {level:.0%} when the run starts, and it starts with nobody "
            "positive or treated. So its first years catch up with everyone who is covered."
        )
    return found


def life_table_notices(settings: Settings) -> list[str]:
    """Where these settings take the life table's method past what it was made for."""
    found, start, year = [], settings.time.start.year, settings.mslt.population_year
    if not 0 <= start - year <= _USUAL_POPULATION_LAG:
        found.append(
            f"The life table starts from the population of {year}, but the run starts in {start}. "
            "Set mslt.population_year to the year before the start."
        )
    if (np.diff([level for _, level in settings.testing.coverage]) < 0).any():
        found.append(
            "Coverage falls in some years, but the life table goes on retesting everyone whom it "
            "has tested, so it overstates tests from then on."
        )
    with_disease, without = settings.testing.retest_years, settings.susceptible_retest_years
    only_one_changed = (with_disease == Testing().retest_years) != (without == Mslt().retest_years)
    if only_one_changed and with_disease != without:
        found.append(
            f"People with AD are retested after {_years(with_disease)} (testing.retest_years), but "
            f"everyone else, who has most of the tests, after {_years(without)} "
            "(mslt.retest_years). For one interval, set mslt.retest_years to 'testing'."
        )
    return found


def _rounded_durations(settings: Settings) -> list[str]:
    timeline, drug = settings.time.timeline, settings.treatment
    retest = sum(settings.testing.retest_years) / 2
    stated_and_steps = {"testing.retest_years": (retest, int(timeline.steps_in(np.array(retest))))}
    if settings.scenario.treats:
        stated_and_steps |= _treatment_steps(drug, treatment.durations(drug, timeline))
    return [
        f"{key} is rounded to whole steps of {timeline.step_days:g} days, so {stated:g} acts as "
        f"{acting:.2g} years. A shorter time.step_size would come closer."
        for key, (stated, steps) in stated_and_steps.items()
        if abs((acting := steps * timeline.step_days / DAYS_PER_YEAR) - stated)
        > _LARGEST_QUIET_ROUNDING * stated
    ]


def _treatment_steps(drug: Treatment, steps: treatment.Durations) -> dict[str, tuple[float, int]]:
    return {
        "treatment.wait_years": (drug.wait_years, steps.waiting),
        "treatment.full_effect_years": (drug.full_effect_years, steps.full[drug.course_months]),
        "treatment.waning_years": (drug.waning_years, steps.waning[drug.course_months]),
    }


def _years(waits: tuple[float, float]) -> str:
    return " to ".join(dict.fromkeys(f"{years:g}" for years in waits)) + " years"
