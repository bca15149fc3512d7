"""The model's settings: one validated object for each block, and the home of every default."""

from dataclasses import dataclass
from datetime import date
from functools import cache
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

import numpy as np
import yaml
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    model_validator,
)

from vivarium_alzheimers.model.dwell import Dwell, Gamma, Weibull
from vivarium_alzheimers.model.grid import FIRST_AGE, LAST_AGE, Floats
from vivarium_alzheimers.model.timeline import Timeline

MAX_SEED = 2**32 - 1
MAX_DRAWS = 1_000
MAX_ROWS = 25_000_000
_LONGEST_QUOTED_LIST = 10_000


def _no_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("it should be a number")
    return value


def _unquote_list(value: Any) -> Any:
    """Lists may be quoted, since psimulate reads a bare list as alternatives."""
    if not (isinstance(value, str) and value.lstrip().startswith("[")):
        return value
    if len(value) > _LONGEST_QUOTED_LIST:
        raise ValueError(f"a quoted list may have at most {_LONGEST_QUOTED_LIST:,} characters")
    try:
        return yaml.safe_load(value)
    except (yaml.YAMLError, RecursionError):
        raise ValueError("the quoted list cannot be read; check its brackets") from None


def _one_or_many(value: Any) -> Any:
    value = _unquote_list(value)
    return [value] if isinstance(value, str) else value


