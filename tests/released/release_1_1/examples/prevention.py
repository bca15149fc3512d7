import pandas as pd
from vivarium.engine import Component


class Prevention(Component):
    """Lowers the share exposed, in every scenario but the baseline."""

    CONFIGURATION_DEFAULTS = {"prevention": {"from_year": 2030, "remaining": 2 / 3}}

    def setup(self, builder):
        self.plan, self.clock = builder.configuration.prevention, builder.time.clock()
        if builder.configuration.intervention.scenario != "baseline":
            builder.value.register_attribute_modifier(
                "risk_factor.hypertension.exposure_parameters", self.multiplier
            )

    def multiplier(self, index):
        started = self.clock().year >= self.plan.from_year
        return pd.Series(self.plan.remaining if started else 1.0, index=index)
