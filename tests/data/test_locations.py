import pytest

from vivarium_alzheimers.data import locations
from vivarium_alzheimers.data.locations import (
    canonical_name,
    file_stem,
    gbd_name,
    require_country,
    same_location,
)
from vivarium_alzheimers.support.errors import InputError


@pytest.mark.parametrize(
    ("spelling", "name"),
    [
        ("USA", "United States of America"),
        (" united  states ", "United States of America"),
        ("United\u00a0States of America", "United States of America"),
        ("U.S.", "United States of America"),
        ("Taiwan", "Taiwan (Province of China)"),
        ("China, Taiwan Province of China", "Taiwan (Province of China)"),
        ("Republic of Korea", "South Korea"),
        ("Dem. People’s Republic of Korea", "North Korea"),
        ("State of Palestine", "Palestine"),
        (" Bavaria ", "Bavaria"),
    ],
)
def test_spellings_lead_to_one_name(spelling, name):
    assert canonical_name(spelling) == name


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Republic of Korea", "Democratic People's Republic of Korea"),
        ("Congo, Rep.", "Congo, Dem. Rep."),
        ("China", "China, Hong Kong SAR"),
        ("England", "United Kingdom"),
        ("Niger", "Nigeria"),
    ],
)
def test_similar_names_stay_apart(one, other):
    assert not same_location(one, other)


def test_every_listed_spelling_reaches_the_demography():
    for spelling in locations._OTHER_NAMES:
        assert require_country(spelling)


def test_gbd_spellings_lead_back_to_the_same_place():
    assert gbd_name("south korea") == "Republic of Korea"
    assert gbd_name("USA") == "United States of America"
    for name, spelling in locations._GBD_NAMES.items():
        assert canonical_name(spelling) == name


def test_a_misspelt_country_gets_a_suggestion():
    with pytest.raises(InputError, match="Did you mean 'Germany'"):
        require_country("Germny")


def test_file_names_are_safe_and_distinct():
    assert file_stem("Taiwan (Province of China)") == "taiwan_province_of_china"
    stems = [file_stem(name) for name in ("北京", "上海", "../a", "a", "x" * 200, "x" * 199)]
    assert len(set(stems)) == len(stems)
    assert all(stem.replace("_", "").isalnum() and len(stem) < 100 for stem in stems)
