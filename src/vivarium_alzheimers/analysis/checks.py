"""The model beside its own inputs: dementia's onsets and prevalence, and the population."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vivarium_alzheimers.analysis.pooled import Pooled
from vivarium_alzheimers.data.supply import Supply
from vivarium_alzheimers.equations.scenarios import solve_scenarios
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.model.states import ALL_STATES, DEMENTIA, TO_DEMENTIA, TRANSITIONS
from vivarium_alzheimers.mslt.table import susceptible_people
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.validation import with_changes
from vivarium_alzheimers.support.arrays import Floats, Ints

ONSETS, PREVALENCE, PEOPLE = "dementia_onsets", "dementia_person_years", "people"
#: For the whole population alone.
ADULTS = "adults"
_LARGEST_QUIET_GAP = 0.1


@dataclass(frozen=True)
class Checks:
    """Yearly values, each the mean of the same draws."""

    draws: list[int]
    years: Ints
    #: The equations of this package's own model of people with AD. Its `PEOPLE` are those of
    #: testing age, with the life table's.
    expected: dict[str, Floats]
    #: `i · Y`, `p · Y` and `Y`.
    inputs: dict[str, Floats]
    #: People aged 25 and over at the start.
    adults: float
    settings: Settings
    is_foreign: bool = False

    def furthest(self, name: str) -> tuple[float, int]:
        """The ratio to the input that lies furthest from 1, and its year."""
        found, wanted = self.expected[name], self.inputs[name]
        ratios = np.divide(found, wanted, out=np.ones(len(wanted)), where=wanted > 0)
        worst = np.abs(ratios - 1).argmax()
        return float(ratios[worst]), int(self.years[worst])

    @property
    def warnings(self) -> list[str]:
        texts = {PREVALENCE: self._prevalence_warning, PEOPLE: self._people_warning}
        return [
            text(*self.furthest(name))
            for name, text in texts.items()
            if name in self.expected and abs(self.furthest(name)[0] - 1) > _LARGEST_QUIET_GAP
        ]

    def _prevalence_warning(self, ratio: float, year: int) -> str:
        warning = (
            f"Warning: the model's dementia prevalence is {ratio:.2f} of its own input in {year}."
        )
        build = self.settings.artifact
        if self.is_foreign:
            return warning
        if build.entrance != "calibrated" and not self.settings.alzheimers.dementia_only:
            return (
                f"{warning} Back-calculated entrance does that: for a forecast, use forecast.yaml."
            )
        if not build.is_balanced:
            return (
                f"{warning} Its rates do not sustain it: set artifact.excess_mortality to balanced."
            )
        return warning

    def _people_warning(self, ratio: float, year: int) -> str:
        return (
            f"Warning: the life table and the people with AD add up to {ratio:.2f} of the forecast "
            f"population of testing age in {year}, so tests and needless treatments are too "
            f"{'few' if ratio < 1 else 'many'} then. The life table has no migration, and counts "
            "those who reach testing age from the first year's prevalence."
        )


def check(supply: Supply, draws: Sequence[int], has_life_table: bool) -> Checks:
    settings = with_changes(supply.settings, {"alzheimers.whole_population": False})
    all_inputs = supply.load(draws).draws
    found = [_one_draw(inputs, settings, has_life_table) for inputs in all_inputs]
    expected, wanted = (
        {name: np.mean([each[name] for each in side], axis=0) for name in side[0]}
        for side in zip(*found, strict=True)
    )
    years = settings.time.timeline.years
    adults = float(all_inputs[0].population.at(int(years[0])).sum())
    return Checks(list(draws), years, expected, wanted, adults, settings, supply.is_foreign)


def simulated_lines(simulated: Pooled | None, checks: Checks) -> dict[str, Floats]:
    """The simulation's baseline in the same draws, where it is whole and by year."""
    if simulated is None or simulated.excluded:
        return {}
    lines = {}
    for name in (ONSETS, PREVALENCE):
        values = simulated.by_draw(BASELINE, name)
        if all(draw in values and len(values[draw]) == len(checks.years) for draw in checks.draws):
            lines[name] = np.mean([values[x].sum(axis=(1, 2)) for x in checks.draws], axis=0)
    states = [simulated.by_draw(BASELINE, f"{x.key}_person_years") for x in ALL_STATES]
    if PREVALENCE in lines and all(states):
        by_draw = [np.sum([each[draw] for each in states], axis=(0, 2, 3)) for draw in checks.draws]
        lines[ADULTS] = np.mean(by_draw, axis=0)
    return lines


def _one_draw(
    inputs: Inputs, settings: Settings, has_life_table: bool
) -> tuple[dict[str, Floats], dict[str, Floats]]:
    timeline = settings.time.timeline
    years, share = timeline.years, timeline.share_of_each_year()[:, None, None]
    solved = solve_scenarios(inputs, settings, [BASELINE]).scenarios[BASELINE]
    people = inputs.population.at(years)
    expected = {
        ONSETS: solved.onsets[TRANSITIONS.index(TO_DEMENTIA)],
        PREVALENCE: solved.person_years[DEMENTIA.code],
    }
    wanted = {
        ONSETS: inputs.incidence.at(years) * people * share,
        PREVALENCE: inputs.prevalence.at(years) * people * share,
        ADULTS: people * share,
    }
    if has_life_table:
        groups = grid.age_group(np.arange(*settings.testing.ages))
        of_age = np.bincount(groups, minlength=len(grid.AGE_GROUPS)) / grid.GROUP_WIDTH
        with_disease = solved.person_years.sum(axis=0) / share * of_age
        expected[PEOPLE] = with_disease + susceptible_people(settings, inputs)
        wanted[PEOPLE] = people * of_age
    return _by_year(expected), _by_year(wanted)


def _by_year(tables: dict[str, Floats]) -> dict[str, Floats]:
    return {name: values.sum(axis=(1, 2)) for name, values in tables.items()}
