"""The life table's yearly cycle, on arrays of real people."""

import numpy as np

from vivarium_alzheimers.model import testing
from vivarium_alzheimers.mslt.demography import Demography
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.arrays import Floats

_UNTESTED, _POSITIVE, _NEGATIVE = range(3)


def state_names(settings: Settings) -> list[str]:
    longest_wait = len(testing.yearly_retest_waits(settings))
    return ["untested", "positive", *(f"negative_{k}" for k in range(longest_wait))]


def project(demography: Demography, coverage: Floats, settings: Settings) -> dict[str, Floats]:
    """Each year's flows, and each state's count after its tests. `coverage` is by year."""
    names = state_names(settings)
    people = np.zeros((len(names), *demography.initial.shape))
    people[_UNTESTED] = demography.initial
    retested = _retest_chances(settings).reshape(-1, *[1] * demography.initial.ndim)
    positive_chance = testing.positive_chance(settings.testing, has_disease=False)
    # The highest coverage that each row has met. A return to it after a fall finds nobody new.
    reached = np.zeros_like(demography.initial)
    survival, tests = np.exp(-demography.mortality), np.empty(demography.mortality.shape)
    history = np.empty((len(names), *tests.shape))
    for year, covered in enumerate(coverage):
        people *= survival[year]
        _remove(people, demography.onsets[year], settings.mslt.remove_from)
        if demography.averted is not None:
            _remove(people, -demography.averted[year], "all_states")
        _age(people)
        _age(reached)
        people[_UNTESTED, ..., 0] = demography.entrants[year]
        if demography.net_migration is not None:
            reached *= 1 - _migrate(people, demography.net_migration[year])

        rises = np.maximum(covered - reached, 0)
        reached += rises
        first_tests = np.minimum(rises * people.sum(axis=0), people[_UNTESTED])
        retests = people[_NEGATIVE:] * retested
        tests[year] = first_tests + retests.sum(axis=0)
        people[_UNTESTED] -= first_tests
        people[_POSITIVE] += tests[year] * positive_chance
        people[_NEGATIVE + 1 :] = (people[_NEGATIVE:] - retests)[:-1]
        people[_NEGATIVE] = tests[year] * (1 - positive_chance)
        history[:, year] = people

    flows = {"bbbm_tests": tests, "false_positives": tests * positive_chance}
    if settings.testing.confirmation:
        referred = testing.blood_positive_chance(settings.testing, has_disease=False)
        flows["confirmation_tests"] = tests * referred
    if demography.net_migration is not None:
        flows["net_migration"] = demography.net_migration
    return flows | dict(zip(names, history, strict=True))


def _retest_chances(settings: Settings) -> Floats:
    """By years since the last test, less one: the chance of a retest, if there has been none."""
    waits = testing.yearly_retest_waits(settings)
    still_waiting = np.cumsum(waits[::-1])[::-1]
    return waits / still_waiting


def _age(rows: Floats) -> None:
    """Move each row up a year of age. The oldest leaves, and the youngest is left empty."""
    rows[..., 1:] = rows[..., :-1]
    rows[..., 0] = 0


def _migrate(people: Floats, net: Floats) -> Floats:
    """Immigrants' share of each row, once they have joined untested. Emigrants are of any state."""
    immigrants = np.maximum(net, 0)
    _remove(people, immigrants - net, "all_states")
    people[_UNTESTED] += immigrants
    return np.asarray(immigrants / np.where(immigrants > 0, people.sum(axis=0), 1))


def _remove(people: Floats, onsets: Floats, remove_from: str) -> None:
    if remove_from == "untested":
        from_untested = np.minimum(onsets, people[_UNTESTED])
        people[_UNTESTED] -= from_untested
        onsets = onsets - from_untested
        if not onsets.any():
            return
    total = people.sum(axis=0)
    people *= 1 - np.minimum(onsets, total) / np.where(total > 0, total, 1)
