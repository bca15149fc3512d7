import pytest

from tests.commands import alzsim, refusal
from vivarium_alzheimers import InputError
from vivarium_alzheimers.data.groups import group_of, groups, members, share_of_world
from vivarium_alzheimers.data.locations import canonical_name, readable_name, require_country


def test_the_regions_divide_the_world():
    sizes = {name: len(group.members) for name, group in groups().items()}
    assert (sizes.pop("World"), sizes.pop("European Union")) == (187, 27)
    assert sum(sizes.values()) == 187
    assert 0.99 < share_of_world(group_of("world").members) < 1


def test_every_country_has_a_demography_and_a_readable_name_that_leads_back():
    for name in members():
        assert require_country(name)
        assert canonical_name(readable_name(name)) == name


def test_a_list_holds_each_country_once_and_one_name_is_no_group():
    group = group_of(["USA", "Northern America", "mexico"])
    assert (group.name, [x.iso3 for x in group.members]) == ("Total", ["USA", "CAN", "MEX"])
    assert group_of("Spain") is group_of(["Spain"]) is group_of(None) is None


@pytest.mark.parametrize("location", [[], ["Spain", 3], 3, ["Spain", "Narnia"]])
def test_a_bad_list_is_refused(location):
    with pytest.raises(InputError, match="location"):
        group_of(location)


def test_a_part_of_a_country_is_told_what_it_needs():
    message = refusal("locations", "England")
    assert "artifact.population" in message
    assert "rates_from to 'United Kingdom'" in message
    assert "Ireland" not in message


def test_the_list_gives_codes_and_roughness():
    def rows(word):
        return [" ".join(line.split()) for line in alzsim("locations", word).splitlines()]

    assert "Côte d'Ivoire CIV Africa estimate" in rows("cote")
    assert "Qatar QAT Asia especially rough" in rows("qat")
    assert "Yemen YEM Asia estimate; no GDP figure" in rows("Yemen")
    assert {"Northern America 2", "Canada CAN Northern America estimate"} < set(rows("northern"))
