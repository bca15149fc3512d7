"""The life table for a specification's settings and artifact."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from vivarium_alzheimers.data.choosing import choose_artifact
from vivarium_alzheimers.data.inputs import Draws
from vivarium_alzheimers.model import grid, testing, treatment
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.model.notices import life_table_notices
from vivarium_alzheimers.mslt.projection import FLOWS, Drivers, project, state_names
from vivarium_alzheimers.results.tables import categorical
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.specification import Specification
from vivarium_alzheimers.support.arrays import Floats, Ints
from vivarium_alzheimers.support.errors import InputError


def life_table(
    specification: str | PathLike[str],
    changes: dict[str, object] | None = None,
    draws: Draws = None,
) -> pd.DataFrame:
    """The life table in real people, with the columns of `alzsim mslt`.

    `changes` maps dotted configuration keys to values. `draws` defaults to the specification's.
    """
    return tabulate_specification(
        Specification.read(Path(specification)).changed(changes or {}), draws
    )[0]


def parse_draws(text: str | None) -> Draws:
    if text is None:
        return None
    if text == "all":
        return "all"
    try:
        return [int(number) for number in text.split(",")]
    except ValueError:
        raise InputError(f"--draws takes 'all' or numbers such as 1,2,3, not '{text}'.") from None


def tabulate_specification(
    specification: Specification, draws: Draws
) -> tuple[pd.DataFrame, list[str]]:
    """The table, and notices for the user."""
    settings = specification.settings
    if settings.alzheimers.dementia_only:
        raise InputError("The dementia-only model has no life table. Use forecast.yaml.")
    if settings.alzheimers.whole_population:
        raise InputError("The whole population has no life table. Use forecast.yaml.")
    supply, notices = choose_artifact(specification).source()
    loaded = supply.load(supply.chosen(draws, [settings.input_data.draw]))
    return tabulate(settings, loaded.draws), notices + life_table_notices(settings)


def tabulate(settings: Settings, draws: Sequence[Inputs]) -> pd.DataFrame:
    """All the draws of one location at once."""
    ages, years = np.arange(*settings.testing.ages), settings.time.timeline.years
    counts = _counts(settings, draws)
    # The letters are measure, year, draw, sex and age: the rows run through the years fastest.
    values = np.einsum("mydsa->dmasy", np.stack(list(counts.values())))
    draw, measure, age, sex, year = np.indices(values.shape, dtype=np.int16).reshape(5, -1)

    only = np.zeros(len(draw), dtype=np.int8)
    columns = {
        "location": categorical(only, [draws[0].location]),
        "scenario": categorical(only, [settings.intervention.scenario]),
        "input_draw": np.array([inputs.draw for inputs in draws])[draw],
        "measure": categorical(measure, list(counts)),
        "age": ages[age],
        "sex": categorical(sex, grid.SEXES),
        "event_year": years[year],
        "value": values.ravel(),
    }
    return pd.DataFrame(columns, copy=False)


def susceptible_flows(settings: Settings, inputs: Inputs, scenario: str) -> dict[str, Floats]:
    """Each of `FLOWS` in one draw, by year, sex and age group."""
    counts = _counts(settings.in_scenario(scenario), [inputs])
    none = np.zeros_like(counts["bbbm_tests"])
    return {flow: _by_group(counts.get(flow, none), settings) for flow in FLOWS}


def susceptible_people(settings: Settings, inputs: Inputs) -> Floats:
    """Everyone in the life table, by year, sex and age group. Tests do not change their number."""
    counts = _counts(settings, [inputs])
    return _by_group(np.sum([counts[name] for name in state_names(settings)], axis=0), settings)


def _by_group(counts: Floats, settings: Settings) -> Floats:
    """From the only draw's single years of age."""
    in_group = np.eye(len(grid.AGE_GROUPS))[grid.age_group(np.arange(*settings.testing.ages))]
    return np.asarray(counts[:, 0] @ in_group)


def _counts(settings: Settings, draws: Sequence[Inputs]) -> dict[str, Floats]:
    """By year, draw, sex and age. A last year that is cut short has its share of the flows."""
    counts = project(_drivers(settings, draws, np.arange(*settings.testing.ages)), settings)
    shares = settings.time.timeline.share_of_each_year()
    for flow in counts.keys() & FLOWS:
        counts[flow][1:] *= shares[1:, None, None, None]
    return counts


def _drivers(settings: Settings, draws: Sequence[Inputs], ages: Ints) -> Drivers:
    years, groups = settings.time.timeline.years, grid.age_group(ages)
    mid_years = years + np.float64(0.5)

    def by_age(tables: list[Floats]) -> Floats:
        """From a table for each draw to the axes year (if any), draw, sex and age."""
        return np.stack(tables, axis=-3)[..., groups]

    def susceptible(when: Ints | int) -> Floats:
        people = [x.population.at(when) * (1 - x.all_state_prevalence.at(when)) for x in draws]
        return by_age(people) / grid.GROUP_WIDTH

    # A first year that is cut short reaches only its share of those who are covered. The next
    # year's rise in coverage takes in the rest.
    coverage = testing.coverage(settings, mid_years)
    coverage[0] *= settings.time.timeline.share_of_each_year()[0]
    return Drivers(
        initial=susceptible(settings.mslt.population_year),
        entrants=susceptible(years)[..., 0],
        mortality=by_age([inputs.background_mortality(years) for inputs in draws]),
        onsets=by_age([inputs.entrance.at(years) for inputs in draws]) / grid.GROUP_WIDTH,
        coverage=coverage,
        initiation=treatment.initiation(settings, mid_years),
    )
