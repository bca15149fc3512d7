"""What one method found for one case: each scenario's measures in each draw, in real people."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from vivarium_alzheimers.analysis.measures import Measures, total
from vivarium_alzheimers.analysis.parts import Excluded
from vivarium_alzheimers.support.arrays import Floats, Ints

#: The treatments of just those draws and seeds for which there is a difference from the baseline.
PAIRED_TREATMENTS = "_paired_treatments"
#: Simulants per real person, summed over all the seeds of a draw, and over those paired ones.
SCALE, PAIRED_SCALE = "_scale", "_paired_scale"
#: Before a measure's name: its total in each batch of simulants.
NOISE = "_batches_of_"


@dataclass
class Pooled:
    method: str
    location: str
    years: Ints
    #: The settings that tell this case from the others of its study.
    variant: dict[str, Any] = field(default_factory=dict)
    excluded: Excluded = field(default_factory=dict)
    #: By scenario and measure: an array by year, sex and age group for each draw that has it.
    values: dict[str, dict[str, list[Floats]]] = field(default_factory=dict)
    #: The numbers of those draws.
    draws: dict[str, dict[str, list[int]]] = field(default_factory=dict)
    #: The equations' measures in the specification's own draw, by scenario.
    central: dict[str, Measures] = field(default_factory=dict)
    central_draw: int | None = None
    notices: list[str] = field(default_factory=list)

    def add(self, scenario: str, draw: int, measures: Measures) -> None:
        for name, values in measures.items():
            self.values.setdefault(scenario, {}).setdefault(name, []).append(values)
            self.draws.setdefault(scenario, {}).setdefault(name, []).append(draw)

    @property
    def draw_numbers(self) -> list[int]:
        lists = (draws for measures in self.draws.values() for draws in measures.values())
        return sorted({draw for draws in lists for draw in draws})

    def by_draw(self, scenario: str, measure: str) -> dict[int, Floats]:
        """The central draw too."""
        numbers = self.draws.get(scenario, {}).get(measure, [])
        found = dict(zip(numbers, self.values[scenario][measure], strict=True)) if numbers else {}
        if self.central_draw is not None and measure in self.central.get(scenario, {}):
            found[self.central_draw] = self.central[scenario][measure]
        return found

    def totals(self, scenario: str, measure: str) -> Floats | None:
        """Over the whole run, for each draw."""
        draws = self.values.get(scenario, {}).get(measure)
        return np.array([total(values, None) for values in draws]) if draws else None

    def yearly(self, scenario: str, measure: str) -> Floats | None:
        """By draw and year, if the results are by year."""
        draws = self.values.get(scenario, {}).get(measure)
        if not draws or len(draws[0]) != len(self.years):
            return None
        return np.array([total(values, (1, 2)) for values in draws])
