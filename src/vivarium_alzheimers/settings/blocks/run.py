"""The blocks that Vivarium reads too: time, population, input data and randomness."""

from datetime import date
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from vivarium_alzheimers.settings.blocks.kinds import (
    FIRST_AGE,
    LAST_AGE,
    MAX_SEED,
    Block,
    CalendarYear,
    Number,
    Whole,
)
from vivarium_alzheimers.settings.timeline import Timeline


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
