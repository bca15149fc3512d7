"""What readers are told about the drug for symptoms."""

from tests.simulating import SPECIFICATIONS
from vivarium_alzheimers import study

DRUG = {"alzheimers.severity": {}, "time.end.year": 2034}


def solved(**keys):
    changes = DRUG | {"scenarios": {"drug": {"symptomatic_treatment": keys}}}
    return study.solve(SPECIFICATIONS / "model_spec.yaml", changes, draws=[0])


def of_kind(summary, kind):
    return [notice for notice in summary.notices if notice.kind == kind]


def test_a_cap_that_binds_is_told_with_its_years_and_share():
    summary = solved(starts_per_year=30_000)
    totals = summary.totals.query("scenario == 'drug'").set_index(["measure", "event_year"]).central
    started, denied = totals["symptomatic_starts"], totals["symptomatic_starts_denied"]
    (notice,) = of_kind(summary, "queue")
    assert f"between {denied[denied > 0].index[0]} and 2034" in notice
    assert f"{100 * denied['all'] / (denied['all'] + started['all']):.3g}% of all" in notice


def test_a_cap_that_never_binds_and_close_durations_are_not_mentioned():
    summary = solved(starts_per_year=1e9, dosing_years=1.5, waning_years=5)
    assert of_kind(summary, "queue") == of_kind(summary, "rounded_duration") == []


def test_a_duration_that_the_step_rounds_much_is_told():
    (notice,) = of_kind(solved(dosing_years=0.25), "rounded_duration")
    assert "symptomatic_treatment.dosing_years" in notice
    assert "0.25 acts as 0.5 years" in notice
