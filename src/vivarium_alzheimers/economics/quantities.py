"""What a scenario changes: the years of life and the services to which values are applied."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from vivarium_alzheimers.model import grid
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.errors import InputError

#: Each quantity's measure, and the sign that makes it scenario minus baseline.
_YEARS = {
    "life_years": ("life_years_gained", 1),
    "mci_years": ("mci_person_years_averted", -1),
    "dementia_years": ("dementia_person_years_averted", -1),
}
_TESTS = {
    "blood_tests": ("bbbm_tests", 1),
    "csf_tests": ("csf_tests_averted", -1),
    "pet_tests": ("pet_tests_averted", -1),
}
_DRUG = {"courses": ("treatments", 1), "months": ("treatment_months", 1)}
_OBSERVERS = "DiseaseObserver(), TestingObserver() and TreatmentObserver()"


@dataclass(frozen=True)
class Quantities:
    """Scenario minus baseline, in real people, the susceptible included."""

    first_year: int
    #: By draw, year and age group. `normal_` marks years that are weighted by the norm.
    arrays: dict[str, Floats]

    def __getitem__(self, name: str) -> Floats:
        return self.arrays[name]

    @property
    def years(self) -> range:
        return range(self.first_year, self.first_year + self["life_years"].shape[1])

    def for_all_ages(self) -> "Quantities":
        """With one age group, which is a fifteenth of the size."""
        sums = {name: each.sum(axis=2, keepdims=True) for name, each in self.arrays.items()}
        return replace(self, arrays=sums)


def norm(male: Floats | float, age: Floats | float) -> Floats:
    """The utility of a year of life in the general population (Ara and Brazier, 2010)."""
    return np.asarray(0.9508566 + 0.0212126 * male - 0.0002587 * age - 0.0000332 * age**2)


def quantities_of(
    measures: Mapping[str, Sequence[Floats]], settings: Settings, scenario: str
) -> Quantities:
    """`measures` are the scenario's, with an array by year, sex and age group for each draw."""

    def read(name: str, sign: int = 1) -> Floats:
        if name not in measures or not len(measures[name]):
            raise InputError(
                f"The results of the scenario '{scenario}' do not give {name}, which the valuation "
                f"needs. Run it and the baseline with {_OBSERVERS}, and keep their artifact."
            )
        return np.asarray(sign * np.array(measures[name], dtype=float))

    found = {name: read(*source) for name, source in (_YEARS | _TESTS).items()}
    treats = settings.in_scenario(scenario).scenario.treats
    for name, source in _DRUG.items():
        found[name] = read(*source) if treats else np.zeros_like(found["blood_tests"])
    for name in _YEARS:
        found[f"normal_{name}"] = found[name] * _norms(found[name].shape[2:])
    by_age = {name: each.sum(axis=2) for name, each in found.items()}
    if confirmation := settings.testing.confirmation:
        kind = f"{confirmation.test}_tests"
        by_age[kind] = by_age[kind] + read("confirmation_tests").sum(axis=2)
    _refuse_without_years(by_age, settings)
    if len({each.shape for each in by_age.values()}) > 1:
        by_age = {name: each.sum(axis=2, keepdims=True) for name, each in by_age.items()}
    return Quantities(settings.time.start.year, by_age)


def refuse_excluded_states(excluded: Mapping[str, object]) -> None:
    if grid.CAUSE in excluded:
        raise InputError(
            f"The valuation needs the years in every state. Take {grid.CAUSE} out of "
            "stratification.excluded_categories."
        )


def join(draws: Sequence[Quantities]) -> Quantities:
    arrays = {name: np.concatenate([each[name] for each in draws]) for name in draws[0].arrays}
    return Quantities(draws[0].first_year, arrays)


def _norms(shape: tuple[int, ...]) -> Floats:
    """At the middle of each age group. Results that are not by sex take the mean of the two."""
    sexes, groups = shape
    if groups != len(grid.AGE_GROUPS):
        raise InputError(_lacks("age_group", "the worth of a year of life depends on age"))
    male = np.array([sex == "Male" for sex in grid.SEXES], dtype=float)[:, None]
    return norm(male if sexes > 1 else 0.5, np.add(grid.AGE_STARTS, grid.GROUP_WIDTH / 2))


def _refuse_without_years(arrays: dict[str, Floats], settings: Settings) -> None:
    if any(each.shape[1] < len(settings.time.timeline.years) for each in arrays.values()):
        raise InputError(_lacks("event_year", "each year has its own discount and budget"))


def _lacks(stratum: str, reason: str) -> str:
    return (
        f"The results are not by {stratum}, so they cannot be valued: {reason}. Run them again "
        "with stratification.default = [age_group, sex, event_year], or use --method equations."
    )
