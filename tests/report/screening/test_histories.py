"""The table of natural histories, against studies that are run under each one by itself."""

import pytest
import yaml

from tests.artifacts import edited_copy
from tests.commands import SHORT, SPEC, SPECS, alzsim, setting
from tests.report.reading import Report
from vivarium_alzheimers import study
from vivarium_alzheimers.data.artifact import keys
from vivarium_alzheimers.report.screening import spread
from vivarium_alzheimers.settings.histories import HISTORIES, history_of
from vivarium_alzheimers.settings.specification import Specification

TREATING = "bbbm_testing_and_treatment"
QUICK = {
    "time.end.year": 2035,
    "testing.coverage": [[2025, 0.6]],
    "treatment.initiation": [[2025, 0.8]],
    "artifact.draws": 2,
    "economics.follow_years": 5,
}
ROWS = [
    "Research notes: silent for 3.75 years, then MCI for 3.25 (this study)",
    "IHME, 2026: silent for 6.33 years, then MCI for 3.85",
    "Cohort studies: silent for 10 years, then MCI for 4",
]
UNITS = {"million": 1e6, "billion": 1e9}


def flags(changes):
    return setting(*(f"{key}={value}" for key, value in changes.items()))


def read(text):
    figure, _, unit = text.replace("$", "").replace(",", "").replace("−", "-").partition(" ")
    return float(figure) * UNITS.get(unit, 1)


def central(table, measure, **labels):
    if "event_year" in table:
        table = table[table.event_year == "all"]
    for column, label in labels.items():
        table = table[table[column] == label]
    (found,) = table[table.measure == measure].central
    return pytest.approx(found, rel=0.005)


def alone(function, changes):
    """As a user would run it, with inputs that are built for it."""
    return function(SPEC, changes, draws=[0])


def test_the_shipped_files_have_these_histories():
    for each in HISTORIES.values():
        settings = Specification.read(SPECS / each.specification).settings
        assert history_of(settings.alzheimers) is each
    ranges = yaml.safe_load((SPECS / "ranges.yaml").read_text())["alzheimers.bbbm_dwell"]
    assert ranges["choices"] == [each.dwell.model_dump() for each in HISTORIES.values()]


def test_an_evaluation_has_each_historys_gain_and_price(tmp_path):
    changes = QUICK | {"economics.threshold": 400_000}
    printed = " ".join(alzsim("evaluate", SPEC, "--out", tmp_path, *flags(changes)).split())
    table = Report(tmp_path).table("histories")
    assert list(table) == [None, *ROWS]
    assert table[None][2] == "Break-even price of a course"
    for row, history in zip(ROWS, HISTORIES.values(), strict=True):
        gains = alone(study.solve, changes | history.changes).totals
        prices = alone(study.evaluate, changes | history.changes).totals
        assert list(map(read, table[row])) == [
            central(gains, "dementia_person_years_averted", scenario=TREATING),
            central(gains, "life_years_gained", scenario=TREATING),
            central(prices, "break_even_course_price", scenario=TREATING),
        ]
    years, _, prices = zip(*(table[row] for row in ROWS), strict=True)
    sentence = (
        'if they are 3.75, 6.33 or 10 (this study takes 3.75), "Testing and treatment" averts '
        "{}, {} or {} years with dementia, and breaks even at {}, {} or {} a course"
    ).format(*years, *prices)
    assert printed.count(sentence) == 1
    assert " ".join(alzsim("report", tmp_path).split()).count(sentence) == 1


def test_a_strategy_is_priced_with_its_own_settings(tmp_path):
    (file := tmp_path / "plans.yaml").write_text("branches: [{testing.sensitivity: [0.4]}]")
    alzsim("evaluate", SPEC, "--out", tmp_path / "out", "--strategies", file, *flags(QUICK))
    table = Report(tmp_path / "out").table("histories", 1)
    changes = QUICK | HISTORIES["ihme"].changes | {"testing.sensitivity": 0.4}
    wanted = central(
        alone(study.evaluate, changes).totals, "break_even_course_price", scenario=TREATING
    )
    assert [read(cell) for cell in table[ROWS[1]]] == [wanted]


