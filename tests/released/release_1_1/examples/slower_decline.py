import pandas as pd
from vivarium.engine import Component

MCI_TO_DEMENTIA = (
    "alzheimers_mild_cognitive_impairment_state_to_alzheimers_disease_state.transition_rate"
)


class SlowerDecline(Component):
    """Lowers the hazard of dementia after a positive blood test."""

    CONFIGURATION_DEFAULTS = {"slower_decline": {"hazard_ratio": 0.7}}

    def setup(self, builder):
        self.hazard_ratio = builder.configuration.slower_decline.hazard_ratio
        builder.value.register_attribute_modifier(
            MCI_TO_DEMENTIA, self.multiplier, required_resources=["bbbm_test_result"]
        )

    def multiplier(self, index):
        diagnosed = self.population_view.get(index, "bbbm_test_result") == "positive"
        return pd.Series(1.0, index=index).mask(diagnosed, self.hazard_ratio)
