"""The three natural histories on offer: how long the disease is silent, and then causes MCI."""

from dataclasses import dataclass, field
from typing import Any

from vivarium_alzheimers.settings.blocks.disease import Alzheimers, BbbmDwell


@dataclass(frozen=True)
class NaturalHistory:
    """Two with the same durations are equal, whatever they are called."""

    title: str = field(compare=False)
    dwell: BbbmDwell
    mci_years: float
    #: The shipped one that has it.
    specification: str = field(default="", compare=False)

    @property
    def label(self) -> str:
        return f"{self.title}: silent for {self.dwell.mean:.3g} years"

    @property
    def changes(self) -> dict[str, Any]:
        return {
            "alzheimers.bbbm_dwell": self.dwell.model_dump(),
            "alzheimers.mci_years": self.mci_years,
        }


def _weibull(scale: float) -> BbbmDwell:
    return BbbmDwell(distribution="weibull", shape=1.22, scale=scale)


HISTORIES = {
    "notes": NaturalHistory("Research notes", BbbmDwell(), Alzheimers().mci_years, "forecast.yaml"),
    "ihme": NaturalHistory("IHME, 2026", _weibull(6.76), 3.85, "forecast_ihme_2026.yaml"),
    # The durations at 70 in Vermunt and others (2019), taken as means, with IHME's shape.
    "cohorts": NaturalHistory("Cohort studies", _weibull(10.7), 4, "forecast_cohorts.yaml"),
}


def history_of(disease: Alzheimers) -> NaturalHistory:
    """One of `HISTORIES`, or else one of the user's own."""
    own = NaturalHistory("Its own", disease.bbbm_dwell, disease.mci_years)
    return next((each for each in HISTORIES.values() if each == own), own)
