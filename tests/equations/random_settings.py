"""Seeded settings and inputs, over everything that the equations claim to cover."""

from datetime import date, timedelta

import numpy as np
from scipy.special import gamma

from tests.simulating import make_artifact, settings, usa_inputs
from vivarium_alzheimers.model.yearly import Yearly


def random_case(seed, folder, size):
    """A `configuration` block, with its own artifact in `folder`."""
    rng = np.random.default_rng(seed)

    def between(low, high, digits=2):
        return round(float(rng.uniform(low, high)), digits)

    def one_of(*options):
        return options[rng.integers(len(options))]

    step = one_of(30, 61, 91, 182, 183, 270, 365)
    start = date(2022, 1, 1) + timedelta(one_of(1096, int(rng.integers(3000))))
    end = start + timedelta(min(step * int(rng.integers(50, 90)), 40 * 365) + 1500)

    def curve():
        years = np.sort(rng.choice(np.arange(start.year - 4, end.year), 3, replace=False))
        return [[int(year) + between(0, 0.9), between(0.1, 1)] for year in years]

    mean, shape = between(1.5, 8), one_of(between(0.7, 1.5), between(1.5, 8))
    sharp = one_of(shape, 40.0, 468.75, 20_000.0)
    dwell = one_of(
        {"distribution": "weibull", "shape": shape, "scale": mean / float(gamma(1 + 1 / shape))},
        {"distribution": "gamma", "shape": sharp, "scale": mean / sharp},
    )
    youngest, shortest = int(rng.integers(50, 78)), between(0.2, 4)
    second = {"test": one_of("pet", "csf"), "sensitivity": between(0.6, 1), "specificity": 0.9}
    testing = {
        "ages": [youngest, youngest + one_of(3, 8, 15, 22)],
        "coverage": curve(),
        "sensitivity": between(0.3, 1),
        "retest_years": [shortest, shortest + one_of(0, between(0, 3))],
        "entrant_history": one_of(True, False),
        "exact_history": bool(seed % 2),
        "confirmation": one_of(None, second),
    }
    treatment = {
        "initiation": curve(),
        "hazard_ratio": one_of(between(0.1, 0.8), between(0.1, 0.8), 0.0, 1.6),
        "wait_years": one_of(0, 0.5, between(0.2, 4)),
        "completion": between(0.3, 1),
        "course_months": int(rng.integers(2, 13)),
        "full_effect_years": one_of(0, between(1, 9), between(1, 9)),
        "waning_years": one_of(0, between(1, 12), between(1, 12)),
    }
    usa, excess = usa_inputs(), between(0.6, 2.5)
    artifact = make_artifact(
        folder / f"random_{seed}.hdf",
        csf_rate=between(0, 0.5),
        pet_rate=between(0, 0.5),
        emr=Yearly(usa.emr.years, usa.emr.values * excess),
        ad_share=one_of(1.0, np.linspace(0.3, 0.8, 15)),
    )
    days = {"start": start, "end": end}
    return settings(
        size,
        step=step,
        artifact=artifact,
        seed=seed,
        time={k: {"year": x.year, "month": x.month, "day": x.day} for k, x in days.items()},
        alzheimers={"bbbm_dwell": dwell},
        testing=testing,
        treatment=treatment,
    )
