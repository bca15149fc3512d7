"""What a reader of some scenarios' results should know about their settings."""

from collections.abc import Iterable, Sequence

from vivarium_alzheimers.model.notices import life_table_notices, setting_notices
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.notices import Notice, Weight, in_order, note, warning

ENOUGH_DRAWS = 20


def scenario_notices(settings: Settings, scenarios: Iterable[str]) -> list[str]:
    found = []
    for each in map(settings.in_scenario, scenarios):
        found += setting_notices(each)
        if each.scenario.tests and not settings.alzheimers.whole_population:
            found += life_table_notices(each)
    return list(dict.fromkeys(found))


def few_draws_notices(count: int) -> list[Notice]:
    """For an interval from that many draws. One draw gives none."""
    words = (
        f"the 95% intervals come from only {count} draws of the uncertain inputs, so they are "
        f"too narrow to quote. Use at least {ENOUGH_DRAWS}."
    )
    return [warning("few_draws", words, "artifact.draws")] if 1 < count < ENOUGH_DRAWS else []


def of_cases(cases: Sequence[tuple[str, Iterable[str]]]) -> list[Notice]:
    """Each case's title and notices, as one list. One that not all share names its cases."""
    titles: dict[Notice, list[str]] = {}
    for title, notices in cases:
        for notice in in_order(notices):
            titles.setdefault(notice, []).append(title)
    return in_order(
        notice if len(named) == len(cases) else _about(notice, named)
        for notice, named in titles.items()
    )


def _about(notice: Notice, titles: list[str]) -> Notice:
    make = warning if notice.weight == Weight.WARNING else note
    return make(notice.kind, f"{'; '.join(titles)}: {notice.words}", *notice.keys)
