"""The life table for a specification's settings and artifact."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from vivarium_alzheimers.data.choosing import choose_artifact
from vivarium_alzheimers.data.inputs import Draws
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.model.notices import life_table_notices
from vivarium_alzheimers.mslt.counts import counts_of
from vivarium_alzheimers.results.tables import categorical
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.specification import Specification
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
    own = settings.in_scenario(settings.intervention.scenario)
    return tabulate(settings, loaded.draws), [*notices, *life_table_notices(own)]


def tabulate(settings: Settings, draws: Sequence[Inputs]) -> pd.DataFrame:
    """All the draws of one location at once, in the scenario that `settings` names."""
    scenario, years = settings.intervention.scenario, settings.time.timeline.years
    counts = counts_of(settings.in_scenario(scenario), draws)
    # The letters are measure, year, draw, sex and age: the rows run through the years fastest.
    values = np.einsum("mydsa->dmasy", np.stack([each.values for each in counts.values()]))
    draw, measure, age, sex, year = np.indices(values.shape, dtype=np.int16).reshape(5, -1)

    only = np.zeros(len(draw), dtype=np.int8)
    columns = {
        "location": categorical(only, [draws[0].location]),
        "scenario": categorical(only, [scenario]),
        "input_draw": np.array([inputs.draw for inputs in draws])[draw],
        "measure": categorical(measure, list(counts)),
        "age": np.stack([each.ages for each in counts.values()])[measure, age],
        "sex": categorical(sex, grid.SEXES),
        "event_year": years[year],
        "value": values.ravel(),
    }
    return pd.DataFrame(columns, copy=False)
