"""The ids that GBD and IHME's forecasts give to causes, sexes, age groups and locations."""

from math import inf

from vivarium_alzheimers.data.artifact import keys
from vivarium_alzheimers.data.countries import countries
from vivarium_alzheimers.data.locations import canonical_name
from vivarium_alzheimers.data.places import gbd_id, is_id_of, parents_of
from vivarium_alzheimers.data.tabular.labels import BOTH_SEXES, Ages
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.support.errors import InputError

DEMENTIA = 543
SEXES = {1: "Male", 2: "Female", 3: BOTH_SEXES}
MEASURES = {1: "Deaths", 2: "DALYs", 3: "YLDs", 4: "YLLs", 5: "Prevalence", 6: "Incidence"}
METRICS = {1: "Number", 2: "Percent", 3: "Rate"}
#: The model's age groups, in its order.
AGE_GROUPS = {
    age_id: Ages(start, start + grid.GROUP_WIDTH if start < grid.AGE_STARTS[-1] else inf)
    for age_id, start in zip(keys.AGE_GROUP_IDS, grid.AGE_STARTS.tolist(), strict=True)
}
WHOLE_POPULATION = 1


def find_location_id(location: str, stated: int | None, has_gbd_ids: bool = True) -> int | None:
    """The id that the user stated, or else the one that is known for the location."""
    if stated is None:
        return gbd_id(location)
    owners = [code for code, country in countries().items() if country.location_id == stated]
    # A national table numbers its regions in its own way.
    is_a_region = has_gbd_ids and not gbd_id(location) and parents_of(location)
    if owners and (is_a_region or not is_id_of(location, stated)):
        raise InputError(
            f"artifact.location_id is {stated}, which is GBD's id for "
            f"{canonical_name(owners[0])}, but the location is {location}. Change one of them."
        )
    return stated


def unknown_location_id(file: object, location: str) -> InputError:
    return InputError(
        f"{file} gives locations by id alone, and the id of {location} is not built in. Set "
        "artifact.location_id to it."
    )
