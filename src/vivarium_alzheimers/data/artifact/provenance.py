"""`metadata.build`: what an artifact was built with."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, Field, ValidationError

from vivarium_alzheimers.data.artifact import keys
from vivarium_alzheimers.data.artifact.builtin import builtin_digests
from vivarium_alzheimers.data.gather import Gatherer
from vivarium_alzheimers.data.locations import canonical_name
from vivarium_alzheimers.settings.blocks.artifact import ArtifactBuild
from vivarium_alzheimers.settings.blocks.sources import FILE_KEYS, LAYOUT_KEYS, source_paths
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.files import digest
from vivarium_alzheimers.support.notices import Notice, Weight, notice_of, stored

#: Version 2 has `keys.AD_SHARE`, without which every excess death would be counted as AD's.
FORMAT_VERSION = 2
Files = dict[str, list[dict[str, str]]]


class _File(BaseModel):
    path: str
    sha256: str


class _Record(BaseModel):
    """The shape of `metadata.build`."""

    format_version: Annotated[int, Field(ge=1, le=FORMAT_VERSION)]
    settings: dict[str, Any]
    model: dict[str, Any]
    sources: dict[str, str]
    files: dict[str, Annotated[list[_File], Field(min_length=1)]]
    notices: list[str]
    #: The kind, the weight and the keys of each notice, in their order. Older records have none.
    notice_kinds: list[tuple[str, Weight, list[str]]] = []
    builtin: dict[str, str] = {}
    #: The layout that each of the user's tables was read by, whether stated or guessed.
    layouts: dict[str, dict[str, Any]] = {}


def describe_files(build: ArtifactBuild) -> Files:
    """The path and digest of each of the user's source files."""
    files: Files = {}
    for key in FILE_KEYS:
        for path in source_paths(build, key):
            if not path.is_file():
                raise InputError(f"artifact.{key} names {path}, which is not a file.")
            files.setdefault(key, []).append({"path": str(path), "sha256": source_digest(path)})
    return files


def source_digest(path: Path) -> str:
    try:
        return digest(path)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error


def model_settings(settings: Settings) -> dict[str, Any]:
    """What `B` and `p_all` depend on outside the `artifact` block."""
    dwell = settings.alzheimers.bbbm_dwell.model_dump()
    return {
        "time.start.year": settings.time.start.year,
        "alzheimers.mci_years": settings.alzheimers.mci_years,
        **{f"alzheimers.bbbm_dwell.{name}": value for name, value in dwell.items()},
    }


def build_record(settings: Settings, gatherer: Gatherer, files: Files) -> dict[str, Any]:
    origins = gatherer.origins
    table = {name: each.key for name, each in keys.TABLES.items()}
    derived = f"Derived from the tables above, by {settings.artifact.entrance.replace('_', '-')}"
    if settings.artifact.entrance == "calibrated":
        derived = "Calibrated to the tables above"
    sources = {
        table["population"]: origins["population"],
        table["acmr"]: origins["all_cause_mortality"],
        **{table[name]: origins["dementia"] for name in ("prevalence", "incidence", "csmr", "emr")},
        table["dementia_weight"]: origins["disability_weight"],
        **{
            table[name]: derived
            for name in ("entrance", "all_state_prevalence", "bbbm_share", "mci_share")
        },
        table["mci_rate"]: "The setting alzheimers.mci_years",
        keys.LIFE_EXPECTANCY: "GBD 2019 reference life table",
    }
    for key, name in (
        (table["mci_weight"], "mci_disability_weight"),
        (keys.CSF_RATE, "csf_rate"),
        (keys.PET_RATE, "pet_rate"),
        (keys.RELATIVE_RISK, "hazard_ratio_range"),
    ):
        is_default = getattr(settings.artifact, name) == ArtifactBuild.model_fields[name].default
        sources[key] = "IHME's research notes" if is_default else f"The setting artifact.{name}"
    if settings.artifact.is_balanced:
        balanced = "Balanced against the prevalence, incidence and deaths above"
        sources |= dict.fromkeys((table["csmr"], table["emr"], keys.AD_SHARE.key), balanced)
    unset = (key for key in LAYOUT_KEYS if getattr(settings.artifact, key) is None)
    build = settings.artifact.model_dump(mode="json", exclude={*FILE_KEYS, *unset})
    return {
        "format_version": 2 if settings.artifact.is_balanced else 1,
        "settings": build | {"location": canonical_name(settings.artifact.location)},
        "model": model_settings(settings),
        "sources": sources,
        "files": files,
        "notices": gatherer.notices,
        "notice_kinds": [[x.kind, int(x.weight), [*x.keys]] for x in map(stored, gatherer.notices)],
        "builtin": builtin_digests(settings.artifact),
    } | ({"layouts": gatherer.layouts} if gatherer.layouts else {})


def recorded_notices(record: dict[str, Any] | None) -> list[Notice]:
    """What building the artifact said. Another team's artifact has no record."""
    texts, kinds = ((record or {}).get(key, []) for key in ("notices", "notice_kinds"))
    if len(kinds) != len(texts):
        return [stored(text) for text in texts]
    pairs = zip(texts, kinds, strict=True)
    return [notice_of(kind, Weight(weight), x, tuple(about)) for x, (kind, weight, about) in pairs]


def check_format(record: Any, path: Path) -> None:
    version = record.get("format_version") if isinstance(record, dict) else None
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}, and this release reads up to "
            f"{FORMAT_VERSION}. Upgrade vivarium-alzheimers."
        )
    try:
        _Record.model_validate(record)
    except ValidationError:
        raise InputError(
            f"The key '{keys.BUILD}' of {path} is damaged. Rebuild the artifact."
        ) from None
