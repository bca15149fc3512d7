"""Settings that are accepted but can change nothing in the work at hand, so that users are told."""

from collections.abc import Collection, Iterator
from typing import Any

from vivarium_alzheimers.settings import keypaths
from vivarium_alzheimers.settings.blocks.intervention import Treatment
from vivarium_alzheimers.settings.blocks.scenarios import INTERVENTIONS
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.reach import reach_notices
from vivarium_alzheimers.settings.specification import Specification
from vivarium_alzheimers.settings.wiring import is_own
from vivarium_alzheimers.support.errors import did_you_mean
from vivarium_alzheimers.support.notices import Notice, note, warning

_FOR_STOCK_COMPONENTS = (
    *("randomness.map_size", "randomness.key_columns", "randomness.rate_conversion_type"),
    *("population.initialization_age_min", "population.initialization_age_max", "interpolation"),
)
_BEFORE_DEMENTIA = (
    *("alzheimers.bbbm_dwell", "alzheimers.mci_years", "artifact.entrance"),
    *("artifact.predementia_mortality", "artifact.mci_disability_weight"),
    *("artifact.csf_rate", "artifact.pet_rate"),
)
_FOR_SIMULANTS = ("population", "randomness", "interpolation", "stratification.default")
_DRUG = ("treatment", "artifact.hazard_ratio_range")
#: The other keys that only each intervention reads, and its name in words.
_OF_INTERVENTIONS = {
    "testing": (("mslt",), "blood tests"),
    "treatment": (_DRUG, "treatment"),
    "symptomatic_treatment": ((), "the drug for symptoms"),
    "risk_reduction": ((), "risk reduction"),
}

_WANING = "symptomatic_treatment.waning_years"
HISTORY = ("testing.entrant_history", "testing.exact_history")
_OF_A_START = ("initiation", "wait_years")

#: Keys or blocks, and why they do nothing.
Reason = tuple[tuple[str, ...], str]
NOT_SIMULATED: Reason = (_FOR_SIMULANTS, "nothing is simulated")
NOT_VALUED: Reason = (("economics",), "only `alzsim evaluate` values results")
NOT_WITH_AD: Reason = (("mslt",), "this table is of people with AD")
NOT_SUSCEPTIBLE: Reason = (
    (
        *("testing.sensitivity", "testing.confirmation.sensitivity", *HISTORY),
        *(f"treatment.{key}" for key in Treatment.model_fields if key not in _OF_A_START),
        "symptomatic_treatment",
    ),
    "the life table is of people without AD, and counts only the start of a course",
)
_NOT_TABULATED: Reason = (("stratification",), "this table has all categories")


def idle_notices(
    specification: Specification, scenarios: Collection[str], *for_this_command: Reason
) -> list[Notice]:
    """Of the changes made to a specification, and the values in it that are not the defaults.

    One file serves many commands, so what only this command passes over matters only in a change.
    """
    changed = list(specification.origins)
    defaults, values = _values(Settings()), _values(specification.settings)
    unusual = [key for key in values if values[key] != defaults.get(key)]
    checks = [(reason, changed + unusual) for reason in _in_this_model(specification)]
    checks += [(reason, changed) for reason in _in_these(specification.settings, scenarios)]
    checks += [(reason, changed) for reason in for_this_command]
    notices, told = [], set[str]()
    for (blocks, why), keys in checks:
        idle = sorted({k for k in keys if any(keypaths.is_within(k, x) for x in blocks)} - told)
        if idle:
            words = f"{', '.join(idle)} ha{'s' if len(idle) == 1 else 've'} no effect: {why}."
            notices.append(note("unused_setting", words, *idle))
        told.update(idle)
    notices += reach_notices(changed, specification.settings, scenarios, only_in_part=True)
    return [*notices, *_undeclared(specification), *_mistyped_scenarios(specification)]


def of_one_table(specification: Specification, unused: Reason) -> list[Notice]:
    """The settings that do nothing to a table of the specification's own scenario."""
    scenario = specification.settings.intervention.scenario
    return idle_notices(
        specification, [scenario], NOT_SIMULATED, NOT_VALUED, _NOT_TABULATED, unused
    )


