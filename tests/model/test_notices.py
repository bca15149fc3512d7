import pytest

from tests.commands import SPECS
from vivarium_alzheimers.equations.rounds import rounds_notices
from vivarium_alzheimers.model.notices import setting_notices
from vivarium_alzheimers.settings.specification import Specification
from vivarium_alzheimers.settings.validation import parse_settings
from vivarium_alzheimers.support.notices import Weight


def notices(scenario="bbbm_testing_and_treatment", **blocks):
    return setting_notices(parse_settings(blocks).in_scenario(scenario))


def told(*scenario, **blocks):
    return " ".join(x for x in notices(*scenario, **blocks) if x.kind != "no_test_history")


def test_testing_without_a_history_gets_one_warning():
    (warning,) = notices()
    assert (warning.weight, warning.keys) == (Weight.WARNING, ("testing.entrant_history",))
    assert notices("bbbm_testing") == [warning]
    assert not notices("baseline")
    assert not notices(testing={"entrant_history": True})
    assert not notices(alzheimers={"whole_population": True})
    own = {"mine": {"testing": {"entrant_history": False}}}
    assert notices("mine", testing={"entrant_history": True}, scenarios=own) == [warning]


@pytest.mark.parametrize(
    ("ages", "waits", "said"),
    [
        ([65, 80], [10, 10], "ages 65-79, repeated after 10 years"),
        ([65, 80], [5, 5], "ages 65-79, repeated after 5 years"),
        ([70, 75], [3, 5], "ages 70-74, repeated after 3 to 5 years"),
        ([70, 76], [3, 3], "ages 70-75, repeated after 3 years"),
        ([70, 80], [3, 5], ""),
        ([70, 75], [1, 1], ""),
    ],
)
def test_long_waits_and_few_ages_get_a_warning(ages, waits, said):
    testing = {"entrant_history": True, "ages": ages, "retest_years": waits}
    found = notices(testing=testing)
    assert [(x.weight, said in x) for x in found] == [(Weight.WARNING, True)] * bool(said)
    assert not notices(testing=testing, alzheimers={"whole_population": True})
    assert not notices(testing=testing | {"exact_history": True})


@pytest.mark.parametrize(
    ("step", "wait", "said", "better"),
    [
        # 20 steps are 3,640 days, so 12.5 in 182 have a second test before they are 80.
        (182, 10, "has 1.07 tests on average, and not 1.00, which overstates", 182.625),
        # 130 steps are 3,640 days too.
        (28, 10, "has 1.45 tests on average, and not 1.00, which overstates", 28.097),
        # 9.9 years leave 36.5 days of the first 183, and 20 steps leave none.
        (183, 9.9, "has 1.00 tests on average, and not 1.20, which understates", 180.799),
        # Two steps of 439 days would be refused.
        (365, 2.4, "has 5.01 tests on average, and not 4.40, which overstates", 292.2),
    ],
)
def test_a_test_that_rounding_moves_across_the_last_age_gets_a_warning(step, wait, said, better):
    testing = {"entrant_history": True, "exact_history": True, "ages": [70, 80]}
    fixed = testing | {"retest_years": [wait, wait]}
    (found,) = notices("bbbm_testing", testing=fixed, time={"step_size": step})
    assert found.weight == Weight.WARNING
    assert said in found
    assert found.endswith(f"time.step_size to {better}.")
    assert not notices("bbbm_testing", testing=fixed, time={"step_size": better})
    ranged = testing | {"retest_years": [8, 12]}
    assert not notices("bbbm_testing", testing=ranged, time={"step_size": step})


def test_the_equations_coarser_steps_can_move_a_test_too():
    """Steps of 13 days keep 10 years to within a day, and those of 26 fall 12.5 days short."""
    testing = {"entrant_history": True, "exact_history": True, "retest_years": [10, 10]}
    time = {"step_size": 13, "end": {"year": 2080, "month": 12, "day": 31}}
    stated = parse_settings({"testing": testing | {"ages": [70, 80]}, "time": time})
    assert not setting_notices(stated.in_scenario("bbbm_testing"))
    found, _ = rounds_notices(stated, ["baseline", "bbbm_testing"])
    assert "steps of 26 days" in found
    assert "has 1.48 tests" in found


def test_many_false_positives_get_a_warning_unless_they_are_overturned_or_simulated():
    testing = {"specificity": 0.8}
    assert "20% of tests in people without the disease" in told(testing=testing)
    assert not told(testing=testing, alzheimers={"whole_population": True})
    confirmation = {"test": "pet", "sensitivity": 0.95, "specificity": 0.98}
    assert not told(testing=testing | {"confirmation": confirmation})


def test_the_defaults_and_durations_of_zero_need_no_notice():
    assert told() == ""
    assert told(treatment={"wait_years": 0, "full_effect_years": 0, "waning_years": 0}) == ""


@pytest.mark.parametrize("key", ["wait_years", "full_effect_years", "waning_years"])
def test_a_duration_far_from_whole_steps_is_named(key):
    assert f"treatment.{key} is rounded" in told(treatment={key: 0.1})
    assert "0.1 acts as 0.5 years" in told(treatment={key: 0.1})
    assert told(treatment={key: 0.1}, time={"step_size": 36}) == ""
    assert told("bbbm_testing", treatment={key: 0.1}) == ""


def test_a_retest_cannot_come_before_the_next_step():
    assert "0 acts as 0.5 years" in told(testing={"retest_years": [0, 0]})


def test_a_programme_that_is_already_running_at_the_start():
    assert "already 40%" in told(testing={"coverage": [[2020, 0.4]]})
    assert told("baseline", testing={"coverage": [[2020, 0.4]]}) == ""


@pytest.mark.parametrize(
    ("blocks", "borrowed"),
    [
        ({}, "effect, dropout, length of dosing, number of infusions and price"),
        (
            {"drug": "donanemab", "hazard_ratio": 0.61},
            "dropout, length of dosing and number of infusions",
        ),
        ({"drug": "lecanemab"}, None),
    ],
)
def test_donanemab_with_lecanemabs_values_is_pointed_out(blocks, borrowed):
    scenarios = {"donanemab": {"symptomatic_treatment": blocks}}
    words = told("donanemab", scenarios=scenarios, alzheimers={"severity": {}})
    assert f"has lecanemab's {borrowed}, as" in words if borrowed else not words


def test_the_shipped_drugs_borrow_nothing():
    shipped = Specification.read(SPECS / "licensed_drugs.yaml").settings
    assert not [x for name in shipped.scenarios for x in setting_notices(shipped.in_scenario(name))]


def test_a_built_in_name_with_only_other_values_is_not_redefined():
    assert not told("bbbm_testing", scenarios={"bbbm_testing": {"testing": {"sensitivity": 0.8}}})
    assert "it has none of the model's" in told("bbbm_testing", scenarios={"bbbm_testing": {}})
