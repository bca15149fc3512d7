"""All of the model's settings as one object."""

from typing import Self

from pydantic import model_validator

from vivarium_alzheimers.settings.blocks.artifact import ArtifactBuild
from vivarium_alzheimers.settings.blocks.disease import Alzheimers
from vivarium_alzheimers.settings.blocks.economics import Economics
from vivarium_alzheimers.settings.blocks.intervention import (
    Intervention,
    Mslt,
    RiskReduction,
    SymptomaticTreatment,
    Testing,
    Treatment,
)
from vivarium_alzheimers.settings.blocks.kinds import Block
from vivarium_alzheimers.settings.blocks.run import InputData, Population, Randomness, Time
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE, BUILT_IN, Scenario, Scenarios
from vivarium_alzheimers.settings.keypaths import merge
from vivarium_alzheimers.support.errors import InputError, did_you_mean


class Settings(Block):
    """Everything under `configuration` that the model reads."""

    input_data: InputData = InputData()
    randomness: Randomness = Randomness()
    time: Time = Time()
    population: Population = Population()
    intervention: Intervention = Intervention()
    scenarios: Scenarios = None
    alzheimers: Alzheimers = Alzheimers()
    testing: Testing = Testing()
    treatment: Treatment = Treatment()
    symptomatic_treatment: SymptomaticTreatment = SymptomaticTreatment()
    risk_reduction: RiskReduction = RiskReduction()
    mslt: Mslt = Mslt()
    artifact: ArtifactBuild = ArtifactBuild()
    economics: Economics = Economics()

    @property
    def scenario(self) -> Scenario:
        """The interventions of `intervention.scenario`. `in_scenario` gives their values."""
        return self.scenario_named(self.intervention.scenario)

    @property
    def scenario_names(self) -> list[str]:
        """A study's: the baseline, and then those stated or else the built-in ones."""
        return [BASELINE, *self.scenarios] if self.scenarios else list(BUILT_IN)

    @property
    def susceptible_retest_years(self) -> tuple[float, float]:
        waits = self.mslt.retest_years
        return self.testing.retest_years if waits == "testing" else waits

    def scenario_named(self, name: str) -> Scenario:
        known = BUILT_IN | (self.scenarios or {})
        if name not in known:
            hint = did_you_mean(name, known) or f" There are {', '.join(known)}."
            raise InputError(
                f"intervention.scenario cannot take {name!r:.80}: there is no such scenario.{hint}"
            )
        return known[name]

    def in_scenario(self, name: str) -> Self:
        """The settings of that scenario alone, with its own values and prices in their blocks."""
        stated = self.scenario_named(name).stated()
        blocks = {
            block: type(shared).model_validate(merge(shared.model_dump(), keys))
            for block, keys in stated.items()
            if keys and (shared := getattr(self, block))
        }
        plain = Scenario(**{block: {} for block in stated if block != "economics"})
        own = None if BUILT_IN.get(name) == plain else {name: plain}
        chosen = {"intervention": Intervention(scenario=name), "scenarios": own}
        return self.model_copy(update=blocks | chosen)

    @model_validator(mode="after")
    def _life_table_can_follow(self) -> Self:
        if self.susceptible_retest_years[0] < 1:
            raise ValueError(
                "The life table tests at most once a year, so mslt.retest_years cannot follow a "
                "testing.retest_years of less than 1. Give it whole years, such as [1, 1]"
            )
        return self
