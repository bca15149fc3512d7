"""The model beside its own inputs: dementia's onsets and prevalence, and the population."""

from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from vivarium_alzheimers import results
from vivarium_alzheimers.analysis.dataset import by_draw
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.model.states import ALL_STATES, DEMENTIA, TO_DEMENTIA
from vivarium_alzheimers.mslt.counts import susceptible_people
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.solutions.case import Case
from vivarium_alzheimers.solutions.solution import POPULATION, Tables
from vivarium_alzheimers.solutions.store import IN_MEMORY, Store
from vivarium_alzheimers.support.arrays import Floats, Ints
from vivarium_alzheimers.support.notices import Notice, warning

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
    #: testing age, with the life table's, unless that is held to the forecast.
    expected: dict[str, Floats]
    #: What the source's incidence, prevalence and population imply.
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
    def warnings(self) -> list[Notice]:
        texts = {PREVALENCE: self._prevalence_warning, PEOPLE: self._people_warning}
        return [
            text(*self.furthest(name))
            for name, text in texts.items()
            if name in self.expected and abs(self.furthest(name)[0] - 1) > _LARGEST_QUIET_GAP
        ]

    def _prevalence_warning(self, ratio: float, year: int) -> Notice:
        words = (
            f"in {year}, the model has {_apart(ratio)} people with dementia than its source's "
            "prevalence implies."
        )
        build, kind = self.settings.artifact, "prevalence_drift"
        if self.is_foreign:
            return warning(kind, words)
        if build.entrance != "calibrated" and not self.settings.alzheimers.dementia_only:
            mend = "Its new cases are not fitted to the source: for a forecast, use forecast.yaml."
            return warning(kind, f"{words} {mend}", "artifact.entrance")
        if not build.is_balanced:
            mend = "Its rates do not sustain it: set artifact.excess_mortality to balanced."
            return warning(kind, f"{words} {mend}", "artifact.excess_mortality")
        return warning(kind, words)

    def _people_warning(self, ratio: float, year: int) -> Notice:
        return warning(
            "population_drift",
            f"in {year}, the model has {_apart(ratio)} people of testing age than the population "
            f"forecast, so tests and needless treatments are too {'few' if ratio < 1 else 'many'} "
            "then. It counts no migrants among people without the disease, and counts those who "
            "reach testing age roughly. To mend that, set mslt.follow_forecast to true and "
            "mslt.remove_from to all_states.",
            "mslt.follow_forecast",
            "mslt.remove_from",
        )


def check(case: Case, store: Store = IN_MEMORY) -> Checks:
    """Of the baseline in the case's draws, from its stored solutions where it has them."""
    testing = [x for x in map(case.settings.in_scenario, case.scenarios) if x.scenario.tests]
    with_life_table = None
    if case.settings.alzheimers.whole_population:
        case = case.changed({"alzheimers.whole_population": False})
    elif testing and not case.settings.mslt.follow_forecast:
        with_life_table = testing[0]
    case = replace(case, scenarios=[BASELINE], central_draw=None, follow_years=0)
    settings, years = case.settings, case.settings.time.timeline.years
    inputs = dict(zip(case.draws, case.inputs(case.draws), strict=True))
    found = [
        _one_draw(solution.scenarios[BASELINE], inputs[draw], case, with_life_table)
        for draw, solution in store.solutions(case)
    ]
    expected, wanted = (
        {name: np.mean([each[name] for each in side], axis=0) for name in side[0]}
        for side in zip(*found, strict=True)
    )
    adults = float(inputs[case.draws[0]].population.at(int(years[0])).sum())
    return Checks(list(inputs), years, expected, wanted, adults, settings, case.source.is_foreign)


def simulated_lines(simulation: xr.Dataset | None, checks: Checks) -> dict[str, Floats]:
    """The simulation's baseline in the same draws, where it is whole and by year."""
    if simulation is None or simulation.attrs["excluded"]:
        return {}
    lines = {}
    for name in (ONSETS, PREVALENCE):
        values = by_draw(simulation, BASELINE, name)
        if all(draw in values and len(values[draw]) == len(checks.years) for draw in checks.draws):
            lines[name] = np.mean([values[x].sum(axis=(1, 2)) for x in checks.draws], axis=0)
    states = [by_draw(simulation, BASELINE, f"{x.key}_person_years") for x in ALL_STATES]
    if PREVALENCE in lines and all(states):
        adults = [np.sum([each[draw] for each in states], axis=(0, 2, 3)) for draw in checks.draws]
        lines[ADULTS] = np.mean(adults, axis=0)
    return lines


def _one_draw(
    tables: Tables, inputs: Inputs, case: Case, with_life_table: Settings | None
) -> tuple[dict[str, Floats], dict[str, Floats]]:
    run = case.settings.time.timeline
    years, people = run.years, tables[POPULATION][POPULATION]
    person_years = tables[results.PERSON_TIME]
    expected = {
        ONSETS: tables[results.TRANSITION_COUNT][TO_DEMENTIA.name],
        PREVALENCE: person_years[DEMENTIA.name],
    }
    wanted = {
        ONSETS: inputs.incidence.at(years) * people,
        PREVALENCE: inputs.prevalence.at(years) * people,
        ADULTS: people,
    }
    if with_life_table:
        share = run.share_of_each_year()[:, None, None]
        groups = grid.age_group(np.arange(*with_life_table.testing.ages))
        of_age = np.bincount(groups, minlength=len(grid.AGE_GROUPS)) / grid.GROUP_WIDTH
        with_disease = np.sum(list(person_years.values()), axis=0) / share * of_age
        expected[PEOPLE] = with_disease + susceptible_people(with_life_table, inputs)
        wanted[PEOPLE] = inputs.population.at(years) * of_age
    return _by_year(expected), _by_year(wanted)


def _by_year(tables: dict[str, Floats]) -> dict[str, Floats]:
    return {name: values.sum(axis=(1, 2)) for name, values in tables.items()}


def _apart(ratio: float) -> str:
    return f"{abs(ratio - 1):.0%} {'fewer' if ratio < 1 else 'more'}"