def _ascending_years(knots: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    if not knots:
        raise ValueError("it needs at least one [year, value] knot")
    for (earlier, _), (later, _) in pairwise(knots):
        if later <= earlier:
            raise ValueError(f"the knots' years must ascend, but {later:g} follows {earlier:g}")
    return knots


def _low_then_high(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[0] > pair[1]:
        raise ValueError("the range is reversed; put the smaller number first")
    return pair


def _age_limits(ages: tuple[int, int]) -> tuple[int, int]:
    if not FIRST_AGE <= ages[0] < ages[1] <= LAST_AGE:
        raise ValueError(
            f"the limits must ascend and lie within the data's ages, {FIRST_AGE} to {LAST_AGE}"
        )
    return ages


def _key_or_ratio(value: Any) -> str | float:
    try:
        ratio = float(_no_boolean(value))
    except (TypeError, ValueError, OverflowError):
        if isinstance(value, str):
            return value
        raise ValueError("it should be an artifact key or a number") from None
    if not 0 <= ratio <= 100:
        raise ValueError("a hazard ratio should be between 0 and 100")
    return ratio


Number = Annotated[float, BeforeValidator(_no_boolean)]
Whole = Annotated[int, BeforeValidator(_no_boolean)]
Probability = Annotated[Number, Field(ge=0, le=1)]
Years = Annotated[Number, Field(ge=0, le=100)]
CalendarYear = Annotated[Whole, Field(ge=1950, le=2200)]
Quotable = BeforeValidator(_unquote_list)
Knots = Annotated[
    tuple[tuple[Annotated[Number, Field(ge=1900, le=2300)], Probability], ...],
    Quotable,
    AfterValidator(_ascending_years),
]
FileName = Annotated[str, Field(min_length=1)]
WholeWait = Annotated[Whole, Field(ge=1, le=75)]


def level_at(knots: Knots, time: Floats | float) -> Floats:
    """A curve that is linear between its knots and flat outside them."""
    years, levels = zip(*knots, strict=True)
    return np.asarray(np.interp(time, years, levels))


class Block(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Day(Block):
    year: CalendarYear
    month: Annotated[Whole, Field(ge=1, le=12)]
    day: Annotated[Whole, Field(ge=1, le=31)]

    @property
    def as_date(self) -> date:
        return date(self.year, self.month, self.day)

    @model_validator(mode="after")
    def _exists(self) -> Self:
        date(self.year, self.month, self.day)
        return self


class Time(Block):
    start: Day = Day(year=2025, month=1, day=1)
    end: Day = Day(year=2100, month=12, day=31)
    step_size: Annotated[Number, Field(ge=1, le=366)] = 183
    standard_step_size: None = None

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.end.as_date <= self.start.as_date:
            raise ValueError(
                f"the end, {self.end.as_date}, must come after the start, {self.start.as_date}"
            )
        return self

    @property
    def timeline(self) -> Timeline:
        return Timeline(self.start.as_date, self.end.as_date, self.step_size)


class Population(Block):
    population_size: Annotated[Whole, Field(ge=1)] = 20_000
    # Stock components read these three. Other values would cut ages out of the model.
    initialization_age_min: Annotated[Number, Field(ge=0, le=FIRST_AGE)] = 0
    initialization_age_max: Annotated[Number, Field(ge=LAST_AGE)] = 125
    untracking_age: None = None


class InputData(Block):
    artifact_path: str | None = None
    input_draw_number: Annotated[Whole, Field(ge=0)] | None = 0
    artifact_filter_term: None = None

    @property
    def draw(self) -> int:
        return self.input_draw_number or 0


class Randomness(Block):
    random_seed: Annotated[Whole, Field(ge=0, le=MAX_SEED)] = 0
    additional_seed: int | str | None = None
    map_size: Annotated[Whole, Field(ge=1)] | None = None
    key_columns: tuple[str, ...] = ()
    rate_conversion_type: Literal["linear", "exponential"] | None = None


@dataclass(frozen=True)
class Scenario:
    tests: bool
    treats: bool


BASELINE = "baseline"
SCENARIOS = {
    BASELINE: Scenario(tests=False, treats=False),
    "bbbm_testing": Scenario(tests=True, treats=False),
    "bbbm_testing_and_treatment": Scenario(tests=True, treats=True),
}


class Intervention(Block):
    scenario: Literal["baseline", "bbbm_testing", "bbbm_testing_and_treatment"] = "baseline"


@cache
def _dwell(distribution: str, shape: float, scale: float) -> Dwell:
    return {"gamma": Gamma, "weibull": Weibull}[distribution](shape, scale)


class BbbmDwell(Block):
    distribution: Literal["gamma", "weibull"] = "gamma"
    shape: Annotated[Number, Field(ge=0.2, le=100_000)] = 468.75
    scale: Annotated[Number, Field(gt=0)] = 0.008

    @property
    def dwell(self) -> Dwell:
        return _dwell(self.distribution, self.shape, self.scale)

    @model_validator(mode="after")
    def _has_a_possible_mean(self) -> Self:
        if not 0.1 <= self.dwell.mean <= 40:
            raise ValueError(
                f"a {self.distribution} with shape {self.shape:g} and scale {self.scale:g} has a "
                f"mean of {self.dwell.mean:.3g} years, outside 0.1 to 40. Give both shape and "
                "scale; the scale is in years, and is not a rate"
            )
        return self


class Alzheimers(Block):
    bbbm_dwell: BbbmDwell = BbbmDwell()
    mci_years: Annotated[Number, Field(ge=0.1, le=40)] = 3.25
    dementia_only: bool = False


class Testing(Block):
    ages: Annotated[tuple[Whole, Whole], Quotable, AfterValidator(_age_limits)] = (65, 80)
    coverage: Knots = ((2027, 0), (2030.5, 0.1), (2045, 0.5), (2055, 0.6))
    sensitivity: Probability = 0.9
    specificity: Probability = 0.998
    retest_years: Annotated[tuple[Years, Years], Quotable, AfterValidator(_low_then_high)] = (3, 3)
    entrant_history: bool = False


class Treatment(Block):
    initiation: Knots = ((2027, 0), (2035.5, 0.3), (2100, 0.8))
    hazard_ratio: Annotated[str | float, BeforeValidator(_key_or_ratio)] = "treatment.relative_risk"
    wait_years: Years = 0.5
    completion: Probability = 0.9
    course_months: Annotated[Whole, Field(ge=1, le=120)] = 9
    full_effect_years: Years = 6
    waning_years: Years = 11

    @model_validator(mode="after")
    def _can_be_discontinued(self) -> Self:
        if self.course_months == 1 and self.completion < 1:
            raise ValueError("a course of one month cannot be cut short; set completion to 1")
        return self


class Mslt(Block):
    population_year: CalendarYear = 2023
    retest_years: Annotated[
        tuple[WholeWait, WholeWait], Quotable, AfterValidator(_low_then_high)
    ] = (3, 5)
    remove_from: Literal["untested", "all_states"] = "untested"


class ArtifactBuild(Block):
    location: Annotated[str, Field(min_length=1, max_length=200)] = "United States of America"
    draws: Annotated[Whole, Field(ge=0, le=MAX_DRAWS)] = 25
    forecast_end_year: Annotated[Whole, Field(ge=2021, le=2100)] = 2050
    entrance: Literal["back_calculation", "calibrated"] = "back_calculation"
    predementia_mortality: Literal["midpoint", "refined"] = "midpoint"
    alzheimers_share: Annotated[Number, Field(gt=0, le=1)] = 1.0
    source: Literal["builtin", "vivarium_inputs"] = "builtin"
    gbd_results: Annotated[tuple[FileName, ...] | None, BeforeValidator(_one_or_many)] = None
    gbd_year: CalendarYear | None = None
    population: FileName | None = None
    all_cause_mortality: FileName | None = None
    location_id: Annotated[Whole, Field(ge=1)] | None = None


class Settings(Block):
    """Everything under `configuration` that the model reads."""

    input_data: InputData = InputData()
    randomness: Randomness = Randomness()
    time: Time = Time()
    population: Population = Population()
    intervention: Intervention = Intervention()
    alzheimers: Alzheimers = Alzheimers()
    testing: Testing = Testing()
    treatment: Treatment = Treatment()
    mslt: Mslt = Mslt()
    artifact: ArtifactBuild = ArtifactBuild()

    @property
    def scenario(self) -> Scenario:
        return SCENARIOS[self.intervention.scenario]

    @model_validator(mode="after")
    def _scenario_fits_the_model(self) -> Self:
        if self.alzheimers.dementia_only and self.scenario.tests:
            raise ValueError(
                f"The dementia-only model has no testing or treatment, so it cannot run the "
                f"scenario '{self.intervention.scenario}'. Use 'baseline', or model_spec.yaml"
            )
        return self
