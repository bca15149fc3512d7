"""How far the equations' grid moves their results: each against a much finer one."""

from unittest.mock import patch

import numpy as np

from benchmarks.processes import SPEC, TREATING
from vivarium_alzheimers.data.choosing import choose_artifact
from vivarium_alzheimers.equations import slices
from vivarium_alzheimers.equations.scenarios import solve_scenarios
from vivarium_alzheimers.model.states import DEMENTIA
from vivarium_alzheimers.settings.specification import Specification
from vivarium_alzheimers.solutions.case import Case

_FINE_SLICE_YEARS = 1 / 16
#: The axes that are added up, of year, sex and age group.
_VIEWS = {"totals": (0, 1, 2), "years": (1, 2), "sexes and age groups": (0,), "cells": ()}


def results(case: Case, slice_years: float | None = None) -> list[np.ndarray]:
    names = ["baseline", TREATING]
    found = solve_scenarios(case.inputs([0])[0], case.settings, names, slice_years=slice_years)
    before, after = found.scenarios.values()
    return [
        (before.person_years - after.person_years)[DEMENTIA.code],
        *(before.onsets - after.onsets),
        (before.deaths - after.deaths).sum(axis=0),
        (before.ylls - after.ylls).sum(axis=0),
        after.care.blood_tests.sum(axis=0),
        after.care.courses.sum(axis=0),
    ]


def main() -> None:
    for name in ("forecast.yaml", "forecast_ihme_2026.yaml", "forecast_cohorts.yaml"):
        case = Case.of(choose_artifact(Specification.read(SPEC.with_name(name))), [0])
        usual = results(case)
        with patch.object(slices, "COHORT_YEARS", 2 * _FINE_SLICE_YEARS):
            fine = results(case, _FINE_SLICE_YEARS)
        for view, axes in _VIEWS.items():
            errors = [
                np.abs((one - other).sum(axes)).max() / np.abs(other.sum(axes)).max()
                for one, other in zip(usual, fine, strict=True)
            ]
            print(f"{name}, {view}: {max(errors):.2%}")


if __name__ == "__main__":
    main()
