import pytest

from vivarium_alzheimers.settings.keypaths import nest
from vivarium_alzheimers.settings.validation import parse_settings
from vivarium_alzheimers.support.errors import InputError


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("costs.drug_month", -1, "greater than or equal to 0"),
        ("costs.social", [1, 2, -3, 4], "greater than or equal to 0"),
        ("costs.medical", 100, "list of 4 numbers: MCI, mild, moderate, severe"),
        ("costs.pet", True, "a number"),
        ("costs.csf", float("nan"), "finite"),
        ("threshold", -5, "greater than or equal to 0"),
        ("severity_shares", [0.5, 0.3, 0.3], "add up to 1, not 1.1"),
        ("severity_shares", [0.5, 0.5], "list of 3 numbers"),
        ("utility", [80, 74, 58, 38], "less than or equal to 1"),
        ("discount.health", 3, "0.03 for 3%"),
        ("perspective", "society", "Did you mean 'societal'"),
        ("costs.bloodtest", 5, "Did you mean 'economics.costs.blood_test'"),
    ],
)
def test_a_bad_value_is_refused_by_name(key, value, words):
    with pytest.raises(InputError) as refusal:
        parse_settings(nest(f"economics.{key}", value))
    assert f"economics.{key}" in str(refusal.value)
    assert words in str(refusal.value)


def test_a_stated_price_is_known_after_the_settings_were_stored():
    """Even one that equals the USA's, which would otherwise be scaled to the country."""
    stated = parse_settings({"economics": {"costs": {"blood_test": 500, "social": "[1, 2, 3, 4]"}}})
    costs = parse_settings(stated.model_dump(mode="json")).economics.costs
    assert (costs.blood_test, costs.social, costs.pet) == (500, (1, 2, 3, 4), None)
