"""All of the model's settings as one object."""

from typing import Self

from pydantic import model_validator

from vivarium_alzheimers.settings.blocks.artifact import ArtifactBuild
from vivarium_alzheimers.settings.blocks.disease import Alzheimers
from vivarium_alzheimers.settings.blocks.economics import Economics
from vivarium_alzheimers.settings.blocks.intervention import (
    SCENARIOS,
    Intervention,
    Mslt,
    Scenario,
    Testing,
    Treatment,
)
from vivarium_alzheimers.settings.blocks.kinds import Block
from vivarium_alzheimers.settings.blocks.run import InputData, Population, Randomness, Time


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
    economics: Economics = Economics()

    @property
    def scenario(self) -> Scenario:
        return SCENARIOS[self.intervention.scenario]

    @property
    def susceptible_retest_years(self) -> tuple[float, float]:
        waits = self.mslt.retest_years
        return self.testing.retest_years if waits == "testing" else waits

    def in_scenario(self, scenario: str) -> Self:
        chosen = Intervention.model_validate({"scenario": scenario})
        return self.model_copy(update={"intervention": chosen})

    @model_validator(mode="after")
    def _life_table_can_follow(self) -> Self:
        if self.susceptible_retest_years[0] < 1:
            raise ValueError(
                "The life table tests at most once a year, so mslt.retest_years cannot follow a "
                "testing.retest_years of less than 1. Give it whole years, such as [1, 1]"
            )
        return self

    @model_validator(mode="after")
    def _scenario_fits_the_model(self) -> Self:
        if self.alzheimers.dementia_only and self.scenario.tests:
            raise ValueError(
                f"The dementia-only model has no testing or treatment, so it cannot run the "
                f"scenario '{self.intervention.scenario}'. Use 'baseline', or model_spec.yaml"
            )
        return self
