"""What a case assumed, what it was made of, and where its data came from."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from vivarium_alzheimers.analysis.stored import StoredCase
from vivarium_alzheimers.data.artifact import keys
from vivarium_alzheimers.report.words.descriptions import Effect, interventions
from vivarium_alzheimers.results.variants import as_text
from vivarium_alzheimers.settings import keypaths
from vivarium_alzheimers.settings.blocks.scenarios import INTERVENTIONS
from vivarium_alzheimers.support.formats import number

_HAZARD_RATIO = "treatment.hazard_ratio"
_NOT_ASSUMPTIONS = (
    *("input_data.", "randomness.", "intervention.", "artifact.", "population.", "economics."),
    *("time.start.", "time.end."),
)
_DEMENTIA_ONLY_IGNORES = ("alzheimers.bbbm", "alzheimers.mci")
#: These are worked out from the other tables, so their sources are listed last.
_DERIVED = {
    keys.TABLES[name].key
    for name in ("all_state_prevalence", "bbbm_share", "mci_share", "entrance")
}


@dataclass(frozen=True)
class Assumptions:
    settings: dict[str, str]
    #: Each one's name, and whether it is from outside and might change the model.
    components: list[tuple[str, bool]]
    #: Artifact keys by where they came from.
    sources: dict[str, list[str]]
    versions: dict[str, str]

    def settings_unlike(self, other: Self) -> dict[str, str]:
        own = dict.fromkeys(other.settings, "not used") | self.settings
        return {key: text for key, text in own.items() if other.settings.get(key) != text}


def effect_of(case: StoredCase, scenarios: Sequence[str], draws: list[int]) -> Effect | None:
    """The range of the hazard ratio that the inputs give in those draws, if it is used."""
    own = (case.settings.in_scenario(name) for name in scenarios)
    if not any(x.scenario.treats and isinstance(x.treatment.hazard_ratio, str) for x in own):
        return None
    ratios = [each.hazard_ratio for each in case.inputs(draws)]
    return (min(ratios), max(ratios)) if ratios else None


def assumptions_of(
    case: StoredCase, scenarios: Sequence[str], effect: Effect | None
) -> Assumptions:
    record, build = case.record, case.record.build or {}
    origins: dict[str, str] = build.get("sources", {})
    sources: dict[str, list[str]] = {}
    for key in [*(x for x in origins if x not in _DERIVED), *(x for x in origins if x in _DERIVED)]:
        sources.setdefault(origins[key], []).append(key)
    components = [(str(each), each.may_change_model) for each in record.components or []]
    return Assumptions(_settings(case, scenarios, effect), components, sources, record.versions)


def _settings(case: StoredCase, scenarios: Sequence[str], effect: Effect | None) -> dict[str, str]:
    """Those that bear on these scenarios."""
    build, alzheimers = case.record.build or {}, case.settings.alzheimers
    skipped = _NOT_ASSUMPTIONS + _DEMENTIA_ONLY_IGNORES * alzheimers.dementia_only
    had = interventions(case.settings, scenarios)
    skipped += tuple(f"{block}." for block in INTERVENTIONS if block not in had)
    skipped += tuple(f"scenarios.{x}." for x in case.settings.scenario_names if x not in scenarios)
    skipped += ("mslt.",) * (alzheimers.whole_population or "testing" not in had)
    configuration = keypaths.flatten(case.record.configuration)
    shown = {key: value for key, value in configuration.items() if not key.startswith(skipped)}
    if not build:
        shown.pop("alzheimers.mci_years", None)
    timeline = case.settings.time.timeline
    shown |= {"time.start": str(timeline.start_date), "time.end": str(timeline.end_date)}
    shown |= keypaths.flatten(build.get("settings", {}), "artifact.")
    if effect is None:
        shown.pop("artifact.hazard_ratio_range", None)
    elif isinstance(shown.get(_HAZARD_RATIO), str):
        shown[_HAZARD_RATIO] = " to ".join(dict.fromkeys(map(number, effect)))
    return {key: as_text(value) for key, value in sorted(shown.items()) if value not in (None, {})}
