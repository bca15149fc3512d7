"""The `artifact` block, which is read when an artifact is built."""

from typing import Annotated, Literal

from pydantic import Field

from vivarium_alzheimers.settings.blocks.kinds import MAX_DRAWS, Number, Whole
from vivarium_alzheimers.settings.blocks.sources import Sources


class ArtifactBuild(Sources):
    draws: Annotated[Whole, Field(ge=0, le=MAX_DRAWS)] = 25
    forecast_end_year: Annotated[Whole, Field(ge=2021, le=2100)] = 2050
    entrance: Literal["back_calculation", "calibrated"] = "back_calculation"
    predementia_mortality: Literal["midpoint", "refined"] = "midpoint"
    alzheimers_share: Annotated[Number, Field(gt=0, le=1)] = 1.0
