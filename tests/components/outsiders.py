"""Components as someone else would write them, knowing only the pipelines' names."""

import pandas as pd
from vivarium.engine import Component
from vivarium.engine.framework.results import Observer


class Multiply(Component):
    """Scales a pipeline, for everyone or for those who match a query on `columns`."""

    def __init__(self, pipeline, factor, query="", columns=()):
        super().__init__()
        self.pipeline, self.factor, self.query, self.columns = pipeline, factor, query, columns

    @property
    def name(self):
        return f"multiply.{self.pipeline}"

    def setup(self, builder):
        builder.value.register_attribute_modifier(self.pipeline, self.modify, list(self.columns))

    def modify(self, index, value=None):
        """Pipelines that a risk can affect take a factor. The others pass their value."""
        factor = pd.Series(float(self.factor), index=index)
        if self.query:
            matches = self.population_view.get(index, list(self.columns)).eval(self.query)
            factor = factor.where(matches, 1.0)
        return factor if value is None else value.mul(factor, axis=0)


class AddHazard(Component):
    """A further cause of death, with the same yearly rate for everyone."""

    def __init__(self, rate):
        super().__init__()
        self.rate = rate

    def setup(self, builder):
        builder.value.register_attribute_modifier("mortality_rate", self.modify)

    def modify(self, index, rates):
        return rates.assign(other_causes=rates["other_causes"] + self.rate)


class SlowWhenTested(Multiply):
    """After a positive test, MCI never becomes dementia."""

    def __init__(self):
        states = "alzheimers_mild_cognitive_impairment_state_to_alzheimers_disease_state"
        column = "bbbm_test_result"
        super().__init__(f"{states}.transition_rate", 0, f"{column} == 'positive'", [column])

    @property
    def name(self):
        return "slow_when_tested"


class BaselineObserver(Observer):
    def register_observations(self, builder):
        if builder.configuration.intervention.scenario == "baseline":
            builder.results.register_adding_observation(
                "baseline_only", excluded_stratifications=["age_group", "sex", "event_year"]
            )


class HalvingObserver(BaselineObserver):
    """Halves the hazard of dementia in one scenario, through a helper."""

    def setup(self, builder):
        if builder.configuration.intervention.scenario == "bbbm_testing":
            _halve_progression(builder)


class TalkativeObserver(BaselineObserver):
    """Calls `register_attribute_modifier`, but only on a pipeline of its own."""

    def setup(self, builder):
        builder.value.register_attribute_producer("weight", _half)
        builder.value.register_attribute_modifier("weight", lambda index, weights: 2 * weights)


class CuriousObserver(BaselineObserver):
    """Cannot be set up without the model."""

    def setup(self, builder):
        self.disease = builder.components.get_component(
            "disease_model.alzheimers_disease_and_other_dementias"
        )


def _halve_progression(builder):
    states = "alzheimers_mild_cognitive_impairment_state_to_alzheimers_disease_state"
    builder.value.register_attribute_modifier(f"{states}.transition_rate", _half)


def _half(index):
    return pd.Series(0.5, index=index)


class SlowInMine(Component):
    """In the scenario `mine`, MCI never becomes dementia."""

    def setup(self, builder):
        if builder.configuration.intervention.scenario == "mine":
            states = "alzheimers_mild_cognitive_impairment_state_to_alzheimers_disease_state"
            builder.value.register_attribute_modifier(
                f"{states}.transition_rate", lambda index: pd.Series(0.0, index=index)
            )
