"""A case under the names that the valuation and the live page still use."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from vivarium_alzheimers.analysis.dataset import by_draw
from vivarium_alzheimers.analysis.measures import Measures
from vivarium_alzheimers.analysis.solved import solved
from vivarium_alzheimers.data.choosing import Choice
from vivarium_alzheimers.data.inputs import Draws, InputSource
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.solutions.case import Case
from vivarium_alzheimers.solutions.store import IN_MEMORY, Store
from vivarium_alzheimers.support.files import identify


@dataclass(frozen=True)
class Problem:
    supply: InputSource
    case: Case
    stored: dict[int, Path] = field(default_factory=dict)

    def __getattr__(self, name: str) -> Any:
        if name == "case":
            raise AttributeError(name)
        return getattr(self.case, name)

    @property
    def settings(self) -> Settings:
        return self.supply.settings

    @property
    def key(self) -> str:
        return identify(replace(self.case, source=self.supply).key, self.scenarios, self.excluded)

    def remembered(self, draw: int, follow: int = 0, *, keep: bool = True) -> dict[str, Measures]:
        case = replace(self.case, source=self.supply, follow_years=follow).in_draws([draw])
        found = solved(case, IN_MEMORY if keep else Store())
        return {
            name: {str(x): each[draw] for x in found if (each := by_draw(found, name, str(x)))}
            for name in self.scenarios
        }


def problem_of(choice: Choice, draws: Draws) -> tuple[Problem, list[str]]:
    case = Case.of(choice, draws)
    return Problem(case.source, case), list(case.remarks)
