"""What is asked of an evaluation, and its record in the output folder."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from vivarium_alzheimers.results.folder import ECONOMICS, QUESTION
from vivarium_alzheimers.settings.branches import read_branches
from vivarium_alzheimers.settings.keypaths import is_within
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.reach import refuse_unknown_scenario, split
from vivarium_alzheimers.settings.yaml_files import read_yaml
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.methods import EQUATIONS, SIMULATION, check_method
from vivarium_alzheimers.support.versioned import JsonFormat

FEWEST_SAMPLES, MOST_SAMPLES = 2, 100_000


@dataclass(frozen=True)
class EvaluationRequest:
    #: Dotted keys of the `economics` block, which win over those of the results.
    prices: dict[str, Any] = field(default_factory=dict)
    #: None is the equations where the folder holds their solutions, and else the simulation.
    method: str | None = None
    #: None is those of the results.
    draws: list[int] | None = None
    #: Each strategy's changes, and the file that gave them.
    strategies: list[dict[str, Any]] | None = None
    strategies_file: str = ""
    #: The content of a ranges file.
    ranges: dict[str, Any] | None = None
    ranges_file: str = ""
    samples: int = 0

    def with_options(
        self,
        strategies: str | PathLike[str] | None,
        ranges: str | PathLike[str] | Mapping[str, Any] | None,
        samples: int | None,
    ) -> "EvaluationRequest":
        """What is not given stays as it is."""
        new: dict[str, Any] = {}
        if strategies is not None:
            path = Path(strategies)
            branches = read_branches(path)
            names_draws = read_yaml(path).keys() & {"input_draws", "input_draw_count"}
            new |= {"strategies": branches.changes, "strategies_file": str(path.resolve())}
            new["draws"] = branches.draws if names_draws else None
        if isinstance(ranges, Mapping):
            new |= {"ranges": dict(ranges), "ranges_file": "the ranges"}
        elif ranges is not None:
            new |= {"ranges": read_yaml(Path(ranges)), "ranges_file": str(Path(ranges).resolve())}
        request = replace(self, **new)
        if samples is None:
            return request
        if type(samples) is not int or not FEWEST_SAMPLES <= samples <= MOST_SAMPLES:
            raise InputError(
                f"--samples takes {FEWEST_SAMPLES} to {MOST_SAMPLES:,}, not {samples}."
            )
        if request.ranges is None:
            raise InputError(
                "--samples needs --ranges, a file such as ranges.yaml, to sample from."
            )
        return replace(request, samples=samples)

    def refuse_all_but_prices(self, settings: Settings) -> None:
        """Finished results, which have those settings, take only changes under `economics`."""
        for key in self.prices:
            if not is_within(split(key)[1], "economics"):
                raise InputError(
                    f"{key} would change the results, which are finished: only keys under "
                    "economics can change now. Evaluate the specification instead."
                )
            refuse_unknown_scenario(key, settings, f"{key} cannot be set")


def keep(request: EvaluationRequest, root: Path) -> None:
    """So that later reports and evaluations of the folder answer it too."""
    _FORMAT.write(root / ECONOMICS / QUESTION, asdict(request))


def kept(root: Path) -> EvaluationRequest | None:
    return _FORMAT.read(root / ECONOMICS / QUESTION)


def _checked(content: dict[str, Any]) -> EvaluationRequest:
    """Raises a ValueError or TypeError for a record that `keep` could not have written."""
    request = EvaluationRequest(**content)
    TypeAdapter(EvaluationRequest).validate_json(json.dumps(content), strict=True)
    if request.method is not None:
        check_method(request.method, (SIMULATION, EQUATIONS))
    return request.with_options(None, None, request.samples or None)


_FORMAT = JsonFormat(1, _checked, "Delete it, and evaluate again.")
