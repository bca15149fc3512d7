"""The keys of the `artifact` block that say where its data come from."""

from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field

from vivarium_alzheimers.settings.blocks.kinds import (
    Block,
    CalendarYear,
    Whole,
    unquote_list,
)
from vivarium_alzheimers.support.files import locate

FileName = Annotated[str, Field(min_length=1)]
FILE_KEYS = ("gbd_results", "population", "all_cause_mortality")


def _one_or_many(value: Any) -> Any:
    value = unquote_list(value)
    return [value] if isinstance(value, str) else value


def _column_and_value(choice: str) -> str:
    if not all(part.strip() for part in choice.partition("=")):
        raise ValueError("write it as COLUMN=VALUE, such as Variant=Medium or sheet=Population")
    return choice


PlaceName = Annotated[str, Field(min_length=1, max_length=200)]
Choices = Annotated[
    tuple[Annotated[str, AfterValidator(_column_and_value)], ...] | None,
    BeforeValidator(_one_or_many),
]


class Sources(Block):
    location: PlaceName = "United States of America"
    source: Literal["builtin", "vivarium_inputs"] = "builtin"
    gbd_results: Annotated[tuple[FileName, ...] | None, BeforeValidator(_one_or_many)] = None
    gbd_year: CalendarYear | None = None
    population: FileName | None = None
    all_cause_mortality: FileName | None = None
    location_id: Annotated[Whole, Field(ge=1)] | None = None
    rates_from: PlaceName | None = None
    population_select: Choices = None
    mortality_select: Choices = None
    population_unit: Literal["people", "thousands", "millions"] | None = None

    def needless_keys(self) -> list[str]:
        """The keys that say how to read a file, where there is no such file."""
        files = {
            "population_select": self.population,
            "population_unit": self.population,
            "mortality_select": self.all_cause_mortality,
        }
        return [key for key, file in files.items() if getattr(self, key) and not file]


S = TypeVar("S", bound=Sources)


def source_paths(build: Sources, key: str) -> list[Path]:
    value = getattr(build, key) or ()
    return [Path(name) for name in ([value] if isinstance(value, str) else value)]


def absolute_sources(build: S, folder: Path) -> S:
    """The same settings, with relative paths of source files taken from `folder`."""
    changes: dict[str, Any] = {}
    for key in FILE_KEYS:
        if paths := tuple(str(locate(path, folder)) for path in source_paths(build, key)):
            changes[key] = paths[0] if isinstance(getattr(build, key), str) else paths
    return build.model_copy(update=changes)
