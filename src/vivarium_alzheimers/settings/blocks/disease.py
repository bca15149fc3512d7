"""The `alzheimers` block: how long each state lasts, and who is simulated."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from vivarium_alzheimers.settings.blocks.kinds import Block, Number, Quotable


class BbbmDwell(Block):
    distribution: Literal["gamma", "weibull"] = "gamma"
    shape: Annotated[Number, Field(ge=0.2, le=100_000)] = 468.75
    scale: Annotated[Number, Field(gt=0)] = 0.008

    @property
    def mean(self) -> float:
        if self.distribution == "gamma":
            return self.shape * self.scale
        return self.scale * math.gamma(1 + 1 / self.shape)

    @model_validator(mode="after")
    def _has_a_possible_mean(self) -> Self:
        if not 0.1 <= round(self.mean, 9) <= 40:
            raise ValueError(
                f"a {self.distribution} with shape {self.shape:g} and scale {self.scale:g} has a "
                f"mean of {self.mean:.3g} years, outside 0.1 to 40. Give both shape and "
                "scale; the scale is in years, and is not a rate"
            )
        return self


_StageYears = Annotated[Number, Field(ge=0.1, le=40)]
_Weight = Annotated[Number, Field(gt=0, le=1000)]
_BySeverity = Annotated[tuple[_Weight, _Weight, _Weight], Quotable]


class Severity(Block):
    """Mild, moderate and severe dementia. The weights are relative: only their ratios matter."""

    #: Mean years to the next severity, with no deaths.
    mild_years: _StageYears = 2.25
    moderate_years: _StageYears = 2.97
    excess_mortality: _BySeverity = (1.92, 2.85, 8.52)
    disability: _BySeverity = (0.069, 0.377, 0.449)


class Alzheimers(Block):
    bbbm_dwell: BbbmDwell = BbbmDwell()
    mci_years: _StageYears = 3.25
    severity: Severity | None = None
    dementia_only: bool = False
    whole_population: bool = False

    @model_validator(mode="after")
    def _simulates_one_population(self) -> Self:
        if self.dementia_only and self.whole_population:
            raise ValueError(
                "dementia_only and whole_population cannot both be true: the first simulates only "
                "people with dementia, and the second everyone. Set one of them to false"
            )
        return self
