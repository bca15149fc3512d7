"""What a reader of some scenarios' results should know about their settings."""

from collections.abc import Iterable

from vivarium_alzheimers.model.notices import life_table_notices, setting_notices
from vivarium_alzheimers.settings.parameters import Settings


def scenario_notices(settings: Settings, scenarios: Iterable[str]) -> list[str]:
    found = []
    for each in map(settings.in_scenario, scenarios):
        found += setting_notices(each)
        if each.scenario.tests and not settings.alzheimers.whole_population:
            found += life_table_notices(each)
    return list(dict.fromkeys(found))
