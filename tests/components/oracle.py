"""A finished baseline run beside the cohort equations."""

import numpy as np
import pandas as pd

from tests.components.checking import RECOUNTED, STANDARD_ERRORS, age_windows, contributions
from tests.simulating import DEMENTIA, MCI, PERSON_TIME, read_specification
from vivarium_alzheimers.data.specified import load_specified
from vivarium_alzheimers.equations.cohort import solve
from vivarium_alzheimers.model.dwell import dwell_of

YLDS = (("ylds", MCI), ("ylds", DEMENTIA))


def compare(finished, configuration, specification="model_spec.yaml", period=10) -> pd.DataFrame:
    """One row for each measure in each period of years, and in each age group.

    People are independent, and their number is Poisson or less variable. So a total's variance is
    at most its expectation times `Σx² / Σx`, where `x` is one person's part in it. For an
    empty cell, the largest part seen anywhere stands in.
    """
    read = read_specification(configuration, specification)
    timeline = read.settings.time.timeline
    solved = solve(
        load_specified(read).draws[0], dwell_of(read.settings.alzheimers.bbbm_dwell), timeline
    )
    arrays = [*solved.person_years, *solved.onsets, *solved.deaths, *solved.ylls, *solved.ylds]
    expected = dict(zip([*RECOUNTED, *YLDS], finished.scale * np.array(arrays), strict=True))

    # Σx² / Σx needs no more than a sample of the people.
    people = finished.people.iloc[:: 1 + len(finished.people) // 200_000]
    periods = timeline.years // period * period
    cells = [
        (first, "event_year", timeline.years[periods == first], np.s_[periods == first], first, end)
        for first in np.unique(periods)
        for end in [min(first + period, timeline.end)]
    ] + [
        (group, "age_group", [group], np.s_[..., position], low, high)
        for position, (group, low, high) in enumerate(age_windows(people, timeline.end))
    ]
    rows = []
    for name, sub_entity in expected:
        # YLDs have the relative error of the person-years that they weight.
        basis = (PERSON_TIME if name == "ylds" else name, sub_entity)
        whole = contributions(people, *basis, timeline.start, timeline.end)
        found = {by: finished.total(name, sub_entity, by) for by in ("event_year", "age_group")}
        for label, by, labels, place, low, high in cells:
            x = contributions(people, *basis, low, high)
            size = (x**2).sum() / x.sum() if x.any() else whole.max()
            wanted = expected[name, sub_entity][place].sum()
            error = wanted * np.sqrt(size / max(expected[basis][place].sum(), 1e-300))
            rows.append((name, sub_entity, label, found[by].loc[labels].sum(), wanted, error))
    return pd.DataFrame(rows, columns=["name", "sub_entity", "cell", "found", "expected", "error"])


def assert_agreement(table: pd.DataFrame) -> None:
    """Within 1% plus four standard errors."""
    allowed = 0.01 * table.expected + STANDARD_ERRORS * table.error + 1e-6
    wrong = table[~(abs(table.found - table.expected) <= allowed)]
    assert table.expected.sum() > 0
    assert wrong.empty, wrong.to_string()
