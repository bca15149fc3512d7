"""The `artifact` block, which is read when an artifact is built."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Discriminator, Field, Tag, model_validator

from vivarium_alzheimers.settings.blocks.kinds import (
    MAX_DRAWS,
    Number,
    Probability,
    Quotable,
    Ratio,
    Whole,
    ascending,
    low_then_high,
)
from vivarium_alzheimers.settings.blocks.sources import Sources


def _kind_of_share(value: Any) -> str:
    if not isinstance(value, list | tuple):
        return "number"
    if not value or any(not isinstance(knot, list | tuple) or len(knot) != 2 for knot in value):
        return "unusable"
    return "knots"


_Share = Annotated[Number, Field(gt=0, le=1)]
_Age = Annotated[Number, Field(ge=0, le=125)]
_ShareByAge = Annotated[
    Annotated[_Share, Tag("number")]
    | Annotated[tuple[tuple[_Age, _Share], ...], ascending("age"), Tag("knots")],
    Discriminator(
        _kind_of_share,
        custom_error_type="share",
        custom_error_message="it should be a number, or knots by age like [[60, 0.5], [85, 0.75]]",
    ),
    Quotable,
]


class ArtifactBuild(Sources):
    draws: Annotated[Whole, Field(ge=0, le=MAX_DRAWS)] = 25
    forecast_end_year: Annotated[Whole, Field(ge=2021, le=2100)] = 2050
    entrance: Literal["back_calculation", "calibrated"] = "back_calculation"
    predementia_mortality: Literal["midpoint", "refined"] = "midpoint"
    builtin_round: Literal[2019, 2023] = 2019
    excess_mortality: Literal["cause_specific", "balanced"] = "cause_specific"
    alzheimers_share: _ShareByAge = 1.0
    mci_disability_weight: Probability = 0.021
    hazard_ratio_range: Annotated[tuple[Ratio, Ratio], Quotable, AfterValidator(low_then_high)] = (
        0.4,
        0.6,
    )
    #: None is the location's own.
    csf_rate: Probability | None = None
    pet_rate: Probability | None = None

    @property
    def is_balanced(self) -> bool:
        return self.excess_mortality == "balanced"

    @model_validator(mode="after")
    def _nobody_is_tested_twice(self) -> Self:
        if (self.csf_rate or 0) + (self.pet_rate or 0) > 1:
            raise ValueError("csf_rate and pet_rate add up to more than 1; lower one of them")
        return self
