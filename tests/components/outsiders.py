"""Components as someone else would write them, knowing only the pipelines' names."""

import pandas as pd
from vivarium.engine import Component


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
