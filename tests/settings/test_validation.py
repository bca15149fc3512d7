from datetime import date
from functools import reduce

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vivarium_alzheimers.settings.blocks.kinds import Block
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.validation import parse_settings
from vivarium_alzheimers.support.errors import InputError

NEW_YEAR = {"year": 2025, "month": 1, "day": 1}


def parse(key, value):
    return parse_settings(reduce(lambda inner, name: {name: inner}, key.split(".")[::-1], value))


def refusal(key, value):
    with pytest.raises(InputError) as error:
        parse(key, value)
    return str(error.value)


def all_keys(block, prefix=""):
    for name, value in block:
        yield prefix + name
        if isinstance(value, Block):
            yield from all_keys(value, f"{prefix}{name}.")


@pytest.mark.parametrize(
    ("key", "value", "reason"),
    [
        ("intervention.scenario", "bbm_testing", "Did you mean 'bbbm_testing'?"),
        ("artifact.entrance", "calibrate", "Did you mean 'calibrated'?"),
        ("testing.sensitivity", 90, "less than or equal to 1"),
        ("testing.sensitivity", float("nan"), "finite number"),
        ("testing.sensitivity", True, "should be a number"),
        ("testing.specificity", -0.1, "greater than or equal to 0"),
        ("treatment.completion", 1.01, "less than or equal to 1"),
        ("testing.coverage", [[2027, 10]], "less than or equal to 1"),
        ("testing.coverage", [[2030, 0], [2027, 0.1]], "must ascend, but 2027 follows 2030"),
        ("treatment.initiation", [[2030, 0], [2030, 0.1]], "must ascend, but 2030 follows 2030"),
        ("testing.coverage", [], "at least one [year, value] knot"),
        ("testing.coverage", [2027, 0.1], "a list like [[2027, 0], [2030.5, 0.1]"),
        ("testing.coverage", "[[2027, 0]", "check its brackets"),
        ("testing.ages", [65], "a list like [65, 80]"),
        ("testing.ages", [80, 65], "must ascend"),
        ("testing.ages", [20, 80], "within the data's ages, 25 to 100"),
        ("testing.ages", [65, 105], "within the data's ages, 25 to 100"),
        ("testing.retest_years", [5, 3], "the range is reversed"),
        ("mslt.retest_years", [5, 3], "the range is reversed"),
        ("mslt.retest_years", [2.5, 3], "valid integer"),
        ("treatment.hazard_ratio", -0.5, "between 0 and 100"),
        pytest.param("treatment.hazard_ratio", 10**400, "an artifact key or a number", id="huge"),
        ("time.step_size", 0.5, "greater than or equal to 1"),
        ("time.step_size", 367, "less than or equal to 366"),
        ("time.start", date(2025, 1, 1), "the keys year, month, day"),
        ("population.population_size", 0, "greater than or equal to 1"),
        ("artifact.draws", 1_001, "less than or equal to 1000"),
        ("artifact.forecast_end_year", 2101, "less than or equal to 2100"),
        ("artifact.alzheimers_share", 65, "less than or equal to 1"),
        ("artifact.alzheimers_share", 0, "greater than 0"),
        ("artifact.population", "", "at least 1 character"),
        ("artifact.gbd_results", 5, "should be a list"),
        ("randomness.additional_seed", [1], "valid integer"),
        ("testing", None, "the keys ages, coverage"),
    ],
)
def test_a_bad_value_is_refused_under_its_own_key(key, value, reason):
    message = refusal(key, value)
    assert message.startswith(f"{key} cannot take ")
    assert reason in message


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("testing.sensitivty", 1, "key 'testing.sensitivty'. Did you mean 'testing.sensitivity'?"),
        ("alzheimers.bbbm_dwell.rate", 125, "The keys there are: distribution, shape, scale."),
        ("testing", {2027: 0.1}, "Unknown configuration key 'testing.2027'"),
        ("time.end", NEW_YEAR, "the end, 2025-01-01, must come after the start, 2025-01-01"),
        ("time.end", NEW_YEAR | {"year": 2020}, "the end, 2020-01-01, must come after the start"),
        ("time.end", NEW_YEAR | {"month": 2, "day": 30}, "In time.end, day "),
        ("time.end.year", 2030, "time.end.month is missing. Give all of year, month, day."),
        ("alzheimers.bbbm_dwell.scale", 125, "the scale is in years, and is not a rate"),
        ("alzheimers.bbbm_dwell.distribution", "weibull", "Give both shape and scale"),
        ("treatment.course_months", 1, "set completion to 1"),
        ("population.untracking_age", 100, "population.untracking_age is not supported"),
    ],
)
def test_other_mistakes_name_their_mend(key, value, message):
    assert message in refusal(key, value)


@pytest.mark.parametrize("scenario", ["bbbm_testing", "bbbm_testing_and_treatment"])
def test_the_dementia_only_model_has_only_the_baseline(scenario):
    blocks = {"alzheimers": {"dementia_only": True}, "intervention": {"scenario": scenario}}
    with pytest.raises(InputError, match=f"no testing or treatment.*'{scenario}'. Use 'baseline'"):
        parse_settings(blocks)


@pytest.mark.parametrize(
    ("key", "value", "parsed"),
    [
        ("testing.coverage", "[[2027, 0], [2045, 0.5]]", ((2027, 0), (2045, 0.5))),
        ("treatment.initiation", "[[2027, 1]]", ((2027, 1),)),
        ("testing.ages", "[25, 100]", (25, 100)),
        ("testing.retest_years", "[3, 5]", (3, 5)),
        ("mslt.retest_years", "[1, 2]", (1, 2)),
        ("artifact.gbd_results", "[a.csv, b.csv]", ("a.csv", "b.csv")),
        ("artifact.gbd_results", "a.csv", ("a.csv",)),
        ("treatment.hazard_ratio", "0.7", 0.7),
        ("time.step_size", 1, 1),
        ("time.step_size", 366, 366),
        ("artifact.draws", 1_000, 1_000),
        ("population.population_size", 1, 1),
    ],
)
def test_quoted_lists_and_values_at_the_limits_are_taken(key, value, parsed):
    assert reduce(getattr, key.split("."), parse(key, value)) == parsed


def test_other_components_blocks_are_passed_over():
    assert parse_settings({"smoking": {"exposure": 2}}) == Settings()


_SCALARS = st.none() | st.booleans() | st.integers() | st.floats() | st.text("[]1a,: -", max_size=6)
_YAML = st.recursive(
    _SCALARS | st.dates(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(_SCALARS, inner, max_size=2),
    max_leaves=5,
)


@settings(derandomize=True, deadline=None, max_examples=400, database=None)
@given(st.sampled_from(list(all_keys(Settings()))), _YAML)
def test_any_value_is_taken_whole_or_refused_in_one_line(key, value):
    try:
        parsed = parse(key, value)
    except InputError as error:
        assert key.split(".")[0] in str(error)
        assert "\n" not in str(error)
    else:
        assert parse_settings(parsed.model_dump(mode="json")) == parsed
