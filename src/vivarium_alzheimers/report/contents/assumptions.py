"""What a case assumed, what it was made of, and where its data came from."""

from collections.abc import Sequence
from typing import Any, Self

from vivarium_alzheimers.analysis.stored import StoredCase
from vivarium_alzheimers.data.artifact import keys
from vivarium_alzheimers.economics.words.keys import key_name
from vivarium_alzheimers.report.words.descriptions import Effect, interventions
from vivarium_alzheimers.results.variants import as_text
from vivarium_alzheimers.settings import keypaths
from vivarium_alzheimers.settings.blocks.scenarios import INTERVENTIONS
from vivarium_alzheimers.support.formats import number

_HAZARD_RATIO = "treatment.hazard_ratio"
_NOT_ASSUMPTIONS = (
    *("input_data.", "randomness.", "intervention.", "artifact.", "population.", "economics."),
    *("time.start.", "time.end.", "stratification.default"),
)
_DEMENTIA_ONLY_IGNORES = ("alzheimers.bbbm", "alzheimers.mci")
_WORDS = {"true": "yes", "false": "no", "testing": "as with AD", "all_states": "everyone"}
#: The inputs by their keys. The last four are worked out from the rest, so they come last.
_INPUTS = {
    keys.LIFE_EXPECTANCY: "life expectancy",
    keys.CSF_RATE: "use of CSF tests",
    keys.PET_RATE: "use of PET scans",
    keys.RELATIVE_RISK: "effect of the drug before symptoms",
    keys.AD_SHARE.key: "AD's share of extra deaths",
    keys.TABLES["population"].key: "population",
    keys.TABLES["acmr"].key: "deaths from all causes",
    keys.TABLES["csmr"].key: "deaths from dementia",
    keys.TABLES["emr"].key: "extra deaths in dementia",
    keys.TABLES["prevalence"].key: "people with dementia",
    keys.TABLES["incidence"].key: "new cases of dementia",
    keys.TABLES["mci_rate"].key: "moves from MCI to dementia",
    keys.TABLES["mci_weight"].key: "disability in MCI",
    keys.TABLES["dementia_weight"].key: "disability in dementia",
    keys.TABLES["entrance"].key: "onsets of AD",
    keys.TABLES["all_state_prevalence"].key: "people with AD",
    keys.TABLES["bbbm_share"].key: "their share with no symptoms",
    keys.TABLES["mci_share"].key: "their share with MCI",
}


class Assumptions:
    def __init__(self, case: StoredCase, scenarios: Sequence[str], effect: Effect | None) -> None:
        record, origins = case.record, (case.record.build or {}).get("sources", {})
        self.settings, self.versions = _settings(case, scenarios, effect), record.versions
        #: Each one's name, and whether it is from outside and might change the model.
        self.components = [(str(each), each.may_change_model) for each in record.components or []]
        #: The inputs, by where they came from.
        self.sources: dict[str, list[str]] = {}
        for key in sorted(origins, key=lambda key: key in list(_INPUTS)[-4:]):
            self.sources.setdefault(origins[key], []).append(_INPUTS.get(key, key))

    def listed(self, first: Self) -> list[tuple[str, str, str]]:
        """Each setting's name, key and value. After the `first` case, only those that differ."""
        own = dict.fromkeys(first.settings, "not used") | self.settings
        shown = (x for x in own if self is first or own[x] != first.settings.get(x))
        return [(key_name(key), key, own[key]) for key in shown]


def effect_of(case: StoredCase, scenarios: Sequence[str], draws: list[int]) -> Effect | None:
    """The range of the hazard ratio that the inputs give in those draws, if it is used."""
    own = (case.settings.in_scenario(name) for name in scenarios)
    if not any(x.scenario.treats and isinstance(x.treatment.hazard_ratio, str) for x in own):
        return None
    ratios = [each.hazard_ratio for each in case.inputs(draws)]
    return (min(ratios), max(ratios)) if ratios else None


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
    return {key: _text(key, x) for key, x in sorted(shown.items()) if x not in (None, {})}


def _text(key: str, value: Any) -> str:
    """A list of pairs is a level at each year or age."""
    if not isinstance(value, list | tuple):
        return _WORDS.get(as_text(value), as_text(value))
    if all(isinstance(each, list | tuple) and len(each) == 2 for each in value):
        return ", ".join(f"{level:,.12g} at {point:g}" for point, level in value)
    joint = " to " if key.endswith(("retest_years", "_range")) else ", "
    return (" to under " if key.endswith(".ages") else joint).join(map(as_text, value))
