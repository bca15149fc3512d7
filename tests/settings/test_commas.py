"""A number written with commas is refused, and a list written without spaces is read."""

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.commands import SPEC, refusal
from vivarium_alzheimers import InputError
from vivarium_alzheimers.settings.yaml_files import parse_yaml

RANGE, CHOICES, BRANCH = "key: {}", "key: {{choices: {}}}", "branches:\n  - key: {}"
QUOTED = 'branches:\n  - key: ["{}"]'
PLACES = (RANGE, CHOICES, BRANCH, QUOTED)
QUICK = settings(derandomize=True, max_examples=60, deadline=None)


@pytest.mark.parametrize(
    ("written", "named"),
    [
        ("[1,500, 2,208]", "1,500"),
        ("[500, 2,208]", "2,208"),
        ("[1,500 , 2208]", "1,500"),
        ("[1,500.50, 900]", "1,500.50"),
        ("[1.500,50, 900]", "1.500,50"),
        ("[1,250,500, 2]", "1,250,500"),
        ("[1,50,500, 2]", "1,50,500"),
        ("[-1,500, 0]", "-1,500"),
        ("[0,4, 0,6]", "0,4"),
        ("[0.4, 0,6]", "0,6"),
        ("[100,000]", "100,000"),
        ("[0,05]", "0,05"),
        ("[[2027, 0], [2035, 0,5]]", "0,5"),
        ("{costs: 0,03, health: 0,03}", "0,03"),
        ("{drug_month: 2,208}", "2,208"),
        ("{interval: [1,500, 2,208]}", "1,500"),
    ],
)
def test_a_split_number_is_named_wherever_it_stands(written, named):
    for place in PLACES:
        text = place.format(f"[{written}]" if place == QUOTED else written)
        line = text.count("\n") + 1
        with pytest.raises(InputError, match=f"mine.yaml has '{named}' at line {line}, "):
            parse_yaml(text, "mine.yaml")


@pytest.mark.parametrize(
    "written", ["[26,500]", "[1,500,2,208]", "[500,2,208]", "[0,4,0,6]", "[3,25,3,85]"]
)
@pytest.mark.parametrize("place", [CHOICES, BRANCH])
def test_alternatives_with_two_likely_readings_are_refused(place, written):
    with pytest.raises(InputError, match="put a space after each comma"):
        parse_yaml(place.format(written), "mine.yaml")


@pytest.mark.parametrize(
    "written",
    [
        *("[65,80]", "[65,100]", "[3,3]", "[0,1]", "[0,500]", "[0.4,0.6]", "[0.4,0.6, 0.8]"),
        *("[100,200,300]", "[50,100,200]", "[200,100,50]", "[10,500,2208]", "[1,2,3, 4,5,6]"),
        *("[[2027,0],[2035,0.5]]", "[[2027,0], [2035,1]]", "[1190,4370,7240,7550]"),
        *("{year: 2025,month: 1,day: 1}", "[a,b, c]", "['1,500', '2,208']", "[1, 500, 2, 208]"),
    ],
)
def test_a_list_without_spaces_is_read_as_yaml_reads_it(written):
    for text in (place.format(written) for place in PLACES):
        assert parse_yaml(text, "mine.yaml") == yaml.safe_load(text)


@pytest.mark.parametrize(
    "text",
    [
        "key: [5,500]",  # A range has two ends, so this is not 5500.
        "key: [0,0,0,0]",
        "input_draws: [1,2,\n  3,4]",
        "random_seeds: [1,500]",
        "input_draws: [001,002]",
        "name: '[draft, of 1,5'",
        "key: [1, 2]  # was [1,500, 2,208]",
    ],
)
def test_what_has_one_sensible_reading_is_read(text):
    assert parse_yaml(text, "mine.yaml") == yaml.safe_load(text)


@QUICK
@given(st.lists(st.integers(0, 10**8), min_size=1, max_size=4), st.integers(1000, 10**8))
def test_any_spaced_list_with_thousands_is_refused_and_without_them_read(others, large):
    numbers = [*others, large]
    assert parse_yaml(str(numbers), "It") == numbers
    with pytest.raises(InputError, match="comma"):
        parse_yaml(f"[{', '.join(f'{x:,}' for x in numbers)}]", "It")


@QUICK
@given(st.lists(st.floats(0, 100), min_size=2, max_size=4), st.integers(1, 3))
def test_any_spaced_list_with_decimal_commas_is_refused(numbers, places):
    with pytest.raises(InputError, match="comma"):
        parse_yaml(f"[{', '.join(f'{x:.{places}f}' for x in numbers)}]".replace(".", ","), "It")


@pytest.mark.parametrize(
    ("option", "text"),
    [
        ("--ranges", "economics.costs.drug_month: {choices: [1,500, 2,208]}"),
        ("--strategies", "branches: [economics.costs.drug_month: [1,500, 2,208]]"),
        ("--set", "economics.costs.medical=[1,500, 2,208]"),
    ],
)
def test_the_command_stops_before_any_work(option, text, tmp_path):
    (tmp_path / "mine.yaml").write_text(text)
    value = text if option == "--set" else tmp_path / "mine.yaml"
    assert "'1,500' at line 1" in refusal(
        "evaluate", SPEC, "--out", tmp_path / "out", option, value
    )
    assert not (tmp_path / "out").exists()
