"""One draw's solution of a case: the equations' tables, the life table, and the population."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from vivarium_alzheimers.equations.scenarios import solve_scenarios
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.mslt.counts import flows_by_scenario
from vivarium_alzheimers.results.expected import result_arrays
from vivarium_alzheimers.settings.timeline import Timeline
from vivarium_alzheimers.solutions import code
from vivarium_alzheimers.solutions.case import Case
from vivarium_alzheimers.solutions.files import Stored
from vivarium_alzheimers.support.arrays import Floats

#: By table and sub-entity: an array by year, sex and age group.
Tables = dict[str, dict[str, Floats]]
LIFE_TABLE, POPULATION = "life_table", "population"


@dataclass(frozen=True)
class Solution:
    """Each scenario's tables, in real people."""

    scenarios: dict[str, Tables]
    follow_years: int = 0

    def to_arrays(self) -> Stored:
        """Under names of the form `scenario/table/sub_entity`."""
        arrays = {
            f"{scenario}/{table}/{name}": values
            for scenario, tables in self.scenarios.items()
            for table, rows in tables.items()
            for name, values in rows.items()
        }
        return arrays, {"scenarios": list(self.scenarios), "follow_years": self.follow_years}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Floats], facts: Mapping[str, Any]) -> "Solution":
        """The facts alone give one with no tables, which still knows what it `covers`."""
        scenarios: dict[str, Tables] = {name: {} for name in facts.get("scenarios", ())}
        for name, values in arrays.items():
            scenario, table, sub_entity = name.split("/")
            scenarios.setdefault(scenario, {}).setdefault(table, {})[sub_entity] = values
        return cls(scenarios, facts.get("follow_years", 0))

    def covers(self, case: Case) -> bool:
        return set(case.scenarios) <= set(self.scenarios) and (
            case.follow_years == self.follow_years
            or (case.follow_years < self.follow_years and ends_with_a_year(case))
        )

    def cut_to(self, case: Case) -> "Solution":
        """Just the scenarios and years of a case that it covers."""
        count = len(case.timeline.years)
        scenarios = {
            scenario: {
                table: {name: values[:count] for name, values in rows.items()}
                for table, rows in self.scenarios[scenario].items()
            }
            for scenario in case.scenarios
        }
        return Solution(scenarios, case.follow_years)


def solve_draw(case: Case, inputs: Inputs) -> Solution:
    """One draw's tables for every scenario. Ask a `Store`, which solves nothing twice."""
    code.require(case.solving_code, code.SOLVING)
    solved = solve_scenarios(inputs, case.settings, case.scenarios, case.follow_years)
    scenarios = {
        name: {
            table.name: dict(zip(table.sub_entities, array, strict=True))
            for table, array in result_arrays(expected, case.settings.in_scenario(name)).items()
        }
        for name, expected in solved.scenarios.items()
    }
    return with_the_susceptible(Solution(scenarios, case.follow_years), case, inputs)


def with_the_susceptible(solution: Solution, case: Case, inputs: Inputs) -> Solution:
    """With each scenario's life table and the population, for a solution of people with AD."""
    people = {POPULATION: {POPULATION: population(inputs, case.timeline)}}
    scenarios = {name: tables | people for name, tables in solution.scenarios.items()}
    if not case.settings.alzheimers.dementia_only:
        flows = flows_by_scenario(case.settings, inputs, scenarios, case.follow_years)
        scenarios = {name: each | {LIFE_TABLE: flows[name]} for name, each in scenarios.items()}
    return replace(solution, scenarios=scenarios)


def population(inputs: Inputs, span: Timeline) -> Floats:
    """The forecast's people by year, sex and age group, times the share of the year that is run."""
    people = inputs.population.at(span.years)
    return np.asarray(people * np.minimum(span.share_of_each_year(), 1)[:, None, None])


def ends_with_a_year(case: Case) -> bool:
    """Whether its last year is whole, as that year is in a longer follow-up."""
    span = case.timeline
    return bool(case.follow_years or span.end == span.years[-1] + 1)
