"""Where a setting does not act quite as a user might read it."""

from collections.abc import Iterator

import numpy as np

from vivarium_alzheimers.model import symptomatic, testing, treatment
from vivarium_alzheimers.settings.blocks.economics import USUAL_INFUSIONS
from vivarium_alzheimers.settings.blocks.intervention import (
    Mslt,
    SymptomaticTreatment,
    Testing,
    Treatment,
)
from vivarium_alzheimers.settings.blocks.scenarios import BUILT_IN, NOUNS
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.timeline import DAYS_PER_YEAR, Timeline
from vivarium_alzheimers.support.formats import listed
from vivarium_alzheimers.support.notices import Notice, note, warning

_LARGEST_QUIET_ROUNDING = 0.2
_LARGEST_QUIET_SHIFT = 0.03
_MOST_QUIET_FALSE_POSITIVES = 0.025
_USUAL_POPULATION_LAG = 2
#: Up to these retest waits, IHME's entrant history comes within about a tenth of the exact one, if
#: the ages of testing span more than two waits.
_CHECKED_WAITS = (3, 5)


def setting_notices(settings: Settings) -> list[Notice]:
    """From the settings of one scenario."""
    found = [*_redefined(settings), *_borrowed(settings), *_rounded_durations(settings)]
    if not settings.scenario.tests:
        return found
    if not (settings.testing.entrant_history or settings.alzheimers.whole_population):
        words = (
            "These figures overstate what screening achieves. They assume that people who take "
            "part are tested as soon as they develop the disease, however recent their last test. "
            "To make them wait their turn, set testing.entrant_history to true."
        )
        found.insert(0, warning("no_test_history", words, "testing.entrant_history"))
    elif not (settings.testing.exact_history or settings.alzheimers.whole_population):
        found = [*_rough_history(settings.testing), *found]
    found += [*shifted_schedule(settings, settings.time.timeline), *_found_twice(settings)]
    if (level := testing.coverage(settings, settings.time.timeline.start)) > 0:
        words = (
            f"Coverage is already {level:.0%} when the run starts, and it starts with nobody "
            "positive or treated. So its first years catch up with everyone who is covered."
        )
        found.append(note("coverage_at_start", words, "testing.coverage"))
    return found


def _rough_history(programme: Testing) -> list[Notice]:
    """An entrant whose drawn last test falls before the first age or offer is tested at once."""
    (first, too_old), waits = programme.ages, programme.retest_years
    if np.less_equal(waits, _CHECKED_WAITS).all() and sum(waits) < too_old - first:
        return []
    words = (
        f"With tests at ages {first}-{too_old - 1}, repeated after {_years(waits)}, these figures "
        "can overstate the people found and the gains several times over, or understate them by a "
        "fifth. The model only guesses when someone who develops the disease was last tested, "
        "which matters with so long a wait or so few ages. To mend that, set "
        "testing.exact_history to true."
    )
    return [warning("rough_test_history", words, "testing.retest_years", "testing.ages")]


def shifted_schedule(settings: Settings, timeline: Timeline) -> list[Notice]:
    """Where rounding a fixed wait to those steps moves a test across the last age of testing."""
    programme, step = settings.testing, timeline.step_days / DAYS_PER_YEAR
    (first, too_old), stated = programme.ages, sum(programme.retest_years) / 2
    fewest, steps = timeline.steps_in(np.array(programme.retest_years))
    is_kept = testing.replays_history(programme) or settings.alzheimers.whole_population
    if not (settings.scenario.tests and is_kept) or fewest < steps or steps == 1:
        return []
    # The first test falls evenly within a step of coming of age.
    acting, meant = (
        np.clip(np.arange(too_old - first, 0, -wait) / step, 0, 1).sum()
        for wait in (steps * step, stated)
    )
    if abs(acting / meant - 1) <= _LARGEST_QUIET_SHIFT:
        return []
    dividing = DAYS_PER_YEAR * stated / max(steps, np.ceil(stated))  # No step is over a year.
    words = (
        f"In steps of {timeline.step_days:g} days, {stated:g} years between tests acts as "
        f"{steps * step:.2f}. So someone who is tested from {first} to {too_old - 1} has "
        f"{acting:.2f} tests on average, and not {meant:.2f}, which "
        f"{'over' if acting > meant else 'under'}states the people found and the gains. To mend "
        f"that, set time.step_size to {np.ceil(1000 * dividing) / 1000:g}."
    )
    return [warning("shifted_schedule", words, "testing.retest_years", "time.step_size")]


def _found_twice(settings: Settings) -> Iterator[Notice]:
    """No rule of entrant history holds a false positive."""
    share = testing.positive_chance(settings.testing, has_disease=False)
    if share > _MOST_QUIET_FALSE_POSITIVES and not settings.alzheimers.whole_population:
        words = (
            f"{share:.0%} of tests in people without the disease end in a false positive. The "
            "model finds and treats those people again if they develop it, though a positive "
            "result should end their testing. So it counts too many true positives: with tests "
            "every 3 to 5 years, by a tenth at 6% and by half at 20%. To check, set "
            "alzheimers.whole_population to true."
        )
        yield warning("found_twice", words, "testing.specificity")


