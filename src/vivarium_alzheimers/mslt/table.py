"""The life table for a specification's settings and artifact."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from vivarium_alzheimers.data.artifact.load import available_draws
from vivarium_alzheimers.data.specified import load_specified, open_artifact
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.curves import level_at
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.mslt.projection import FLOWS, Drivers, project
from vivarium_alzheimers.results.tables import categorical
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.specification import Specification
from vivarium_alzheimers.support.arrays import Floats, Ints
from vivarium_alzheimers.support.errors import InputError

Draws = Sequence[int] | Literal["all"] | None
_USUAL_POPULATION_LAG = 2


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
        raise InputError("The dementia-only model has no life table. Use model_spec.yaml.")
    if draws == "all":
        draws = available_draws(open_artifact(specification))
    if draws is not None and (isinstance(draws, str) or not 0 < len(set(draws)) == len(draws)):
        raise InputError("The draws should be 'all', or draw numbers with none repeated.")
    loaded = load_specified(specification, draws)
    return tabulate(settings, loaded.draws), loaded.notices + notices(settings)


def notices(settings: Settings) -> list[str]:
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
    return found


def tabulate(settings: Settings, draws: Sequence[Inputs]) -> pd.DataFrame:
    """All the draws of one location at once."""
    timeline, ages = settings.time.timeline, np.arange(*settings.testing.ages)
    counts = project(_drivers(settings, draws, ages), settings.mslt, settings.testing.specificity)
    # The first year tests everyone who is covered at the start, however little of it is left.
    for flow in FLOWS:
        counts[flow][1:] *= timeline.share_of_each_year()[1:, None, None, None]
    values = np.stack(list(counts.values())).transpose(2, 0, 4, 3, 1)
    draw, measure, age, sex, year = np.indices(values.shape, dtype=np.int16).reshape(5, -1)

    only = np.zeros(len(draw), dtype=np.int8)
    columns = {
        "location": categorical(only, [draws[0].location]),
        "scenario": categorical(only, [settings.intervention.scenario]),
        "input_draw": np.array([inputs.draw for inputs in draws])[draw],
        "measure": categorical(measure, list(counts)),
        "age": ages[age],
        "sex": categorical(sex, grid.SEXES),
        "event_year": timeline.years[year],
        "value": values.ravel(),
    }
    return pd.DataFrame(columns, copy=False)


def _drivers(settings: Settings, draws: Sequence[Inputs], ages: Ints) -> Drivers:
    years, groups = settings.time.timeline.years, grid.age_group(ages)
    mid_years = years + np.float64(0.5)

    def by_age(tables: list[Floats]) -> Floats:
        """From a table for each draw to the axes year (if any), draw, sex and age."""
        return np.stack(tables, axis=-3)[..., groups]

    def susceptible(when: Ints | int) -> Floats:
        people = [x.population.at(when) * (1 - x.all_state_prevalence.at(when)) for x in draws]
        return by_age(people) / grid.GROUP_WIDTH

    return Drivers(
        initial=susceptible(settings.mslt.population_year),
        entrants=susceptible(years)[..., 0],
        mortality=by_age([inputs.background_mortality(years) for inputs in draws]),
        onsets=by_age([inputs.entrance.at(years) for inputs in draws]) / grid.GROUP_WIDTH,
        coverage=level_at(settings.testing.coverage, mid_years) * settings.scenario.tests,
        initiation=level_at(settings.treatment.initiation, mid_years) * settings.scenario.treats,
    )
