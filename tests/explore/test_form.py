"""From an address to a specification, with nothing solved."""

from urllib.parse import urlencode

import pytest

from tests.commands import SPECS
from vivarium_alzheimers.explore.address import read_address
from vivarium_alzheimers.explore.kinds import number
from vivarium_alzheimers.explore.remarks import in_page_words, remarks
from vivarium_alzheimers.explore.starting import read_start
from vivarium_alzheimers.settings.specification import Specification
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.notices import note

DRUG, SOCIAL = "economics.costs.drug_month", "economics.costs.social"


@pytest.fixture(scope="module")
def start():
    return read_start(None, [])


def form_of(start, values):
    return read_address(start, urlencode(values, doseq=True)).form


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *(("0,5", 0.5), ("3,5", 3.5), ("0,125", 0.125), (",5", 0.5), ("1234,567", 1234.567)),
        *(("26 500", 26500), ("1,250,000", 1250000), ("2,208.50", 2208.5), ("1e3", 1000)),
    ],
)
def test_a_decimal_comma_is_a_decimal_point(text, value):
    assert number(text) == value


@pytest.mark.parametrize("text", ["26,500", "1,2,3", "1.000,5", "nan", "1e999", "1_0", "3 5", ""])
def test_a_number_that_is_unclear_is_refused(text):
    with pytest.raises(InputError):
        number(text)


@pytest.mark.parametrize(
    ("values", "file"),
    [
        ({}, "forecast.yaml"),
        ({"assumptions": "ihme"}, "forecast_ihme_2026.yaml"),
        ({"assumptions": "cohorts"}, "forecast_cohorts.yaml"),
        ({"question": "drugs"}, "licensed_drugs.yaml"),
        ({"question": "prevention"}, "risk_reduction.yaml"),
    ],
)
def test_each_choice_has_the_settings_of_its_shipped_file(start, values, file):
    found, wanted = form_of(start, values).specification, Specification.read(SPECS / file)
    assert found.settings.model_dump(exclude={"input_data"}) == wanted.settings.model_dump(
        exclude={"input_data"}
    )


def test_every_control_reaches_the_settings_of_a_scenario(start):
    """A shared control that every scenario overrules would be accepted, and do nothing."""

    def used(form):
        settings = form.specification.settings
        return [settings.in_scenario(name) for name in settings.scenario_names[1:]]

    for name, question in start.questions.items():
        chosen = {"question": name, "assumptions": "cohorts"}
        before = used(form_of(start, chosen))
        for key, texts in question.texts["cohorts"].items():
            if key != "assumptions" and not key.startswith("outlook."):
                options = getattr(question.controls[key].kind, "options", ())
                other = [x for x in options if x != texts[0]][:1] or [
                    f"{abs(float(text or 9) - 1):g}" for text in texts
                ]
                form = form_of(start, chosen | {key: other})
                assert form.errors == {}, key
                assert used(form) != before, key


def test_a_scenario_has_controls_for_the_values_that_it_states():
    start = read_start(SPECS / "ihme_rollouts.yaml", [])
    assert list(start.questions) == ["own", "screening", "drugs", "prevention"]
    assert "testing.coverage" not in start.questions["own"].controls
    settings = form_of(start, {"scenarios.slow.testing.coverage": 30}).specification.settings
    assert settings.in_scenario("slow").testing.coverage[-2:] == ((2047, 0.295), (2048, 0.3))
    assert settings.in_scenario("accelerated").testing.coverage[-1] == (2038, 0.6)


def test_no_price_in_dollars_is_taken_for_another_currency():
    start = read_start(SPECS / "forecast.yaml", ["economics.currency=GBP"])
    form = form_of(start, {"question": "drugs"})
    costs = form.specification.settings.in_scenario("donanemab").economics.costs
    assert costs.symptomatic_drug_year is None
    assert form.usual == {}


def test_one_cost_of_care_changes_alone(start):
    form = form_of(start, {SOCIAL: ["", "", "", "50000"]})
    assert form.specification.settings.economics.costs.social == (6920, 9140, 19100, 50000)
    # Where there are no usual ones, it is still missing.
    form = form_of(start, {SOCIAL: ["", "", "", "50000"], "artifact.location": "Yemen"})
    assert (form.errors, form.specification.settings.economics.costs.social) == ({}, None)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"testing.sensitivity": 140}, "from 0 to 100"),
        ({"testing.ages": [80, 70]}, "must ascend"),
        ({"testing.ages": 70}, "cannot be read"),
        ({DRUG: -5}, "It should be greater than or equal to 0"),
        ({DRUG: "2,208"}, "Enter 2208 or 2.208"),
        ({"treatment.course_months": ""}, "Enter a number"),
        ({"treatment.hazard_ratio": "cause.all_causes"}, "Enter a number"),
        ({"artifact.location": "../none.hdf"}, "Choose one"),
        ({"assumptions": "mine"}, "Choose one"),
        ({"outlook.age": 101}, "from 25 to 99"),
        ({"outlook.year": 2101}, "from 2025 to 2100"),
        (
            {"scenarios.donanemab.symptomatic_treatment.dosing_years": 0, "question": "drugs"},
            "It s",
        ),
    ],
)
def test_an_impossible_value_in_the_address_is_refused_at_its_control(start, values, message):
    ((key, error),) = form_of(start, values).errors.items()
    assert key == next(iter(values))
    assert message in error


@pytest.mark.parametrize(
    ("address", "warning"),
    [
        ("input_data.artifact_path=other.hdf", "no control for input_data.artifact_path"),
        ("pinned.testing.sensitivity=140", "left out. Sensitivity: Enter a percentage"),
        ("pinned.question=none", "left out"),
        ("start=abc", "started from other values"),
    ],
)
def test_what_an_address_cannot_do_is_said(start, address, warning):
    request = read_address(start, address)
    assert request.pinned is None
    assert request.form.specification.settings == form_of(start, {}).specification.settings
    assert [warning in each for each in request.warnings] == [True]


@pytest.mark.parametrize(
    ("values", "remark"),
    [
        ({"treatment.hazard_ratio": 1.5}, "raises the rate by 50%"),
        ({DRUG: 26496}, "12 times the usual"),
        ({DRUG: "2.208"}, "0.001 times the usual"),
        ({DRUG: 220800, "artifact.location": "Yemen"}, "100 times the USA's"),
        ({"testing.sensitivity": 0.9}, "0.9%, not 90%"),
        ({"economics.costs.risk_reduction_year": 1e6, "question": "prevention"}, "each person"),
    ],
)
def test_an_odd_value_gets_a_remark(start, values, remark):
    assert remark in remarks(form_of(start, values))[next(iter(values))]


def test_the_starting_values_get_no_remark(start):
    assert [remarks(form_of(start, {"question": x})) for x in start.questions] == [{}] * 3


def test_a_notice_names_controls_and_no_keys(start):
    notice = f"Costs are rough. State {SOCIAL}. Set artifact.gbd_results to use those."
    assert in_page_words(notice, form_of(start, {})) == "Costs are rough. State “Social care”."
    queue = note("queue", "People wait.", "symptomatic_treatment.starts_per_year")
    drugs = form_of(start, {"question": "drugs"})
    assert in_page_words(queue, drugs) == "People wait. See “Capacity”."
