"""Expected dementia onsets for one unit of each of calibration's unknowns.

Only survival differs between draws and countries. The rest is worked out once, in `Response`.
"""

from functools import lru_cache

import numpy as np

from vivarium_alzheimers.equations.slices import CohortGrid
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.dwell import Dwell
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.settings.timeline import Timeline
from vivarium_alzheimers.support.arrays import Floats, Ints

_GROUPS = len(grid.AGE_GROUPS)
_SLICE_YEARS = 0.5
_FINE_POINTS_PER_SLICE = 32


def hats(knots: tuple[int, ...], years: Ints) -> Floats:
    """The weight of each knot in each year, for a curve that is linear between knots."""
    return np.stack([np.interp(years, knots, unit) for unit in np.eye(len(knots))], axis=1)


class Delay:
    """With no deaths: where people are, on a fine grid of times since entrance or the start."""

    def __init__(self, dwell: Dwell, mci_years: float, years: int) -> None:
        self.spacing = _SLICE_YEARS / _FINE_POINTS_PER_SLICE
        edges = np.arange(round(max(years, 80) / self.spacing) + 1, dtype=float) * self.spacing
        self.times = edges[:-1] + self.spacing / 2
        self.in_bbbm = np.diff(dwell.restricted_mean(edges)) / self.spacing
        stays_in_mci = np.exp(-edges[:-1] / mci_years)

        def in_mci(in_bbbm: Floats) -> Floats:
            arrivals = -np.diff(np.append(1, in_bbbm)) * np.exp(-self.spacing / 2 / mci_years)
            return np.convolve(arrivals, stays_in_mci)[: len(in_bbbm)]

        self.in_mci = in_mci(self.in_bbbm)
        still_here = 1 - dwell.restricted_mean(self.times) / dwell.mean

        def by_slice(values: Floats) -> Floats:
            return np.asarray(values.reshape(-1, _FINE_POINTS_PER_SLICE).mean(axis=1))

        #: The chance of dementia in each later slice, for an entrant during slice 0.
        self.from_entrance = -np.diff(np.append(1, by_slice(self.in_bbbm + self.in_mci)))
        #: The same for someone who starts in BBBM-AD, and in MCI-AD.
        self.from_start = [
            by_slice(occupancy) * _SLICE_YEARS / mci_years
            for occupancy in (in_mci(still_here), np.exp(-self.times / mci_years))
        ]


class Response:
    """A passage is one cohort's time in one age group, during which only a few knots matter."""

    def __init__(
        self, dwell: Dwell, mci_years: float, span: Timeline, knots: tuple[int, ...]
    ) -> None:
        self.delay, self._years = Delay(dwell, mci_years, len(span.years)), span.years
        self._cohorts = cohorts = CohortGrid(span, _SLICE_YEARS)
        self._shape = (len(span.years) * _GROUPS, len(knots) + 2, _GROUPS)
        # The two sexes have the same ages, so one serves for both.
        group = cohorts.group[:, cohorts.sex == 0]
        can_enter = cohorts.can_enter[:, cohorts.sex == 0]
        year, count = cohorts.overlap.argmax(axis=1), cohorts.count

        # By slice, passage: whether people enter there.
        here = (group[..., None] == np.arange(_GROUPS)) & can_enter[..., None]
        self._cohort, entry_group = np.nonzero(here.any(axis=0))
        here = here[:, self._cohort, entry_group]
        first, passages = here.argmax(axis=0), np.arange(len(entry_group))

        # By the passage's own slices, passage, and nearby knot: the weight of that knot.
        window = first + np.arange(here.sum(axis=0).max())[:, None]
        self._window = np.minimum(window, count - 1)
        enters = here[self._window, passages] & (window < count)
        weights = hats(knots, span.years)[year[self._window]] * enters[..., None]
        matters = weights.any(axis=0)
        nearby = np.argsort(~matters, axis=1, kind="stable")[:, : matters.sum(axis=1).max()]
        self._weights = np.take_along_axis(weights, nearby[None], axis=2)

        lag = np.arange(count)[:, None] - np.arange(len(window))
        self._kernel = np.where(lag >= 0, self.delay.from_entrance[lag], 0)
        self._from_start = np.stack(self.delay.from_start, axis=1)[:count, None, :]

        # Each pair of a passage and a later slice of the run, and where its onsets are counted.
        self._pairs = since, passage = np.nonzero(first + np.arange(count)[:, None] < count)
        self._later = (first[passage] + since, self._cohort[passage])
        cell = year[:, None] * _GROUPS + group
        self._places = np.ravel_multi_index(
            (cell[self._later][:, None], nearby[passage], entry_group[passage, None]), self._shape
        ).ravel()
        stocks = len(knots) + np.arange(2)
        self._initial_places = np.ravel_multi_index(
            (cell[..., None], stocks, group[0, :, None]), self._shape
        ).ravel()

    def of(self, inputs: Inputs) -> list[Floats]:
        """For each sex, onsets by (year, age group) for one unit of each (unknown, group)."""
        cohorts, years = self._cohorts, self._years
        decay = cohorts.rates(inputs.background_mortality(years)) * _SLICE_YEARS
        survival = np.exp(np.maximum(decay / 2 - np.cumsum(decay, axis=0), -600))
        entering = cohorts.entering(inputs.population.at(years)) / survival
        at_start = cohorts.at_start(inputs.population.at(int(years[0])))
        of_sexes = [cohorts.sex == sex for sex in range(len(grid.SEXES))]
        return [self._onsets(survival[:, x], entering[:, x], at_start[x]) for x in of_sexes]

    def _onsets(self, survival: Floats, entering: Floats, at_start: Floats) -> Floats:
        entrants = entering[self._window, self._cohort, None] * self._weights
        with_no_deaths = np.tensordot(self._kernel, entrants, axes=1)[self._pairs]
        of_entrants = with_no_deaths * survival[self._later][:, None]
        of_initial = (survival * at_start)[..., None] * self._from_start
        size = int(np.prod(self._shape))
        onsets = np.bincount(self._places, of_entrants.ravel(), size)
        onsets += np.bincount(self._initial_places, of_initial.ravel(), size)
        return np.asarray(onsets.reshape(self._shape))


@lru_cache(maxsize=4)
def response_for(
    dwell: Dwell, mci_years: float, span: Timeline, knots: tuple[int, ...]
) -> Response:
    return Response(dwell, mci_years, span, knots)
