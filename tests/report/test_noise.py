"""The simulation's standard errors in the report, worked out by hand."""

import json

import pandas as pd
import pytest

from tests.analysis.made_up import TREATING
from tests.commands import alzsim
from tests.report.reading import Report
from tests.report.test_by_hand import write_study
from vivarium_alzheimers.analysis import agreement

#: The simulants' years in four batches, without the programme and with it.
BATCHES = {"baseline": [60, 70, 80, 90], TREATING: [54, 61, 71, 84]}


def test_errors_come_from_the_scatter_of_paired_batches_and_from_counting(tmp_path):
    write_study(tmp_path, draws=[1])
    for path in (tmp_path / "results" / "run_record").iterdir():
        batches = {"dementia_person_years": BATCHES[path.name.split("-")[0]]}
        pd.read_parquet(path).assign(batch_totals=json.dumps(batches)).to_parquet(path)
    alzsim("report", tmp_path)
    rows = {label: row[:2] for label, row in Report(tmp_path).table("agreement").items()}

    # The variance of the batches is 500 / 3, and of their differences 3. The scale is 0.5.
    assert rows["Dementia years, baseline"] == ["600", "± 52"]  # 2 · √(4 · 500 / 3)
    assert rows["Dementia years averted"] == ["60", "± 6.9"]  # 2 · √(4 · 3)
    # The life table's part is left out. A count of tests has 1.1 / 0.9 of a Poisson's variance.
    assert rows["Treatments of people with AD"] == ["120", "± 15"]  # 2 · √60
    assert rows["Blood tests of people with AD"] == ["300", "± 27"]  # 2 · √(150 · 1.1 / 0.9)


@pytest.mark.parametrize(
    ("simulated", "verdict"),
    [(80, agreement.AGREES), (35, agreement.TOO_FEW), (300, agreement.DISAGREES)],
)
def test_deaths_that_fail_to_come_by_chance_are_no_disagreement(simulated, verdict):
    """Of 89 DALYs, 45 come from three deaths. One run in 20 has none, and so a small error."""
    chance = agreement._by_chance("dalys_averted", 89, scale=1)
    assert agreement.Comparison("", simulated, 9, 89, scale=1, chance=chance).verdict == verdict


def test_a_large_simulation_that_averts_a_tenth_too_little_disagrees():
    chance = agreement._by_chance("dalys_averted", 89, scale=1000)
    row = agreement.Comparison("", 80, 1, 89, scale=1000, chance=chance)
    assert row.verdict == agreement.DISAGREES
