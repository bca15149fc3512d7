"""`make cohorts`, against an independent trial of the same model, and the manual's copy of it."""

import pytest

from benchmarks import cohorts
from tests.conftest import ROOT
from vivarium_alzheimers.settings.histories import HISTORIES

#: In percent, in the table's order.
TRIAL = [27.9, 16.7, 4.7, 6.5, 3.6, 59.6, 78, 72, 84, 0.4, 27]


def test_the_cohort_studies_history_gives_the_trials_figures():
    """The trial's have one decimal at most, which is all that is known of its 0.4."""
    found = [round(100 * x, 1) for x in cohorts.modelled(HISTORIES["cohorts"]).values()]
    assert found == pytest.approx(TRIAL, rel=0.03)


def test_the_manual_has_the_table_as_it_is_printed():
    assert cohorts.table() in (ROOT / "docs/natural-history.md").read_text(encoding="utf-8")
