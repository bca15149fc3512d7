"""The ids that GBD and IHME's forecasts give to causes, sexes, age groups and locations."""

from math import inf

from vivarium_alzheimers.data.artifact import keys
from vivarium_alzheimers.data.locations import canonical_name, same_location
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
LOCATIONS = {
    6: "China",
    8: "Taiwan (Province of China)",
    67: "Japan",
    81: "Germany",
    85: "Israel",
    92: "Spain",
    93: "Sweden",
    95: "United Kingdom",
    101: "Canada",
    102: "United States of America",
    135: "Brazil",
}


def find_location_id(location: str, stated: int | None) -> int | None:
    """The id that the user stated, or else the one that is known for the location."""
    if stated is None:
        return {name: key for key, name in LOCATIONS.items()}.get(canonical_name(location))
    if stated in LOCATIONS and not same_location(LOCATIONS[stated], location):
        raise InputError(
            f"artifact.location_id is {stated}, which is GBD's id for {LOCATIONS[stated]}, but "
            f"the location is {location}. Change one of them."
        )
    return stated


def unknown_location_id(file: object, location: str) -> InputError:
    return InputError(
        f"{file} gives locations by id alone, and the id of {location} is not built in. Set "
        "artifact.location_id to it."
    )
