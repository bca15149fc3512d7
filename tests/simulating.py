"""Running a specification with changed settings, and making artifacts with changed inputs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from vivarium.engine import InteractiveContext

from vivarium_alzheimers.data.artifact.layout import lay_out
from vivarium_alzheimers.data.artifact.store import write_artifact
from vivarium_alzheimers.data.specified import load_specified
from vivarium_alzheimers.equations.scenarios import solve_scenarios
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.results.expected import result_arrays
from vivarium_alzheimers.results.tables import grid_strata
from vivarium_alzheimers.settings import keypaths
from vivarium_alzheimers.settings.specification import Specification

ROOT = Path(__file__).parent.parent
SPECIFICATIONS = ROOT / "model_specifications"
USA = ROOT / "artifacts" / "united_states_of_america.hdf"

# Users script against these names, so they are spelt out here and not imported.
CAUSE = "alzheimers_disease_and_other_dementias"
BBBM = "alzheimers_blood_based_biomarker_state"
MCI = "alzheimers_mild_cognitive_impairment_state"
DEMENTIA = "alzheimers_disease_state"
STATES = (BBBM, MCI, DEMENTIA)
TO_MCI, TO_DEMENTIA = f"{BBBM}_to_{MCI}", f"{MCI}_to_{DEMENTIA}"
OTHER_CAUSES = "other_causes"
PERSON_TIME, TRANSITIONS = f"person_time_{CAUSE}", f"transition_count_{CAUSE}"
ENTRANTS = "counts_new_simulants"
DISEASE_RESULTS = (PERSON_TIME, TRANSITIONS, ENTRANTS, "deaths", "ylls", "ylds")
TESTING, TREATMENT = "bbbm_testing", "bbbm_testing_and_treatment"
FULL_UPTAKE = {"testing": {"coverage": [[2025, 1]]}, "treatment": {"initiation": [[2025, 1]]}}

SEXES = ("Female", "Male")
AGE_STARTS = np.arange(25, 100, 5)
AGE_GROUPS = (*(f"{age}_to_{age + 4}" for age in AGE_STARTS[:-1]), "95_plus")

HISTORY = (
    *("sex", "birth_time", "entry_time", CAUSE, "is_alive", "death_time", "cause_of_death"),
    *("bbbm_onset_time", "mci_onset_time", "dementia_onset_time"),
)
DISEASE_MODEL = (
    *("Population", "Disease", "Mortality", "Disability"),
    *("DiseaseObserver", "MortalityObserver", "DisabilityObserver"),
)


def settings(
    size=None, until=None, step=None, scenario=None, artifact=None, seed=None, **blocks
) -> dict:
    """A `configuration` block. `until` is the last whole year, or a date as `YYYY-MM-DD`."""
    common = {
        "population.population_size": size,
        "time.step_size": step,
        "intervention.scenario": scenario,
        "input_data.artifact_path": artifact and str(artifact),
        "randomness.random_seed": seed,
    }
    if until:
        end = pd.Timestamp(until if isinstance(until, str) else f"{until}-12-31")
        common["time.end"] = {"year": end.year, "month": end.month, "day": end.day}
    for key, value in common.items():
        if value is not None:
            blocks = keypaths.merge(blocks, keypaths.nest(key, value))
    return blocks


def start(
    configuration: Mapping,
    specification: str | Path = "model_spec.yaml",
    *,
    plus: Sequence = (),
    only: Sequence[str] = (),
) -> InteractiveContext:
    """Ready for its first step, with more components, or with only some of the model's own."""
    assert not (plus and only), "Vivarium takes either instances or names"
    listed = {"vivarium_alzheimers.components": [f"{name}()" for name in only]}
    components = listed if only else list(plus)
    return InteractiveContext(
        SPECIFICATIONS / specification, components, dict(configuration), observe=True
    )


@dataclass(frozen=True)
class Finished:
    """The result tables of a run, and its last state table."""

    results: dict[str, pd.DataFrame]
    people: pd.DataFrame
    #: For each watched attribute: simulants down, and the number of steps taken across.
    steps: dict[str, pd.DataFrame]

    @property
    def scale(self) -> float:
        return self.results["model_scale"]["value"].item()

    @property
    def initial(self) -> pd.DataFrame:
        return self.people[self.people.entry_time == self.people.entry_time.min()]

    @property
    def entrants(self) -> pd.DataFrame:
        return self.people.drop(self.initial.index)

    def total(self, name: str, sub_entity: str | None = None, by=None):
        """A result's sum, or its sums by some columns."""
        table = self.results[name]
        if sub_entity:
            table = table[table.sub_entity == sub_entity]
            assert len(table), f"{name} has no {sub_entity}"
        return table.groupby(by, observed=True)["value"].sum() if by else table["value"].sum()


def run(configuration: Mapping, *specification, columns=(), watch=(), **components) -> Finished:
    """`columns` are kept at the end, besides `HISTORY`, and those in `watch` after every step."""
    simulation = start(configuration, *specification, **components)
    if watch:
        simulation.register_observation(watched=lambda now: now.get_population(list(watch)))
    simulation.run()
    results = simulation.get_results()
    seen = list(results.pop("watched", {}).values())
    steps = {
        name: pd.concat([table[name] for table in seen], axis=1, ignore_index=True)
        for name in watch
    }
    return Finished(results, simulation.get_population([*HISTORY, *columns]), steps)


def read_specification(configuration: Mapping, name: str = "model_spec.yaml") -> Specification:
    return Specification.read(SPECIFICATIONS / name).changed(keypaths.flatten(configuration))


@cache
def usa_inputs():
    return load_specified(read_specification({})).draws[0]


def changed_inputs(**changes):
    """The USA's draw 0 with some `Inputs` changed.

    A table's new value is a `Yearly`, or anything that broadcasts to sex by age group.
    """
    inputs = usa_inputs()
    for name, value in changes.items():
        if isinstance(getattr(inputs, name), Yearly) and not isinstance(value, Yearly):
            value = Yearly(np.array([2025]), value * np.ones((1, len(SEXES), len(AGE_GROUPS))))
        inputs = replace(inputs, **{name: value})
    return inputs


def make_artifact(path: Path, **changes) -> Path:
    """`changed_inputs` as a file with no `metadata.build`."""
    write_artifact(path, lay_out([changed_inputs(**changes)], is_balanced="ad_share" in changes))
    return path


def assert_same_results(first: Finished, second: Finished, names=DISEASE_RESULTS, rtol=0.0):
    for name in names:
        pd.testing.assert_frame_equal(
            first.results[name],
            second.results[name],
            obj=name,
            **({"rtol": rtol, "atol": rtol} if rtol else {"check_exact": True}),
        )


def expected_tables(inputs, settings):
    """The scenario of `settings`, in real people."""
    scenario = settings.intervention.scenario
    solution = solve_scenarios(inputs, settings, [scenario])
    arrays = result_arrays(solution.scenarios[scenario], settings.in_scenario(scenario))
    strata = grid_strata(solution.years)
    return {table.name: table.frame(array, strata) for table, array in arrays.items()}