def _undeclared(specification: Specification) -> Iterator[Notice]:
    """Only a warning, since an outside component may read a key that it does not declare."""
    declared = {
        key
        for each in specification.components
        if not is_own(type(each))
        for key in keypaths.flatten(each.configuration_defaults)
    }
    blocks = {key.partition(".")[0] for key in declared}
    blocks -= {*Settings.model_fields, *keypaths.ENGINE_BLOCKS}
    for key in keypaths.flatten(specification.configuration):
        is_known = any(keypaths.is_within(key, x) or keypaths.is_within(x, key) for x in declared)
        if not is_known and key.partition(".")[0] in blocks:
            hint = did_you_mean(key, declared)
            words = f"no component declares {key}, so it may do nothing.{hint}"
            yield warning("unused_setting", words, key)


def _mistyped_scenarios(specification: Specification) -> Iterator[Notice]:
    """A change may add a scenario, but one that is named almost like the file's may be a slip."""
    stated = specification.configuration.get("scenarios") or {}
    keys = {name: keypaths.flatten({"scenarios": {name: x}}) for name, x in stated.items()}
    added = [name for name in keys if keys[name].keys() <= specification.origins.keys()]
    for name in added:
        if hint := did_you_mean(name, [x for x in stated if x not in added]):
            words = f"the changes add a new scenario, '{name}', and leave the others as they are."
            yield warning("new_scenario", words + hint, *keys[name])


def _in_this_model(specification: Specification) -> Iterator[Reason]:
    settings = specification.settings
    yield keypaths.BOOKKEEPING_BLOCKS, "alzsim writes where --out says"
    if all(is_own(type(each)) for each in specification.components):
        yield _FOR_STOCK_COMPONENTS, "it is for stock components, and none is listed"
    if settings.alzheimers.dementia_only:
        blocks = (*_BEFORE_DEMENTIA, "testing", "mslt", *_DRUG)
        yield blocks, "the dementia-only model has no earlier state, tests or treatment"
    if settings.alzheimers.whole_population:
        yield ("mslt",), "the whole population is simulated, so there is no life table"
        yield HISTORY, "in the whole population, tests are simulated from the start"
    if not any(settings.in_scenario(x).testing.entrant_history for x in settings.scenario_names):
        yield ("testing.exact_history",), "earlier tests are not counted"
    if settings.mslt.follow_forecast:
        yield ("mslt.population_year",), "the life table follows the forecast from the start"
    if settings.alzheimers.severity:
        yield ("economics.severity_shares",), "the model counts each severity's own years"
    if not isinstance(settings.treatment.hazard_ratio, str):
        yield ("artifact.hazard_ratio_range",), "treatment.hazard_ratio is a number"
    if settings.artifact.gbd_results is None and settings.artifact.source == "builtin":
        yield ("artifact.gbd_year",), "no GBD results are read"


def _in_these(settings: Settings, names: Collection[str]) -> Iterator[Reason]:
    scenarios = [settings.scenario_named(name) for name in names]
    for block, (keys, words) in _OF_INTERVENTIONS.items():
        own = (block, *(f"economics.{key}" for key in INTERVENTIONS[block]))
        stated = [{*keypaths.flatten(x.stated())} for x in scenarios if block in x.interventions]
        if not stated:
            yield (*own, *keys), f"no scenario here has {words}"
            continue
        in_all = set.intersection(*stated) - {block}
        overruled = tuple(x for x in in_all if any(keypaths.is_within(x, y) for y in own))
        yield overruled, f"each scenario here with {words} states its own value"
    drugs = [x for x in names if settings.scenario_named(x).treats_symptoms]
    endless = [x for x in drugs if not settings.in_scenario(x).symptomatic_treatment.dosing_years]
    wanings = [*(f"scenarios.{x}.{_WANING}" for x in endless), *[_WANING] * (endless == drugs)]
    yield tuple(wanings), "with no dosing_years, the drug is taken until moderate dementia"
    absent = (f"scenarios.{name}" for name in settings.scenarios or () if name not in names)
    yield tuple(absent), "that scenario is not among those here"


def _values(settings: Settings) -> dict[str, Any]:
    return keypaths.flatten(settings.model_dump(mode="json"))
