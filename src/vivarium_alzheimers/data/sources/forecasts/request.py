"""What is wanted from a forecast file, and what the user is told of its reading."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from vivarium_alzheimers.data.places import Place
from vivarium_alzheimers.data.sources.forecasts.headings import short_name
from vivarium_alzheimers.data.tabular.labels import FIRST_YEAR, fold

Quantity = Literal["population", "all_cause_mortality"]


@dataclass(frozen=True)
class Request:
    path: Path
    quantity: Quantity
    place: Place
    #: The user's choices, each as `COLUMN=VALUE`.
    select: tuple[str, ...] = ()
    #: The unit of a population, if the user states it.
    unit: str | None = None
    #: Earlier years are not needed, so their gaps are no fault.
    first_year: int = FIRST_YEAR
    notices: list[str] = field(default_factory=list)

    @property
    def is_count(self) -> bool:
        return self.quantity == "population"

    @property
    def select_key(self) -> str:
        return "artifact.population_select" if self.is_count else "artifact.mortality_select"

    def choices(self) -> dict[str, set[str]]:
        """The values to keep, in lower case, by the folded name of their column."""
        found: dict[str, set[str]] = {}
        for column, _, value in (choice.partition("=") for choice in self.select):
            found.setdefault(fold(column), set()).add(value.strip().casefold())
        return found

    def is_chosen(self, heading: str) -> bool:
        return not self.choices().keys().isdisjoint((fold(heading), short_name(heading)))

    def how_to_choose(self, column: str, value: object) -> str:
        return f'set {self.select_key} to "{column}={value}"'

    def tell(self, notice: str, *, warning: bool = False) -> None:
        text = f"{'Warning: ' * warning}{self.path.name}: {notice}"
        if text not in self.notices:
            self.notices.append(text)
