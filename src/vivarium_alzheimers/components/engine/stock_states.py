"""The disease states, in the form in which the stock observers look for them."""

from typing import Any

from vivarium.engine.framework.engine import Builder
from vivarium.public_health.disease import DiseaseState

from vivarium_alzheimers.model.grid import CAUSE


class StockState(DiseaseState):  # type: ignore[misc]
    """A name alone: `Disease`, `Mortality` and `Disability` do the work of a stock state."""

    def __init__(self, state_id: str, fatal: bool) -> None:
        super().__init__(state_id)
        self.fatal = fatal
        self.set_model(CAUSE)

    @property
    def configuration_defaults(self) -> dict[str, Any]:
        return {}

    @property
    def sub_components(self) -> list[Any]:
        return []

    def setup(self, builder: Builder) -> None:
        """Leaves out the stock state's columns, lookup tables and pipelines."""

    def has_excess_mortality(self, builder: Builder) -> bool:
        return self.fatal
