"""A study's results, grouped into cases: one location under one variant of the model."""

from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any

from vivarium_alzheimers.analysis.stored import StoredCase
from vivarium_alzheimers.results.discovery import Origin, find_results
from vivarium_alzheimers.results.record import RunRecord
from vivarium_alzheimers.results.variants import lacks_baseline, variant_columns
from vivarium_alzheimers.settings import keypaths
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.settings.validation import parse_settings
from vivarium_alzheimers.support.files import identify
from vivarium_alzheimers.support.notices import Notice, in_order, note


def read_cases(root: Path) -> tuple[list[StoredCase], list[Notice]]:
    """The cases in order of location, and what a reader of their summary should know."""
    origins, notices = find_results(root)
    variants = variant_columns([_in_full(each.record) for each in origins])
    _tell_apart(origins, variants, "components", _outside_components)
    _tell_apart(origins, variants, "artifact_path", _artifact)
    cases: dict[tuple[Any, ...], StoredCase] = {}
    for origin, variant in zip(origins, variants, strict=True):
        key = origin.record.location, *variant.values()
        case = cases.setdefault(key, StoredCase(origin, variant))
        case.simulations |= {each.job: each for each in origin.simulations}
    ordered = [cases[key] for key in sorted(cases)]
    return ordered, in_order([*notices, *_notices(origins, ordered)])


def _in_full(record: RunRecord) -> dict[str, Any]:
    """A record from before a key existed has that key's default."""
    settings = parse_settings(record.configuration)
    return keypaths.merge(record.configuration, settings.model_dump(mode="json"))


def _artifact(record: RunRecord) -> tuple[str, str]:
    return str(record.artifact_path), record.artifact_sha256


def _outside_components(record: RunRecord) -> tuple[str, str]:
    outside = sorted((x for x in record.components or [] if not x.is_own), key=str)
    label = ", ".join(map(str, outside)) or "ours alone"
    return label, identify([(x.name, str(x), x.source) for x in outside])


def _tell_apart(
    origins: list[Origin],
    variants: list[dict[str, Any]],
    column: str,
    described: Callable[[RunRecord], tuple[str, str]],
) -> None:
    """Results that differ in this are never pooled or compared. It gives a label and a digest."""
    digests = defaultdict(set)
    for origin, variant in zip(origins, variants, strict=True):
        digests[origin.record.location, *variant.values()].add(described(origin.record)[1])
    if any(len(each) > 1 for each in digests.values()):
        labels: dict[str, str] = {}
        for origin, variant in zip(origins, variants, strict=True):
            label, mark = described(origin.record)
            label = f"{label} ({mark[:8]})" if label in labels.values() else label
            variant[column] = labels.setdefault(mark, label)


def _notices(origins: list[Origin], cases: list[StoredCase]) -> list[str]:
    simulations = [each for origin in origins for each in origin.simulations]
    records = [each.record for each in origins] + [each.record for each in simulations]
    notices = [notice for record in records for notice in record.notices]
    if repeats := len(simulations) - sum(len(case.simulations) for case in cases):
        words = f"{repeats} simulations were run again later. The latest of each is used."
        notices.append(note("repeated", words))
    if len({str(each.record.versions) for each in simulations}) > 1:
        words = "The simulations were made with different versions of the software."
        notices.append(note("earlier_code", words))
    for case in cases:
        if case.scenarios and BASELINE not in case.scenarios:
            notices.append(lacks_baseline(case.title))
        elif len(case.simulations) < len(case.scenarios) * len({x[1:] for x in case.simulations}):
            words = (
                f"The scenarios of {case.title} do not all have the same draws and seeds. "
                "Differences use only those that both have."
            )
            notices.append(note("incomplete", words))
        if case.has_stock_observers:
            words = (
                "Stock observers count whole steps in the year where each ends, so yearly values "
                "are uneven, and a step that ends after the last year is left out."
            )
            notices.append(note("stock_observers", words))
    return notices
