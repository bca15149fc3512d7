"""From a specification and branches to jobs, each of them checked before any starts."""

import hashlib
import inspect
import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from vivarium_alzheimers.data.artifact.load import Loaded, model_scale
from vivarium_alzheimers.data.specified import load_specified
from vivarium_alzheimers.mslt import table as life_table
from vivarium_alzheimers.results.variants import case_title, lacks_baseline, variant_columns
from vivarium_alzheimers.runner.jobs import Job, set_up
from vivarium_alzheimers.settings import keypaths
from vivarium_alzheimers.settings.blocks.intervention import BASELINE
from vivarium_alzheimers.settings.branches import QUOTE_LISTS, Branches
from vivarium_alzheimers.settings.specification import DRAW, SEED, Specification
from vivarium_alzheimers.settings.wiring import own_classes
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.files import digest

_PACKAGE = Path(__file__).parent.parent
#: The parts of the package that decide a job's numbers.
_MODEL_CODE = ("components", "data", "equations", "model", "mslt", "results", "settings")


@dataclass(frozen=True)
class Plan:
    specification: Specification
    jobs: list[Job]
    notices: list[str]


def plan_run(specification: Specification) -> Plan:
    """Every scenario that the specification supports, for its own draw and seed."""
    settings = specification.settings
    changes = [{"intervention.scenario": scenario} for scenario in specification.scenarios]
    branches = Branches([settings.input_data.draw], [settings.randomness.random_seed], changes)
    return plan_sweep(specification, branches, None)


def plan_sweep(specification: Specification, branches: Branches, path: Path | None) -> Plan:
    """`path` is that of the branches file."""
    folder = path.resolve().parent if path else None
    if path is not None:
        _refuse_overridden(specification, branches, path)
    checked = []
    for changes in branches.changes:
        branch = specification.changed(changes | {DRAW: branches.draws[0]}, folder)
        try:
            loaded = _check(branch, branches.draws)
        except InputError as error:
            if path is None:
                raise
            raise InputError(_in_branch(str(error), changes, branches, path)) from error
        checked.append((branch, loaded.draws[0].location, loaded.notices))

    jobs: dict[str, Job] = {}
    notices = []
    scenarios: dict[str, set[str]] = defaultdict(set)
    configurations = [_effective(branch) for branch, _, _ in checked]
    for (branch, location, found), variant in zip(
        checked, variant_columns(configurations), strict=True
    ):
        notices += found + (life_table.notices(branch.settings) if _has_life_table(branch) else [])
        jobs |= {job.id: job for job in _jobs(branch, branches, location, variant)}
        scenarios[case_title(location, variant)].add(branch.settings.intervention.scenario)
    notices += [lacks_baseline(title) for title in scenarios if BASELINE not in scenarios[title]]
    return Plan(specification, list(jobs.values()), list(dict.fromkeys(notices)))


def _refuse_overridden(specification: Specification, branches: Branches, path: Path) -> None:
    for key in specification.origins:
        if key in (DRAW, SEED) or all(key in changes for changes in branches.changes):
            raise InputError(
                f"--set {key} would have no effect, because {path} decides that for every job. "
                "Change it there."
            )


def _check(branch: Specification, draws: Sequence[int]) -> Loaded:
    loaded = load_specified(branch, draws)
    for inputs in loaded.draws:
        model_scale(inputs, branch.settings)
    try:
        set_up(branch.resolved())
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"Vivarium cannot set up {branch.path}: {error}") from error
    return loaded


def _in_branch(message: str, changes: dict[str, Any], branches: Branches, path: Path) -> str:
    if "should be a list" in message:
        message += f" {QUOTE_LISTS}"
    if "has no draw" in message and branches.counted_draws:
        message += " Without input_draws, draws are picked from 0-249: list those that you want."
    described = ", ".join(f"{key}={value}" for key, value in changes.items())
    return f"{message} (In {path}{f', the branch {described}' if described else ''}.)"


def _has_life_table(branch: Specification) -> bool:
    return "Testing" in own_classes(branch.components)


def _effective(branch: Specification) -> dict[str, Any]:
    """The same for two specifications that spell the same settings differently."""
    return keypaths.merge(branch.configuration, branch.settings.model_dump(mode="json"))


def _jobs(
    branch: Specification, branches: Branches, location: str, variant: dict[str, Any]
) -> list[Job]:
    sha256, resolved = digest(branch.artifact_path), branch.resolved()
    # The artifact's content stands for its path and for how it was built.
    blanks = {"input_data": sha256, "artifact": None, "randomness": {"random_seed": None}}
    configuration = keypaths.merge(_effective(branch), blanks)
    code = [_model_code_digest(), *(_source_digest(type(each)) for each in branch.components)]
    identity = _identify(branch.sections, configuration, code)
    place = {
        "artifact_path": str(branch.artifact_path),
        "scenario": branch.settings.intervention.scenario,
    }
    has_life_table = _has_life_table(branch)
    return [
        Job(
            id=_identify(identity, draw, seed),
            life_table_id=_identify(identity, draw) if has_life_table else None,
            location=location,
            branch=resolved,
            artifact_sha256=sha256,
            columns=place | variant | {"input_draw": draw, "random_seed": seed},
        )
        for draw in branches.draws
        for seed in branches.seeds
    ]


def _identify(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True, default=str).encode()).hexdigest()[:16]


@cache
def _model_code_digest() -> str:
    files = sorted(file for part in _MODEL_CODE for file in (_PACKAGE / part).rglob("*.py"))
    return _identify(*map(digest, files))


def _source_digest(kind: type) -> str | None:
    source = inspect.getsourcefile(kind)
    return digest(Path(source)) if source and Path(source).is_file() else None