def life_table_notices(settings: Settings) -> list[Notice]:
    """Where these settings take the life table's method past what it was made for."""
    found, start, year = [], settings.time.start.year, settings.mslt.population_year
    if not (settings.mslt.follow_forecast or 0 <= start - year <= _USUAL_POPULATION_LAG):
        words = (
            f"The count of tests among people without the disease starts from the population of "
            f"{year}, but the run starts in {start}. Set mslt.population_year to the year before "
            "the start."
        )
        found.append(note("life_table_year", words, "mslt.population_year"))
    if (np.diff([level for _, level in settings.testing.coverage]) < 0).any():
        words = (
            "Coverage falls in some years, but people without the disease who were once tested "
            "are taken to keep coming back. So tests are overstated from then on."
        )
        found.append(warning("falling_coverage", words, "testing.coverage"))
    with_disease, without = settings.testing.retest_years, settings.susceptible_retest_years
    only_one_changed = (with_disease == Testing().retest_years) != (without == Mslt().retest_years)
    if only_one_changed and with_disease != without:
        words = (
            f"People with the disease are retested after {_years(with_disease)} "
            "(testing.retest_years), but everyone else, who has most of the tests, after "
            f"{_years(without)} (mslt.retest_years). For one interval, set mslt.retest_years to "
            "'testing'."
        )
        found.append(note("two_intervals", words, "testing.retest_years", "mslt.retest_years"))
    return found


def _redefined(settings: Settings) -> Iterator[Notice]:
    """Tables and charts label a built-in name by its usual interventions."""
    name, held = settings.intervention.scenario, settings.scenario.interventions
    if name in BUILT_IN and held != (usual := BUILT_IN[name].interventions):
        nouns = listed([NOUNS[each] for each in held]) or "none of the model's interventions"
        words = (
            f"“{listed(usual).capitalize()}” ({name}) is redefined in this study. Whatever its "
            f"name suggests, it has {nouns}. Another name would make that plain."
        )
        yield warning("redefined_scenario", words, f"scenarios.{name}")


def _borrowed(settings: Settings) -> Iterator[Notice]:
    """Calling a drug or its scenario donanemab leaves the defaults, which are lecanemab's."""
    name, drug = settings.intervention.scenario, settings.symptomatic_treatment
    if not settings.scenario.treats_symptoms or "donanemab" not in (drug.drug or name.lower()):
        return
    usual, economics = SymptomaticTreatment(), settings.economics
    is_lecanemabs = {
        "effect": drug.hazard_ratio == usual.hazard_ratio,
        "dropout": drug.dropout == usual.dropout,
        "length of dosing": drug.dosing_years == usual.dosing_years,
        "number of infusions": economics.symptomatic_infusions == USUAL_INFUSIONS
        and economics.costs.symptomatic_care_year is None,
        "price": drug.drug is None and economics.costs.symptomatic_drug_year is None,
    }
    if borrowed := listed([words for words, is_true in is_lecanemabs.items() if is_true]):
        words = (
            f"The drug in the scenario '{name}' has lecanemab's {borrowed}, as the defaults do. "
            "If it stands for donanemab, copy that drug's own values from licensed_drugs.yaml."
        )
        yield warning("borrowed_values", words, f"scenarios.{name}.symptomatic_treatment")


def _rounded_durations(settings: Settings) -> list[Notice]:
    timeline, drug = settings.time.timeline, settings.treatment
    retest = sum(settings.testing.retest_years) / 2
    stated_and_steps = {}
    if settings.scenario.tests:
        steps = int(timeline.steps_in(np.array(retest)))
        stated_and_steps["testing.retest_years"] = retest, steps
    if settings.scenario.treats_symptoms:
        stated_and_steps |= _symptomatic_steps(settings.symptomatic_treatment, timeline)
    if settings.scenario.treats:
        stated_and_steps |= _treatment_steps(drug, treatment.durations(drug, timeline))
    return [
        note(
            "rounded_duration",
            f"{key} is rounded to whole steps of {timeline.step_days:g} days, so {stated:g} acts "
            f"as {acting:.2g} years. A shorter time.step_size would come closer.",
            key,
            "time.step_size",
        )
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


def _symptomatic_steps(
    drug: SymptomaticTreatment, timeline: Timeline
) -> dict[str, tuple[float, int]]:
    course = symptomatic.course_of(drug, timeline)
    found = {"symptomatic_treatment.waning_years": (drug.waning_years, course.waning)}
    if drug.dosing_years is not None:
        found["symptomatic_treatment.dosing_years"] = drug.dosing_years, course.dosing
    return found


def _years(waits: tuple[float, float]) -> str:
    return " to ".join(dict.fromkeys(f"{years:g}" for years in waits)) + " years"
