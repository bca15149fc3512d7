"""The life table's counts for some scenarios and draws, as arrays of real people."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from vivarium_alzheimers.equations.baseline import baseline_of
from vivarium_alzheimers.equations.scenarios import sharing
from vivarium_alzheimers.model import grid, testing, treatment
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.mslt.demography import Demography, demography_of
from vivarium_alzheimers.mslt.projection import project, state_names
from vivarium_alzheimers.results import MONTHS_TAKEN
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.validation import with_changes
from vivarium_alzheimers.support.arrays import Floats, Ints

FLOWS = ("bbbm_tests", "false_positives", "treatments", "confirmation_tests", MONTHS_TAKEN)


@dataclass(frozen=True)
class Count:
    #: By year, draw, sex and age.
    values: Floats
    ages: Ints

    def by_group(self, years: int) -> Floats:
        """The only draw's, by sex and age group, for so many years from the first."""
        in_group = np.eye(len(grid.AGE_GROUPS))[grid.age_group(self.ages)]
        found = np.zeros((years, *grid.SHAPE))
        found[: len(self.values)] = self.values[:years, 0] @ in_group
        return found


def susceptible_flows(
    settings: Settings, inputs: Inputs, scenario: str, follow_years: int = 0
) -> dict[str, Floats]:
    """Each of `FLOWS` in one draw, by year, sex and age group."""
    return flows_by_scenario(settings, inputs, [scenario], follow_years)[scenario]


def flows_by_scenario(
    settings: Settings, inputs: Inputs, scenarios: Iterable[str], follow_years: int = 0
) -> dict[str, dict[str, Floats]]:
    """`susceptible_flows` for each. Only the months of courses go on into `follow_years`."""
    chosen = {name: settings.in_scenario(name) for name in scenarios}
    years = len(settings.time.timeline.years) + follow_years
    found = {name: {flow: np.zeros((years, *grid.SHAPE)) for flow in FLOWS} for name in chosen}
    with_tests = {name: each for name, each in chosen.items() if each.scenario.tests}
    for alike in sharing(with_tests, "risk_reduction"):
        for tested_alike in sharing(alike, "testing"):
            projected = _projected(next(iter(tested_alike.values())), [inputs], follow_years)
            for name, each in tested_alike.items():
                counts = _counted(projected, each, [inputs], follow_years)
                found[name] |= {x: counts[x].by_group(years) for x in FLOWS if x in counts}
    return found


def susceptible_people(settings: Settings, inputs: Inputs) -> Floats:
    """Everyone in the life table, by year, sex and age group. Tests do not change their number."""
    counts, years = counts_of(settings, [inputs]), len(settings.time.timeline.years)
    return np.asarray(np.sum([counts[x].by_group(years) for x in state_names(settings)], axis=0))


def people_tested(settings: Settings, inputs: Inputs, scenario: str) -> float:
    """The different people who have a blood test in the run, which is the number of first tests.

    If every result were positive, the life table would count first tests alone. Taking part has
    nothing to do with having AD, so a row of one person gives the share of those in BBBM-AD who
    have their first. Risk reduction is left out: it hardly changes how many are free of symptoms.
    """
    changes = {"scenarios": None, "intervention.scenario": "bbbm_testing"}
    always_positive = {"testing.specificity": 0, "testing.confirmation": None}
    once = with_changes(settings.in_scenario(scenario), changes | always_positive)
    without_ad = counts_of(once, [inputs])["bbbm_tests"]

    one = np.ones_like(without_ad.values)
    steady = Demography(one[0], one[..., 0], mortality=0 * one, onsets=0 * one)
    share = project(steady, _coverage(once), once)["bbbm_tests"][:, 0]
    baseline = baseline_of(inputs, once)
    with_ad = baseline.flows.cohorts.total_at_ages(baseline.before_mci[0], without_ad.ages)
    # These are person-years, and the first year's coverage already allows for its being cut short.
    with_ad[0] /= once.time.timeline.share_of_each_year()[0]
    return float(without_ad.values.sum() + (share * with_ad).sum())


def counts_of(settings: Settings, draws: Sequence[Inputs]) -> dict[str, Count]:
    """The flows and states, from the settings of one scenario."""
    return _counted(_projected(settings, draws, 0), settings, draws, follow_years=0)


def _counted(
    projected: dict[str, Floats], settings: Settings, draws: Sequence[Inputs], follow_years: int
) -> dict[str, Count]:
    """With the needless treatments. A last year that is cut short has its share of the flows."""
    ages, timeline = testing.eligible_ages(settings.testing), settings.time.timeline
    shares = np.append(1, timeline.share_of_each_year()[1:])[:, None, None, None]
    counts = {
        x: Count(each * shares if x in FLOWS else each, ages) for x, each in projected.items()
    }

    # People die and age once a year, and a start at a year's very end stays in that year.
    years, drug = timeline.years, settings.treatment
    later = math.ceil(drug.wait_years - 0.5) if settings.scenario.treats else 0
    mid_years = years + np.float64(0.5)
    initiation = treatment.initiation(settings, mid_years)[:, None, None, None]
    waiting = projected["false_positives"] * initiation
    for passed in range(later):
        mortality = np.stack([x.background_mortality(years + passed + 1) for x in draws], axis=1)
        waiting *= np.exp(-mortality[..., grid.age_group(ages + passed)])
    starts = np.pad(waiting, [(later, 0), (0, 0), (0, 0), (0, 0)])[: len(years)] * shares
    followed = np.arange(years[0], years[-1] + 1 + follow_years)
    months = treatment.mean_months_by_year(drug, mid_years + drug.wait_years - later, followed)
    tests = {name: counts.pop(name) for name in ("bbbm_tests", "false_positives")}
    return {
        **tests,
        "treatments": Count(starts, ages + later),
        **counts,
        MONTHS_TAKEN: Count(np.tensordot(months.T, starts, axes=1), ages + later),
    }


def _projected(settings: Settings, draws: Sequence[Inputs], follow_years: int) -> dict[str, Floats]:
    return project(demography_of(settings, draws, follow_years), _coverage(settings), settings)


def _coverage(settings: Settings) -> Floats:
    """By year. A first year that is cut short reaches only its share, and the next the rest."""
    timeline = settings.time.timeline
    coverage = testing.coverage(settings, timeline.years + np.float64(0.5))
    coverage[0] *= timeline.share_of_each_year()[0]
    return coverage
