"""What a case assumed, what it was made of, and where its data came from."""

from dataclasses import dataclass

from vivarium_alzheimers.analysis.cases import StoredCase as Case
from vivarium_alzheimers.data.artifact import keys
from vivarium_alzheimers.report.numbers import number
from vivarium_alzheimers.results.variants import as_text
from vivarium_alzheimers.settings import keypaths

_HAZARD_RATIO = "treatment.hazard_ratio"
_NOT_ASSUMPTIONS = (
    *("input_data.", "randomness.", "intervention.", "artifact.", "population.", "economics."),
    *("time.start.", "time.end."),
)
_DEMENTIA_ONLY_IGNORES = ("testing.", "treatment.", "mslt.", "alzheimers.bbbm", "alzheimers.mci")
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
    build_notices: list[str]
    versions: dict[str, str]


def assumptions_of(case: Case, draws: list[int]) -> Assumptions:
    record, build = case.record, case.record.build or {}
    origins: dict[str, str] = build.get("sources", {})
    sources: dict[str, list[str]] = {}
    for key in [*(x for x in origins if x not in _DERIVED), *(x for x in origins if x in _DERIVED)]:
        sources.setdefault(origins[key], []).append(key)
    components = [(str(each), each.may_change_model) for each in record.components or []]
    notices = build.get("notices", [])
    return Assumptions(_settings(case, draws), components, sources, notices, record.versions)


def _settings(case: Case, draws: list[int]) -> dict[str, str]:
    build, alzheimers = case.record.build or {}, case.settings.alzheimers
    skipped = _NOT_ASSUMPTIONS + _DEMENTIA_ONLY_IGNORES * alzheimers.dementia_only
    skipped += ("mslt.",) * alzheimers.whole_population
    configuration = keypaths.flatten(case.record.configuration)
    shown = {key: value for key, value in configuration.items() if not key.startswith(skipped)}
    if not build:
        shown.pop("alzheimers.mci_years", None)
    timeline = case.settings.time.timeline
    shown |= {"time.start": str(timeline.start_date), "time.end": str(timeline.end_date)}
    shown |= keypaths.flatten(build.get("settings", {}), "artifact.")
    if isinstance(shown.get(_HAZARD_RATIO), str) and (inputs := case.inputs(draws)):
        ratios = sorted(each.hazard_ratio for each in inputs)
        shown[_HAZARD_RATIO] = " to ".join(dict.fromkeys(map(number, (ratios[0], ratios[-1]))))
    return {key: as_text(value) for key, value in sorted(shown.items()) if value is not None}
