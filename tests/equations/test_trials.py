"""The shipped specifications, against an independent solution of their rules (USA, draw 0)."""

import pytest

from tests.simulating import SPECIFICATIONS, TREATMENT
from vivarium_alzheimers import study

#: That solution is good to about 1%, and some of its figures have two digits.
CLOSE = 0.02
AVERTED, GAINED = "dementia_person_years_averted", "life_years_gained"


def millions(name, changes=None):
    totals = study.solve(SPECIFICATIONS / name, changes, draws=[0]).totals
    rows = totals[totals.event_year == "all"].set_index(["scenario", "measure"])
    return rows["mean"] / 1e6


def history(scale, mci_years):
    dwell = {"distribution": "weibull", "shape": 1.22, "scale": scale}
    return {"alzheimers.bbbm_dwell": dwell, "alzheimers.mci_years": mci_years}


@pytest.mark.parametrize(
    ("name", "changes", "averted"),
    [
        ("forecast.yaml", None, 0.72),
        ("forecast.yaml", history(6.76, 3.85), 14.5),
        ("forecast.yaml", history(10.7, 4), 21.1),
        ("forecast_cohorts.yaml", None, 12.6),
    ],
)
def test_screening_under_each_natural_history(name, changes, averted):
    """That solution draws entrants' earlier tests by IHME's rule."""
    changes = (changes or {}) | {"testing.exact_history": False}
    assert millions(name, changes)[TREATMENT, AVERTED] == pytest.approx(averted, rel=CLOSE)


def test_risk_reduction():
    notes = millions("forecast.yaml", {"scenarios": {"prevention": {"risk_reduction": {}}}})
    cohorts = millions("risk_reduction.yaml")
    for found, wanted in ((notes, [47.1, 44.3]), (cohorts, [30.7, 24.5])):
        assert list(found["prevention"][[AVERTED, GAINED]]) == pytest.approx(wanted, rel=CLOSE)
    alone = cohorts["prevention", AVERTED], cohorts["screening", AVERTED]
    assert max(alone) < cohorts["both", AVERTED] < sum(alone)


def test_the_three_roll_outs():
    """Their gains are known to the nearest percent."""
    usual = millions("forecast_ihme_2026.yaml")[TREATMENT, AVERTED]
    found = millions("ihme_rollouts.yaml")
    ratios = [found[name, AVERTED] / usual for name in ("slow", "intermediate", "accelerated")]
    assert ratios == pytest.approx([1.07, 1.09, 1.11], abs=0.01)
