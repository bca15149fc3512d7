"""From arrays to tables with Vivarium's result columns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from vivarium_alzheimers import results
from vivarium_alzheimers.model import grid, states
from vivarium_alzheimers.model.grid import CAUSE
from vivarium_alzheimers.model.states import DEMENTIA, DISABLING, STATES, SUSCEPTIBLE, TRANSITIONS
from vivarium_alzheimers.settings.blocks.economics import SEVERITIES
from vivarium_alzheimers.support.arrays import Floats, Ints


@dataclass(frozen=True)
class ResultTable:
    """A result's labels. `entities` has one name for all sub-entities, or one for each."""

    name: str
    measure: str
    entity_type: str
    entities: tuple[str, ...]
    sub_entities: tuple[str, ...]
    #: The key under `stratification.excluded_categories` that drops sub-entities.
    category: str = ""

    def position(self, sub_entity: str) -> int:
        return self.sub_entities.index(sub_entity)

    def frame(self, values: Floats, strata: Mapping[str, Sequence[Any] | Ints]) -> pd.DataFrame:
        """`values` has an axis for the sub-entity, and then one for each of `strata`."""
        sub_entity, *positions = np.indices(values.shape).reshape(values.ndim, -1)
        count = len(self.sub_entities)
        labels = ([self.measure], [self.entity_type], self.entities, self.sub_entities)
        columns = {
            name: _column(list(names) * (count // len(names)), sub_entity)
            for name, names in zip(results.LABELS, labels, strict=True)
        }
        for (name, names), position in zip(strata.items(), positions, strict=True):
            columns[name] = _column(names, position)
        return pd.DataFrame(columns | {"value": values.ravel()})


def _column(names: Sequence[Any] | Ints, positions: Ints) -> Any:
    if isinstance(names, np.ndarray):
        return names[positions]
    categories = list(dict.fromkeys(names))
    codes = np.array([categories.index(name) for name in names], dtype=np.int8)
    return categorical(codes[positions], categories)


def categorical(codes: Any, categories: Sequence[str] | pd.CategoricalDtype) -> pd.Categorical:
    """Labels from an array of their positions."""
    if not isinstance(categories, pd.CategoricalDtype):
        categories = pd.CategoricalDtype(list(categories))
    return pd.Categorical.from_codes(codes, dtype=categories, validate=False)  # type: ignore[call-arg]


def grid_strata(years: Ints) -> dict[str, Sequence[Any] | Ints]:
    """The labels of the model's own axes, in their order."""
    return {"event_year": years, "sex": grid.SEXES, "age_group": grid.AGE_GROUPS}


_FATAL = (DEMENTIA.name, grid.OTHER_CAUSES)

PERSON_TIME = ResultTable(
    results.PERSON_TIME, "person_time", "cause", (CAUSE,), states.names(STATES), CAUSE
)
TRANSITION_COUNT = ResultTable(
    results.TRANSITION_COUNT,
    "transition_count",
    "cause",
    (CAUSE,),
    states.names(TRANSITIONS),
    f"transition_{CAUSE}",
)
NEW_SIMULANTS = ResultTable(
    results.NEW_SIMULANTS, results.NEW_SIMULANTS, "cause", (CAUSE,), states.names(STATES)
)
DEATHS = ResultTable(results.DEATHS, "deaths", "cause", _FATAL, _FATAL, "cause_of_death")
YLLS = ResultTable(results.YLLS, "ylls", "cause", _FATAL, _FATAL, "cause_of_death")
YLDS = ResultTable(
    results.YLDS,
    "ylds",
    "cause",
    (*[CAUSE] * len(DISABLING), grid.ALL_CAUSES),
    (*states.names(DISABLING), grid.ALL_CAUSES),
    "disability",
)


#: Written only for the whole population.
EMIGRANTS = ResultTable(
    results.EMIGRANTS, results.EMIGRANTS, "cause", (CAUSE,), (SUSCEPTIBLE.name,)
)


def with_rows(
    table: ResultTable, rows: tuple[states.State, ...] | tuple[states.Transition, ...]
) -> ResultTable:
    """A table by state or by transition, for those that one model has."""
    return replace(table, sub_entities=states.names(rows))


def testing_table(name: str, entity: str, *sub_entities: str) -> ResultTable:
    return ResultTable(name, name, "testing", (entity,), sub_entities)


BBBM_TESTS = testing_table(results.BBBM_TESTS, "bbbm_testing", "positive", "negative")
DIAGNOSTIC_TESTS = testing_table(results.DIAGNOSTIC_TESTS, "baseline_testing", "csf", "pet")
#: Written only where `testing.confirmation` is set.
CONFIRMATION_TESTS = testing_table(
    results.CONFIRMATION_TESTS, "confirmation_testing", "confirmed", "not_confirmed"
)
#: Written only for the whole population: the part of the other tables' counts that is owed to
#: people who were susceptible when tested. A false positive is one that stands after confirmation.
AMONG_SUSCEPTIBLE = testing_table(
    results.AMONG_SUSCEPTIBLE,
    "bbbm_testing",
    *("bbbm_tests", "confirmation_tests", "false_positives", "treatments", "treatment_months"),
)


def _treatment_table(name: str, measure: str, entity: str, *sub_entities: str) -> ResultTable:
    return ResultTable(name, measure, "treatment", (entity,), sub_entities)


#: The presymptomatic drug's months, in the year when each is taken, by the age at the start.
MONTHS_TAKEN = _treatment_table(results.MONTHS_TAKEN, results.MONTHS_TAKEN, "treatment", "months")
#: Written only with severities.
SEVERITY_TIME = ResultTable(results.SEVERITY_TIME, "person_time", "cause", (CAUSE,), SEVERITIES)
#: These are written only in a scenario that has the intervention.
SYMPTOMATIC_STARTS = _treatment_table(
    results.SYMPTOMATIC_STARTS,
    results.SYMPTOMATIC_STARTS,
    "symptomatic_treatment",
    "started",
    "denied",
)
SYMPTOMATIC_TIME = _treatment_table(
    results.SYMPTOMATIC_TIME, "person_time", "symptomatic_treatment", "on_drug"
)
RISK_REDUCTION_TIME = _treatment_table(
    results.RISK_REDUCTION_TIME, "person_time", "risk_reduction", "covered"
)
#: From the equations alone: those whom risk reduction has kept from the disease. Their deaths
#: and YLLs are among those from other causes.
SPARED_TIME = _treatment_table(results.SPARED_TIME, "person_time", "risk_reduction", "spared")


def treatment_duration(course_months: int) -> ResultTable:
    name, months = results.TREATMENT_DURATION, tuple(map(str, range(1, course_months + 1)))
    return ResultTable(name, name, "treatment", ("treatment",), months)


#: Those with fixed rows, by name.
TABLES = {x.name: x for x in list(globals().values()) if isinstance(x, ResultTable)}