def test_a_history_of_the_users_own_is_a_fourth_row_and_each_drug_a_column(tmp_path):
    scenarios = {
        "tests": {"testing": {}},
        "weak": {"testing": {}, "treatment": {"hazard_ratio": 0.9}},
        "strong": {"testing": {}, "treatment": {}},
    }
    changes = QUICK | {"scenarios": scenarios, "alzheimers.mci_years": 5}
    own = setting(f"input_data.artifact_path={tmp_path / 'own.hdf'}")
    printed = alzsim("run", SPEC, "--out", tmp_path, "--method", "equations", *flags(changes), *own)
    table = Report(tmp_path).table("histories")
    assert table[None] == ["Weak", "Strong"]
    assert [row for row in table if row and "this study" in row] == [list(table)[4]]
    gains = alone(study.solve, changes).totals
    found = table["Its own: silent for 3.75 years, then MCI for 5 (this study)"]
    assert list(map(read, found)) == [
        central(gains, "dementia_person_years_averted", scenario=x) for x in ("weak", "strong")
    ]
    assert '"Strong" averts' in " ".join(printed.split())


def assert_says(folder, printed, reason):
    report = Report(folder)
    assert 'class="histories"' not in report.page
    for text in (report.text, " ".join(printed.split())):
        assert reason in text.partition("other natural histories is not shown.")[2][:300]


def test_a_foreign_artifact_is_said_to_have_no_table(tmp_path):
    path = edited_copy(tmp_path / "ihme.hdf", {keys.BUILD: None})
    options = ("--method", "equations", *SHORT, *setting(f"input_data.artifact_path={path}"))
    printed = alzsim("run", SPEC, "--out", tmp_path / "out", *options, *flags(QUICK))
    assert_says(tmp_path / "out", printed, "was not built by alzsim")


def test_so_is_the_whole_population(tmp_path):
    printed = alzsim("run", SPECS / "whole_population.yaml", "--out", tmp_path, *SHORT)
    assert_says(tmp_path, printed, "do not describe the whole population")
    assert "Tests of someone who has AD" in Report(tmp_path).table("tests")


def test_so_are_inputs_whose_sources_have_changed_or_gone(tmp_path, monkeypatch):
    rows = [f"2025,{x},{age},1000000" for x in ("Female", "Male") for age in range(25, 100, 5)]
    text = "\n".join(["year,sex,age,value", *rows, *(x.replace("2025", "2035") for x in rows)])
    (file := tmp_path / "people.csv").write_text(text)
    changes = QUICK | {"artifact.population": file, "input_data.artifact_path": tmp_path / "a.hdf"}
    changes |= {"artifact.forecast_end_year": 2035}
    alzsim("run", SPEC, "--out", out := tmp_path / "out", "--method", "equations", *flags(changes))
    assert list(Report(out).table("histories")) == [None, *ROWS]
    with monkeypatch.context() as patch:
        patch.setattr(spread, "changed_parts", lambda _: ["figures/locations.csv"])
        assert_says(out, alzsim("report", out), "built-in figures have changed")
    file.write_text(text.replace("1000000", "2000000"))
    assert_says(out, alzsim("report", out), "people.csv has changed")
    file.unlink()
    assert_says(out, alzsim("report", out), "people.csv, which is not a file")


def test_a_study_without_the_drug_has_no_such_part(tmp_path):
    changes = QUICK | {"scenarios": {"tests": {"testing": {}}}}
    printed = alzsim("run", SPEC, "--out", tmp_path, "--method", "equations", *flags(changes))
    assert "turns on the silent years" not in printed + Report(tmp_path).text


def test_a_long_sweep_solves_the_histories_of_its_first_cases_alone(tmp_path):
    branches = "input_draws: [0]\nbranches: [{testing.sensitivity: [0.5, 0.6, 0.7, 0.8]}]"
    (file := tmp_path / "branches.yaml").write_text(branches)
    out, drug = tmp_path / "out", setting(f"intervention.scenario={TREATING}")
    said = alzsim("sweep", SPEC, file, "--out", out, "--method", "equations", *flags(QUICK), *drug)
    report = Report(out)
    assert [report.page.count(f'class="{x}"') for x in ("histories", "leaflet")] == [3, 4]
    for text in (report.text, " ".join(said.split())):
        assert text.count("histories is not shown. Only a report's first 3 locations and") == 1
    assert len(list(out.glob("equations/*.npz"))) == 4 + 3 * 2


def test_the_sentence_does_not_credit_the_drug_with_preventions_gain(tmp_path):
    drug = {"testing": {}, "treatment": {}}
    scenarios = {"screening": drug, "both": drug | {"risk_reduction": {}}}
    changes = QUICK | {"scenarios": scenarios, "economics.costs.risk_reduction_year": 0}
    printed = alzsim("evaluate", SPEC, "--out", tmp_path, *flags(changes))
    gains, prices = (Report(tmp_path).table("histories", x) for x in (0, 1))
    assert (gains[None], prices[None]) == (["Screening", "Both"], ["Screening"])
    assert f'"Screening" averts {gains[ROWS[0]][0]}, ' in " ".join(printed.split())
    assert f"breaks even at {prices[ROWS[0]][0]}, " in " ".join(printed.split())
