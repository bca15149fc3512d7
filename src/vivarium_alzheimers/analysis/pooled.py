"""A dataset under the names that the report and the valuation still use."""

import numpy as np
import xarray as xr

from vivarium_alzheimers.analysis import dataset as labelled
from vivarium_alzheimers.analysis.dataset import PAIRED_TREATMENTS as PAIRED_TREATMENTS
from vivarium_alzheimers.support.arrays import Floats


class Pooled:
    def __init__(self, dataset: xr.Dataset) -> None:
        self.dataset, self.years = dataset, np.asarray(dataset.indexes["year"])
        self.method, self.location = dataset.attrs["method"], dataset.attrs["location"]
        self.variant, self.excluded = dataset.attrs["variant"], dataset.attrs["excluded"]
        self.central_draw = dataset.attrs["central_draw"]
        self.draw_numbers = sorted(dataset.attrs["draws"])
        self.values = {
            scenario: [x for x in labelled.measures_of(dataset) if self.by_draw(scenario, x)]
            for scenario in labelled.scenarios_of(dataset)
        }

    def by_draw(self, scenario: str, measure: str) -> dict[int, Floats]:
        return labelled.by_draw(self.dataset, scenario, measure)

    def totals(self, scenario: str, measure: str) -> Floats | None:
        return labelled.totals(self.dataset, scenario, measure)

    def yearly(self, scenario: str, measure: str) -> Floats | None:
        return labelled.yearly(self.dataset, scenario, measure)
