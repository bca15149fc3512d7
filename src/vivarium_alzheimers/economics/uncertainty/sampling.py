"""All assumptions at once: a seeded Sobol sequence over the ranges and the artifact's draws."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from vivarium_alzheimers.economics.uncertainty import information
from vivarium_alzheimers.economics.uncertainty.applying import TAIL, Assumptions
from vivarium_alzheimers.economics.uncertainty.ranges import Choices, Range, positions
from vivarium_alzheimers.support.arrays import Floats

DRAWS = "input_draw"


@dataclass(frozen=True)
class Design:
    """Each sample's draw and values. It is fixed before any work is shared out."""

    draws: list[int]
    values: list[tuple[Range, list[Any]]]

    def sample(self, number: int) -> list[tuple[Range, Any]]:
        return [(each, values[number]) for each, values in self.values]

    @cached_property
    def predictors(self) -> dict[str, tuple[Floats, bool]]:
        """By key: its values as numbers, and whether those only number its alternatives.

        `DRAWS` stands for all that differs between the draws.
        """
        found = {DRAWS: (self.draws, True)} if len(set(self.draws)) > 1 else {}
        for each, values in self.values:
            is_choice = isinstance(each, Choices)
            found[each.key] = list(map(each.ends.index, values)) if is_choice else values, is_choice
        return {key: (np.array(x, dtype=float), is_choice) for key, (x, is_choice) in found.items()}

    def table(self) -> pd.DataFrame:
        values = {
            each.key: list(map(each.cell, values)) if isinstance(each, Choices) else values
            for each, values in self.values
        }
        return pd.DataFrame({"sample": 1 + np.arange(len(self.draws)), DRAWS: self.draws} | values)


@dataclass(frozen=True)
class Sampled:
    design: Design
    #: The baseline first.
    options: list[str]
    #: By sample and option.
    costs: Floats
    qalys: Floats
    net_benefit: Floats

    @property
    def best(self) -> str:
        """The option with the most expected net benefit, from which EVPI is measured."""
        return self.options[int(self.net_benefit.mean(axis=0).argmax())]

    @property
    def evpi(self) -> float:
        return information.evpi(self.net_benefit)

    @cached_property
    def evppi(self) -> dict[str, float]:
        """By key, largest first. NaN where the samples are too few."""
        predictors = self.design.predictors
        found = {key: information.evppi(self.net_benefit, *x) for key, x in predictors.items()}
        return dict(sorted(found.items(), key=lambda item: -np.nan_to_num(item[1])))

    def acceptability(self, threshold: float) -> tuple[Floats, Floats]:
        """The thresholds, and each option's chance of being the best at each.

        They run past the stated one, and past most samples' lowest ICER against the baseline.
        A total of countries has no one threshold, and gives NaN.
        """
        threshold = float(np.nan_to_num(threshold))
        gains = self.qalys[:, 1:] > 0
        none = np.full(gains.shape, np.inf)
        lowest = np.divide(self.costs[:, 1:], self.qalys[:, 1:], out=none, where=gains).min(axis=1)
        most = np.quantile(lowest, 0.9, method="lower")
        top = max(2 * threshold, most if np.isfinite(most) else 0)
        top = min(top, 20 * threshold) if threshold else top
        thresholds = np.union1d(np.linspace(0, float(f"{top:.2g}"), 101), [threshold])
        return thresholds, information.acceptability(self.costs, self.qalys, thresholds)


def sobol(samples: int, dimensions: int, seed: int) -> Floats:
    """The first points of a scrambled sequence, so more samples only add to those before."""
    from scipy.stats import qmc  # It takes half a second to import.

    sequence = qmc.Sobol(dimensions, rng=np.random.default_rng(seed))
    points = sequence.random_base2(math.ceil(math.log2(samples)))[:samples]
    return np.asarray(np.clip(points, TAIL, 1 - TAIL))


def make_design(
    assumptions: Assumptions, ranges: Sequence[Range], draws: Sequence[int], samples: int, seed: int
) -> Design:
    for_draws, *shares = sobol(samples, 1 + len(ranges), seed).T
    return Design(
        [draws[place] for place in positions(for_draws, len(draws))],
        [
            (each, each.at(column, assumptions.is_whole(each)))
            for each, column in zip(ranges, shares, strict=True)
        ],
    )
