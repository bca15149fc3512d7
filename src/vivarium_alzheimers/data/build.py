"""Building the model's inputs, as an artifact or in memory."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from vivarium_alzheimers.data.artifact import keys, provenance
from vivarium_alzheimers.data.artifact.layout import lay_out
from vivarium_alzheimers.data.artifact.load import Loaded, load_location
from vivarium_alzheimers.data.artifact.store import Store, write_artifact
from vivarium_alzheimers.data.calibrating import Progress, calibrate_draws
from vivarium_alzheimers.data.dementia import dementia_rates
from vivarium_alzheimers.data.derive import derive_inputs
from vivarium_alzheimers.data.draws import Draws
from vivarium_alzheimers.data.gather import Gatherer
from vivarium_alzheimers.data.locations import same_location
from vivarium_alzheimers.data.sources.builtin_dementia import DESCRIPTIONS
from vivarium_alzheimers.equations.calibration.fit import Fit, describe_fits
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.settings.blocks.artifact import ArtifactBuild
from vivarium_alzheimers.settings.blocks.sources import FILE_KEYS
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.notices import Notice, note


@dataclass(frozen=True)
class Built:
    """What came of a build. `changed` is false if the file already held the same content."""

    location: str
    changed: bool
    notices: list[str]
    #: For each of the user's tables, the total that was read and the layout, as YAML.
    accounts: list[str]


def build_artifact(settings: Settings, path: Path, progress: Progress = iter) -> Built:
    """Build the artifact that the settings describe. The file appears whole or not at all."""
    if path.suffix not in (".hdf", ".h5"):
        raise InputError(f"An artifact's name must end in .hdf, and {path} does not.")
    _refuse_to_replace_another(path, settings.artifact.location)
    files = provenance.describe_files(settings.artifact)
    draws, gatherer = assemble(settings, progress)
    record = provenance.build_record(settings, gatherer, files)
    content = lay_out(draws, settings.artifact.is_balanced) | {keys.BUILD: record}
    changed = write_artifact(path, content)
    return Built(gatherer.location, changed, gatherer.notices, [*gatherer.accounts.values()])


def build_inputs(settings: Settings, draws: Sequence[int]) -> tuple[Loaded, dict[int, Fit]]:
    """These draws as an artifact would hold them, and each calibrated one's fit."""
    ratio = settings.treatment.hazard_ratio
    if isinstance(ratio, str) and ratio != keys.RELATIVE_RISK:
        raise InputError(
            f"Built inputs lack the key '{ratio}'. Set treatment.hazard_ratio to "
            f"{keys.RELATIVE_RISK}, or to a number."
        )
    files = provenance.describe_files(settings.artifact)
    inputs, gatherer, fits = _assemble(settings, iter, draws)
    if settings.alzheimers.dementia_only:
        inputs = [each.for_dementia_only() for each in inputs]
    record = provenance.build_record(settings, gatherer, files)
    return Loaded(inputs, record, []), fits


def building_notices(settings: Settings, draws: Sequence[int], fits: dict[int, Fit]) -> list[str]:
    """What building these draws together would say, given the fits that they had apart."""
    return list(_assemble(settings, iter, draws, fits)[1].notices)


def _refuse_to_replace_another(path: Path, location: str) -> None:
    """Only a damaged file, or an earlier build for the same location, may be written over."""
    try:
        store = Store(path)
        held = load_location(store) if keys.BUILD in store.keys else None
    except InputError:
        return
    if held is None or not same_location(held, location):
        problem = f"holds {held}, not {location}" if held else "was not built by alzsim"
        raise InputError(f"The artifact {path} {problem}. Choose another --out, or move that file.")


def assemble(
    settings: Settings, progress: Progress = iter, draws: Sequence[int] | None = None
) -> tuple[list[Inputs], Gatherer]:
    """The inputs of these draws or of all, and the record of where they came from."""
    return _assemble(settings, progress, draws)[:2]


def _assemble(
    settings: Settings,
    progress: Progress,
    draws: Sequence[int] | None,
    fits: dict[int, Fit] | None = None,
) -> tuple[list[Inputs], Gatherer, dict[int, Fit]]:
    """With `fits`, nothing is calibrated."""
    chosen = _chosen_draws(settings.artifact, draws)
    gatherer = Gatherer(settings.artifact, settings.time.start.year)
    population, acmr = gatherer.demography("population"), gatherer.demography("all_cause_mortality")
    random, model = Draws(chosen), settings.alzheimers
    dementia = dementia_rates(gatherer, random, acmr)
    derived = derive_inputs(gatherer, model, random, dementia, population, acmr)
    inputs = [each for each in derived if each.draw in chosen]
    if settings.artifact.entrance == "calibrated":
        if fits is None:
            inputs, fits = calibrate_draws(inputs, dementia.ad_deaths[0], settings, progress)
        gatherer.notices.extend(describe_fits(fits, settings.artifact.is_balanced))
    gatherer.notices.extend(_unused_keys(settings.artifact, gatherer.origins))
    by_number = {each.draw: each for each in inputs}
    return [by_number[draw] for draw in chosen], gatherer, fits or {}


def _chosen_draws(build: ArtifactBuild, draws: Sequence[int] | None) -> list[int]:
    chosen = list(range(build.draws + 1) if draws is None else draws)
    if not chosen:
        raise InputError("No draws were chosen. Name at least one.")
    for draw in chosen:
        if not 0 <= draw <= build.draws:
            raise InputError(
                f"There is no draw {draw}: the inputs have draws 0 to {build.draws}. Choose one of "
                "those, or a larger artifact.draws."
            )
    return chosen


def _unused_keys(build: ArtifactBuild, origins: dict[str, str]) -> list[Notice]:
    """A notice for each key that was changed from its default to no effect."""
    notices, default = [], ArtifactBuild()
    is_builtin = origins["disability_weight"] == DESCRIPTIONS[build.builtin_round]
    if build.builtin_round != default.builtin_round and not is_builtin:
        notices.append(_unused("artifact.builtin_round", "no built-in dementia figure is used"))
    if build.predementia_mortality == "refined" and build.entrance == "calibrated":
        notices.append(_unused("artifact.predementia_mortality", "entrance is calibrated"))
    if build.location_id and not any(getattr(build, key) for key in FILE_KEYS):
        notices.append(_unused("artifact.location_id", "it picks rows in files, and none is read"))
    return notices


def _unused(key: str, reason: str) -> Notice:
    return note("unused_setting", f"{key} has no effect: {reason}.", key)
